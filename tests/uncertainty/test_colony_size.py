import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import honeywalk as hw
from foragers import Truth, first_captures, plans, studies
from honeywalk.model.likelihood import Likelihood
from honeywalk.model.trial import Trial
from honeywalk.study.types import Patch
from honeywalk.uncertainty import explanations
from honeywalk.uncertainty.colony_size import SIZES, explanation_row, fit_size, of_unknown_size
from honeywalk.uncertainty.explanations import few_ants, homing, late_ants
from honeywalk.uncertainty.first_capture import colony_times
from honeywalk.uncertainty.profiles import layouts_of
from honeywalk.walk.homing import pulled_home
from made import small_model

MODEL = small_model()
ARENA = MODEL.maze.arena
PLANS = plans(ARENA, 900)
FITS = {
    "few_ants": lambda layouts: few_ants(MODEL, "scout", layouts, SIZES),
    "late_ants": lambda layouts: late_ants(MODEL, "scout", layouts),
    "homing": lambda layouts: homing(MODEL, "scout", layouts, 5),
}
TRUTHS = {
    "few_ants": (Truth(2), 2),
    "late_ants": (Truth(interval=120), 120),
    "homing": (Truth(5, pull=0.3), 0.3),
}
AWKWARD = [
    Trial("shared", [Patch("a", [60, 61], 210.0), Patch("b", [61, 62]), Patch("c", [40])], 5, "assumed"),
    Trial("censored", [Patch("a", [70]), Patch("b", [50])], 5, "assumed", duration_s=400),
    Trial("arrival", [Patch("a", [45], 130.4, by_arrival=True)], 5, "assumed", start_s=20, duration_s=500),
    Trial("no arrival", [Patch("a", [45], by_arrival=True)], 5, "assumed", duration_s=300),
    Trial("own nest", [Patch("a", [45], 777.0, by_arrival=True)], 5, "assumed", nest=70),
]


def exact(model, trials, n_ants):
    outcomes = (trial.outcome(0, model.step_s) for trial in trials)
    return sum(
        Likelihood(model, replace(trial, n_ants=n_ants)).of_first("scout", outcome.step, outcome.censored)
        for trial, outcome in zip(trials, outcomes, strict=True)
    )


@pytest.mark.parametrize(
    "model", [MODEL, replace(small_model(scout=hw.Walker(0.4, 0.4, 0.2, 0)), step_s=2.5)]
)
def test_each_size_has_the_likelihood_and_calibration_of_the_other_tables(model):
    rows = fit_size(model, "scout", [replace(trial, n_source="given") for trial in AWKWARD], 3).sizes
    assert [row.n_ants for row in rows] == list(range(1, 31))
    for row in (rows[0], rows[4], rows[29]):
        chances = [colony_times(model, replace(t, n_ants=row.n_ants), None, 3)[0] for t in AWKWARD]
        assert row.log_likelihood == pytest.approx(exact(model, AWKWARD, row.n_ants), rel=1e-9)
        assert row.calibration_p == pytest.approx(stats.kstest([c.p_uniform for c in chances], "uniform")[1])


def test_the_interpolated_pull_has_the_likelihood_of_an_exact_solve():
    (trials,) = studies(MODEL, PLANS, TRUTHS["homing"][0], 1, 3, np.random.default_rng(1))
    peak = FITS["homing"](layouts_of(trials + AWKWARD, 1, 1)).peak()
    for pull, drop in ((peak.estimate, 0), (peak.low, 1.92), (peak.high, 1.92)):
        pulled = {
            t.nest: pulled_home(ARENA, MODEL.walkers["scout"], *MODEL.nest_of(t), pull)
            for t in PLANS + AWKWARD
        }
        score = sum(
            exact(replace(MODEL, walkers={"scout": pulled[t.nest]}), [t], 5) for t in trials + AWKWARD
        )
        assert score == pytest.approx(peak.log_likelihood - drop, abs=0.02)


def test_late_ants_are_an_exponential_sample_on_the_right_clock():
    """Expected captures by the time of the first are exponential, so the fit and its test have known
    forms.
    """
    times = [150, 160, 175, 190, 200, 230, 260, 1200]
    trials = [Trial(str(t), [Patch("a", [70], t)], 5, "assumed") for t in times]
    one = hw.capture(ARENA, MODEL.walkers["scout"], MODEL.maze.nest, [70], MODEL.rho)
    exposure = np.cumsum(1 - one.survival(np.arange(1201)))[times]
    profile = FITS["late_ants"](layouts_of(trials, 1, 1))
    row = explanation_row(
        "scout", "late_ants", {"late_ants": profile}, profile.bootstrap_p(np.random.default_rng(1), 9999), 2.0
    )
    assert row.estimate == pytest.approx(2 * exposure.mean(), rel=0.005)
    for bound in (row.low, row.high):
        assert 8 * (row.estimate / bound - 1 - math.log(row.estimate / bound)) == pytest.approx(
            1.92, abs=0.02
        )
    lilliefors = stats.goodness_of_fit(stats.expon, exposure, known_params={"loc": 0}, statistic="ks")
    assert row.calibration_p == pytest.approx(lilliefors.pvalue, abs=0.004)
    assert stats.kstest(exposure / exposure.mean(), "expon").pvalue > 5 * row.calibration_p


