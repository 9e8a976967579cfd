"""The stored curve gives what an exact solve gives, for any colony size."""

import math
from dataclasses import replace

import numpy as np
import pytest

import honeywalk as hw
from honeywalk.model.trial import Trial
from honeywalk.study.types import Patch
from honeywalk.uncertainty.first_capture import colony_times
from honeywalk.uncertainty.race import PooledRace, race_curves
from made import small_model

MODEL = small_model()
TRIALS = [
    Trial("near", [Patch("a", [9], 70), Patch("b", [50])], 3, "given"),
    Trial("far", [Patch("a", [60])], 1, "given", duration_s=200),
]
SCOUTS = [next(race_curves(MODEL, trial, 1)) for trial in TRIALS]


@pytest.mark.parametrize("n_ants", [None, 1, 30])
def test_pooled_times_are_the_quantiles_of_the_exact_mixture(n_ants):
    steps, maze = np.arange(30_000), MODEL.maze
    alone = [
        hw.capture(maze.arena, MODEL.walkers["scout"], [maze.nest], targets, MODEL.rho).survival(steps)
        for targets in ([9, 50], [60])
    ]
    found = 1 - np.mean([own ** (n_ants or n) for own, n in zip(alone, (3, 1), strict=True)], axis=0)
    for share in (0.1, 0.5, 0.9):
        assert PooledRace(SCOUTS, n_ants).time_s(share) == pytest.approx(np.argmax(found >= share), abs=1)


def test_a_capture_and_a_censored_trial_are_placed_as_in_the_calibration():
    for trial, curve in zip(TRIALS, SCOUTS, strict=True):
        rows = colony_times(MODEL, trial, None, 1)
        assert curve.p_uniform == pytest.approx(rows[0].p_uniform)
    assert next(race_curves(MODEL, replace(TRIALS[1], duration_s=None), 1)).p_uniform is None


@pytest.mark.filterwarnings("ignore")
def test_food_that_is_never_taken_has_no_time():
    assert PooledRace([next(race_curves(small_model(rho=0), TRIALS[0], 1))]).time_s(0.1) == math.inf
