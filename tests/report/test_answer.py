"""The first screen gives the time that can be trusted, says which it is, and says what to do."""

import math
import re
from dataclasses import asdict

import numpy as np
import pytest
from scipy.stats import CensoredData, ecdf, kstest

from forecasted import add_json, forecast, strategy_scores
from honeywalk.assessment.study import Assessment
from honeywalk.names import WIDE_JUNCTIONS
from honeywalk.report import opening as first_screen
from honeywalk.report.advice import next_steps
from honeywalk.report.chart import chart, observed_shares
from honeywalk.report.forecast import findings, methods
from honeywalk.report.terms import FOLD, HERE, TERMS, UNFOLD, explained
from honeywalk.stats.calibration import calibration_test
from honeywalk.walk.walker import PUBLISHED
from made import small_maze
from tabled import clauses, first_capture, numbers, sources, trial

ROLES = ("scout", "recruit")
PAPERS_MEAN_S, FITTED_MEAN_S = 3000, 1200
FITTED = {"walk": "fitted", "extrapolated": False}
MISFIT = [{"role": "scout", "check": "successive_turns", "verdict": "misfit", "n": 99}]
BOTH = [*MISFIT, MISFIT[0] | {"role": "recruit"}]


def study(
    folder,
    p=0.5,
    n_source="given",
    n_ants=5,
    plausible=(),
    bias=None,
    settings=None,
    by=None,
    late=True,
    **tables,
):
    """Three trials, and walkers whose time to the food is exponential. `bias` is a fitted walk's.

    The forecast is by given walkers and a fixed N, unless `by` has other columns. `p` is its calibration's.
    """
    settings = {"data": "observed"} | (settings or {})
    trials = [trial(time_s, name=str(time_s), n_source=n_source, n_ants=n_ants) for time_s in (60, 180, 420)]
    test = {"colony": "all_scouts", "n": 3, "p": p, "median_p": 0.1, "ks_distance": 0.3}
    by = {"walk": "paper", "colony": f"{n_source}_n"} | (by or {})
    source = "estimated" if "extrapolated" in by else "given"
    made = {"calibration": [test], "turning": [{"role": role, "r": 0.1, "source": source} for role in ROLES]}
    # Three chances that all equal x < 1/2 have Kolmogorov's p = 2x³, if x is at most 1/3.
    chance = (p / 2) ** (1 / 3)
    chances = [chance if late else 1 - chance] * 3 if p < 0.05 else [0.2, 0.5, 0.8]
    made["forecasts"] = [
        forecast(x["name"], observed_s=int(x["name"]), p_later=u, **by)
        for x, u in zip(trials, chances, strict=True)
    ]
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
                "passage_factor_low": factor / 1.1 if chosen else 1,
                "passage_factor_high": factor * 1.1,
                "log_likelihood": -factor,
            }
            for role in (*ROLES, "all")
            for terms, chosen, factor in (("paper", False, 3), ("home", True, bias))
        ]
    found = sources(folder, tables.pop("trials", trials), settings, **made | tables)
    means_s = {"paper": PAPERS_MEAN_S, "fitted": FITTED_MEAN_S}
    races = [curve(means_s[found.walk.kind], role, n_ants) for role in ROLES]
    return add_json(found, folder, races=races, forecast_curves=[curve(means_s[by["walk"]] / n_ants)])


def curve(mean_s, role="", n_ants=1, never=0):
    steps = np.arange(0, 6 * mean_s, 5)
    survival = never + (1 - never) * np.exp(-steps / mean_s)
    shape = {"step_s": 1, "steps": steps.tolist(), "survival": survival.tolist()}
    return {"experiment": "", "role": role, "n_ants": n_ants} | shape


def opening(found, doubt=""):
    assessment = Assessment(found)
    return first_screen.when(assessment), first_screen.trust(assessment)[1], next_steps(assessment, doubt)


def median_and_range(sentence):
    times = re.search(r"after about (\S+) min \(80% range: (\S+) to (\S+) min\)", sentence)
    return [float(time) for time in times.groups()]


def minutes(mean_s, *shares):
    return pytest.approx([-math.log(1 - share) * mean_s / 60 for share in shares], abs=0.07)


def test_a_model_that_passes_gives_its_median_and_range(tmp_path):
    time, trust, _ = opening(study(tmp_path, n_ants=3))
    assert median_and_range(time[0]) == minutes(PAPERS_MEAN_S / 3, 0.5, 0.1, 0.9)
    assert clauses(time, "the paper's walk with N = 3 scouts (as given)")
    assert numbers(*clauses(time, "The observed")) == [3, 3]
    assert trust[0] == "These data do not contradict the forecast."
    assert clauses(trust, "no tracks")
    assert numbers(*clauses(time, "own 80% range")) == [3, 3, 80]


