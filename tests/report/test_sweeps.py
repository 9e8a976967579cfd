"""A sweep counts as robustness only if it could have changed something."""

import pandas as pd
import pytest

from honeywalk.estimate.turning import turning_by_threshold
from honeywalk.names import COUNTS, ROLES
from honeywalk.report.sensitivity import sweep_summaries, untested
from tabled import numbers, sources, trial, variants

WALKER = {"r": 0.1, "l": 0.1, "b": 0.05, "c": 0.75}


@pytest.mark.parametrize(
    ("distances_mm", "given", "swept"),
    [
        ([50, 200, 900], [], True),
        ([50, 200, 900], ["scout"], True),
        ([50, 200, 900], ROLES, False),
        ([50, 60, 900], [], False),  # No track changes its role.
        ([50, 60, 900], ["recruit"], False),
        ([600, 700, 900], ["scout"], False),  # There is never a recruit.
        ([220, 230, 900], ["scout"], False),  # The recruits are the same, or gone.
        ([320, 330, 900], ["scout"], True),  # Recruits appear.
    ],
)
def test_thresholds_are_swept_only_where_a_walker_moves(distances_mm, given, swept):
    tracks = pd.DataFrame([(1, 0, 0, 1), (0, 1, 0, 1), (0, 0, 1, 1)], columns=COUNTS)
    table = turning_by_threshold(
        tracks.assign(mean_distance_mm=distances_mm), dict.fromkeys(given, WALKER), 250
    )
    assert len(table) == 14 * swept


def swept(folder, l2_by_threshold, given=(), trials=None, time_zeros_s=(0,)):
    places = {"n_ants": {1: 5, 2: 6}, "time_zero_s": dict.fromkeys(time_zeros_s, 5)}
    places["scout_distance_mm"] = l2_by_threshold
    tables = {
        name: [
            row
            for value, l2 in places[sweep].items()
            for row in variants(
                **{sweep: [value] * 8}, n=[9] * 8, rank=range(1, 9), median_l2_s=range(l2, 99)
            )
        ]
        for name, sweep in zip(
            ("sensitivity", "sensitivity_time_zero", "sensitivity_threshold"), places, strict=True
        )
        if places[sweep]
    }
    tables["mode_or_mean"] = [
        {"sweep": sweep, "value": value, "n": 2, "n_mean_nearer": 2, "n_mode_nearer": 0}
        for sweep, values in places.items()
        for value in values
    ]
    tables["turning"] = [
        {"role": role, "source": "given" if role in given else "estimated"} for role in ROLES
    ]
    tables["role_split"] = [{"n_scouts": 3}]
    return sources(folder, trials, **tables)


@pytest.mark.parametrize(
    ("l2_by_threshold", "given", "repeated", "reason"),
    [
        ({100: 5, 200: 6}, [], [1, 2, 10, 20], None),
        ({100: 5, 200: 6}, ["scout"], [1, 2, 10, 20], "scouts' walker is given"),
        ({100: 5, 200: 5}, ["scout"], [1, 2], "not informative"),
        ({100: 5, 200: 5}, ROLES, [1, 2], "walkers are given"),
        ({}, ROLES, [1, 2], "walkers are given"),
    ],
)
def test_repeated_numbers_are_not_robustness(tmp_path, l2_by_threshold, given, repeated, reason):
    study = swept(tmp_path, l2_by_threshold, given)
    assert numbers(" ".join(row.varied for row in sweep_summaries(study))) == repeated
    assert [reason in own for own in untested(study)] == [True] * bool(reason)


def test_a_sweep_says_how_many_trials_are_left(tmp_path):
    trials = [trial(time_s, None, duration_s=900) for time_s in (30, 119, 120, 500, None)]
    sizes, zeros = sweep_summaries(swept(tmp_path, {}, trials=trials, time_zeros_s=(0, 60, 120)))
    assert (sizes.trials_left, zeros.trials_left) == ("4 of 5 (9 for L2)", "2 to 4 of 5 (9 for L2)")
    assert (zeros.lowest_l2, zeros.mean_nearer) == ("nest to patch at 3 values", "100% of cases")
