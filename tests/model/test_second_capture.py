"""The wait for the second capture, against plain sums over what each ant may do."""

import math

import numpy as np
import pytest
from scipy import stats

import honeywalk as hw
from honeywalk.model.colony import ListedColony, Remaining, Searcher
from honeywalk.model.searches import Search
from honeywalk.model.second_capture import Curve, Delay, KeepSearching, steps_between_captures
from honeywalk.model.trial import Trial
from honeywalk.study.types import Patch
from made import small_model

MODEL = small_model(0.6, scout=hw.Walker(0.4, 0.3, 0.1, 0.2))
FIRST, N_STEPS = 8, 20
NEAR = np.argsort(MODEL.maze.hops_from_nest, kind="stable")[3:6].tolist()
PATCHES = [Patch(str(j), [j], time_s) for j, time_s in zip(NEAR, (FIRST, None, None), strict=True)]
SEARCH, TRIAL = Search(MODEL, [MODEL.maze.nest], PATCHES), Trial("1", PATCHES, 3, "given")
ANTS = [Searcher("scout", -3), Searcher("scout", 2, 14), Searcher("scout", 4)]


def outcomes(ant):
    """The chance of taking each patch (rows) at each step, with what is left over in a last column."""
    steps = np.arange(N_STEPS + 1)
    chances = SEARCH.race("scout", in_turn=True).pmf(steps - ant.first) * (steps <= ant.last)
    if ant.first < 0:
        chances = chances * (steps > 0) / SEARCH.race("scout").any.survival(-ant.first)
    return np.column_stack([chances, [1 - chances.sum(), 0, 0]])


@pytest.mark.parametrize("recruits", [None, ListedColony.fixed("scout", 2)])
def test_the_others_search_on_from_where_they_are(recruits):
    chance = np.einsum("i,j,k->ijk", *(outcomes(ant).ravel() for ant in ANTS))
    patch, step = np.divmod(np.indices(chance.shape), N_STEPS + 2)
    next_step = np.where(patch > 0, step, math.inf).min(axis=0)
    chance *= (step.min(axis=0) == FIRST) & (next_step > FIRST)
    takers = (patch > 0) & (step == next_step)
    share = (takers & (patch == 1)).sum(axis=0) / np.maximum(takers.sum(axis=0), 1)
    wait = KeepSearching(ListedColony(dict.fromkeys(ANTS, 1)), SEARCH, TRIAL, recruits)
    alone = outcomes(Searcher("scout"))[1:].sum(axis=0).cumsum()
    for n in (1, 4, 6, 7, 11):
        spared = (1 - alone[n]) ** 2 if recruits else 1
        wanted = spared * chance[next_step > FIRST + n].sum() / chance.sum()
        assert math.exp(wait.log_survival(n)) == pytest.approx(wanted)
        if not recruits:
            # Ties between the patches are shared in proportion to their hazards, which is not quite exact.
            wanted = (chance * share)[next_step == FIRST + n].sum() / chance.sum()
            assert math.exp(wait.log_won(n)) == pytest.approx(wanted, rel=0.02)
    assert (wait.log_survival(0), wait.log_won(0)) == (0, -math.inf)


def test_the_first_capture_is_that_of_the_earliest_ant():
    colony, steps = ListedColony(dict.fromkeys(ANTS, 1)), np.arange(1, N_STEPS)
    survival = np.prod([1 - outcomes(ant).sum(axis=0).cumsum() for ant in ANTS], axis=0)
    assert np.exp(colony.log_survival(SEARCH, steps)) == pytest.approx(survival[steps])
    assert np.exp(colony.log_wins(SEARCH, steps)).sum(axis=0) == pytest.approx(-np.diff(survival)[steps - 1])


def test_the_weights_of_independent_ants_multiply():
    ants = [Remaining(np.log([weight]), np.ones(1), *np.zeros((5, 1, 1))) for weight in (0.5, 0.2)]
    assert np.exp(ants[0].together_with(ants[1]).log_weight) == pytest.approx([0.1])


def test_a_gamma_delay_is_rounded_down_to_whole_steps():
    delay, time = Delay.gamma(12, 3), stats.gamma(3, scale=4)
    assert np.exp(delay.log_pmf.up_to(30)) == pytest.approx(np.diff(time.cdf(np.arange(32))))
    assert delay.log_survival(7) == pytest.approx(time.logsf(8))


def test_a_curve_keeps_its_values_as_it_grows():
    curve = Curve(np.square)
    assert [curve.up_to(n).tolist() for n in (1, 3, 2)] == [[0, 1], [0, 1, 4, 9], [0, 1, 4]]


@pytest.mark.parametrize(
    ("times_s", "duration_s", "wait"),
    [
        ((8, 20), None, 12),
        ((8, None), 30, 22),
        ((8, None), None, None),
        ((None, None), 30, None),
        ((8,), 30, None),
    ],
)
def test_a_wait_is_scored_only_after_a_first_capture_and_up_to_a_known_end(times_s, duration_s, wait):
    patches = [Patch(str(j), [j], time_s) for j, time_s in enumerate(times_s)]
    assert steps_between_captures(Trial("1", patches, 1, "given", duration_s=duration_s), 1) == wait
