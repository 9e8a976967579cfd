"""What is planned, in which roles, and how the answer is read off the power curves."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest

import honeywalk as hw
from honeywalk.design import power
from honeywalk.design.setting import Design
from honeywalk.model.likelihood import Likelihood
from honeywalk.model.trial import Trial
from honeywalk.names import STRATEGIES
from honeywalk.study.types import Patch
from made import small_model
from tabled import numbers, sources, trial

MODEL = small_model(rho=0.6, recruit=hw.Walker(0.4, 0.3, 0.1, 0.2))
ARENA, NEST = MODEL.maze.arena, MODEL.maze.nest
A, B = ARENA.nearest((130, 250)), ARENA.nearest((476, 250))
PATCHES = [Patch("a", [A]), Patch("b", [B])]
ROLES = ("scout", "recruit")


def colony(role, start, targets, rho=0.6):
    return hw.first_of([(hw.capture(ARENA, MODEL.walkers[role], start, targets, rho), 3)])


def order_of(patches, end):
    return power.Order(MODEL, Trial("e", patches, 3, "given"), ROLES, end)


def test_each_leg_is_walked_in_its_own_role():
    order, steps = order_of(PATCHES, 150), np.arange(151)
    home, out, on = colony("scout", A, [NEST], 1), colony("recruit", NEST, [B]), colony("recruit", A, [B])
    assert order.t1 == colony("scout", NEST, [A]).mode
    assert [order.t2[name] - order.t1 for name in STRATEGIES] == [home.mode + out.mode, on.mode]
    assert order.wait["patch_to_patch"] == pytest.approx(on.pmf(steps))
    assert order.wait["nest_to_patch"] == pytest.approx(np.convolve(home.pmf(steps), out.pmf(steps))[:151])
    assert order.first + order_of(PATCHES[::-1], 150).first == pytest.approx(
        colony("scout", NEST, [A, B]).pmf(steps)
    )


@pytest.mark.parametrize(("end", "wait", "censored"), [(100, 60, False), (99, 59, True)])
def test_the_evidence_of_a_trial_is_its_likelihood_ratio(end, wait, censored):
    """Captures at 40 and 100."""

    class Draws:
        def choice(self, *_, **__):
            return np.array([40])

        def random(self, n):
            return np.full(n, order.wait["patch_to_patch"][:61].sum() - 1e-9)

    order, likelihood = order_of(PATCHES, end), Likelihood(MODEL, Trial("e", PATCHES, 3, "given"))
    other, truth = (likelihood.of_second(name, *ROLES, wait, censored) for name in STRATEGIES)
    l2, log_ratio = order.evidence("patch_to_patch", 1, Draws())[:, 0]
    assert (np.isnan(l2), log_ratio) == (censored, pytest.approx(truth - other))


def test_a_trial_with_no_capture_gives_no_evidence():
    orders = [order_of(PATCHES, 70), order_of(PATCHES[::-1], 70)] * 2
    for order in orders:
        order.evidence = lambda truth, n, rng: np.ones((2, n))
    l2, log_ratio = power.draw_evidence(orders, "patch_to_patch", 4000, np.random.default_rng(0))
    assert np.array_equal(np.isnan(l2), log_ratio == 0)
    chance = float(colony("scout", NEST, [A, B]).survival(70))
    assert 0.1 < chance < 0.9
    assert binomtest(int(np.isnan(l2).sum()), 4000, chance).pvalue > 0.01


def test_the_trials_needed_are_the_fewest_with_enough_power():
    rows = [("a", "likelihood", n, chance, 0) for n, chance in ((1, 0.79), (2, 0.8), (3, 0.9))]
    rows += [("a", "wilcoxon", n, n / 100, n / 50) for n in (1, 2, 30)]
    enough, never = power.trials_needed(pd.DataFrame(rows, columns=power.COLUMNS)).itertuples()
    assert (enough.n_trials, enough.note) == (2, "")
    assert (np.isnan(never.n_trials), numbers(never.note)) == (True, [30, 30, 60])


@pytest.mark.parametrize(("wanted", "n_ants", "source"), [(None, 4, "assumed"), (7, 7, "given")])
def test_the_plan_repeats_the_studys_pairs_of_patches(tmp_path, wanted, n_ants, source):
    trials = [
        trial(5, name="one", n_ants=2),
        trial(5, 6, name="two", n_ants=4, n_source="estimated"),
        trial(5, 6, 7, name="three", n_ants=9, n_source="given"),
    ]
    plan = {"n_ants": wanted, "duration_s": 1800, "n_studies": 50}
    plan |= {"first_role": "recruit", "second_role": "scout"}
    design = Design.of(sources(tmp_path, trials, {"design": plan}, rho=[{"rho": 0.6, "source": "given"}]))
    assert [(own.name, len(own.patches), own.n_ants) for own in design.layouts] == [
        ("two", 2, n_ants),
        ("three", 2, n_ants),
    ]
    assert (design.roles, design.by_arrival) == (("recruit", "scout"), False)
    assert numbers(design.caveats) == [n_ants, 30]
    assert source in design.caveats
    assert "simulated" in design.caveats