def test_a_stream_is_named_and_its_untested_n_is_not_mentioned(tmp_path):
    """The fixed N is rejected here, but the forecast does not rest on it."""
    tests = [{"colony": "all_scouts", "n": 3, "p": 0.001, "median_p": 0.1, "ks_distance": 0.9}]
    found = study(tmp_path, 0.5, "assumed", plausible=(1, 2), by={"colony": "reference"}, calibration=tests)
    time, trust, steps = opening(found)
    assert median_and_range(time[0]) == minutes(PAPERS_MEAN_S / 5, 0.5, 0.1, 0.9)
    assert clauses(time, "the counts in the reference trials")
    assert trust[0].startswith("These data do not contradict")
    assert not re.search(r"\bN\b|n_ants", " ".join([*time, *trust, *steps]))


@pytest.mark.parametrize(
    ("never", "start"),
    [(0.3, "Food should be found after about"), (0.6, "Food should be found in fewer than half")],
)
def test_food_that_may_never_be_found_gets_no_false_range(tmp_path, never, start):
    time, _, _ = opening(add_json(study(tmp_path), tmp_path, forecast_curves=[curve(600, never=never)]))
    assert time[0].startswith(start)
    assert ("10% of trials that never" in time[0]) == ("median" in time[1]) == (never < 0.5)


@pytest.mark.parametrize("p_later", [0.5, 0.001])
def test_a_second_forecast_that_fails_is_not_hidden_behind_the_first(tmp_path, p_later):
    rows = [forecast("60"), forecast("60", capture="second", p_later=p_later)]
    time, trust, _ = opening(study(tmp_path, forecasts=rows))
    assert time[0].startswith("Food should be found after about")
    assert (
        ("first capture" in trust[0])
        == bool(clauses(trust, "second capture is rejected"))
        == (p_later < 0.05)
    )


def test_a_time_that_is_all_but_certain_has_no_range(tmp_path):
    sure = curve(1) | {"steps": [0, 6, 7], "survival": [1, 1, 0]}
    assert (
        opening(add_json(study(tmp_path), tmp_path, forecast_curves=[sure]))[0][0]
        == "Food should be found after about 7 s."
    )


def test_untimed_visits_are_forecast_in_moves(tmp_path):
    time, _, _ = opening(study(tmp_path, settings={"clock": "moves"}))
    assert numbers(time[0])[0] == pytest.approx(math.log(2) * PAPERS_MEAN_S / 5, abs=1)
    assert not re.search(r"\b(min|s)\b", " ".join(time).replace("'s", ""))


def test_a_clock_that_starts_at_the_first_animal_is_said_to(tmp_path):
    found = study(tmp_path, settings={"time_zero": "first_ant"})
    assert clauses(opening(found)[0], "Times are measured from", "first animal")
    assert "first animal" in chart(Assessment(found)).x_label


def test_with_no_food_the_opening_is_about_the_walk(tmp_path):
    found = sources(tmp_path, fit=MISFIT)
    found.paths["trials"] = []
    time, trust, steps = opening(found)
    assert (time[0].startswith("No food"), "does not describe" in trust[0]) == (True, True)
    assert "patches.csv" in steps[0]


def test_a_rejected_n_gives_way_to_the_one_that_fits(tmp_path):
    found = study(tmp_path, 0.001, "assumed", plausible=(2, 1, 3))
    time, trust, steps = opening(found)
    assert median_and_range(time[0]) == minutes(PAPERS_MEAN_S / 2, 0.5, 0.1, 0.9)
    assert numbers(*clauses(time, "consistent with N")) == [1, 3, 34.7, 11.6]
    assert "the assumed N = 5 is rejected" in trust[0]
    assert clauses(trust, "later") and clauses(trust, "nor a test of the model")
    assert "n_ants" in steps[0]
    assert [line.look for line in chart(Assessment(found)).lines] == [
        "rejected",
        "trusted",
        "observed",
    ]


def test_giving_n_as_advised_ends_the_rejection(tmp_path):
    _, trust, steps = opening(study(tmp_path, n_ants=2, plausible=(2, 1, 3)))
    assert not re.search("assumed|n_ants", " ".join([*trust, *steps]))