@pytest.mark.parametrize("name", FITS)
def test_a_large_study_recovers_the_true_explanation_and_rejects_the_others(name):
    (truth, value), rng = TRUTHS[name], np.random.default_rng(2)
    layouts = layouts_of(studies(MODEL, PLANS, truth, 1, 200, rng)[0], 1, 1)
    profiles = {key: fit(layouts) for key, fit in FITS.items()}
    row = explanation_row("scout", name, profiles, profiles[name].bootstrap_p(rng, 99), 1)
    assert 0.8 * value < row.low <= value <= row.high < 1.2 * value
    assert row.calibration_p > 0.02
    assert max(profiles, key=lambda key: profiles[key].log_likelihood.max()) == name


@pytest.mark.parametrize("name", FITS)
def test_intervals_cover_in_small_studies(name):
    (truth, value), rng = TRUTHS[name], np.random.default_rng(3)
    made = studies(MODEL, PLANS[:1], truth, 20, 9, rng)
    rows = [
        explanation_row("scout", name, {name: FITS[name](layouts_of(trials, 1, 1))}, 1, 1) for trials in made
    ]
    assert sum(row.low <= value <= row.high for row in rows) >= 17
    assert np.median([row.estimate for row in rows]) == pytest.approx(value, rel=0.2)


def test_the_least_lead_is_that_of_fitting_again_without_each_trial():
    (trials,) = studies(MODEL, PLANS[:1], Truth(2), 1, 6, np.random.default_rng(7))
    leads = []
    for trial in trials:
        layouts = layouts_of([other for other in trials if other is not trial], 1, 1)
        few, late = (FITS[name](layouts).peak().log_likelihood for name in ("few_ants", "late_ants"))
        leads.append(few - late)
    profiles = {name: FITS[name](layouts_of(trials, 1, 1)) for name in ("few_ants", "late_ants")}
    assert explanation_row("scout", "few_ants", profiles, 1, 1).least_lead == pytest.approx(
        min(leads), abs=0.01
    )


def test_the_bootstrap_is_uniform_under_heavy_censoring():
    rng = np.random.default_rng(4)
    made = studies(MODEL, plans(ARENA, 300)[:1], Truth(interval=100), 60, 12, rng)
    p = [FITS["late_ants"](layouts_of(trials, 1, i)).bootstrap_p(rng, 99) for i, trials in enumerate(made)]
    assert stats.kstest(p, "uniform").pvalue > 0.02


def test_mode_against_mean_agrees_with_simulated_races():
    steps, _ = first_captures(
        MODEL, replace(PLANS[0], duration_s=2500), Truth(5), 3000, np.random.default_rng(5)
    )
    middle = (np.bincount(steps // 20).argmax() * 20 + 10 + steps.mean()) / 2
    first, second = PLANS[0].patches
    trials = [
        replace(PLANS[0], name=str(gap), patches=[replace(first, capture_s=middle + gap), second])
        for gap in (-20, 20, 25)
    ]
    rows = {row.search: row for row in fit_size(MODEL, "scout", trials, 1).nearer if row.n_ants == 5}
    assert (rows["race"].n_mean_nearer, rows["race"].n_mode_nearer) == (2, 1)
    assert rows["winning_patch"].n_mean_nearer == 0


def test_trials_of_one_layout_share_their_solves_and_a_known_size_needs_no_others(monkeypatch):
    (trials,) = studies(MODEL, PLANS[:1], Truth(2), 1, 40, np.random.default_rng(6))
    model = small_model()
    monkeypatch.setattr(explanations, "pulled_home", None)
    fit = fit_size(model, "scout", [replace(trial, n_source="estimated") for trial in trials], 1)
    assert len(model._solved) == 2
    assert (fit.explanations, fit.points, fit.nearer) == ([], [], [])


def test_a_size_assumed_for_want_of_a_capture_is_not_tested():
    counted, fruitless, untracked = replace(PLANS[0], n_source="estimated"), *PLANS[1:]
    assert of_unknown_size([counted, fruitless, untracked], ["a", "b"]) == [untracked]
    assert of_unknown_size([fruitless, untracked], ["b"]) == [fruitless, untracked]


def test_without_a_capture_there_are_only_bounds():
    fit = fit_size(MODEL, "scout", plans(ARENA, 120), 1)
    few, late, pulled = fit.explanations
    assert all(math.isnan(row.estimate) and "only a bound" in row.note for row in fit.explanations)
    assert few.high < 10
    assert late.low > 0
    assert math.isnan(late.high + pulled.high)


def test_what_cannot_be_scored_or_produced_is_named():
    unscored, too_soon = (
        replace(PLANS[0], duration_s=None),
        Trial("soon", [Patch("a", [70], 2.0)], 40, "assumed"),
    )
    fit = fit_size(MODEL, "scout", [too_soon, unscored, AWKWARD[0]], 1)
    assert [row.n_ants for row in fit.sizes] == [*SIZES, 40]
    for row in fit.sizes + fit.explanations:
        assert (row.log_likelihood, row.n) == (-math.inf, 2)
        assert "outcome of experiment soon" in row.note
        assert row.note.endswith("duration_s, experiment a")
    assert {row.plausible for row in fit.sizes} == {"no"}
    assert {row.n for row in fit_size(MODEL, "scout", [unscored], 1).sizes} == {0}
    assert {row.n for row in fit_size(replace(MODEL, walkers={}), "scout", PLANS, 1).sizes} == {0}
