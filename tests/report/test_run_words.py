"""What a report says about chance, learning and groups, where each trial follows one animal."""

import pytest

from honeywalk.assessment.study import Assessment
from honeywalk.report.advice import next_steps
from honeywalk.report.claims import claim_rows
from honeywalk.report.page import questions
from honeywalk.vocabulary import plural
from tabled import sources, trial

SETTINGS = {"runs": True, "roles": ["scout"], "animals": "people", "unit": "person", "clock": "moves"}
SHARES = [
    {"moves": 4, "shortest": 1, "observed": 0.3, "uniform": 0.1},
    {"moves": 6, "shortest": 1, "observed": 0.6, "uniform": 0.2},
]


def assessed(
    folder, uniform=(0.8, 0.001), no_goal=(0.7, 0.001), learning=(1.3, 0.001), n_units=9, named=True
):
    rows = [
        {"question": name, "estimate": estimate, "p": p, "n_trials": 90, "n_units": n_units}
        for name, (estimate, p) in {"uniform": uniform, "no_goal": no_goal, "learning": learning}.items()
    ]
    trials = [trial(6, name=name, n_ants=1, n_source="given") for name in "ab"]
    settings = SETTINGS | {"names_colonies": named}
    return Assessment(sources(folder, trials, settings, trial_tests=rows, arrival_shares=SHARES))


def answers(assessment):
    return {id: " ".join([question, *sentences]) for id, question, sentences in questions(assessment)}


def test_the_answers_are_in_the_users_words(tmp_path):
    said = answers(assessed(tmp_path))
    assert said["chance"].startswith("Do the people beat chance? Yes.")
    assert (
        "within 6 moves, compared with 4 by the shortest path and over 6 for a uniform walk" in said["chance"]
    )
    assert "80% of uniform walks, and fewer than 70% of" in said["chance"]
    assert "from 90 trials of 9 people" in said["learning"]
    assert "No groups were compared" in said["groups"]


@pytest.mark.parametrize(
    ("tests", "verdicts", "words"),
    [
        ({"no_goal": (0.52, 0.4)}, ["not settled", "supported"], "turning habits could explain"),
        ({"uniform": (0.55, 0.2)}, ["not settled", "not settled"], "do not show"),
        ({"uniform": (0.3, 0.01), "no_goal": (0.5, 0.9)}, ["rejected", "rejected"], "more moves than chance"),
    ],
)
def test_chance_is_beaten_only_if_both_its_walks_are(tmp_path, tests, verdicts, words):
    assessment = assessed(tmp_path, **tests)
    assert [row.verdict for row in claim_rows(assessment)[:2]] == verdicts
    assert words in answers(assessment)["chance"]
    assert assessment.main_rejection is None


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ({"n_units": 3}, "With only 3 people"),
        ({"n_units": 1}, "one person alone"),
        ({"named": False}, "only for the animal or animals that ran them"),
    ],
)
def test_few_units_limit_the_answers(tmp_path, design, words):
    said = answers(assessed(tmp_path, **design))
    assert words in said["chance"] and words in said["learning"]
    assert words not in answers(assessed(tmp_path))["chance"]


def test_learning_that_cannot_be_told_from_distance_gets_its_remedy(tmp_path):
    assessment = assessed(tmp_path, learning=(float("nan"), float("nan")))
    assert "cannot be separated from that of distance" in answers(assessment)["learning"]
    assert "start equally far" in next_steps(assessment)[0]


def test_visits_without_times_are_not_told_to_give_a_duration(tmp_path):
    def advice(clock):
        study = sources(tmp_path, [trial(None, n_source="given")], {"clock": clock})
        return " ".join(next_steps(Assessment(study)))

    assert "duration_s" in advice("seconds")
    assert "duration_s" not in advice("moves")


def test_plurals():
    units = ["colony", "day", "batch", "mouse", "individual"]
    assert list(map(plural, units)) == ["colonies", "days", "batches", "mice", "individuals"]
