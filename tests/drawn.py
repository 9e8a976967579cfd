"""Studies drawn from a known truth, and the verdicts on them.

The trials come from the simulator that walks each ant. A study is a sample from a pool of such trials, so
the library scores each trial once, however many studies it is in.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from honeywalk.assessment.captures import judge_nearer, judge_timing
from honeywalk.assessment.claim import Obstacle
from honeywalk.assessment.forecast import judge_strategies
from honeywalk.assessment.study import nearer_obstacle
from honeywalk.assessment.variants import PAPERS_CONCLUSIONS, VariantEvidence, judge_variants
from honeywalk.forecast.case import case_of
from honeywalk.forecast.second_capture import score_strategies
from honeywalk.forecast.strategies import Strategies
from honeywalk.forecast.study_streams import StudyStreams, fit_streams
from honeywalk.model.colony import ListedColony
from honeywalk.model.forecast_walk import ForecastWalk
from honeywalk.model.likelihood import Likelihood, score_variants
from honeywalk.model.trial import Trial, units_of
from honeywalk.names import ROLES
from honeywalk.stats.calibration import calibration_test
from honeywalk.study.activity import CountSeries
from honeywalk.study.types import Patch
from honeywalk.tables import Calibration, FirstCapture, Outing, SizeScore, Swept
from honeywalk.uncertainty.sweeps import COLONY_SIZES
from made import small_model
from model import ant_by_ant as sim
from tabled import row_of

SEED, N_ANTS, N_COUNTED, COUNT_EVERY = 1, 5, 40, 20
# The quantiles of a lognormal with a spread of 0.25. A colony takes all its times at one of these paces.
PACES = np.exp(0.25 * np.array([-1.28, -0.52, 0, 0.52, 1.28]))


@dataclass(frozen=True)
class Truth:
    """Each trial follows one of the strategies `after`. The study states N_ANTS, from `n_source`.

    It also has the departures, if they differ in time, or the counts of other trials, for a stream.
    """

    after: tuple[sim.Strategy, ...]
    ants: sim.Departures = sim.Departures(N_ANTS)  # noqa: RUF009
    n_source: str = "given"

    @property
    def strategy(self):
        return " or ".join(strategy.name for strategy in self.after)

    @property
    def roles(self):
        return {"first_role": self.ants.role, "second_role": self.after[0].role or self.ants.role}


class Bench:
    """A maze with some layouts of food. Trials end at step `end`."""

    def __init__(self, model, layouts, end):
        self.model, self.end, self.walk = model, end, ForecastWalk("paper", model, held_out=True)
        arena = model.maze.arena
        self.setup = sim.Setup(arena.neighbours, arena.xy, model.maze.nest, layouts, model.rho)
        self.fresh, self.stream = {}, cache(self._stream)

    def simulate(self, ants, after, n_trials, rng, until):
        return sim.simulate(
            self.setup, ants, after, n_trials=n_trials, n_steps=self.end, rng=rng, until=until
        )

    def _stream(self, ants, added_rate):
        """Fitted to the counts of N_COUNTED other trials, as `reference_activity` is."""
        trials = self.simulate(
            ants, sim.recruitment(added_rate), N_COUNTED, np.random.default_rng(SEED), "end"
        )
        times_s = np.arange(0, self.end, COUNT_EVERY)
        series = {
            str(n): CountSeries(
                str(n), times_s, out[times_s], self.end, None if found == sim.NEVER else found
            )
            for n, (out, found) in enumerate(zip(trials.n_out(), trials.first_step, strict=True))
        }
        return fit_streams([], {}, {}, series, self.model, {"time_step_s": 1, "roles": ROLES}).whole


@cache
def small_bench():
    """A maze of 6 by 4 hexagons, with three layouts."""
    model = small_model()
    hexagons = model.maze.arena.hexagons
    return Bench(model, [[hexagons[a], hexagons[b]] for a, b in ((18, 23), (12, 20), (11, 22))], 2400)


class Pool:
    """Trials of one truth, with the layouts in turn. With `paces`, each of those has an equal part."""

    def __init__(self, bench, truth, n_trials, rng, paces=(1,)):
        self.bench, self.truth, self.n_paces, self.cases = bench, truth, len(paces), []
        self.listed = [Outing(truth.ants.role, step) for step in truth.ants.steps]
        self.strategies = Strategies([], dict(bench.fresh))
        streams, names = StudyStreams(), [str(number) for number in range(n_trials)]
        if truth.ants.rate:
            stream = bench.stream(truth.ants, truth.after[0].added_rate)
            streams = StudyStreams([stream], dict.fromkeys(names, 0))
        trials = bench.simulate(truth.ants, truth.after, n_trials, rng, "second")
        for number, (name, steps) in enumerate(zip(names, trials.captures, strict=True)):
            pace, layout = paces[number * len(paces) // n_trials], bench.setup.patches(number)
            patches = [
                Patch(str(k), list(layout[k]), None if step == sim.NEVER else step * pace)
                for k, step in enumerate(steps)
            ]
            patches.sort(key=lambda patch: patch.name != str(trials.first_patch[number]))
            trial = Trial(name, patches, N_ANTS, truth.n_source, duration_s=bench.end * pace)
            self.cases.append(case_of(trial, bench.walk, streams, self.listed, []))
        self.fresh = self.strategies.fresh(self.cases[0])
        bench.fresh.update(self.strategies.known)

    def study(self, n_trials, rng, n_colonies=0):
        """The layouts come in turn, and no trial comes twice."""
        n_layouts, cases = len(self.bench.setup.layouts), []
        numbers = np.arange(len(self.cases)).reshape(self.n_paces, -1, n_layouts)
        unused = [iter(by_pace.ravel()) for by_pace in rng.permuted(numbers, axis=1)]
        for colony, pace in enumerate(rng.integers(self.n_paces, size=n_colonies or 1)):
            for case in (self.cases[next(unused[pace])] for _ in range(n_trials // (n_colonies or 1))):
                unit = f"colony {colony}"
                cases.append(replace(case, trial=replace(case.trial, unit=unit)) if n_colonies else case)
        return cases

    def verdicts(self, cases):
        """The claims of a study, by id. They are put together as in `Assessment`."""
        trials = [case.trial for case in cases]
        forecast = judge_timing("forecast", self._test(cases, "forecast"))
        rows = score_strategies(Strategies(cases, self.strategies.known), 1, SEED)
        claims = judge_strategies(rows, Obstacle.MODEL_REJECTED if forecast.rejected else None)
        evidence = VariantEvidence(
            [row for trial in trials for row in self._scores(trial, N_ANTS)],
            [],
            [self._test(cases, f"all_{role}s", role) for role in ROLES]
            + [replace(forecast.test, colony="departures")] * bool(self.listed),
            trials=trials,
            strategy=next((claim.winner for claim in claims), None),
        )
        roles = judge_variants(evidence)
        # The other sizes are slow to score, and can only stand in the way of a verdict on the second role.
        if self.truth.n_source == "assumed" and roles[-1].verdict != "not settled":
            roles = judge_variants(self._with_sizes(evidence, cases))
        firsts = [self._first_capture(case) for case in cases]
        nearer = judge_nearer(firsts, trials, nearer_obstacle(evidence, "scout"))
        return {claim.id: claim for claim in (forecast, *claims, *roles, nearer) if claim}

    def tally(self, n_studies, n_trials, rng, n_colonies=0):
        """Counts of (claim, whether its verdict is right), for the verdicts that settle something.

        "any" is wrong if some verdict but that on the forecast is.
        """
        counts = Counter()
        for _ in range(n_studies):
            claims = self.verdicts(self.study(n_trials, rng, n_colonies)).values()
            settled = [(claim.id, self.is_right(claim)) for claim in claims if claim.verdict != "not settled"]
            counts.update(settled)
            if rights := [right for id, right in settled if id != "forecast"]:
                counts["any", all(rights)] += 1
        return counts

    def is_right(self, claim):
        truth, supported = self.truth, claim.verdict == "supported"
        if claim.id in ("second_capture", "strategy"):
            return claim.winner == truth.strategy
        if claim.id == "forecast":
            return supported == (
                (truth.ants.n_ants in (0, N_ANTS) and truth.ants.role == "scout") or bool(self.listed)
            )
        if claim.id == "mean_or_mode":
            return supported == self._mean_is_nearer
        return supported == (truth.roles[claim.id] == PAPERS_CONCLUSIONS[claim.id])

    @cached_property
    def _mean_is_nearer(self):
        rows = map(self._first_capture, self.cases)
        return np.mean([not row.observed_s < (row.race_mode_s + row.race_mean_s) / 2 for row in rows]) > 0.5

    def _first_capture(self, case):
        def row():
            time = self.bench.fresh.get(key := case.search.layout)
            time = self.bench.fresh[key] = time or ListedColony.fixed("scout", N_ANTS).first_capture(
                case.search
            )
            times = {
                "race_mode_s": time.mode,
                "race_mean_s": time.mean,
                "observed_s": case.trial.observed_s(0),
            }
            return row_of(FirstCapture, experiment=case.trial.name, **times)

        return self.strategies.once(("times", case.trial.name), row)

    def _test(self, cases, name, role=None, n_ants=N_ANTS):
        """The calibration of the forecast or, with a `role`, of so many ants in it."""

        def chance(case):
            return self.strategies.once(
                ("uniform", case.trial.name, role, n_ants),
                lambda: (ListedColony.fixed(role, n_ants) if role else case.colony).chances_of_later(
                    case.search, case.trial, SEED
                )[1],
            )

        trials = [case.trial for case in cases]
        units = units_of([trial.name for trial in trials], trials)
        n_units = len(set(units)) if len(set(units)) < len(units) else math.nan
        return Calibration(
            name, len(cases), math.nan, *calibration_test(list(map(chance, cases)), units), n_units
        )

    def _scores(self, trial, n_ants):
        def rows():
            scores = score_variants(
                Likelihood(self.bench.model, trial, self.fresh).resized(n_ants), self.listed
            )
            return [replace(row, n_ants=n_ants, n_source=trial.n_source) for row in scores]

        return self.strategies.once(("scores", trial.name, n_ants), rows)

    def _with_sizes(self, evidence, cases):
        by_size = [
            Swept(row.experiment, "n_ants", n, *row.variant, math.nan, row.log_likelihood, math.nan, math.nan)
            for case in cases
            for n in COLONY_SIZES
            for row in self._scores(case.trial, n)
        ]
        sizes = [
            row_of(SizeScore, n_ants=n, calibration_p=self._test(cases, "", role, n).p)
            for role in ROLES
            for n in COLONY_SIZES
        ]
        return replace(evidence, by_size=by_size, sizes=sizes)
