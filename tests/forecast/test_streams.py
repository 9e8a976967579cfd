"""From simulated counts and tracks to a stream, and from there to forecasts that are honest tests."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.forecast.case import case_of, cases_of
from honeywalk.forecast.expected import expected_ants
from honeywalk.forecast.forecasts import first_quantiles, forecasts
from honeywalk.forecast.quantiles import quantile_steps
from honeywalk.forecast.strategies import Strategies
from honeywalk.forecast.streams import TrackedTrial, endings_of_all, stream_of_tracks
from honeywalk.forecast.study_streams import StudyStreams, fit_streams
from honeywalk.model.forecast_walk import ForecastWalk
from honeywalk.model.searches import Endings, Search
from honeywalk.model.trial import Trial
from honeywalk.study.activity import CountSeries
from honeywalk.study.types import Patch
from honeywalk.tables import Outing
from made import filmed, geometric_walks, processed, small_model
from model import ant_by_ant as sim

MODEL = small_model()
ARENA, NEST, WALK = MODEL.maze.arena, MODEL.maze.nest, ForecastWalk("paper", MODEL, True)
FOOD = [np.flatnonzero(ARENA.hops_from(NEST) == 4).tolist()[k::2] for k in (0, 1)]
PATCHES = [Patch(name, junctions) for name, junctions in zip("ab", FOOD, strict=True)]
TRIAL, SEARCH = Trial("t0", PATCHES, 5, "assumed"), Search(MODEL, [NEST], PATCHES)
RATE, N_STEPS, SETTINGS = 0.02, 600, {"time_step_s": 1.0, "roles": ["scout"]}


@cache
def simulated(added_rate=0.0):
    setup = sim.Setup(ARENA.neighbours, ARENA.xy, NEST, [FOOD])
    departures, rng = sim.Departures(rate=RATE, return_home=1.0), np.random.default_rng(3)
    return sim.simulate(
        setup, departures, sim.recruitment(added_rate), n_trials=300, n_steps=N_STEPS, rng=rng
    )


def counts(n_trials, every=30, added_rate=0.0):
    trials, times_s = simulated(added_rate), np.arange(0.0, N_STEPS, every)
    found_s = [None if step == sim.NEVER else float(step) for step in trials.first_step]
    rows = enumerate(trials.n_out(range(n_trials))[:, ::every])
    return {f"t{i}": CountSeries(f"t{i}", times_s, row, N_STEPS, found_s[i]) for i, row in rows}


def fitted(counted, tracked=None, reference=None, wanted=("t0",), **settings):
    searches = dict.fromkeys(counted, SEARCH)
    return fit_streams(wanted, tracked or {}, counted, reference or {}, MODEL, SETTINGS | settings, searches)


def poisson_trials(rates, rng, end_s=1000):
    times = (np.sort(rng.uniform(0, end_s, rng.poisson(rate * end_s))) for rate in rates)
    return [TrackedTrial([Outing("scout", time_s) for time_s in each], end_s) for each in times]


@pytest.mark.parametrize("added_rate", [0.0, 0.06])
def test_sparse_counts_beside_near_food_give_the_true_rates_and_times(added_rate):
    """The ants that stay out long are those that end the first phase, so few of them are ever counted."""
    counted = counts(300, added_rate=added_rate)
    stream = fitted(counted, wanted=[]).whole
    truth = hw.stream(hw.capture(ARENA, MODEL.walkers["scout"], NEST, FOOD[0] + FOOD[1], 0.82, 0, 1.0), RATE)
    times = first_quantiles(case_of(TRIAL, WALK, StudyStreams([stream], {"t0": 0}), [], []))
    assert times == pytest.approx([truth.time_below(level) for level in (0.9, 0.5, 0.1)], rel=0.2)
    assert stream.rises == bool(added_rate)
    assert stream.after.rate_per_s("scout", 200) == pytest.approx(added_rate, abs=0.008)
    late = list(expected_ants("t0", stream, SEARCH, 100, N_STEPS))[-1].n_ants
    assert late == pytest.approx(np.mean([x.n_ants[-5:] for x in counted.values()]), rel=0.2)


def test_chance_variation_is_not_taken_for_a_difference_between_trials():
    rng = np.random.default_rng(0)
    alike, unlike = (
        stream_of_tracks(poisson_trials(rates, rng), ["scout"], 1.0).before
        for rates in ([0.02] * 60, [0.01, 0.03] * 30)
    )
    assert alike.spread < 0.15
    assert unlike.spread == pytest.approx(0.5, abs=0.1)
    assert np.dot(np.square(unlike.factors), unlike.chances) == pytest.approx(1 + 0.5**2, abs=0.15)
    for phase in (alike, unlike):
        assert phase.mean_factor * phase.rate_per_s("scout", [200, 700]) == pytest.approx(0.02, rel=0.15)


def test_quantiles():
    assert quantile_steps(lambda step: -0.01 * step, 100, 1e9) == [11, 70, 231]
    assert quantile_steps(lambda step: -0.01 * step, 100, 128) == [11, 70, math.inf]
    assert quantile_steps(lambda step: math.log(0.6 if step >= 50 else 1), 100, 1e9) == [
        50,
        math.inf,
        math.inf,
    ]
    assert quantile_steps(lambda step: 0.0 if step < 0 else -math.inf, 100, 1e9) == [0, 0, 0]


@pytest.mark.parametrize("return_home", [0.3, 1.0])
def test_tracks_give_back_the_chance_of_going_home(return_home):
    rng, tracks = np.random.default_rng(1), []
    for ant, walk in enumerate(geometric_walks(ARENA, [0.3, 0.3, 0.1, 0.3], 300, 100, rng, NEST)):
        returns = np.flatnonzero((walk[1:] == NEST) & (walk[:-1] != NEST)) + 1
        end = min(returns[rng.random(len(returns)) < return_home], default=100)
        tracks.append(filmed(ARENA, [walk[: end + 1]]).assign(ant=ant))
    rows = processed(pd.concat(tracks, ignore_index=True), MODEL.maze, scout_distance_mm=60).outings
    columns = ["role", "time_s", "end_s", "last_seen_at_nest", "n_nest_passes"]
    outings = [Outing(**row) for row in rows[columns].to_dict("records")]
    endings, source = endings_of_all([TrackedTrial(outings, 100)], 1.0)
    assert (endings, source) == (pytest.approx((return_home, 0), abs=0.06), "estimated")


def test_the_order_of_preference_of_colonies():
    own, others, ants = counts(1), counts(2), [Outing("scout", 5.0)]
    tracked = dict(zip(["t0", "t1"], poisson_trials([0.02] * 2, np.random.default_rng(0)), strict=True))
    reference = {"r": replace(others["t1"], found_s=None)}

    def source(streams, trial=TRIAL, listed=(), tracks=()):
        return case_of(trial, WALK, streams, listed, tracks).source

    everything = fitted(others, tracked, reference)
    assert source(everything, listed=ants) == "departures"
    assert source(everything, replace(TRIAL, n_source="given")) == "given_n"
    assert source(everything) == "tracks"
    assert source(fitted(others, reference=reference), tracks=ants) == "counts"
    assert source(fitted(own, reference=reference), tracks=ants) == "reference"
    assert source(fitted(own), tracks=ants) == "own_departures"
    assert source(fitted(own)) == "own_counts"
    assert source(fitted({})) == "assumed_n"


def forecast_times(seen, n_trials, first_s, second_s):
    """Trial t0's forecasts. Its second capture, if it is late, is on another patch than usual."""
    names, third = [f"t{i}" for i in range(n_trials)], Patch("c", [int(ARENA.hops_from(NEST).argmax())])
    trials = []
    for name in names:
        times_s = (first_s, second_s) if name == "t0" else (150.0, 200.0)
        a, b, c = [*PATCHES, third] if times_s[1] < 400 else [PATCHES[0], third, PATCHES[1]]
        patches = [replace(a, capture_s=times_s[0]), replace(b, capture_s=times_s[1]), c]
        trials.append(Trial(name, patches, 5, "assumed"))
    ants = [
        Outing("scout", t, t + 70, last_seen_at_nest=t > 50, n_nest_passes=t // 100)
        for t in range(9, 500, 40)
    ]
    counted = {x.name: replace(counts(n_trials)[x.name], found_s=x.observed_s(0)) for x in trials}
    tracked = {x.name: TrackedTrial(ants, N_STEPS, x.observed_s(0)) for x in trials}
    streams = fitted(counted, wanted=names) if seen == "counts" else fitted({}, tracked, wanted=names)
    walks = type("Walks", (), {"for_trial": lambda _: WALK})
    cases = cases_of(trials, walks, streams, {}, dict.fromkeys(names, ants) if seen == "tracks" else {})
    rows = forecasts(Strategies(cases), 1.0, 0)
    return [(row.q10_s, row.median_s, row.q90_s, row.strategy) for row in (next(rows), next(rows))]


@pytest.mark.parametrize("n_trials", [1, 2])
@pytest.mark.parametrize("seen", ["counts", "tracks"])
def test_no_forecast_is_fitted_to_its_own_capture(seen, n_trials):
    usual = forecast_times(seen, n_trials, 100.0, 130.0)
    assert forecast_times(seen, n_trials, 100.0, 550.0) == usual
    first, second = forecast_times(seen, n_trials, 300.0, 330.0)
    assert first == usual[0]
    assert second != usual[1]


ODD_COUNTS = {
    "no ant": lambda x: replace(x, n_ants=0 * x.n_ants),
    "found at zero": lambda x: replace(x, found_s=0.0),
    "never found": lambda x: replace(x, found_s=None),
    "found after the counts": lambda x: replace(x, found_s=5000.0),
    "late start": lambda x: replace(x, time_s=x.time_s[8:], n_ants=x.n_ants[8:]),
    "early stop": lambda x: replace(x, time_s=x.time_s[:3], n_ants=x.n_ants[:3], end_s=90.0),
    "one row": lambda x: replace(x, time_s=x.time_s[:1], n_ants=x.n_ants[:1], end_s=30.0),
    "irregular": lambda x: replace(x, time_s=x.time_s**2 / N_STEPS),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n_odd", [1, 3])
@pytest.mark.parametrize("oddity", ODD_COUNTS)
def test_odd_counts_give_a_finite_forecast(oddity, n_odd):
    series = {x.name: ODD_COUNTS[oddity](x) if i < n_odd else x for i, x in enumerate(counts(3).values())}
    streams = fitted({}, reference=series) if n_odd == 3 else fitted(series, wanted=["other"])
    low, middle, high = first_quantiles(case_of(TRIAL, WALK, replace(streams, of_trial={"t0": 0}), [], []))
    assert 0 < low < middle < high < math.inf


@pytest.mark.filterwarnings("error")
def test_tracks_with_a_capture_at_time_zero_or_with_no_ant():
    (usual,) = poisson_trials([0.05], np.random.default_rng(0))
    for trials, rate in (([replace(usual, found_s=0.0)], 0.05), ([usual, TrackedTrial([], 1000)], 0.025)):
        phase = stream_of_tracks(trials, ["scout"], 1.0).before
        assert phase.rate_per_s("scout", 500) == pytest.approx(rate, rel=0.4)


def test_the_first_ant_is_no_part_of_the_rate():
    home = Endings(return_home=1.0)
    steps, fate = np.arange(0.0, N_STEPS, 10), SEARCH.still_out("scout", home, N_STEPS)
    alone = {name: CountSeries(name, steps, fate[::10] * 0.999, N_STEPS, 0.0) for name in "abc"}
    stream = fitted(alone, wanted=[], time_zero="first_ant").whole
    assert (stream.n_starters, stream.endings[""]) == (1, home)
    assert max(stream.before.per_s["scout"]) < 0.002


def test_one_animal_in_untimed_visits_goes_on_alone():
    """Times are moves, and a patch is timed by the arrival there."""
    patches = [replace(x, capture_s=time, by_arrival=True) for x, time in zip(PATCHES, (9, 30), strict=True)]
    case = case_of(Trial("t0", patches, 1, "given"), WALK, StudyStreams(), [], [])
    first, second = forecasts(Strategies([case]), 1.0, 0)
    arrival = hw.first_passage(ARENA, MODEL.walkers["scout"], NEST, FOOD[0] + FOOD[1])
    onward = hw.first_passage(ARENA, MODEL.walkers["scout"], FOOD[0], FOOD[1])
    assert (first.median_s, first.p_later) == pytest.approx(
        (arrival.time_below(0.5), float(arrival.survival(9)))
    )
    assert (second.strategy, second.median_s) == ("finder_alone", 9 + onward.time_below(0.5))
    assert second.log_likelihood == pytest.approx(math.log(onward.pmf(21)))
