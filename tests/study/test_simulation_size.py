import re

import pytest

import honeywalk as hw
from honeywalk.errors import collected_warnings
from honeywalk.study.load import load_study
from made import SMALL, write_study


def warnings_of(folder, duration_s, truth="", n_trials=1):
    rows = "".join(f"{trial},{duration_s}\n" for trial in range(n_trials))
    settings = f"{SMALL}simulation: {{enabled: true, {truth}}}\n"
    write_study(
        folder, settings, experiments=f"experiment,duration_s\n{rows}", patches="experiment,patch,x,y\n"
    )
    with collected_warnings() as warnings:
        load_study(folder)
    return warnings


@pytest.mark.parametrize(
    ("duration_s", "truth", "what"),
    [
        (365 * 86400, "", "362,664,000 samples"),
        (86400, "n_searchers: 1000", "172,929,600 samples"),
        (86400, "outings_per_hour: 10000, mean_outing_s: 1", "tracks"),
        (86400, "mean_fragment_s: 0.1", "tracks"),
    ],
)
def test_a_trial_that_could_not_finish_is_refused_with_a_length_that_is_quick(
    tmp_path, duration_s, truth, what
):
    with pytest.raises(hw.InputError, match=f"experiments.csv, line 2: .* {what}, over the limit") as caught:
        warnings_of(tmp_path, duration_s, truth)
    assert warnings_of(tmp_path, re.search(r"duration_s to (\d+)", str(caught.value))[1], truth) == []


def test_a_slow_simulation_is_announced_and_a_huge_study_refused(tmp_path):
    assert "will be slow" in warnings_of(tmp_path, 7 * 86400)[0]
    with pytest.raises(hw.InputError, match=r"500 trials makes about 1,150,000,000 samples.*fewer trials"):
        warnings_of(tmp_path, 200_000, n_trials=500)


@pytest.mark.parametrize(("n_ants", "n_steps"), [(10**12, 1), (1, 10**9)])
def test_too_many_simulated_visits_are_refused(n_ants, n_steps):
    with pytest.raises(hw.InputError, match="too many to simulate"):
        hw.simulate_visits(hw.Arena.rectangle(2, 2), hw.Walker(0.3, 0.3, 0.2, 0.2), 0, n_ants, n_steps, 0)