@pytest.mark.parametrize(
    ("p", "plausible", "rejected"),
    [(0.5, (4, 5), []), (0.04, (4, 5), ["forecast"]), (0.5, (1, 2), ["assumed_n"])],
)
def test_the_opening_and_the_claims_agree_on_an_assumed_n(tmp_path, p, plausible, rejected):
    assessment = Assessment(study(tmp_path, p, "assumed", plausible=plausible))
    assert [claim.id for claim in assessment.claims if claim.rejected] == rejected
    is_rejected, trust = first_screen.trust(assessment)
    assert (is_rejected, "N = 5 is rejected" in trust[0]) == (bool(rejected), "assumed_n" in rejected)


def test_an_n_that_was_fitted_with_another_walk_is_not_offered(tmp_path):
    time, trust, _ = opening(study(tmp_path, 0.001, "assumed", plausible=(2, 1), bias=1.1, by=FITTED))
    assert time[0].startswith("No predicted time")
    assert clauses(trust, "assumed N could be the cause")


@pytest.mark.parametrize(
    ("fixed_p", "as_left_p", "late_starts", "remedy"),
    [
        (0.001, None, False, "departures.csv"),
        (0.001, 0.01, False, "video"),
        (0.001, 0.5, True, "Remove n_ants"),
        (0.5, 0.5, False, "video"),
    ],
)
def test_a_measured_n_is_never_refitted_and_late_starts_are_blamed_only_if_they_mend_it(
    tmp_path, fixed_p, as_left_p, late_starts, remedy
):
    tests = [
        {"colony": colony, "n": 3, "p": p, "median_p": 0.1, "ks_distance": 0.3}
        for colony, p in (("all_scouts", fixed_p), ("departures", as_left_p))
        if p
    ]
    time, trust, steps = opening(study(tmp_path, 0.001, plausible=(2,), calibration=tests))
    assert time[0].startswith("No predicted time")
    assert median_and_range(time[-1]) == minutes(PAPERS_MEAN_S / 5, 0.5, 0.1, 0.9)
    assert ("time zero" if late_starts else "does not predict") in trust[0]
    assert numbers(*clauses(trust, "later than")) == [0.001]
    assert remedy in steps[0]


@pytest.mark.parametrize(
    ("colony", "late", "remedy"),
    [
        ("given_n", False, "before time zero"),
        ("departures", True, "departures.csv for animals that did not search"),
        ("departures", False, "departures.csv for animals that it misses"),
        ("counts", True, "counts for animals that were not searching"),
        ("own_counts", False, "counts for animals that they miss"),
        ("reference", True, "reference trials"),
        ("tracks", True, "false detections"),
        ("own_departures", False, "animals that were not tracked"),
    ],
)
def test_the_remedy_for_a_failed_forecast_suits_its_colony(tmp_path, colony, late, remedy):
    _, trust, steps = opening(study(tmp_path, 0.001, by={"colony": colony}, late=late))
    assert clauses(trust, "later" if late else "earlier")
    assert clauses(steps, remedy) and not clauses(steps, "Note when")


@pytest.mark.parametrize(
    ("scores", "design"),
    [(strategy_scores("nest_to_patch", lead=1), True), (strategy_scores("keep_searching"), False)],
)
def test_a_design_is_advised_only_while_the_papers_two_strategies_are_open(tmp_path, scores, design):
    _, _, steps = opening(study(tmp_path, second_capture=scores))
    assert len(clauses(steps, "design")) == len(clauses(steps, "design", "paper's two")) == design


def test_a_rejected_walk_gives_way_to_a_fitted_one_that_passes(tmp_path):
    time, trust, steps = opening(
        study(tmp_path, n_ants=1, bias=1.1, fit=MISFIT, by=FITTED, settings={"roles": ["scout"]})
    )
    assert median_and_range(time[0]) == minutes(FITTED_MEAN_S, 0.5, 0.1, 0.9)
    assert clauses(time, "from the fitted walk with N = 1 (as given)")
    assert trust[0] == "These data do not contradict the forecast."
    assert clauses(trust, "paper's walk", "fixed N", "is rejected")
    assert clauses(steps, "Set walk: fitted", "fixed N")
    assert numbers(steps[0]) == [1.1, 3]


@pytest.mark.parametrize("walk", ["paper", "fitted"])
def test_given_walkers_that_the_tracks_contradict_must_go_whatever_the_setting(tmp_path, walk):
    settings = {"roles": ["scout"], "walk": walk}
    time, trust, steps = opening(study(tmp_path, n_ants=1, bias=1.1, fit=MISFIT, settings=settings))
    assert time[0].startswith("No predicted time")
    assert trust[0] == "The paper's walk does not describe this animal."
    assert clauses(trust, "fails", "successive turns")
    assert steps[0].startswith("Remove walkers")


