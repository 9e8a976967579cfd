"""How well each walk predicts animals that its fit has not seen: their choices, waits and passage times."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.estimate.fitting import Fitter
from honeywalk.estimate.selection import ModelSelection
from honeywalk.model.study_results import StudyResults
from honeywalk.model.walk_model import Estimator, WalkModel
from honeywalk.names import ALL, LEAST_MISFITS, MISFIT_LEVEL
from honeywalk.seeds import stream
from honeywalk.stats.calibration import ks_distance, randomised_p
from honeywalk.stats.resampling import deal
from honeywalk.tables import PassagePoint, WalkScore
from honeywalk.uncertainty.passage_check import (
    Passages,
    corridors_away,
    from_the_nest,
    passage_factor,
    runs_to_goal,
    to_the_goal,
)
from honeywalk.uncertainty.passage_interval import ObservedMedians

# With fewer junctions than this reached from the nest in either half, the tracks count as short.
FEWEST_TARGETS = 10
# Shares of waits, by the modelled chance of a longer one. Both tails are looked at closely.
WAIT_EDGES = np.array([0, 0.01, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 1])
FEWEST_EXPECTED = 5


@dataclass
class WalkFits:
    """The rows of walks.csv and walk_passages.csv, and the walkers as plain values by kind and role."""

    scores: list[WalkScore] = field(default_factory=list)
    points: list[PassagePoint] = field(default_factory=list)
    walkers: dict[str, dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))
    replicates: dict[str, dict[str, list[Any]]] = field(default_factory=lambda: defaultdict(dict))


def fit_walk_models(
    results: StudyResults, selections: Mapping[str, ModelSelection], n_replicates: int, by_colony: bool
) -> WalkFits:
    """Fit, score and resample each of the study's walk models on the visits of each role."""
    fits, seed = WalkFits(), results.settings["seed"]

    # A role that has all the tracks shares its selection with `all`, and is not worked out twice.
    @cache
    def scored(selection: ModelSelection) -> list[tuple[WalkScore, list[PassagePoint]]]:
        scorer = WalkScorer(selection, seed, results.maze.arena.names)
        return [scorer.score(form) for walk in results.walks_in_order for form in walk.estimators(selection)]

    @cache
    def saved(selection: ModelSelection, walk: WalkModel) -> list[dict[str, Any]]:
        if not selection.n_choices or not (form := walk.saved_estimator(selection)):
            return []
        replicates = form.replicates(selection, n_replicates, stream(seed, "walk draws"), by_colony)
        return [form.to_dict(walker) for walker in (form.estimate(selection), *replicates)]

    for role, selection in selections.items():
        for score, points in scored(selection):
            fits.scores.append(replace(score, role=role))
            fits.points += [replace(point, role=role) for point in points]
        for walk in results.walks_in_order:
            if walkers := saved(selection, walk):
                fits.walkers[walk.kind][role], *fits.replicates[walk.kind][role] = walkers
    return fits


