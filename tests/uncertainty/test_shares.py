"""A given walker's r, l, b, c against the tracks."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

from honeywalk import Walker
from honeywalk.estimate.turning import estimate_role
from honeywalk.uncertainty.step_checks import check_fit, judge
from honeywalk.uncertainty.step_counts import StepCounts
from made import filmed, geometric_walks, processed, small_maze

MAZE = small_maze()
TRUTH = (0.2, 0.03, 0.04, 0.73)


@cache
def tracked(turns_at="interior"):
    walks = geometric_walks(MAZE.arena, TRUTH, 60, 200, np.random.default_rng(0))
    return processed(filmed(MAZE.arena, walks), MAZE, turns_at=turns_at)


def checked(done, **walkers):
    roles = done.tracks.assign(experiment="e", role=np.resize(list(walkers), len(done.tracks)))
    return map(
        pd.DataFrame,
        check_fit(MAZE.arena, walkers, roles, [("e", done.steps)], {"time_step_s": 1, "seed": 0}),
    )


def judged(walker, counts):
    fit = StepCounts(MAZE.arena, walker)
    fit.counts[1] = counts
    return judge({"scout": fit}, {"time_step_s": 1, "seed": 0})[0][-1]


@pytest.mark.parametrize("turns_at", ["interior", "all"])
def test_swapped_hands_are_a_misfit_and_the_true_walker_is_not(turns_at):
    fit, points = checked(tracked(turns_at), scout=Walker(0.03, 0.2, 0.04, 0.73), recruit=Walker(*TRUTH))
    swapped, true = fit.tail(2).itertuples()
    assert (swapped.role, swapped.check, swapped.verdict) == ("scout", "shares", "misfit")
    assert (true.role, true.check, true.verdict) == ("recruit", "shares", "no misfit")
    assert abs(swapped.effect) == pytest.approx(0.17 / 0.27, abs=0.06)
    own = points.query("check == 'shares' and role == 'scout'")
    assert (own["turns"].tolist(), own["model"].tolist()) == (list("rlbc"), [0.03, 0.2, 0.04, 0.73])
    assert own["observed"].tolist() == pytest.approx(TRUTH, abs=0.02)


@pytest.mark.parametrize(("turns_at", "decimals"), [("interior", 17), ("all", 17), ("interior", 4)])
def test_an_estimate_is_not_checked_against_its_own_counts(turns_at, decimals):
    row = estimate_role(tracked(turns_at).tracks.assign(role="scout"), "scout")
    fit, points = checked(tracked(turns_at), scout=Walker(*(round(own, decimals) for own in row.chances)))
    assert fit["check"].tolist() == ["waiting_times", "successive_turns", "displacement"]
    assert "shares" not in set(points["check"])


@pytest.mark.parametrize(
    ("walker", "counts", "verdict"),
    [
        ((0.1, 0.1, 0.034, 0.766), (1000, 1000, 920, 7080), "misfit"),
        ((0.004, 0.004, 0.002, 0.99), (80, 80, 40, 9800), "misfit"),  # Twice the pace.
        ((0.1, 0.1, 0.05, 0.75), (1, 1, 0, 998), "misfit"),  # Few moves, where many were due.
        ((0.01, 0.01, 0, 0.98), (20, 20, 0, 60), "misfit"),  # Many moves, where few were due.
        ((0.5, 0.5, 0, 0), (40, 40, 20, 0), "misfit"),
        ((0.1, 0.1, 0.05, 0.75), (111_000, 89_000, 50_000, 750_000), "no misfit"),  # Sure, but small.
        ((0.1, 0.1, 0.05, 0.75), (114_000, 86_000, 50_000, 750_000), "misfit"),
        ((0.1, 0.1, 0.05, 0.75), (26, 14, 10, 150), "no misfit"),  # Large, but unsure.
        ((0.1, 0.1, 0.05, 0.75), (20, 0, 0, 60), "too few data"),
    ],
)
def test_a_misfit_is_both_sure_and_large(walker, counts, verdict):
    assert judged(Walker(*walker), counts).verdict == verdict


def test_false_alarms_keep_to_the_level():
    """With 200 steps any sure gap is large too, so the level alone holds the alarms down."""
    fit, rng, alarms = StepCounts(MAZE.arena, Walker(*TRUTH)), np.random.default_rng(0), 0
    for fit.counts[1] in rng.multinomial(200, TRUTH, 500):
        alarms += judge({"scout": fit}, {"time_step_s": 1, "seed": 0})[0][-1].p < 0.01
    assert alarms <= binom.ppf(0.95, 500, 0.01)
