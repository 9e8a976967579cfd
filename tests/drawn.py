"""Studies drawn from a known truth, as the rows that a report's claims are decided on.

One walker's chances are solved once for each search. Every ant's time is then drawn by itself, and scores are
looked up.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.signal import fftconvolve
from scipy.special import smirnov

from honeywalk.assessment.captures import judge_nearer
from honeywalk.assessment.study import nearer_obstacle
from honeywalk.assessment.variants import PAPERS_CONCLUSIONS, VariantEvidence, judge_variants
from honeywalk.model.searches import Search
from honeywalk.model.trial import Trial
from honeywalk.names import ROLES, VARIANT, VARIANTS
from honeywalk.tables import Calibration, FirstCapture, Score, SizeScore, Swept
from honeywalk.uncertainty.sweeps import COLONY_SIZES
from tabled import row_of

SIZES, ASSUMED = np.array(COLONY_SIZES), 5
# Ants that are out but not searching, on average, as in the study `simulated`.
ON_OUTINGS = 0.75


@dataclass(frozen=True)
class Truth:
    """Only where N is `estimated`, from tracks, are the times of leaving known."""

    variant: tuple[str, str, str]
    n_ants: int
    mean_departure: float
    n_source: str


def survival_of(pmf):
    return np.maximum(1 - pmf.cumsum(axis=-1), 0)


def any_of(pmf):
    """The chance that the first of N walkers ends at each step, with a row for each N."""
    return -np.diff(survival_of(pmf) ** SIZES[:, None], prepend=1)


class Layout:
    """Two patches, and every search between them and the nest, up to step `end`."""

    def __init__(self, model, patches, end):
        steps, nest = np.arange(end + 1), [model.maze.nest]
        self.patches, self.end = patches, end
        self.race, self.home, self.second, self.wait = {}, {}, {}, {}
        for role in ROLES:
            self.race[role] = Search(model, nest, patches).race(role).pmf(steps)
            for won, (first, other) in enumerate([patches, patches[::-1]]):
                self.home[won, role] = model.solve(role, first.junctions, [nest], set(nest)).pmf(steps)
                for strategy, start in (("nest_to_patch", nest), ("patch_to_patch", first.junctions)):
                    self.second[won, strategy, role] = Search(model, start, [other]).race(role).any.pmf(steps)
        self.alone = {role: survival_of(pmf.sum(axis=0)) for role, pmf in self.race.items()}
        for won in (0, 1):
            waits = []
            for strategy, first_role, second_role in VARIANTS:
                waits.append(any_of(self.second[won, strategy, second_role]))
                if strategy == "nest_to_patch":
                    waits[-1] = fftconvolve(any_of(self.home[won, first_role]), waits[-1], axes=1)[
                        :, : end + 1
                    ]
            self.wait[won] = np.maximum(waits, 1e-300)
        self.still_waiting = {won: np.maximum(survival_of(pmf), 1e-300) for won, pmf in self.wait.items()}
        self.mode, self.mean = (
            any_of(self.race["scout"].sum(axis=0)).argmax(axis=1),
            (self.alone["scout"] ** SIZES[:, None]).sum(axis=1),
        )

    def first_capture(self, truth, rng):
        """Its step, which is past `end` if there is none, its patch, and when the ants left."""
        left = np.rint(rng.exponential(truth.mean_departure, truth.n_ants)).astype(int)
        drawn = np.searchsorted(self.race[truth.variant[1]].T.cumsum(), rng.random(truth.n_ants))
        first = np.argmin(left + drawn // 2)
        return int(left[first] + drawn[first] // 2), int(drawn[first] % 2), left

    def later(self, truth, won, rng):
        strategy, first_role, second_role = truth.variant
        legs = [self.second[won, strategy, second_role]] + [self.home[won, first_role]] * (
            strategy == "nest_to_patch"
        )
        return sum(int(np.searchsorted(leg.cumsum(), rng.random(truth.n_ants)).min()) for leg in legs)

    def first_score(self, role, step, won, left, within):
        """For ants that left at these steps: the log-likelihood, with ties halved, and p_uniform."""
        age = np.maximum(min(step, self.end) - np.asarray(left), 0)
        after, own, other = self.alone[role][age], self.race[role][won, age], self.race[role][1 - won, age]
        none, before = after.prod(), (after + own + other).prod()
        if step > self.end:
            return np.log(none), within * none
        chance = ((after + own).prod() - none + before - (after + other).prod()) / 2
        return np.log(max(chance, 1e-300)), none + within * (before - none)

    def second_scores(self, step, won, wait):
        """A row for each variant, and a column for each N."""
        if step > self.end:
            return np.zeros((len(VARIANTS), len(SIZES)))
        seen = step + wait <= self.end
        return np.log(self.wait[won][..., wait] if seen else self.still_waiting[won][..., self.end - step])


def stated_size(truth, step, left, rng):
    if truth.n_source == "estimated":
        return int(min((left <= step).sum() + rng.poisson(ON_OUTINGS), SIZES[-1])) or ASSUMED
    return truth.n_ants if truth.n_source == "given" else ASSUMED


def uniform_p(chances):
    n, ordered = len(chances), np.sort(chances)
    return min(1, 2 * smirnov(n, np.abs(ordered - (np.arange(n) + 0.5) / n).max() + 0.5 / n))


def draw_study(layouts, truth, n_trials, rng):
    """The evidence, and the scouts' rows of first_capture.csv."""
    scores, by_size, firsts, places = [], [], [], {}
    for number in range(n_trials):
        layout, name, within = layouts[number % len(layouts)], str(number), rng.random()
        step, won, left = layout.first_capture(truth, rng)
        second = layout.second_scores(step, won, layout.later(truth, won, rng))
        n, known = stated_size(truth, step, left, rng), truth.n_source == "estimated"
        first = {
            (role, k): layout.first_score(role, step, won, [0] * k, within) for role in ROLES for k in SIZES
        }
        as_left = {role: layout.first_score(role, step, won, left, within) for role in ROLES}
        seen = first | {f"all_{role}s": first[role, n] for role in ROLES}
        for key, (_, chance) in (seen | ({"departures": as_left[truth.variant[1]]} if known else {})).items():
            places.setdefault(key, []).append(chance)
        for variant, later in zip(VARIANTS, second, strict=True):
            totals = {k: first[variant[1], k][0] + later[k - 1] for k in COLONY_SIZES}
            by_size += [
                Swept(name, "n_ants", k, *variant, np.nan, total, np.nan, np.nan)
                for k, total in totals.items()
            ]
            departures = as_left[variant[1]][0] + later[n - 1] if known else np.nan
            logs = totals[n], first[variant[1], n][0], later[n - 1], departures
            scores.append(Score(name, *variant, *logs, "", "", n, truth.n_source))
        times = {"race_mode_s": layout.mode[n - 1], "race_mean_s": layout.mean[n - 1]}
        observed_s = step if step <= layout.end else np.nan
        firsts.append(row_of(FirstCapture, experiment=name, role="scout", observed_s=observed_s, **times))
    tests = {key: uniform_p(chances) for key, chances in places.items()}
    calibration = [
        row_of(Calibration, colony=key, n=n_trials, p=p) for key, p in tests.items() if isinstance(key, str)
    ]
    sizes = [
        row_of(SizeScore, n_ants=key[1], calibration_p=p)
        for key, p in tests.items()
        if not isinstance(key, str)
    ]
    return VariantEvidence(scores, by_size, calibration, sizes), firsts