class WalkScorer:
    """Scores any estimator on one role's visits, so that all share the same folds and the same step."""

    def __init__(self, selection: ModelSelection, seed: int, names: Sequence[str] = ()) -> None:
        self.names = names or [str(row) for row in range(selection.stays.bearings.arena.n_junctions)]
        self.selection, self.stays, self.seed = selection, selection.stays, seed

    def score(self, estimator: Estimator) -> tuple[WalkScore, list[PassagePoint]]:
        """Its row of walks.csv and those of walk_passages.csv, under the role of all tracks."""
        selection, stays = self.selection, self.stays
        bits = choice_bits = log_likelihood = gap = p = math.nan
        verdict, points = "too few data" if stays.timed else "", []
        if selection.enough:
            corridor, seen, longer = self._held_out(estimator)
            log_likelihood = float(np.log(seen).sum())
            bits = -log_likelihood / len(seen) / math.log(2)
            choice_bits = float(-np.log2(corridor[stays.choices[stays.scored]]).mean())
            if stays.timed:
                cut_off = stays.exit[stays.scored] < 0
                gap, p = _check_waits(seen / corridor, longer / corridor, cut_off, self._rng())
                misfit = p < MISFIT_LEVEL and gap > LEAST_MISFITS["waiting_times"]
                verdict = "misfit" if misfit else "no misfit"
            medians = [
                passages.of_walker(stays, estimator.fit(fitter), self._rng())
                for fitter, passages in self._halves
            ]
            points = self._passage_points(estimator.terms, medians)
        modelled, observed = np.array([(x.modelled_s, x.observed_s) for x in points]).reshape(-1, 2).T
        factor = passage_factor(modelled, observed)
        low, high = self._observed.interval(medians, factor) if points else (math.nan, math.nan)
        score = WalkScore(
            role=ALL,
            terms=estimator.terms,
            held_out_bits=bits,
            passage_factor=factor,
            passage_factor_low=low,
            passage_factor_high=high,
            chosen=estimator.chosen,
            choice_bits=choice_bits,
            log_likelihood=log_likelihood,
            waits_gap=gap,
            waits_p=p,
            waits_verdict=verdict,
            passage_bias=float(np.median(modelled / observed)) if points else math.nan,
            passage_check=points[0].check if points else "",
            n_visits=int(stays.scored.sum()),
            step_s=stays.step_s,
            note=selection.walk.note,
            reach_corridors=self.reach,
            **vars(estimator.summary(estimator.fit(selection.whole), stays.timed)),
        )
        return score, points

    def log_likelihood(self, estimator: Estimator) -> float:
        """That of its row of walks.csv, without the cost of the checks."""
        return float(np.log(self._held_out(estimator)[1]).sum())

    @cached_property
    def reach(self) -> float:
        """The most corridors over which a passage time is checked; 0 if none is.

        For runs to a goal, it is the farthest start from which one arrived.
        """
        if not self.selection.enough:
            return 0.0
        arena = self.stays.bearings.arena
        if self._ends_at_goal:
            scenes, scene = self.stays.scenes(True)
            first, _, arrived = runs_to_goal(self.stays)
            starts = (
                (scenes[k], self.stays.at.junction[first[arrived & (scene[first] == k)]])
                for k in np.unique(scene[first[arrived]])
            )
            return float(max((at.arena.hops_from(at.goal)[rows].max() for at, rows in starts), default=0))
        distances = (
            arena.hops_from(passages.starts)[passages.targets] if passages.hops is None else passages.targets
            for _, passages in self._halves
            if len(passages.targets)
        )
        return float(max((corridors.max() for corridors in distances), default=0))

    def _rng(self) -> np.random.Generator:
        return stream(self.seed, "walks")

    def _held_out(self, estimator: Estimator) -> list[FloatArray]:
        """The estimator's three chances for each scored visit, from a fit without that visit's fold."""
        evidence = self.selection.evidence
        visit = evidence.ways(0).visit
        chances = np.empty((3, len(visit)))
        for fitter, ways in self.selection.folds:
            chances[:, ways] = estimator.visit_chances(estimator.fit(fitter), evidence, ways)
        by_visit = (np.bincount(visit, chance, len(self.stays)).astype(float) for chance in chances)
        return [chance[self.stays.scored] for chance in by_visit]

    @cached_property
    def _ends_at_goal(self) -> bool:
        """Tracks that head for a goal and end there are not censored independently for any other target."""
        if self.stays.of_trials or not self.selection.spec.goal:
            return self.stays.of_trials
        _, last, arrived = runs_to_goal(self.stays)
        return bool(2 * np.count_nonzero(arrived & (self.stays.exit[last] < 0)) > np.count_nonzero(arrived))

    @cached_property
    def _halves(self) -> list[tuple[Fitter, Passages]]:
        """For each half of the animals, its passage times and a fit to the other half."""
        half: IntArray = deal(self.selection.unit, self.stays.scored.astype(float), 2)
        checks: list[Callable[..., Passages]] = [from_the_nest, corridors_away]
        for check in [to_the_goal] if self._ends_at_goal else checks:
            # Targets picked by the held-out half alone would be those that it reached early by luck.
            targets = None if self._ends_at_goal else check(self.stays, half >= 0).targets
            passages = [check(self.stays, half == side, targets) for side in (0, 1)]
            if min(len(side.targets) for side in passages) >= FEWEST_TARGETS:
                break
        return [(Fitter(self.selection.evidence, (half != side) * 1.0), passages[side]) for side in (0, 1)]

    @cached_property
    def _observed(self) -> ObservedMedians:
        halves, rng = [passages for _, passages in self._halves], stream(self.seed, "passage interval")
        return ObservedMedians(halves, self.selection.unit, self.stays.scored.astype(float), rng)

    def _passage_points(self, terms: str, medians: Sequence[FloatArray]) -> list[PassagePoint]:
        points = []
        for half, ((_, passages), modelled) in enumerate(zip(self._halves, medians, strict=True), 1):
            targets = [self.names[k] if passages.hops is None else str(k) for k in passages.targets]
            for target, *steps in zip(targets, passages.medians, modelled, strict=True):
                observed_s, modelled_s = (round(step * self.stays.step_s, 9) for step in steps)
                points.append(PassagePoint(ALL, terms, passages.kind, half, target, observed_s, modelled_s))
        return points


def _check_waits(
    seen: FloatArray, longer: FloatArray, cut_off: BoolArray, rng: np.random.Generator
) -> tuple[float, float]:
    """The distance of the waits' randomised chances from uniform, and the p of a chi-squared test of it."""
    from scipy.special import chdtrc

    n = len(seen)
    later = np.sort(randomised_p(longer + seen, longer, cut_off, rng.random(n)))
    inner = WAIT_EDGES[np.minimum(WAIT_EDGES, 1 - WAIT_EDGES) * n >= FEWEST_EXPECTED]
    counts = np.diff(np.searchsorted(later, inner), prepend=0, append=n)
    expected = n * np.diff(inner, prepend=0, append=1)
    return float(ks_distance(later)), float(
        chdtrc(len(inner), (np.square(counts - expected) / expected).sum())
    )
