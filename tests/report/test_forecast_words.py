"""Each sentence about the forecasts follows its numbers."""

import math
import re
from dataclasses import asdict

import pytest

from forecasted import add_json, forecast
from honeywalk.assessment.study import Assessment
from honeywalk.estimate.departure_rate import Phase
from honeywalk.report.forecast import assumptions, colonies_in_words, findings, methods
from tabled import clauses, numbers, sources, trial, variants

UNSEEN = {"observed_s": math.nan}


def study(folder, rows, ends_s=None, settings=None, **tables):
    names = dict.fromkeys(row["experiment"] for row in rows)
    trials = [trial(600, 900, name=name, duration_s=(ends_s or {}).get(name)) for name in names]
    return sources(folder, trials, {"time_step_s": 1} | (settings or {}), forecasts=rows, **tables)


def said(*args, **kwargs):
    return findings(Assessment(study(*args, **kwargs)))


def second(experiment="1", **columns):
    return forecast(experiment, **{"capture": "second", "strategy": "keep_searching"} | columns)


def test_without_forecasts_nothing_is_said(tmp_path):
    assessment = Assessment(sources(tmp_path))
    assert findings(assessment) == list(methods(assessment)) == list(assumptions(assessment.results)) == []


def test_captures_in_range_are_counted_with_their_edges(tmp_path):
    rows = [forecast(str(time_s), observed_s=time_s) for time_s in (59, 60, 700, 1800, 1801)]
    (clause,) = clauses(said(tmp_path, [*rows, second("59"), second("60", observed_s=9)]), "80% range")
    assert numbers(clause) == [3, 5, 1, 2, 80]


def test_a_trial_that_outlasts_its_range_with_no_capture_is_a_miss(tmp_path):
    rows = [forecast("seen"), *(forecast(name, **UNSEEN) for name in ("long", "short", "untimed"))]
    rows.append(forecast("endless", q90_s=math.inf, **UNSEEN))
    text = said(tmp_path, rows, {"long": 2000, "short": 1000, "endless": 9000})
    assert numbers(*clauses(text, "80% range")) == [1, 2, 3, 80]
    assert clauses(text, "counts as outside its range")


def test_scores_are_summed_over_the_captures_that_have_one(tmp_path):
    rows = [forecast("1", log_likelihood=-2), forecast("2", log_likelihood=-3.5)]
    assert numbers(*clauses(said(tmp_path, rows), "log-likelihood")) == [5.5]
    rows += [second("1", log_likelihood=-10), second("2", log_likelihood=math.nan)]
    assert numbers(*clauses(said(tmp_path, rows), "log-likelihood")) == [5.5, 10, 15.5]


@pytest.mark.parametrize(
    ("colony", "n", "score", "compared"),
    [
        ("counts", 1, -9, True),
        ("given_n", 1, -9, False),
        ("counts", 2, -9, False),
        ("counts", 1, math.nan, False),
    ],
)
def test_the_fixed_n_is_compared_only_on_the_same_captures(tmp_path, colony, n, score, compared):
    rows = [forecast(colony=colony), second(colony=colony, log_likelihood=score)]
    ranks = variants(rank=range(8, 0, -1), n=[n] * 8, log_likelihood=range(-28, -20))
    assert list(map(numbers, clauses(said(tmp_path, rows, likelihood=ranks), "fixed N"))) == [[21]] * compared


@pytest.mark.parametrize(
    ("p_later", "words"), [(0.1, "later than"), (0.9, "earlier than"), (0.5, "is consistent with")]
)
def test_the_second_forecast_names_its_strategies_and_its_fault(tmp_path, p_later, words):
    kinds = "keep_searching", "keep_searching", "recruitment"
    rows = [forecast(str(i)) for i in range(3)]
    text = said(tmp_path, rows + [second(str(i), strategy=x, p_later=p_later) for i, x in enumerate(kinds)])
    assert clauses(text, "“keep searching” in 2 trials", "“recruitment” in 1 trial")
    (clause,) = clauses(text, "p = ")
    assert words in clause
    if p_later != 0.5:
        assert numbers(clause) == pytest.approx([2 * 0.1**3])


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"p_later": 0.001}, "a later first capture"),
        ({"p_later": 0.999}, "so early"),
        ({"p_later": 0.001, "p_uniform": 1e-5, **UNSEEN}, "a later first capture"),
        ({"p_later": 0.999, **UNSEEN}, None),
        ({"p_later": 0.3, "p_uniform": 1e-5, **UNSEEN}, None),
        ({"p_later": 0.02}, None),
    ],
)
def test_a_trial_stands_apart_by_its_own_chance_and_not_by_a_random_draw(tmp_path, columns, words):
    text = said(tmp_path, [forecast("1"), forecast("2"), forecast("3", log_likelihood=-30, **columns)])
    found = [(words in clause, numbers(clause)) for clause in clauses(text, "is an outlier")]
    assert found == ([(True, [3, 0.001])] if words else [])
    assert list(map(numbers, clauses(text, "Without it"))) == ([[14]] if words else [])


