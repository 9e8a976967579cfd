"""The figures and names in a report's sentences are those of its tables."""

import math
import re

import pytest

from honeywalk.report.quality import quality_rows
from tabled import clauses, first_capture, numbers, paragraphs, sources, trial, variants

SCOUT = {"role": "scout", "r": 0.1, "b": 0.05, "c": 0.75, "source": "estimated", "note": ""}
ROLES = ("scout", "recruit")


def roles_in(text):
    return re.findall("scout|recruit", text.lower())


def test_the_walk_is_told_in_centimetres_and_shares_of_moves(tmp_path):
    split = {"scout_distance_mm": 250, "n_scouts": 3, "n_recruits": 7, "split_mm": 180, "note": ""}
    said = paragraphs(
        sources(tmp_path, role_split=[split], turning=[SCOUT, SCOUT | {"role": "recruit", "r": None}])
    )
    assert [numbers(*clauses(said, words)) for words in ("threshold", "two groups", "Scouts stay")] == [
        [25, 3, 7],
        [18],
        [75, 20],
    ]
    assert clauses(said, "Recruits", "no counted step")
    assert clauses(said, "3 scout tracks and 7 recruit tracks")


@pytest.mark.parametrize(
    ("c", "words", "expected"),
    [(0, "turns back", [5]), (0.5, "stays put", [50, 10]), (1, "stays put", [100])],
)
def test_one_animal_in_moves(tmp_path, c, words, expected):
    study = sources(
        tmp_path, [trial(5, n_ants=1)], {"roles": ["scout"], "clock": "moves"}, turning=[SCOUT | {"c": c}]
    )
    assert numbers(*clauses(paragraphs(study), "The animal ", words)) == expected


def test_the_runner_up_and_those_left_out_are_named(tmp_path):
    strategies = [
        {"experiment": name, "note": note}
        for name, note, n in (("a", "cut", 8), ("b", "cut", 8), ("c", "lost", 7))
        for _ in range(n)
    ]
    tables = {"l2": variants(n=[9] * 8, median_s=[50, 40, 30, 20, 10, 10, 55, 58]), "strategies": strategies}
    tables |= {"turning": [SCOUT], "wilcoxon": [{"p": p, "p_holm": 2 * p} for p in (0.01, 0.03, 0.05)]}
    said = paragraphs(sources(tmp_path, first_capture=first_capture(500, 700), **tables))
    assert numbers(*clauses(said, "shared by")) == [10, 9]
    assert numbers(*clauses(said, "Next", "nest to patch, recruits then recruits")) == [20]
    assert numbers(*clauses(said, "Holm")) == [3, 2, 0.05, 1]
    assert clauses(said, "Left out") == [
        "Left out of L2: experiments a and b (cut).",
        "Left out of L2 for some variants: experiment c (lost).",
    ]


@pytest.mark.parametrize(
    ("ranks", "words"),
    [([1] * 8, "does not tell"), ([1, 1, 5, 5] * 2, "does not tell"), (range(1, 9), "highest likelihood")],
)
def test_a_tie_in_likelihood_names_no_winner(tmp_path, ranks, words):
    likelihood = variants(rank=ranks, rank_departures=[None] * 8, n_impossible=[0] * 4 + [1] * 4)
    scores = variants(experiment=list("11111177"), log_likelihood=[-3] * 6 + [-math.inf] * 2)
    said = paragraphs(sources(tmp_path, likelihood=likelihood, likelihood_by_experiment=scores))
    impossible, claim, *_ = clauses(said)
    assert words in claim
    assert numbers(impossible) == [2, 7]


def test_one_variant_left_out_is_not_the_whole_experiment(tmp_path):
    tables = {"turning": [SCOUT], "first_capture": first_capture(500, 700)}
    tables["strategies"] = [{"experiment": "1", "note": note} for note in ("lost", "")]
    settings = {"roles": ["scout"], "experiments": ["1", "2", "3"]}
    said = paragraphs(sources(tmp_path, None, settings, **tables))
    assert [("some variants" in own, numbers(own)) for own in clauses(said, "Left out")] == [
        (True, [1]),
        (False, [2, 3]),
    ]
    assert numbers(*clauses(paragraphs(sources(tmp_path, [trial(5)], settings, **tables)), "No patch")) == [
        2,
        3,
    ]


def test_the_race_stands_beside_the_papers_figure(tmp_path):
    usual = [
        {"sweep": "time_zero_s", "value": value, "n": 2, "n_mean_nearer": n} for value, n in ((0, 1), (60, 0))
    ]
    said = paragraphs(sources(tmp_path, first_capture=first_capture(500, 2000), mode_or_mean=usual))
    assert numbers(*clauses(said, "on any patch")) == [1, 45]
    assert numbers(*clauses(said, "The paper instead models only the patch")) == [2, 1.5]
    assert numbers(*clauses(said, "faster")) == [0, 1]
    assert numbers(*clauses(said, "nearer", "when all patches are")) == [1, 2, 2]


def test_with_the_fitted_walk_its_own_times_are_told(tmp_path):
    fitted = [row | {"race_mode_s": 7} for row in first_capture(1, 1)]
    study = sources(
        tmp_path, None, {"walk": "fitted"}, first_capture=first_capture(5, 5), first_capture_fitted=fitted
    )
    assert numbers(*clauses(paragraphs(study), "According to the fitted walk")) == [7, 7]


@pytest.mark.parametrize(
    ("p", "words"), [(0.2, "due to chance"), (0.01, "due to chance"), (0.001, "no verdict")]
)
def test_a_ranking_by_l2_is_never_a_finding(tmp_path, p, words):
    tests = [{"p": p, "p_holm": 28 * p, "note": ""}, {"p": 0.6, "p_holm": 1, "note": ""}]
    l2 = variants(n=[9] * 8, median_s=[300] * 6 + [90, 400])
    said = paragraphs(sources(tmp_path, l2=l2, wilcoxon=tests))
    assert numbers(*clauses(said, "belongs to “patch to patch, recruits then scouts”")) == [1.5, 9]
    assert clauses(said, "1 gives p" if p < 0.05 else "none gives p")
    assert clauses(said, words)


def test_with_one_patch_an_impossible_capture_names_its_role(tmp_path):
    scores = [
        {
            "experiment": name,
            "first_role": role,
            "log_likelihood": -math.inf if (name, role) == ("7", "recruit") else -3,
        }
        for name in "78"
        for role in ROLES
    ]
    (clause,) = clauses(paragraphs(sources(tmp_path, [trial(5)], likelihood_by_experiment=scores)), "cannot")
    assert (roles_in(clause), numbers(clause)) == (["recruit"], [7])


def test_new_measures_of_quality_follow_data():
    qualities = [
        {"experiment": "a", "measures": {"n_visits": 3, "n_read": 9}},
        {"experiment": "b", "measures": {}},
    ]
    first, second = quality_rows(qualities, "observed")
    assert list(first)[-3:] == ["calibration_residual_mm", "data", "n_visits"]
    assert (first["n_read"], first["n_visits"], second["n_visits"]) == (9, 3, None)
