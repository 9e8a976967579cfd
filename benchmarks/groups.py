"""False alarms, power and coverage where colonies differ, in simulated studies."""

import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from honeywalk.clock import SECONDS
from honeywalk.compare.groups import compare_groups
from honeywalk.compare.measures import Measure, Targets, capture_measure, turning_measures, walk_measures
from honeywalk.estimate.rho import estimate_rho, over_colonies
from honeywalk.estimate.selection import fit_walk
from honeywalk.names import LEVEL, TURNS
from honeywalk.stats.resampling import jackknife_shares, jeffreys_interval
from honeywalk.tables import Comparison

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from grouped import CENSORED, SHARES, captured, censored_study, counted, design, roamed
from made import small_maze

N_STUDIES, N_CENSORED, N_WALKED, N_WALKED_WITH_EFFECT = 1000, 500, 150, 30
DESIGNS: dict[str, dict[str, Any]] = {
    "3 and 3": {"only_a": 3, "only_b": 3},
    "3 and 5": {"only_a": 3, "only_b": 5},
    "5 and 5": {"only_a": 5, "only_b": 5},
    "3 and 10": {"only_a": 3, "only_b": 10},
    "3 of one trial, 5 of four": {"only_a": 3, "only_b": 5, "trials_a": (1, 1), "trials_b": (4, 4)},
    "4 paired": {"only_a": 0, "only_b": 0, "both": 4},
    "2 paired, 1 and 3 not": {"only_a": 1, "only_b": 3, "both": 2},
}


def alarms(studies: list[list[Comparison]]) -> dict[str, float]:
    """In % of studies: p under 0.05 for each quantity, and any p under 0.05 after Holm's correction."""
    found = defaultdict(list)
    for rows in studies:
        for row in rows:
            found[row.quantity].append(row.p < LEVEL)
        found["any"].append(any(row.p_holm < LEVEL for row in rows))
    return {name: 100 * float(np.mean(own)) for name, own in found.items()}


def of_counts(rng: np.random.Generator) -> None:
    print(
        "False alarms (%): r, l, b, c; captures; any; r, l, b, c by trial. Found (%): r × 1.5; captures × 3"
    )
    for name, sizes in DESIGNS.items():
        null, naive, effect = [], [], []
        for i in range(N_STUDIES):
            members = design(rng, **sizes)
            tracks, trials = counted(rng, members), captured(rng, members)
            measures = [
                *turning_measures(tracks, members, "scout"),
                capture_measure(trials, members, SECONDS),
            ]
            null.append(compare_groups(measures, members.values()))
            if i % 4 == 0:
                apart = {name: (group, name) for name, (group, _) in members.items()}
                naive.append(compare_groups(turning_measures(tracks, apart, "scout"), apart.values()))
                r = next(turning_measures(counted(rng, members, np.log(1.5)), members, "scout"))
                slow = capture_measure(captured(rng, members, np.log(3)), members, SECONDS)
                effect.append(compare_groups([r, slow], members.values()))
        false, by_trial, found = map(alarms, (null, naive, effect))
        turns = [np.mean([own[turn] for turn in TURNS]) for own in (false, by_trial)]
        numbers = (turns[0], false["capture_time"], false["any"], turns[1], found["r"], found["capture_time"])
        print(f"  {name:28}", *(f"{number:5.1f}" for number in numbers), flush=True)


def of_censored(rng: np.random.Generator) -> None:
    print(
        "Censored captures (%): false alarms, and by the t-test alone. With a 3 times as fast: found, covered"
    )
    for name, study in CENSORED.items():
        alarmed, found = [], []
        for i in range(N_CENSORED):
            measure, _ = censored_study(rng, **study)
            rows = compare_groups([measure, replace(measure, horizon=None)], measure.values)
            alarmed.append([row.p < LEVEL for row in rows])
            if i % 4 == 0:
                measure, truth_s = censored_study(rng, **study, faster=3)
                (row,) = compare_groups([measure], measure.values)
                found.append([row.p < LEVEL, not (truth_s < row.low or truth_s > row.high)])
        shares = (*np.mean(alarmed, axis=0), *np.mean(found, axis=0))
        print(f"  {name:48}", *(f"{100 * share:5.1f}" for share in shares), flush=True)


def of_walks(rng: np.random.Generator) -> None:
    maze = small_maze(4, 3)
    targets = Targets([[int(maze.hops_from_nest.argmax())]], "the farthest junction")

    def study(**more: float) -> list[Comparison]:
        members = design(rng, 4, 5, trials_a=(1, 2), trials_b=(1, 2))
        visits = roamed(maze, rng, members, (250, 1000), **more)
        pooled = fit_walk(visits, maze.arena, maze.nest, 0.1, ["memory", "home", "place"])
        measures: list[Measure] = list(walk_measures(visits, members, "scout", pooled, targets))
        return compare_groups(measures, members.values())

    print("The walk's terms (%), for 4 and 5 colonies, with trials of 250 and 1,000 visits")
    print("  false alarms:", alarms([study() for _ in range(N_WALKED)]), flush=True)
    effects = {"wait_s": 1.5, "spread": 0.25, "alternate": 0.8, "home": 0.5, "place": 0.5}
    print(f"  found, with {effects} added:", alarms([study(**effects) for _ in range(N_WALKED_WITH_EFFECT)]))


def of_intervals(rng: np.random.Generator) -> None:
    print("Coverage (%) with colonies of unequal size: r, l, b, c; ρ; and ρ if colonies are ignored")
    for n in (2, 3, 5, 10):
        covered = []
        for _ in range(N_STUDIES):
            sizes = rng.lognormal(0, 0.5, n)
            counts = rng.multinomial((1500 * sizes).astype(int), rng.dirichlet(200 * SHARES, n))
            low, high = jackknife_shares(counts, rng)[0]
            tries = np.ceil(40 * sizes).astype(int)
            won = rng.binomial(tries, rng.beta(8, 2, n))
            rho = estimate_rho(won.sum(), tries.sum(), None, 1)
            rho = over_colonies(rho, [(str(i), won[i], tries[i]) for i in range(n)])
            ends = np.array([(rho.rho_low, rho.rho_high), jeffreys_interval(won.sum(), tries.sum())])
            covered.append([((low < SHARES) & (high > SHARES)).mean(), *(a < 0.8 < b for a, b in ends)])
        print(f"  {n:2} colonies", *(f"{100 * share:5.1f}" for share in np.mean(covered, axis=0)), flush=True)


if __name__ == "__main__":
    for seed, part in enumerate((of_intervals, of_counts, of_walks, of_censored)):
        part(np.random.default_rng(seed))
