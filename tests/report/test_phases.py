"""What the report says and draws of the phases."""

import pytest

from honeywalk.plots import ants_out, effort, items_taken
from honeywalk.report.phases import exploration_finding, findings
from tabled import sources


@pytest.mark.parametrize(
    ("used", "times"),
    [("whole_trial", "from 2.0 min to 3.0 min"), ("exploration", "from 3.0 min to 2.0 min")],
)
def test_the_sentence_runs_from_the_walkers_in_use_to_the_others(tmp_path, used, times):
    shared = {"role": "scout", "l": 0.1, "b": 0.1, "n_solved": 1}
    rows = [
        shared | {"estimate_from": "whole_trial", "r": 0.1, "c": 0.7, "n_c": 700, "median_s": 120},
        shared | {"estimate_from": "exploration", "r": 0.15, "c": 0.65, "n_c": 65, "median_s": 180},
    ]
    said = exploration_finding(sources(tmp_path, settings={"estimate_from": used}, turning_by_phase=rows))
    assert all(part in said for part in ("65 of 700 counted steps", "by up to 0.05,", times))


def test_hundreds_of_trials(tmp_path):
    trials = [{"experiment": str(i), "source": "counts"} for i in range(1, 201)]
    bins = {"time_s": 0, "end_s": 60, "phase": "exploration", "n_ants": 2, "n_expected": 1}
    results = sources(
        tmp_path,
        ants_out=[row | bins for row in trials],
        items_taken=[row | {"time_s": 30, "n_taken": 1} for row in trials],
        effort=[row | {"until": "first_item", "effort_ant_s": 2 * int(row["experiment"])} for row in trials],
    )
    assert "201 ant-seconds until the first item (200 trials)" in findings(results)[1]
    for module in (ants_out, effort, items_taken):
        module.draw(results, [path := tmp_path / "figure.png"])
        assert int.from_bytes(path.read_bytes()[20:24]) < 1500  # The height in pixels.
