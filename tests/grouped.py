"""Simulated colonies that differ from one another, in groups, made without the library's walkers."""

import numpy as np
import pandas as pd

from honeywalk.clock import SECONDS
from honeywalk.compare.measures import capture_measure
from honeywalk.model.trial import Trial
from honeywalk.names import COUNTS
from honeywalk.study.types import Patch

SHARES = np.array([0.1, 0.1, 0.04, 0.76])


def design(rng, only_a, only_b, both=0, trials_a=(1, 4), trials_b=(1, 4)):
    """Each experiment's group and colony. A colony has between these numbers of trials in a group."""
    kinds = ["a"] * only_a + ["b"] * only_b + ["ab"] * both
    members = [
        (group, f"colony {i}")
        for i, groups in enumerate(kinds)
        for group in groups
        for _ in range(rng.integers(*(trials_a if group == "a" else trials_b), endpoint=True))
    ]
    return {str(i): member for i, member in enumerate(members)}


def traits(rng, members, size):
    """For each experiment, standard normal values of its colony's, plus 0.4 of its own."""
    colonies = {unit: rng.normal(size=size) for unit in sorted({unit for _, unit in members.values()})}
    return {name: colonies[unit] + 0.4 * rng.normal(size=size) for name, (_, unit) in members.items()}


def counted(rng, members, right=0.0):
    """A track for each experiment. Colonies differ by 15% in each share, and group a's log r is `right`
    more.
    """
    own = np.array(list(traits(rng, members, 4).values()))
    in_a = np.array([group == "a" for group, _ in members.values()])
    shares = SHARES * np.exp(0.15 * own + np.outer(in_a, [right, 0, 0, 0]))
    counts = rng.multinomial(rng.integers(300, 3000, len(own)), shares / shares.sum(axis=1, keepdims=True))
    return pd.DataFrame(
        {"experiment": list(members), "role": "scout", **dict(zip(COUNTS, counts.T, strict=True))}
    )


def trial(name, time_s, duration_s):
    found = time_s is not None and time_s <= (duration_s or np.inf)
    return Trial(name, [Patch("food", [1], time_s if found else None)], 1, "given", 0.0, duration_s)


def captured(rng, members, slower=0.0):
    """Exponential times with a mean near 600 s, in trials of 900 s, of which a fifth stop early."""
    return [
        trial(
            name,
            rng.exponential(600 * np.exp(0.4 * own[0] + slower * (members[name][0] == "a"))),
            900.0 if rng.random() < 0.8 else rng.uniform(200, 900),
        )
        for name, own in traits(rng, members, 1).items()
    ]


CENSORED = {
    "3 and 3": {"sizes": (3, 3)},
    "4 and 4, 30% censored": {"sizes": (4, 4), "censored": 0.3},
    "3 and 10": {"sizes": (3, 10)},
    "5 and 20": {"sizes": (5, 20)},
    "5 and 20, 30% censored": {"sizes": (5, 20), "censored": 0.3},
    "12 and 12": {"sizes": (12, 12)},
    "8 paired": {"sizes": (0, 0, 8), "censored": 0.5},
    "4 paired, 2 and 8 not": {"sizes": (2, 8, 4)},
    "5 of one trial, 12 of four": {"sizes": (5, 12), "trials": (1, 4)},
    "5 that stop early, and 20": {"sizes": (5, 20), "early": "a"},
    "5, and 20 that stop early": {"sizes": (5, 20), "early": "b"},
    "5 that scatter, and 20 that do not, 30% censored": {"sizes": (5, 20), "censored": 0.3, "steady": True},
}


def censored_study(rng, sizes, censored=0.7, trials=(1, 1), early="", steady=False, faster=1):
    """The measure of captures in trials of 900 s, and the true difference in the mean up to its horizon.

    Times are exponential, and colonies have rates of a gamma distribution with shape 4. So a share
    (1 + rate t / 4)⁻⁴ is left at time t. Trials of the group `early` stop at any time from 100 s. If
    `steady`, group b has the same mean up to 900 s, but all its times are within 100 s of that.
    """
    members = design(rng, *sizes, trials_a=trials[:1] * 2, trials_b=trials[1:] * 2)
    rate = 4 * (censored**-0.25 - 1) / 900
    colonies = {unit: rng.gamma(4, rate / 4) for unit in sorted({unit for _, unit in members.values()})}

    def mean_s(rate, horizon_s):
        return 4 / (3 * rate) * (1 - (1 + rate * horizon_s / 4) ** -3)

    made = []
    for name, (group, unit) in members.items():
        time_s = rng.exponential(1 / colonies[unit]) / (faster if group == "a" else 1)
        if steady and group == "b":
            time_s = mean_s(rate, 900) + rng.uniform(-100, 100)
        made.append(trial(name, time_s, rng.uniform(100, 900) if group == early else 900.0))
    measure = capture_measure(made, members, SECONDS)
    return measure, mean_s(faster * rate, measure.horizon) - mean_s(rate, 900 if steady else measure.horizon)


def walked(arena, nest, rng, n_visits, *, right=0, alternate=0, home=0, place=None, wait_s=3, spread=0.5):
    """One animal's visits. `place` has a log weight for each junction and port; the others are log odds
    too.
    """
    xy, hops = (arena.xy @ [1, 1j]).tolist(), arena.hops_from(nest).tolist()
    ahead, place = (
        arena.neighbours.tolist(),
        (np.zeros(arena.neighbours.shape) if place is None else place).tolist(),
    )
    before, path, last = None, [nest], 0
    for noise in rng.gumbel(size=(n_visits - 1, arena.n_ports)).tolist():
        here, ways = path[-1], []
        fork = min(ahead[here]) >= 0
        for port, to in enumerate(ahead[here]):
            if to >= 0:
                side = 0
                if fork and before not in (None, to):
                    side = 1 if ((xy[to] - xy[here]) / (xy[here] - xy[before])).imag < 0 else -1
                weight = right * (side > 0) - alternate * side * last / 2 - 0.7 * (to == before)
                weight += home * (hops[to] < hops[here]) + place[here][port]
                ways.append((weight + noise[port], to, side))
        before, (_, to, last) = here, max(ways)
        path.append(to)
    waits_s = np.ceil(10 * wait_s * rng.lognormal(-(spread**2) / 2, spread, n_visits)) / 10
    return pd.DataFrame({"ant": 0, "time_s": (np.cumsum(waits_s) - waits_s).round(1), "junction": path})


def roamed(maze, rng, members, n_visits=(400, 400), **more_in_a):
    """All experiments' visits. Colonies differ in every term, and also share some preferences of place."""
    shape, tables = maze.arena.neighbours.shape, []
    shared, places = rng.normal(size=shape), traits(rng, members, shape)
    for i, (name, own) in enumerate(traits(rng, members, 5).items()):
        in_a = members[name][0] == "a"
        more = more_in_a if in_a else {}
        terms = {"right": 0.15 * own[0], "alternate": 0.4 + 0.15 * own[1], "home": 0.2 + 0.1 * own[2]}
        terms |= {"wait_s": 3 * np.exp(0.15 * own[3]), "spread": 0.5 * np.exp(0.1 * own[4])}
        terms = {term: value + more.get(term, 0) for term, value in terms.items()}
        place = (0.3 + more.get("place", 0)) * shared + 0.2 * places[name]
        table = walked(maze.arena, maze.nest, rng, n_visits[not in_a], place=place, **terms)
        tables.append(table.assign(ant=i, experiment=name, role="scout", colony=members[name][1]))
    return pd.concat(tables, ignore_index=True)
