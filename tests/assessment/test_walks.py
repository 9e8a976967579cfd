"""Every walk is held to the same standard, and a rejected walk or calibration rejects the forecast."""

import math

import pytest

from forecasted import add_json, forecast
from honeywalk.assessment.study import Assessment, TimingFault
from honeywalk.assessment.walks import is_rejected, judge_passages, n_passages, walk_claim
from honeywalk.report.claims import in_words
from honeywalk.tables import WalkScore
from tabled import row_of, sources, trial

RIGHT = {"passage_factor": 1.1, "passage_factor_low": 1, "passage_factor_high": 1.3, "passage_bias": 1}
WRONG = {"passage_factor": 10, "passage_factor_low": 4, "passage_factor_high": 25, "passage_bias": 1}
WAITS = RIGHT | {"waits_verdict": "misfit", "waits_gap": 0.2}
STEPS = [
    {"role": role, "check": "waiting_times", "n": 10**5, "effect": 0, "verdict": "no misfit"}
    for role in ("scout", "recruit")
]


def walks(terms, **roles):
    row = {"terms": terms, "chosen": terms == "home", "n_visits": 999}
    return [row | {"role": role} | columns for role, columns in roles.items()]


@pytest.mark.parametrize("n_visits", [200, 10**6])
@pytest.mark.parametrize(
    ("columns", "verdict"),
    [
        (RIGHT, "supported"),
        (RIGHT | {"passage_factor_high": 1.6}, "not settled"),
        (WRONG | {"passage_factor_low": 1.4}, "not settled"),
        (WRONG, "rejected"),
        (WAITS, "rejected"),
        ({}, "not settled"),
    ],
)
def test_the_verdict_follows_the_interval_and_the_waits_not_the_count(columns, verdict, n_visits):
    assert judge_passages("", "", row_of(WalkScore, n_visits=n_visits, **columns)).verdict == verdict


@pytest.mark.parametrize(
    ("terms", "kind", "fault"),
    [("paper",) * 2 + (WRONG,), ("home", "fitted", WRONG), ("home", "fitted", WAITS)],
)
@pytest.mark.parametrize("shows_in_all", [False, True])
def test_a_roles_misfit_rejects_any_walk_if_all_tracks_show_it(tmp_path, terms, kind, fault, shows_in_all):
    rows = walks(terms, scout=RIGHT, recruit=fault, all=fault if shows_in_all else RIGHT)
    walk = sources(tmp_path, walks=rows, fit=STEPS).walks[kind]
    assert walk_claim(walk, ["scout"]).verdict == "supported"
    assert is_rejected(walk, "recruit") == is_rejected(walk) == shows_in_all
    if kind == "fitted" and not shows_in_all:
        assert walk_claim(walk, ["recruit"]).verdict == "not settled"


def test_one_walker_may_fail_on_two_roles_that_the_papers_walk_fits(tmp_path):
    rows = walks("paper", scout=RIGHT, recruit=RIGHT, all=WRONG)
    assert walk_claim(sources(tmp_path, walks=rows, fit=STEPS).walks["paper"]).verdict == "supported"


@pytest.mark.parametrize(
    ("terms", "kind", "fault", "words"),
    [
        ("paper", "paper", WRONG | {"passage_bias": 0.1}, "(95% interval 4.00 to 25.00), mostly too fast"),
        ("home", "fitted", WRONG, "too slow to some places and too fast to others"),
        ("home", "fitted", WAITS, "distributions are up to 20 percentage points apart"),
        ("home", "fitted", WAITS | {"passage_factor": math.nan}, "too short to check travel times"),
    ],
)
def test_a_rejection_names_its_evidence(tmp_path, terms, kind, fault, words):
    results = sources(tmp_path, walks=walks(terms, scout=fault, all=fault), fit=STEPS)
    assert words in in_words(walk_claim(results.walks[kind]), results).reason


def test_only_the_walks_own_medians_of_all_tracks_are_counted(tmp_path):
    points = [{"role": "all", "terms": "home"}, {"role": "scout", "terms": "home"}, {"role": "all"}]
    results = sources(tmp_path, walks=walks("home", all=RIGHT), walk_passages=points)
    assert n_passages(results.walks["fitted"]) == 1


@pytest.mark.parametrize(
    ("check", "chances", "fault"),
    [
        (RIGHT, (0.2, 0.5, 0.8), None),
        (RIGHT, (0.01, 0.02, 0.03), TimingFault.UNEXPLAINED),
        (WRONG, (0.2, 0.5, 0.8), TimingFault.WALK),
        (WAITS, (0.2, 0.5, 0.8), TimingFault.WALK),
    ],
)
def test_a_fitted_forecast_is_trusted_only_if_its_walk_and_its_calibration_pass(
    tmp_path, check, chances, fault
):
    trials = [trial(600, name=name, n_source="given") for name in "123"]
    forecasts = [
        forecast(name, walk="fitted", extrapolated=False, p_later=chance)
        for name, chance in zip("123", chances, strict=True)
    ]
    results = sources(tmp_path, trials, walks=walks("home", all=check), forecasts=forecasts)
    curve = {"experiment": "1", "role": "", "n_ants": 1, "step_s": 1, "steps": [0, 600], "survival": [1, 0]}
    assessment = Assessment(add_json(results, tmp_path, forecast_curves=[curve]))
    assert assessment.timing_fault is fault
    assert (assessment.trusted_prediction is None) == (assessment.main_rejection is not None) == bool(fault)
