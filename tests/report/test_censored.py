"""A trial with no capture is counted, or is said to be left out."""

from dataclasses import asdict, replace
from functools import cache
from statistics import median

import pytest

from honeywalk.assessment.study import Assessment
from honeywalk.clock import SECONDS
from honeywalk.compare.observed import observed_median
from honeywalk.model.observation import observe
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import Trial
from honeywalk.plots.parts import left_out
from honeywalk.report.opening import observed_time, when
from honeywalk.results import write_json
from honeywalk.study.load import load_study
from honeywalk.study.types import Patch
from honeywalk.uncertainty.first_capture import predict_first_captures
from honeywalk.walk.walker import PUBLISHED
from made import ROOT, small_maze
from tabled import clauses, first_capture, numbers, paragraphs, sources, trial, variants


@cache
def maze_captures_s():
    trials = [
        observe(experiment, None, 1, 5) for experiment in load_study(ROOT / "data" / "maze").experiments
    ]
    return [(own.observed_s(0), own.observed_s(1)) for own in trials]


def maze_cut_at(folder, end_s, timed=True):
    duration_s = end_s if timed else None
    trials = [
        trial(
            *(time_s if time_s <= end_s else None for time_s in times_s), name=str(i), duration_s=duration_s
        )
        for i, times_s in enumerate(maze_captures_s())
    ]
    tables = {"l2": variants(n=[1] * 8, median_s=range(8)), "wilcoxon": [{"p": None, "note": ""}]}
    tables["turning"] = [{"role": "scout", "r": 0.1, "b": 0.1, "c": 0.7, "source": "given", "note": ""}]
    tables["mode_or_mean"] = [{"sweep": "time_zero_s", "value": 0, "n": 2, "n_mean_nearer": 1}]
    return sources(folder, trials, first_capture=first_capture(500, 700), **tables)


def unpredicted(study):
    """The opening for these trials alone, with no walk to predict from."""
    return when(Assessment(StudyResults({"trials": study.paths["trials"]}, study.settings)))


@pytest.mark.parametrize(
    ("end_min", "expected", "bound"),
    [(180, [17.9, 9], False), (20, [17.9, 9, 2], False), (15, [15, 9, 5], True)],
)
def test_cutting_the_maze_trials_short_does_not_shorten_the_observed_time(tmp_path, end_min, expected, bound):
    """The four captures within 15 minutes have a median of 12.6."""
    (clause,) = clauses(unpredicted(maze_cut_at(tmp_path, 60 * end_min)), "observed time")
    assert (numbers(clause), "over" in clause) == (expected, bound)


def test_without_durations_the_captures_that_were_seen_do_not_pass_for_all(tmp_path):
    """The bundled study lists no duration_s, so blanking its late captures leaves nothing to censor at."""
    (clause,) = clauses(unpredicted(maze_cut_at(tmp_path, 900, timed=False)), "observed time")
    assert ("unknown" in clause, numbers(clause)) == (True, [5])
    (clause,) = clauses(unpredicted(maze_cut_at(tmp_path, 1200, timed=False)), "observed time")
    seen_s = [first_s for first_s, _ in maze_captures_s() if first_s <= 1200]
    assert numbers(clause) == [round(median(seen_s) / 60, 1), 17.9, 7]


@pytest.mark.parametrize(
    ("captures_s", "censored_s", "expected", "bound"),
    [([7, 7, 7], [], [7, 3, 1], False), ([7], [20, 30], [30, 3, 2, 1], True)],
)
def test_a_trial_that_cannot_change_the_observed_time_is_only_counted(
    captures_s, censored_s, expected, bound
):
    trials = [Trial("e", [Patch("a", [1], time_s)], 1, "given") for time_s in captures_s]
    trials += [Trial("e", [Patch("a", [1])], 1, "given", duration_s=end_s) for end_s in [*censored_s, None]]
    said = observed_time(observed_median(trials), SECONDS)
    assert (numbers(said), "over" in said) == (expected, bound)


@pytest.mark.parametrize("timed", [True, False])
def test_what_needs_a_capture_says_how_many_trials_it_lacks(tmp_path, timed):
    whole = maze_cut_at(tmp_path, 10_800)
    assert not clauses(paragraphs(whole), "favour")
    assert left_out(whole, 2) == ""
    cut = maze_cut_at(tmp_path, 1200, timed)
    assert bool(clauses(paragraphs(cut), "likelihood counts", "duration_s")) != timed
    nearer, l2 = clauses(paragraphs(cut), "favour")
    assert ("earlier" in nearer, "early" in l2, numbers(l2)) == (True, True, [8])
    assert [numbers(left_out(cut, n)) for n in (1, 2)] == [[2, 9], [8, 9]]


def test_trials_of_unknown_length_are_said_to_be_left_out(tmp_path):
    trials = (
        [trial(None, None)] * 2 + [trial(5, None)] * 3 + [trial(5), trial(5, 9), trial(None, duration_s=9)]
    )
    scores = variants(rank=[1] * 8, rank_departures=[None] * 8)
    text = paragraphs(sources(tmp_path, trials, likelihood=scores))
    assert [(numbers(own), "second" in own) for own in clauses(text, "nor a known duration")] == [
        ([2], False),
        ([3], True),
    ]


def test_with_half_censored_the_median_is_a_lower_bound():
    trials = [
        Trial("e", [Patch("a", [1], time_s)], 1, "given", duration_s=100) for time_s in (10, 20, None, None)
    ]
    found = observed_median(trials)
    assert (found.time_s, found.reached) == (60, False)


def test_an_empty_observed_time_is_explained(tmp_path):
    turning = [{"role": "scout", "source": "given"} | asdict(PUBLISHED["scout"])]
    settings = {"roles": ["scout"], "seed": 0, "time_step_s": 1}
    study = sources(tmp_path, None, settings, turning=turning, rho=[{"rho": 0.82, "source": "given"}])
    write_json(maze := tmp_path / "maze.json", small_maze().to_dict())
    study.paths["maze"] = [str(maze)]
    unseen = Trial("e", [Patch("a", [1])], 1, "given")
    trials = unseen, replace(unseen, duration_s=9), replace(unseen, patches=[Patch("a", [1], 5)])
    unknown, censored, seen = (row.note for row in predict_first_captures(study, study.walk, trials))
    assert ("duration_s" in unknown, "ended" in censored, seen) == (True, True, "")