def tally(layouts, truths, n_trials, rng):
    """One study for each of `truths`. Counts (claim, whether it is true, verdict), and studies with an
    error.
    """

    @cache
    def mean_is_nearer(truth, n_draws=2000):
        nearer = 0
        for number in range(n_draws):
            layout = layouts[number % n_trials % len(layouts)]
            step, _, left = layout.first_capture(truth, rng)
            n = stated_size(truth, step, left, rng)
            nearer += step > (layout.mode[n - 1] + layout.mean[n - 1]) / 2
        return bool(nearer > n_draws / 2)

    counts, n_misled = Counter(), 0
    trials = [Trial(str(number), [], 1, "", duration_s=layouts[0].end) for number in range(n_trials)]
    for truth in truths:
        evidence, firsts = draw_study(layouts, truth, n_trials, rng)
        found = [
            (claim.id, truth.variant[VARIANT.index(claim.id)] == PAPERS_CONCLUSIONS[claim.id], claim.verdict)
            for claim in judge_variants(evidence)
        ]
        if claim := judge_nearer(firsts, trials, nearer_obstacle(evidence, "scout")):
            settled = claim.verdict != "not settled"
            found.append(("nearer", mean_is_nearer(truth) if settled else None, claim.verdict))
        counts.update(found)
        n_misled += any(verdict == ("rejected" if true else "supported") for _, true, verdict in found)
    return counts, n_misled
