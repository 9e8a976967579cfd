from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import beta

from honeywalk import capture, first_of
from honeywalk.estimate.rho import estimate_rho
from honeywalk.model.trial import Trial
from honeywalk.model.walks.paper import PaperWalkModel
from honeywalk.study.types import Patch
from honeywalk.tables import Chances, Turning
from honeywalk.uncertainty.first_capture import ParameterError, predict_first_captures, time_intervals
from honeywalk.walk.walker import Walker
from made import small_model

TRIAL = Trial("e", [Patch("a", [60])], 3, "given")


@pytest.mark.parametrize(
    ("by_arrival", "expected"), [(False, ["rho", "turning and rho"]), (True, ["", "turning"])]
)
def test_an_interval_says_what_varied_for_the_first_capture(by_arrival, expected):
    trial = Trial(
        "e",
        [Patch("a", [60], by_arrival=by_arrival), Patch("b", [40], by_arrival=not by_arrival)],
        3,
        "given",
    )
    turning = [
        Turning(role, 0.4, 0.3, 0.1, 0.2, *[None] * 5, source)
        for role, source in (("scout", "given"), ("recruit", "estimated"))
    ]
    draws = [Chances("recruit", 0.4, 0.3, 0.1, 0.2)]
    results = SimpleNamespace(
        roles=("scout", "recruit"),
        turning=turning,
        turning_draws=draws,
        walk_scores=[],
        view_edge=[],
        rho=[estimate_rho(8, 10, None, 1)],
        settings={"seed": 0},
        model=lambda walk, roles: small_model(),
    )
    rows = predict_first_captures(results, PaperWalkModel(results), [trial])
    assert [row.interval_from for row in rows] == expected


def intervals(model, walkers, rho):
    parameters = PaperWalkModel.smooth_parameters(walkers) if walkers else None
    error = ParameterError(walkers, rho, parameters, PaperWalkModel.interval_from)
    return time_intervals(model, TRIAL, "scout", error, np.random.default_rng(0))


def test_given_values_get_no_interval():
    row = intervals(small_model(), None, estimate_rho(1, 2, 0.82, 1))
    assert np.isnan([value for key, value in vars(row).items() if key.endswith("_s")]).all()


def mean_s(walker, rho):
    maze = small_model().maze
    return first_of([(capture(maze.arena, walker, maze.nest, [60], rho), 3)]).mean


def test_an_interval_for_rho_alone_maps_to_its_ends():
    rho, scout = estimate_rho(8, 10, None, 1), small_model().walkers["scout"]
    row = intervals(small_model(0.8), None, rho)
    assert (row.mean_low_s, row.mean_high_s) == pytest.approx(
        [mean_s(scout, getattr(rho, key)) for key in ("rho_high", "rho_low")]
    )


def test_rho_widens_the_interval_of_an_estimated_walker():
    """With 39 draws of one walker, the bounds are those of ρ's outermost draws."""
    rho, scout = estimate_rho(8, 10, None, 1), small_model().walkers["scout"]
    row = intervals(small_model(0.8), [scout] * 39, rho)
    ends = beta.ppf([38.5 / 39, 0.5 / 39], 8.5, 2.5)
    assert (row.mean_low_s, row.mean_high_s) == pytest.approx([mean_s(scout, end) for end in ends])
    assert row.interval_from == "turning and rho"


def test_drawn_walkers_give_their_order_statistics():
    walkers = [
        Walker(0.4 * moving, 0.4 * moving, 0.2 * moving, 1 - moving) for moving in np.linspace(0.2, 0.3, 79)
    ]
    row = intervals(small_model(), walkers, estimate_rho(0, 0, 0.82, 1))
    assert (row.mean_low_s, row.mean_high_s) == pytest.approx([mean_s(walkers[i], 0.82) for i in (-2, 1)])
