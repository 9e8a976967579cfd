import numpy as np
import pandas as pd
import pytest

from grouped import SHARES, walked
from honeywalk.errors import HoneywalkWarning
from honeywalk.estimate.rho import estimate_rho, over_colonies
from honeywalk.estimate.selection import ModelSelection
from honeywalk.estimate.stays import Stays
from honeywalk.estimate.turning import pooled_turning
from honeywalk.model.trial import Trial
from honeywalk.model.walks.fitted import FittedWalkModel
from honeywalk.names import COUNTS
from honeywalk.stats.resampling import jackknife_shares
from honeywalk.study.types import Patch
from honeywalk.tracks.visits import checked_visits
from honeywalk.uncertainty.first_capture import ParameterError, time_intervals
from honeywalk.walk.turns import Bearings
from made import small_maze, small_model


@pytest.mark.parametrize("n", [2, 3, 5])
def test_intervals_cover_where_colonies_differ(n):
    rng, covered = np.random.default_rng(n), []
    for _ in range(300):
        counts = rng.multinomial(rng.integers(500, 3000, n), rng.dirichlet(200 * SHARES, n))
        low, high = jackknife_shares(counts, rng)[0]
        tries = rng.integers(20, 80, n)
        won = rng.binomial(tries, rng.beta(8, 2, n))
        rho = over_colonies(
            estimate_rho(won.sum(), tries.sum(), None, 1), list(zip("abcde", won, tries, strict=False))
        )
        covered.append([((low < SHARES) & (high > SHARES)).mean(), rho.rho_low < 0.8 < rho.rho_high])
    assert (np.mean(covered, axis=0) > 0.91).all()
    assert np.mean(covered, axis=0)[0] < 0.98


def test_tracks_are_resampled_only_where_there_are_not_two_colonies():
    rng = np.random.default_rng(0)
    counts = rng.multinomial(100, np.repeat(rng.dirichlet(50 * SHARES, 3), 50, axis=0))
    tracks = pd.DataFrame(counts, columns=COUNTS).assign(role="scout", experiment=np.repeat([*"123"], 50))
    unnamed, one, three = (
        pooled_turning(tracks, {}, 0, ["scout"], dict(zip("123", colonies, strict=False)))[0].iloc[0]
        for colonies in ("", "aaa", "abc")
    )
    assert one.drop("note").equals(unnamed.drop("note"))
    assert "one colony" in one["note"]
    assert three["c"] == unnamed["c"]
    assert three["c_high"] - three["c_low"] > 3 * (unnamed["c_high"] - unnamed["c_low"])


def test_the_colonies_rho_reaches_the_first_capture():
    pooled, model = estimate_rho(150, 300, None, 1), small_model(0.5)
    apart = over_colonies(pooled, [("a", 10, 100), ("b", 50, 100), ("c", 90, 100)])
    trial, walkers = Trial("1", [Patch("food", [30])], 1, "given"), [model.walkers["scout"]] * 5
    rows = [
        time_intervals(model, trial, "scout", ParameterError(walkers, rho), np.random.default_rng(0))
        for rho in (pooled, apart)
    ]
    narrow, wide = (row.mean_high_s - row.mean_low_s for row in rows)
    assert wide > 5 * narrow
    with pytest.warns(HoneywalkWarning, match="one colony"):
        assert over_colonies(pooled, [("a", 150, 300), ("b", 0, 0)]) == pooled


def test_the_walks_draws_resample_even_two_unequal_colonies():
    maze, rng = small_maze(4, 3), np.random.default_rng(0)
    visits = pd.concat(
        walked(maze.arena, maze.nest, rng, n, home=home).assign(colony=n).drop(columns="time_s")
        for n, home in ((4000, 0), (800, 0.8))
    )
    choice = ModelSelection(
        Stays.of(checked_visits(visits, maze.arena), Bearings(maze.arena, maze.nest)), ["home"]
    )
    replicates = FittedWalkModel.saved_estimator(choice).replicates(choice, 10, rng, by_colony=True)
    pulls = [walk.home_pull for walk in replicates]
    assert np.std(pulls) > 0.4