def test_a_rejected_forecast_of_single_animals_leads_with_what_was_seen(tmp_path):
    settings = {"runs": True, "roles": ["scout"], "animals": "mice"}
    time, trust, steps = opening(study(tmp_path, bias=2, fit=MISFIT, by=FITTED, n_ants=1, settings=settings))
    assert time[0] == "The observed time of the arrival is 3.0 min (the median of 3 trials)."
    assert trust[0] == "The fitted walk does not describe these mice."
    assert not clauses([*time, *trust, *steps], "paper's walk") and not clauses(steps, "walk: fitted")


def test_with_both_walks_rejected_no_time_is_trusted(tmp_path):
    time, trust, steps = opening(study(tmp_path, bias=2, fit=BOTH), doubt="A speck.")
    assert "No predicted time" in time[0]
    assert clauses(trust, "fitted walk is rejected too")
    assert steps[0].endswith("A speck.")
    assert not clauses(steps, "Remove walkers") and not clauses(steps, "walk: fitted")
    time, trust, steps = opening(study(tmp_path, bias=2, fit=BOTH, by=FITTED))
    assert ("No predicted time" in time[0], "fitted walk does not" in trust[0]) == (True, True)
    assert clauses(trust, "paper's walk", "is rejected") and clauses(steps, "Report the observed times")


@pytest.mark.parametrize(
    ("bias", "first"), [(1.1, "These data do not contradict"), (2, "The fitted walk does not")]
)
def test_with_the_fitted_walk_the_papers_checks_decide_nothing(tmp_path, bias, first):
    time, trust, steps = opening(study(tmp_path, bias=bias, fit=BOTH, by=FITTED, settings={"walk": "fitted"}))
    assert trust[0].startswith(first)
    assert not re.search("paper's|walk: fitted", " ".join([*time, *trust, *steps]))


@pytest.mark.parametrize(("colony", "trusted"), [("given_n", True), ("counts", True), ("tracks", False)])
def test_the_recruits_misfit_leaves_a_forecast_that_has_only_scouts(tmp_path, colony, trusted):
    fit = [MISFIT[0] | {"verdict": "no misfit"}, BOTH[1]]
    time, trust, _ = opening(study(tmp_path, fit=fit, by={"colony": colony}))
    assert clauses(trust, "does not describe the recruits among these animals")
    assert time[0].startswith("Food should be found after about") == trusted
    assert bool(clauses(trust, "fails")) != trusted


@pytest.mark.parametrize(
    ("by_arrival", "without", "named"), [(True, [], True), (True, ["60"], False), (False, [], False)]
)
def test_a_walk_that_was_fitted_to_the_captures_own_tracks_is_no_test(tmp_path, by_arrival, without, named):
    """Only the first trial has tracks."""
    trials = [trial(time_s, name=str(time_s), n_source="given") for time_s in (60, 180, 420)]
    for row in trials:
        row["patches"][0]["by_arrival"] = by_arrival
    walk = {"kind": "paper", "step_s": 1, "reach": 3, "visited": [1], "walker": asdict(PUBLISHED["scout"])}
    saved = {"tracked": ["60"], "whole": walk, "folds": [walk | {"without": without}]}
    found = study(tmp_path, by={"extrapolated": False}, settings={"time_step_s": 1}, trials=trials)
    assessment = Assessment(add_json(found, tmp_path, best_walk=saved, maze=small_maze().to_dict()))
    for said in (first_screen.trust(assessment)[1], findings(assessment), methods(assessment)):
        assert [numbers(x) for x in clauses(said, "no independent test")] == [[60]] * named
    assert bool(clauses(methods(assessment), "no parameter fitted")) != named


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
    time, trust, steps = opening(study(tmp_path, n_ants=1, bias=1.1, by=FITTED, **tables))
    assert median_and_range(time[0]) == minutes(FITTED_MEAN_S, 0.5, 0.1, 0.9)
    assert trust[0] == "These data do not contradict the forecast."
    assert clauses(trust, "paper's walk", "cannot be used here")
    assert steps[0].startswith("Set walk: fitted")


def test_where_no_walk_can_be_placed_the_opening_says_why(tmp_path):
    time, trust, steps = opening(
        sources(tmp_path, turning=[{"role": "scout", "r": None, "note": WIDE_JUNCTIONS}])
    )
    assert ("no usable walk" in time[0], trust[0]) == (True, "The paper's walk cannot be used here.")
    assert clauses(trust, "four or more") and steps[0].startswith("List tracks")
