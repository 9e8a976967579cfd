"""The first screen gives the time that can be trusted, says which it is, and says what to do."""

import math
import re

import numpy as np
import pytest
from scipy.stats import CensoredData, ecdf, kstest

from honeywalk.assessment.study import Assessment
from honeywalk.clock import SECONDS
from honeywalk.names import WIDE_JUNCTIONS
from honeywalk.report import opening as first_screen
from honeywalk.report.advice import next_steps
from honeywalk.report.chart import chart, observed_shares
from honeywalk.report.terms import FOLD, HERE, TERMS, UNFOLD, explained
from honeywalk.results import write_json
from honeywalk.stats.calibration import calibration_test
from tabled import clauses, first_capture, numbers, sources, trial

ROLES = ("scout", "recruit")
PAPERS_MEAN_S, FITTED_MEAN_S = 3000, 1200
MISFIT = [{"role": "scout", "check": "successive_turns", "verdict": "misfit", "n": 99}]
BOTH = [*MISFIT, MISFIT[0] | {"role": "recruit"}]


def study(folder, p=0.5, n_source="given", n_ants=5, plausible=(), bias=None, settings=None, **tables):
    """Three trials, and walkers whose time to the food is exponential. `bias` is a fitted walk's."""
    settings = {"data": "observed"} | (settings or {})
    trials = [trial(time_s, name=str(time_s), n_source=n_source, n_ants=n_ants) for time_s in (60, 180, 420)]
    test = {"colony": "all_scouts", "n": 3, "p": p, "median_p": 0.1, "ks_distance": 0.3}
    made = {"calibration": [test], "turning": [{"role": role, "r": 0.1, "note": ""} for role in ROLES]}
    made["first_capture"] = made["first_capture_fitted"] = [
        r | {"experiment": "60"} for r in first_capture(1, 1)
    ]
    if plausible:
        made["n_fit"] = [
            {
                "role": "scout",
                "n_ants": n,
                "n": 3,
                "log_likelihood": -abs(n - plausible[0]),
                "n_source": n_source,
            }
            | {"plausible": "yes" if n in plausible else "no", "calibration_p": 0.5}
            for n in range(1, 9)
        ]
    if bias:
        scores = {"n_visits": 5000, "passage_bias": bias, "note": ""}
        made["walks"] = [
            scores
            | {
                "role": role,
                "terms": terms,
                "chosen": chosen,
                "passage_factor": factor,
                "log_likelihood": -factor,
            }
            for role in (*ROLES, "all")
            for terms, chosen, factor in (("paper", False, 3), ("home", True, bias))
        ]
    found = sources(folder, trials, settings, **made | tables)
    in_use = FITTED_MEAN_S if found.walk.kind == "fitted" else PAPERS_MEAN_S
    for name, mean_s in {"races": in_use, **({"race_fitted": FITTED_MEAN_S} if bias else {})}.items():
        steps = np.arange(0, 6 * mean_s, 5)
        curve = {
            "n_ants": n_ants,
            "step_s": 1,
            "steps": steps.tolist(),
            "survival": np.exp(-steps / mean_s).tolist(),
        }
        curves = [
            curve | {"experiment": "", "role": role, "p_uniform": u}
            for role in (*ROLES, "all")
            for u in (0.2, 0.5, 0.8)
        ]
        write_json(folder / f"{name}.json", curves)
        found.paths[name] = [str(folder / f"{name}.json")]
    return found


def opening(found, doubt=""):
    assessment = Assessment(found)
    return first_screen.when(assessment), first_screen.trust(assessment)[1], next_steps(assessment, doubt)


def minutes(mean_s, *shares):
    return pytest.approx([-math.log(1 - share) * mean_s / 60 for share in shares], abs=0.07)


def test_a_model_that_passes_gives_its_median_and_range(tmp_path):
    time, trust, _ = opening(study(tmp_path, n_ants=3))
    assert numbers(time[0])[:3] == minutes(PAPERS_MEAN_S / 3, 0.5, 0.1, 0.9)
    assert clauses(time, "the paper's walk with N = 3 scouts (as given)")
    assert numbers(*clauses(time, "observed")) == [3, 3]
    assert trust[0] == "Nothing here rejects the paper's walk."
    assert clauses(trust, "no tracks")


def test_a_rejected_n_gives_way_to_the_one_that_fits(tmp_path):
    found = study(tmp_path, 0.001, "assumed", plausible=(2, 1, 3))
    time, trust, steps = opening(found)
    assert numbers(time[0])[:3] == minutes(PAPERS_MEAN_S / 2, 0.5, 0.1, 0.9)
    assert numbers(*clauses(time, "allow")) == [1, 3, 34.7, 11.6]
    assert "the assumed N = 5 is rejected" in trust[0]
    assert clauses(trust, "later") and clauses(trust, "no test of the model")
    assert "n_ants" in steps[0]
    assert [line.look for line in chart(found.trials, Assessment(found).predictions, SECONDS).lines] == [
        "rejected",
        "trusted",
        "observed",
    ]


def test_giving_n_as_advised_ends_the_rejection(tmp_path):
    _, trust, steps = opening(study(tmp_path, n_ants=2, plausible=(2, 1, 3)))
    assert not re.search("assumed|n_ants", " ".join([*trust, *steps]))


