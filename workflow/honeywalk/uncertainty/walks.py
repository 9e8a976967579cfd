"""How well each walk predicts animals that its fit has not seen: their choices, waits and passage times."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.estimate.baseline import baseline_chances, baseline_walker
from honeywalk.estimate.fitting import Fitter
from honeywalk.estimate.folds import deal
from honeywalk.estimate.selection import ModelSelection
from honeywalk.estimate.specs import ModelSpec
from honeywalk.names import LEAST_MISFITS, MISFIT_LEVEL, PAPER
from honeywalk.seeds import stream
from honeywalk.uncertainty.passage_check import Passages, corridors_away, from_the_nest, passage_factor
from honeywalk.walk.placed import AnyWalker, place

# With fewer junctions than this reached from the nest in either half, the tracks count as short.
FEWEST_TARGETS = 10
# Shares of waits, by the modelled chance of a longer one. Both tails are looked at closely.
WAIT_EDGES = np.array([0, 0.01, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 1])
FEWEST_EXPECTED = 5


@dataclass(frozen=True)
class WalkScore:
    """A row of walks.csv. Bits are for each scored visit, and for each choice of corridor alone."""

    terms: str
    n_parameters: int
    held_out_bits: float
    passage_factor: float
    chosen: bool
    choice_bits: float
    log_likelihood: float
    memory_turns: int
    home_pull: float
    waits_gap: float
    waits_p: float
    waits_verdict: str
    passage_bias: float
    passage_check: str
    n_visits: int
    step_s: float
    note: str


@dataclass(frozen=True)
class PassagePoint:
    terms: str
    check: str
    half: int
    target: str
    observed_s: float
    modelled_s: float


class WalkScores:
    """The paper's walk and the forms of the fitted one, on the same visits and at the same step."""

    def __init__(self, choice: ModelSelection, seed: int, names: Sequence[str] = ()) -> None:
        self.names = names or [str(row) for row in range(choice.stays.bearings.arena.n_junctions)]
        self.choice, self.stays, self.seed = choice, choice.stays, seed
        self.points: list[PassagePoint] = []

    def scores(self) -> Iterator[WalkScore]:
        """For the paper's walk, the plainest, each term alone, the chosen form and the best."""
        choice = self.choice
        if self.stays.bearings.arena.n_ports == 3:
            yield self._score(None)
        forms = [ModelSpec(), choice.spec]
        if choice.enough:
            alone = sorted(
                (f for f in choice.specs if len(f.terms) == 1), key=lambda f: choice.scores(f).sum()
            )
            forms = [ModelSpec(), *alone, choice.best, choice.spec]
        # A row is known by its terms, so it shows only the last of the forms that share them.
        distinct = {tuple(form.terms): form for form in forms}.values()
        yield from map(self._score, sorted(distinct, key=lambda form: (len(form.terms), form.terms)))

    def _score(self, form: ModelSpec | None) -> WalkScore:
        choice, stays = self.choice, self.stays
        walk = choice.whole.walk(form) if form else None
        terms = walk.name if walk else PAPER
        bits = choice_bits = log_likelihood = gap = p = factor = bias = math.nan
        verdict, kind = "too few data" * stays.timed, ""
        if choice.enough:
            corridor, seen, beyond = (chance[stays.scored] for chance in self._held_out(form))
            log_likelihood = float(np.log(seen).sum())
            bits = -log_likelihood / len(seen) / math.log(2)
            choice_bits = float(-np.log2(corridor[stays.choices[stays.scored]]).mean())
            if stays.timed:
                gap, p = _waits_check(
                    seen / corridor, beyond / corridor, stays.exit[stays.scored] < 0, self._rng()
                )
                verdict = (
                    "misfit" if p < MISFIT_LEVEL and gap > LEAST_MISFITS["waiting_times"] else "no misfit"
                )
            factor, bias, kind = self._passages(terms, form)
        return WalkScore(
            terms=terms,
            n_parameters=walk.n_parameters if walk else 2 + stays.timed,
            held_out_bits=bits,
            passage_factor=factor,
            chosen=form == choice.spec,
            choice_bits=choice_bits,
            log_likelihood=log_likelihood,
            memory_turns=walk.memory if walk else 0,
            home_pull=walk.home_pull if walk and "home" in walk.terms else math.nan,
            waits_gap=gap,
            waits_p=p,
            waits_verdict=verdict,
            passage_bias=bias,
            passage_check=kind,
            n_visits=int(stays.scored.sum()),
            step_s=stays.step_s,
            note=choice.walk.note,
        )

    def _rng(self) -> np.random.Generator:
        return stream(self.seed, "walks")

    def _held_out(self, form: ModelSpec | None) -> list[FloatArray]:
        """For each visit, the chance of its corridor; of all that was seen; and of that corridor, but
        later.
        """
        choice, evidence = self.choice, self.choice.evidence
        visit = evidence.ways(0).visit
        chances = np.empty((3, len(visit)))
        for fitter, own in choice.folds:
            if form is None:
                chances[:, own] = baseline_chances(evidence, baseline_walker(self.stays, fitter.weight), own)
                continue
            walk = fitter.walk(form)
            corridor = evidence.exit_chances(walk, own)
            at, beyond = (evidence.wait_chances(walk.waits, own, later) for later in (False, True))
            chances[:, own] = corridor, corridor * at, corridor * beyond
        return [np.bincount(visit, chance, len(self.stays)).astype(float) for chance in chances]

    @cached_property
    def _halves(self) -> list[tuple[Fitter, Passages]]:
        """For each half of the animals, its passage times and a fit to the other half."""
        half: IntArray = deal(self.choice.unit, self.stays.scored.astype(float), 2)
        checks: list[Callable[..., Passages]] = [from_the_nest, corridors_away]
        for check in checks:
            # Targets picked by the held-out half alone would be those that it reached early by luck.
            targets = check(self.stays, half >= 0).targets
            passages = [check(self.stays, half == side, targets) for side in (0, 1)]
            if min(len(own.targets) for own in passages) >= FEWEST_TARGETS:
                break
        return [(Fitter(self.choice.evidence, (half != side) * 1.0), passages[side]) for side in (0, 1)]

    def _passages(self, terms: str, form: ModelSpec | None) -> tuple[float, float, str]:
        points, step_s = [], self.stays.step_s
        for half, (fitter, passages) in enumerate(self._halves):
            walker: AnyWalker = fitter.walk(form) if form else baseline_walker(self.stays, fitter.weight)
            modelled = passages.modelled(place(self.stays.bearings.arena, walker), self._rng())
            targets = [self.names[k] if passages.hops is None else str(k) for k in passages.targets]
            points += [
                PassagePoint(
                    terms, passages.kind, half + 1, target, round(seen * step_s, 9), round(own * step_s, 9)
                )
                for target, seen, own in zip(targets, passages.medians, modelled, strict=True)
            ]
        if not points:
            return math.nan, math.nan, ""
        self.points += points
        modelled, observed = np.array([(point.modelled_s, point.observed_s) for point in points]).T
        return passage_factor(modelled, observed), float(np.median(modelled / observed)), points[0].check


def _waits_check(
    at: FloatArray, beyond: FloatArray, cut_off: np.ndarray, rng: np.random.Generator
) -> tuple[float, float]:
    """Under a true model, the chance of a longer wait than each one seen is uniform, once ties and cut waits
    are spread at random. Gives the largest gap from that, and the p of a chi-squared test.
    """
    from scipy.special import chdtrc

    later = np.sort(np.where(cut_off, 0, beyond) + rng.random(len(at)) * at)
    n = len(later)
    inner = WAIT_EDGES[np.minimum(WAIT_EDGES, 1 - WAIT_EDGES) * n >= FEWEST_EXPECTED]
    seen = np.diff(np.searchsorted(later, inner), prepend=0, append=n)
    expected = n * np.diff(inner, prepend=0, append=1)
    gap = np.abs(later - (np.arange(n) + 0.5) / n).max() + 0.5 / n
    return float(gap), float(chdtrc(len(inner), (np.square(seen - expected) / expected).sum()))
