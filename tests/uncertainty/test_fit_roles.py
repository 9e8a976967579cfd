"""Giving roles by distance selects on how tracks went, which is no fault of the walk."""

import numpy as np
import pytest
from scipy.stats import binom

from honeywalk import Walker
from honeywalk.uncertainty.step_checks import judge
from honeywalk.uncertainty.step_counts import StepCounts
from sorted_ants import CHANCES, MAZE, from_nest, misfits, studies


@pytest.mark.parametrize(("n_tracks", "n_steps", "given"), [(60, 150, None), (300, 60, CHANCES)])
def test_one_true_walker_is_not_rejected_for_its_roles(n_tracks, n_steps, given):
    found = list(studies(from_nest(12 * n_tracks, n_steps, np.random.default_rng(0)), n_tracks, given))
    assert sum(bool(misfits(own, alone=True)) for own in found) >= 6
    assert sum(bool(misfits(own)) for own in found) <= binom.ppf(0.95, 12, 0.04)


def test_a_misfit_of_one_role_is_found_and_laid_to_that_role():
    """Ants that keep to one hand circle near the nest."""
    rng = np.random.default_rng(0)
    hands = [from_nest(30, 200, rng, [r, 0.23 - r, 0.04, 0.73]) for r in (0.003, 0.227)]
    walks = np.vstack([*hands, from_nest(40, 200, rng, [0.115, 0.115, 0.04, 0.73])])
    (tallies,) = studies(walks, 100, recruit_share=0.65)
    assert misfits(tallies) >= {("recruit", "displacement"), ("recruit", "successive_turns")}
    assert ("scout", "displacement") not in misfits(tallies)


@pytest.mark.parametrize(
    ("scouts", "effect", "verdict"),
    [(100, -0.4, "misfit"), (110, -0.3, "misfit"), (130, -0.1, "no misfit"), (140, -0.4, "no misfit")],
)
def test_only_what_the_other_role_does_not_cancel_counts(scouts, effect, verdict):
    tallies = {role: StepCounts(MAZE.arena, Walker(*CHANCES)) for role in ("scout", "recruit")}
    for own, mean in zip(tallies.values(), (scouts, 60), strict=True):
        own.counts[1] = 1
        own.spreads[2] = [np.array([(10, mean + noise, 100) for noise in (-1, 1) * 500])]
    rows = judge(tallies, {"time_step_s": 1, "seed": 0})[0]
    scout, recruit = (row for row in rows if row.check == "displacement")
    assert (scout.verdict, recruit.verdict, recruit.effect) == ("no misfit", verdict, pytest.approx(effect))
