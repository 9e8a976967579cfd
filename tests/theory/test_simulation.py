import tracemalloc

import numpy as np
import pytest
from scipy import stats

import honeywalk as hw
from honeywalk.theory import simulation
from honeywalk.theory.agreement import chi_square, judged, largest_z
from passage.plain import SCOUT

ARENA, PATCHES = hw.Arena.cells(4, 3), [[7], [12, 13], [22]]
CHIRAL = hw.Walker(0.55, 0.1, 0.1, 0.25)
GROUPS = [(CHIRAL, 0, 2), (hw.Walker(0.2, 0.5, 0.3, 0), [4, 19], 1), (SCOUT, 9, 1)]


def exact(groups, rho=None, reset=0.0):
    return hw.splitting(
        [(hw.race(ARENA, w, start, PATCHES, rho, reset), count) for w, start, count in groups]
    )


@pytest.mark.parametrize(("rho", "reset"), [(None, 0), (0.4, 0), (None, 0.1), (0.7, 0.2)])
def test_three_groups_between_walls(rho, reset):
    runs, split = (
        hw.simulate_search(ARENA, GROUPS, PATCHES, rho, reset, n_runs=150_000, seed=3),
        exact(GROUPS, rho, reset),
    )
    assert runs.unfinished == 0
    assert runs.wins.sum() + runs.tie == pytest.approx(1)
    assert chi_square(runs, split)["p"] > 0.001
    assert largest_z(runs.mean, runs.mean_se, split.any.mean)["p"] > 0.001


def test_the_test_tells_a_wrong_model():
    runs = hw.simulate_search(ARENA, GROUPS, PATCHES, 0.4, n_runs=20_000, seed=3)
    mirrored = [(hw.Walker(w.l, w.r, w.b, w.c), start, count) for w, start, count in GROUPS]
    for wrong in (exact(mirrored, 0.4), exact(GROUPS, 0.45), exact(GROUPS, 0.4, 0.05)):
        assert chi_square(runs, wrong)["p"] < 1e-6


def test_an_impossible_ending_is_a_disagreement_however_rare():
    runs = hw.simulate_search(ARENA, GROUPS, PATCHES, n_runs=5000, seed=3)
    runs.counts[0, [0, runs.counts[0].argmax()]] += (1, -1)
    assert chi_square(runs, exact(GROUPS))["p"] == 0


def test_p_values_are_uniform_when_the_model_is_right():
    split = exact(GROUPS)
    runs = [hw.simulate_search(ARENA, GROUPS, PATCHES, n_runs=1000, seed=seed) for seed in range(100)]
    assert stats.kstest([chi_square(each, split)["p"] for each in runs], "uniform").pvalue > 0.001
    means = [largest_z(each.mean, each.mean_se, split.any.mean)["p"] for each in runs]
    assert stats.kstest(means, "uniform").pvalue > 0.001


def test_a_disagreement_is_marked_and_warned_of():
    tests = [{"figure": "spreading", "case": "scout", "quantity": "msd", "p": p} for p in (0.006, 0.004)]
    with pytest.warns(hw.HoneywalkWarning, match="disagrees"):
        rows = judged(tests)
    assert [(row["p_bonferroni"], row["agrees"]) for row in rows] == [(0.012, "yes"), (0.008, "no")]
    assert largest_z([6, 6], [0, 0], [6, 6.001])["p"] == 0


def test_a_seed_repeats_and_another_differs():
    first, again, other = (hw.simulate_search(ARENA, GROUPS, PATCHES, n_runs=500, seed=s) for s in (1, 1, 2))
    assert np.array_equal(first.counts, again.counts)
    assert not np.array_equal(first.counts, other.counts)


def test_a_start_on_food_and_food_out_of_reach():
    assert hw.simulate_search(ARENA, [(SCOUT, 7, 1)], PATCHES, n_runs=9, seed=1).mean == 0
    assert hw.simulate_search(ARENA, [(SCOUT, 7, 1)], PATCHES, rho=1, n_runs=9, seed=1).mean == 1
    stuck = hw.simulate_search(
        ARENA, [(hw.Walker(0, 0, 1, 0), 0, 2)], PATCHES, n_runs=9, seed=1, max_steps=50
    )
    assert stuck.unfinished == 9
    with pytest.raises(hw.InputError, match="Raise max_steps"):
        _ = stuck.mean


def test_memory_does_not_grow_with_the_runs(monkeypatch):
    monkeypatch.setattr(simulation, "BATCH_WALKERS", 2**14)

    def peak(n_runs):
        tracemalloc.start()
        hw.simulate_search(ARENA, GROUPS, PATCHES, n_runs=n_runs, seed=1)
        hw.simulate_spreading(SCOUT, [20], 50, n_runs=n_runs, seed=1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(150_000) < 1.2 * peak(15_000)


@pytest.mark.parametrize(("walker", "last", "n_runs"), [(CHIRAL, 30, 100_000), (SCOUT, 1000, 4000)])
def test_spreading(walker, last, n_runs):
    times = [last, 0, 1, 2, last // 2]
    runs = hw.simulate_spreading(walker, times, 30, n_runs=n_runs, seed=5)
    for name, more in (("msd_cells", ()), ("msd_mm2", (30,)), ("distinct_sites", ())):
        means, errors, expected = (
            getattr(runs, name),
            getattr(runs, f"{name}_se"),
            getattr(hw, name)(walker, times, *more),
        )
        assert largest_z(means, errors, expected)["p"] > 0.001
        assert largest_z(means, errors, expected * (1 + 0.1 * (expected > 1)))["p"] < 0.001