@pytest.mark.parametrize(("p", "plausible", "rejected"), [(0.04, (4, 5), False), (0.5, (1, 2), True)])
def test_the_opening_and_the_claims_agree_on_an_assumed_n(tmp_path, p, plausible, rejected):
    assessment = Assessment(study(tmp_path, p, "assumed", plausible=plausible))
    assert assessment.claims[0].id == "assumed_n"
    assert first_screen.trust(assessment)[0] == rejected == assessment.claims[0].rejected


@pytest.mark.parametrize(("as_left_p", "refitted"), [(None, False), (0.01, False), (0.5, True)])
def test_a_measured_n_gives_way_only_to_late_departures(tmp_path, as_left_p, refitted):
    tests = [
        {"colony": colony, "n": 3, "p": p, "median_p": 0.1, "ks_distance": 0.3}
        for colony, p in (("all_scouts", 0.001), ("departures", as_left_p))
        if p
    ]
    time, trust, steps = opening(study(tmp_path, plausible=(2,), calibration=tests))
    assert time[0].startswith("After about" if refitted else "No predicted time")
    assert ("time zero" if refitted else "does not predict") in trust[0]
    assert ("departures.csv" in steps[0]) == (as_left_p is None)


def test_a_rejected_walk_gives_way_to_a_fitted_one_that_passes(tmp_path):
    time, trust, steps = opening(
        study(tmp_path, n_ants=1, bias=1.1, fit=MISFIT, settings={"roles": ["scout"]})
    )
    assert numbers(time[0])[:3] == minutes(FITTED_MEAN_S, 0.5, 0.1, 0.9)
    assert clauses(time, "by the fitted walk")
    assert trust[0] == "The paper's walk does not describe this animal."
    assert clauses(trust, "fails", "successive turns")
    assert (steps[0].startswith("Set walk: fitted"), numbers(steps[0])) == (True, [1.1, 3])


def test_with_both_walks_rejected_no_time_is_trusted(tmp_path):
    time, trust, steps = opening(study(tmp_path, bias=2, fit=BOTH), doubt="A speck.")
    assert "No predicted time" in time[0]
    assert clauses(trust, "fitted walk is rejected too")
    assert steps[0].endswith("A speck.")


@pytest.mark.parametrize(
    ("bias", "first"), [(1.1, "Nothing here rejects the fitted"), (2, "The fitted walk does not")]
)
def test_with_the_fitted_walk_the_papers_checks_decide_nothing(tmp_path, bias, first):
    time, trust, steps = opening(study(tmp_path, bias=bias, fit=BOTH, settings={"walk": "fitted"}))
    assert trust[0].startswith(first)
    assert not re.search("paper's|walk: fitted", " ".join([*time, *trust, *steps]))


def test_one_roles_misfit_leaves_the_others_time(tmp_path):
    fit = [MISFIT[0] | {"verdict": "too few data"}, BOTH[1]]
    time, trust, _ = opening(study(tmp_path, fit=fit))
    assert "the recruits among these animals" in trust[0]
    assert time[0].startswith("After about")


def test_wrong_shares_name_the_number_that_was_given(tmp_path):
    points = [
        {"role": role, "check": "shares", "turns": turn, "observed": observed, "model": model}
        for role, turn, observed, model in (
            ("scout", "b", 0.04, 0.05),
            ("scout", "r", 0.2, 0.03),
            ("recruit", "c", 0.9, 0.1),
        )
    ]
    _, trust, _ = opening(study(tmp_path, fit=[MISFIT[0] | {"check": "shares"}], fit_points=points))
    (clause,) = clauses(trust, "walkers.")
    assert ("r = " in clause, "walkers.scout" in clause, numbers(clause)) == (True, True, [0.2, 0.03])


def test_the_observed_curve_and_the_p_are_scipys(tmp_path):
    trials = [
        trial(5),
        trial(9),
        trial(30),
        trial(None),
        *(trial(None, duration_s=end_s) for end_s in (9, 40)),
    ]
    times_s, found = observed_shares(sources(tmp_path, trials).trials)
    assert found == pytest.approx(ecdf(CensoredData([5, 9, 30], right=[9, 40])).cdf.evaluate(times_s))
    chances = [0.01, 0.1, 0.2, 0.25, 0.6]
    assert calibration_test(chances)[1] == pytest.approx(kstest(chances, "uniform").pvalue)


def test_a_term_is_explained_once_where_it_first_appears_and_again_after_a_fold():
    page = f'<p class="N">ρ</p>{HERE}{FOLD}N, ρ{HERE}{UNFOLD}<code>L2</code> N{HERE}N, ρ{HERE}'
    assert re.findall("<dl|(?<=<dt>)[^<]*", explained(page, TERMS)) == ["<dl", "ρ", "<dl", "N", "<dl", "N"]


def test_where_the_papers_walk_cannot_be_placed_the_fitted_one_answers(tmp_path):
    tables = {
        "turning": [{"role": "scout", "r": None, "note": WIDE_JUNCTIONS}],
        "first_capture": [{"role": "scout", "mode_s": None}],
    }
    time, trust, steps = opening(study(tmp_path, n_ants=1, bias=1.1, **tables))
    assert numbers(time[0])[:3] == minutes(FITTED_MEAN_S, 0.5, 0.1, 0.9)
    assert (trust[0], trust[-1]) == (
        "The paper's walk cannot be used here.",
        "The fitted walk is not rejected.",
    )
    assert steps[0].startswith("Set walk: fitted")
