"""Each sweep and each colony, against the same case solved on its own."""

import math
from dataclasses import astuple, replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.model.likelihood import Likelihood, score_variants
from honeywalk.model.trial import Trial
from honeywalk.seeds import stream
from honeywalk.study.types import Patch
from honeywalk.tables import AtThreshold, ColonyTimes, Outing
from honeywalk.uncertainty.calibration import calibration
from honeywalk.uncertainty.first_capture import colony_times
from honeywalk.uncertainty.summaries import mode_or_mean, sensitivity
from honeywalk.uncertainty.sweeps import sweep_trial
from made import small_model

WALKER, OTHER = hw.Walker(0.4, 0.3, 0.1, 0.2), hw.Walker(0.2, 0.2, 0.1, 0.5)
MODEL = replace(small_model(rho=0.5), walkers={"scout": WALKER}, roles=("scout",), step_s=2.0)
ARENA, NEST = MODEL.maze.arena, MODEL.maze.nest
A, B = ARENA.nearest((130, 250)), ARENA.nearest((476, 250))
TRIAL = Trial("e", [Patch("a", [A], 1120), Patch("b", [B], 1300)], 3, "given", start_s=1000)


def colony(start, targets, n_ants, walker=WALKER):
    return hw.first_of([(hw.capture(ARENA, walker, start, targets, 0.5), n_ants)])


@cache
def swept():
    thresholds = [
        {"scout_distance_mm": mm, "role": "scout"} | {turn: getattr(walker, turn) for turn in "rlbc"}
        for mm, walker in ((100, OTHER), (250, WALKER))
    ]
    return pd.DataFrame(sweep_trial(MODEL, TRIAL, [AtThreshold(**row) for row in thresholds]))


@pytest.mark.parametrize(
    ("sweep", "value", "n_ants", "shift_s", "walker"),
    [
        ("n_ants", 1, 1, 0, WALKER),
        ("n_ants", 10, 10, 0, WALKER),
        ("time_zero_s", 60, 3, 60, WALKER),
        ("scout_distance_mm", 100, 3, 0, OTHER),
        ("scout_distance_mm", 250, 3, 0, WALKER),
    ],
)
def test_a_sweep_changes_one_thing(sweep, value, n_ants, shift_s, walker):
    rows = swept().query("sweep == @sweep and value == @value and strategy == 'patch_to_patch'")
    (row,) = rows.itertuples()
    out, on = colony(NEST, [A], n_ants, walker), colony(A, [B], n_ants, walker)
    errors_s = 2 * out.mode - (120 - shift_s), 2 * (out.mode + on.mode) - (300 - shift_s)
    assert (row.l2_s, row.mode_error_s, row.mean_error_s) == pytest.approx(
        (math.hypot(*errors_s), abs(errors_s[0]), abs(2 * out.mean - (120 - shift_s)))
    )


def test_time_zero_stops_at_the_capture():
    assert set(swept().query("sweep == 'time_zero_s'")["value"]) == {0, 60, 120}


def test_each_size_ranks_the_variants_by_l2_and_by_likelihood():
    table = sensitivity(swept(), "n_ants")
    assert table["n_ants"].tolist() == np.repeat(range(1, 11), 2).tolist()
    own = table.query("n_ants == 7")
    scores = score_variants(Likelihood(MODEL, replace(TRIAL, n_ants=7)))
    assert own["log_likelihood"].tolist() == pytest.approx([row.log_likelihood for row in scores])
    assert own.sort_values("median_l2_s")["rank"].tolist() == [1, 2]
    assert own.sort_values("log_likelihood")["likelihood_rank"].tolist() == [2, 1]


def test_mode_and_mean_are_compared_once_for_each_role_and_a_tie_goes_to_neither():
    errors_s = [(1, 2), (1, 3), (5, 4), (6, 6), (np.nan, np.nan)]
    cases = pd.DataFrame(errors_s, columns=["mode_error_s", "mean_error_s"]).assign(
        experiment=list("abcde"), sweep="n_ants", value=1, first_role="scout"
    )
    (row,) = mode_or_mean(pd.concat([cases, cases])).itertuples()
    assert (row.n, row.n_mode_nearer, row.n_mean_nearer) == (4, 2, 1)


def colonies(trial, ants=None):
    return colony_times(MODEL, trial, ants, 0)


@pytest.mark.parametrize("end_s", [None, 1400])
def test_departures_count_from_the_start_of_the_trial(end_s):
    """Only ants that never go home have a whole distribution."""
    row = colonies(TRIAL, [Outing("scout", 1020, end_s)] * 2)[-1]
    pair = colony(NEST, [A, B], 2)
    assert row.p_later == pytest.approx(pair.survival(50))
    assert row.median_s == pytest.approx(np.nan if end_s else 20 + 2 * pair.median, nan_ok=True)


def test_the_uniform_chance_is_drawn_within_what_was_seen():
    share, survival = stream(0, "within step", "e").random(), colony(NEST, [A, B], 3).survival([59, 60])
    (seen,) = colonies(TRIAL)
    assert seen.p_uniform == pytest.approx(np.interp(share, [0, 1], survival[::-1]))
    (cut,) = colonies(replace(TRIAL, patches=[Patch("a", [A]), Patch("b", [B])], duration_s=120))
    assert (cut.p_uniform, math.isnan(cut.p_later)) == (pytest.approx(share * survival[1]), True)


def test_the_calibration_by_hand():
    """The chance that three uniform numbers all lie under 0.2, or all over 0.8."""
    chances = zip("aaaab", [0.01, 0.05, 0.2, np.nan, np.nan], strict=True)
    rows = [ColonyTimes("e", name, 1, 0, p_uniform=chance) for name, chance in chances]
    tested, empty = calibration(rows)
    assert astuple(tested)[1:5] == pytest.approx((3, 0.05, 0.8, 2 * 0.2**3))
    assert (empty.n, math.isnan(empty.p)) == (0, True)


def test_a_role_with_no_walker_is_needed_only_for_its_own_capture():
    model = replace(MODEL, roles=("scout", "recruit"))
    for trial, scored in ((TRIAL, [1, 0, 0, 0]), (replace(TRIAL, patches=TRIAL.patches[:1]), [1, 1, 0, 0])):
        rows = score_variants(Likelihood(model, trial))
        assert [math.isfinite(row.log_likelihood) for row in rows] == scored * 2


def test_a_wait_too_long_to_convolve_is_named(monkeypatch):
    for most, refused in ((90, False), (89, True)):
        monkeypatch.setattr("honeywalk.model.likelihood.MAX_CURVE_STEPS", most)
        row = score_variants(Likelihood(MODEL, TRIAL))[0]
        assert (math.isnan(row.log_likelihood), "too many" in row.note) == (refused, refused)


def test_a_colony_that_cannot_be_scored_does_not_hide_the_next():
    model, gone = (
        replace(MODEL, walkers={"scout": WALKER}, roles=("scout", "recruit")),
        Outing("scout", 1000, 1040),
    )
    rows = colony_times(model, TRIAL, [gone], 0)
    assert [bool(row.note) for row in rows] == [False, True, True, False]
    assert rows[-1].p_later == pytest.approx(colony(NEST, [A, B], 1).survival(21))