def test_of_several_extreme_trials_none_is_said_to_stand_apart(tmp_path):
    rows = [forecast("1"), forecast("2", p_later=1, log_likelihood=-math.inf), forecast("3", p_later=0.001)]
    text = said(tmp_path, rows)
    assert not clauses(text, "is an outlier")
    assert list(map(numbers, clauses(text, "far outside") + clauses(text, "Without them"))) == [[2, 3], [7]]


def stream(source="counts", spread=0.4, after=False, **fields):
    phase = asdict(Phase([0], {"scout": [0.01]}, [1], [1], spread))
    saved = {"source": source, "n_trials": 4, "before": phase, "after": phase if after else None}
    return saved | {"rises": False, "endings": {}, "return_home_source": "assumed", "at_zero": {}} | fields


def with_stream(folder, whole, roles=("scout", "recruit")):
    """The trial's own stream, which leaves it out, has another spread."""
    results = study(folder, [forecast(colony=whole["source"])], settings={"roles": roles})
    streams = [whole, whole | {"before": stream(spread=0.77)["before"]}]
    saved = {"streams": streams, "of_trial": {"1": 1}, "of_study": 0, "endings": [0.48, 0]}
    return Assessment(add_json(results, folder, streams=saved))


@pytest.mark.parametrize(
    ("fields", "words", "expected"),
    [
        ({}, "between trials", [[40]]),
        ({"spread": 0.001}, "between trials", []),
        ({}, "food is found", []),
        ({"after": True}, "does not clearly rise", [[]]),
        ({"after": True, "rises": True}, "rate rises", [[]]),
        ({}, "Besides", []),
        ({"n_starters": 2}, "from time zero", [[2]]),
        ({"n_starters": 2, "starters_s": 30}, "Besides", [[2, 30]]),
        ({}, "treated as scouts", [[]]),
        ({"source": "tracks"}, "treated as scouts", []),
        ({}, "is assumed that", [[]]),
        ({"return_home_source": "estimated"}, "end with the ant going in", [[48]]),
    ],
)
def test_a_stream_is_described_as_it_was_fitted(tmp_path, fields, words, expected):
    assert list(map(numbers, clauses(findings(with_stream(tmp_path, stream(**fields))), words))) == expected


@pytest.mark.parametrize(("source", "value"), [("assumed", "1"), ("estimated", "0.48")])
def test_the_chance_of_going_in_is_listed_with_its_source(tmp_path, source, value):
    ((_, shown, origin),) = assumptions(with_stream(tmp_path, stream(return_home_source=source)).results)
    assert (shown, origin.split()[0]) == (value, source)


def test_a_stream_of_one_role_has_neither_ants_nor_scouts(tmp_path):
    assessment = with_stream(tmp_path, stream(n_starters=1), ["scout"])
    assert clauses(methods(assessment), "Poisson")
    assert not re.search(r"(?i)\bants?\b|scout", " ".join([*findings(assessment), *methods(assessment)]))


def test_each_colony_is_named_with_its_trials_and_a_trials_own_is_a_weaker_test(tmp_path):
    rows = [forecast("1"), second("1"), forecast("2"), forecast("3", colony="own_counts")]
    results = study(tmp_path, rows)
    assert (
        colonies_in_words(results.forecasts) == "the given N (2 trials) and the trial's own counts (1 trial)"
    )
    text = findings(Assessment(results))
    assert numbers(*clauses(text, "own counts")) == [3]
    assert clauses(text, "weaker test") and not clauses(said(tmp_path, rows[:3]), "weaker test")


def test_the_check_of_found_s_gives_the_ends_of_its_range_and_the_extremes_of_its_scores(tmp_path):
    keys = "found_factor", "median_s", "log_likelihood_first", "log_likelihood_second"
    checks = [
        dict(zip(keys, x, strict=True)) for x in [(0.6, 600, -5, -3), (1, 700, -4, -2), (1.4, 900, -5, -2)]
    ]
    text = said(tmp_path, [forecast()], forecasts_by_found=checks)
    assert numbers(*clauses(text, "multiplied by")) == [0.6, 1.4, 10, 15]
    assert numbers(*clauses(text, "Over that range")) == [8, 6]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [((None, None), []), ((False, False), []), ((True, False), [[1, 2]]), ((True, True), [[]])],
)
def test_extrapolated_first_forecasts_are_counted(tmp_path, flags, expected):
    rows = [forecast(str(i), extrapolated=flag) for i, flag in enumerate(flags)]
    text = said(tmp_path, [*rows, second("0", extrapolated=True)])
    assert list(map(numbers, clauses(text, "extrapolation"))) == expected
