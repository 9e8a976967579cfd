"""The switch from exact steps to a tail, which is a sum of exponentials made from the chain's slow modes.

The switch is made only once the tail's error is shown to be small.
"""

import math
from dataclasses import replace

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.errors import InputError
from honeywalk.passage.arnoldi import Arnoldi, Modes
from honeywalk.passage.chain import Chain
from honeywalk.passage.power_tail import PowerTail, successive
from honeywalk.passage.stepping import Stepper, step_limit
from honeywalk.passage.tail import FADED, Numbers, Tail

# Exact steps smooth the mass, so that fewer modes are needed. They pay for longer in a wider maze.
FEWEST_STEPS = 128
STEPS_PER_WIDTH = 2.9
LOG_ZERO = -750.0
LONGEST_BEAT, OFTEN_STAYS = 12, 0.1


def step_to_tail(stepper: Stepper, staged: bool = False) -> Tail | PowerTail | None:
    """Step until a tail passes its check, doubling the steps each time. None if the mass runs out first.

    A `staged` chain may have modes that decay alike, so a tail of matrix powers is tried as well.
    """
    chain, arnoldi = stepper.chain, None
    if chain.period == 0:
        stepper.advance_to(len(chain.start) + 1)
        return None
    periods = math.ceil(max(FEWEST_STEPS, STEPS_PER_WIDTH * math.sqrt(len(chain.start))) / chain.period)
    while periods * chain.period < step_limit(chain):
        stepper.advance_to(periods * chain.period)
        if chain.period == 1 and chain.resets is None and (beat := _beat(stepper)) > 1:
            stepper.chain = chain = replace(chain, beat=beat)
            periods, arnoldi = math.ceil(stepper.time / beat), None
            continue
        earlier, log_earlier, overlap = stepper.mass, stepper.log_left, math.ceil(periods / 4)
        stepper.advance_to((periods + overlap) * chain.period)
        tail = settled_tail(earlier, overlap, stepper, arnoldi)
        if tail is None:
            arnoldi = arnoldi or Arnoldi(chain)
            tail = checked_tail(arnoldi, earlier, overlap, stepper.log_left - log_earlier, stepper)
        if (
            tail is None
            and staged
            and arnoldi
            and (powers := power_tail(arnoldi, earlier, overlap, stepper.log_left - log_earlier, stepper))
        ):
            return powers
        if tail is not None or stepper.log_left < LOG_ZERO:
            return tail
        periods *= 2
    raise InputError(
        f"this search has neither ended nor settled after {stepper.time:,} steps, so it cannot be solved "
        "accurately. Round the walker's chances that are almost 0 or 1 to exactly 0 or 1, or raise rho. "
        "Give a fitted walk a longer step_s."
    )


def _beat(stepper: Stepper) -> int:
    """The number of steps after which the mass nearly repeats, or 1 if it does not.

    It nearly repeats for a walker that mostly circles or mostly turns back.
    """
    if stepper.chain.moves.diagonal().mean() > OFTEN_STAYS:
        return 1
    mass, changes = stepper.mass, []
    for _ in range(LONGEST_BEAT):
        mass = stepper.chain.step(mass)
        changes.append(np.abs(mass / (mass.sum() or 1) - stepper.mass).sum())
    beat = int(np.argmin(changes)) + 1
    return beat if changes[beat - 1] < changes[0] else 1


TOLERANCE = 1e-10
EPSILON = float(np.finfo(float).eps)
# The entries of a mode are accurate only next to its largest one.
FAINTEST_ON_FOOD = 1e-6
UNSEEN = 1e-10
# The roundings of the many moves in a slow mode's life mostly cancel, and exact steps would round as often.
CHANCE_SUM = 0.03
TOO_SMALL = 1e-250
SLOWEST_MIXING = 100
# Powers of a matrix round once a period, which adds up to too much for a mode that decays more slowly.
SLOWEST_POWER = 5e-6


def checked_tail(
    arnoldi: Arnoldi, earlier: FloatArray, periods: int, log_drop: float, now: Stepper
) -> Tail | None:
    """The tail after `now`, from the mass some `periods` earlier, which has since fallen by e^log_drop."""
    for modes in arnoldi.modes(earlier):
        with np.errstate(all="ignore"):
            tail = _if_accurate(modes, arnoldi, periods, log_drop, now)
        if tail is not None:
            return tail
    return None


def _if_accurate(modes: Modes, arnoldi: Arnoldi, periods: int, log_drop: float, now: Stepper) -> Tail | None:
    """The tail that these modes give, or None if its error may be too large.

    A step never enlarges an error in total mass, so no later S is wrong by more than `error` below.
    """
    rates = _log_of_one_minus(modes.losses)
    order = np.argsort(-rates.real)
    rates, slowest = rates[order], modes.shapes[order[0]].real @ modes.basis
    if rates[0].imag != 0 or not _seen_on_food(now.chain, slowest):
        return None
    found, rates[0] = rates[0].real, _decay_rate(now.chain, slowest)
    if not (rates.real < 0).all() or (rates[1:].real >= rates[0].real).any():
        return None
    if not abs(found - rates[0]) <= TOLERANCE * abs(found) + 100 * EPSILON * arnoldi.pace:
        return None

    factors = np.exp(periods * rates - log_drop)
    shapes = modes.shapes[order] * factors[:, None]
    mismatch = np.abs(shapes.sum(axis=0).real @ modes.basis - now.mass).sum()
    sizes = np.linalg.norm(shapes, axis=1) * math.sqrt(len(now.mass))
    rounding = EPSILON * sizes[1:] @ (1 - CHANCE_SUM * arnoldi.pace / np.expm1(rates[1:].real))
    error = mismatch + _absolute_sum(modes.strays[order] * factors, rates) + rounding
    # In the end only the slowest mode is left, so the error must be small next to that one too.
    if not error <= TOLERANCE * min(1, factors[0].real * slowest.sum()):
        return None
    # Behind a wall of food may lie a trace of mass, too small to see now, that will outlast all the rest.
    unseen = np.flatnonzero((slowest < UNSEEN * slowest.max()) & ((now.mass > 0) | (now.chain.period == 1)))
    if unseen.size and not arnoldi.empties_faster(unseen, -math.expm1(rates[0].real)):
        return None
    # Of two conjugate modes one is kept, and counted twice.
    side = modes.losses[order].imag
    shapes = (shapes * np.where(side > 0, 2, 1)[:, None])[side >= 0]
    left, taken = _through_a_period(now.chain, modes.basis.T)
    return Tail(now.time + 1, now.log_left, rates[side >= 0], left @ shapes.T, taken @ shapes.T)


def power_tail(
    arnoldi: Arnoldi, earlier: FloatArray, periods: int, log_drop: float, now: Stepper
) -> PowerTail | None:
    """The same as `checked_tail` with the same bound on the error, but without taking the modes apart."""
    for modes in arnoldi.modes(earlier):
        slowest = 1 - np.abs(1 - modes.losses).max()
        if not slowest > SLOWEST_POWER:
            continue
        inverse = np.linalg.inv(modes.hessenberg[:-1])
        matrix = (1 + modes.shift) * np.eye(len(inverse)) - inverse
        vector = np.linalg.matrix_power(matrix, periods)[:, 0] * np.linalg.norm(earlier) * math.exp(-log_drop)
        side = math.ceil(math.sqrt(2 * FADED / slowest))
        fine = successive(matrix.T, modes.missed * modes.hessenberg[-1, -1] * inverse[-1], side)
        strays = fine.T @ successive(np.linalg.matrix_power(matrix, side), vector, side)
        if np.abs(vector @ modes.basis - now.mass).sum() + np.abs(strays).sum() <= TOLERANCE:
            left, taken = _through_a_period(now.chain, modes.basis.T)
            return PowerTail(
                now.time + 1, now.log_left, matrix, vector, np.vstack([left[None], taken]), modes.basis
            )
    return None


def _absolute_sum(amounts: Numbers, rates: Numbers) -> float:
    """A bound on the sum over all k of |Σ amounts exp(k rates)|: Cauchy–Schwarz on spans that double."""
    first = 2.0 ** np.arange(math.ceil(math.log2(2 - FADED / rates[0].real)) + 1) - 1
    terms = amounts * np.exp(np.outer(first, rates))
    # In the orthonormal Takenaka–Malmquist basis the terms cancel before they are squared, not after.
    poles, overlaps = np.exp(rates), -np.expm1(rates[:, None] + rates.conj())
    blaschke = np.cumprod((poles[:, None] - poles) / overlaps, axis=1)
    basis = np.sqrt(overlaps.diagonal().real) / overlaps
    basis[:, 1:] *= blaschke[:, :-1]
    return float(np.sqrt(first + 1) @ np.linalg.norm(terms @ basis, axis=1))


def settled_tail(earlier: FloatArray, steps: int, now: Stepper, arnoldi: Arnoldi | None) -> Tail | None:
    """A tail of one exponential, if every state's share of the mass, however small, has stopped changing.

    Resets or a pull to the nest can bring that about.
    """
    chain = now.chain
    if not np.allclose(now.mass, earlier, rtol=TOLERANCE / 10, atol=TOO_SMALL * TOLERANCE):
        return None
    # Shares that only drift too slowly to see are ruled out if all mass soon passes through one state.
    if chain.resets is None:
        others = np.setdiff1d(np.flatnonzero(now.mass), now.mass.argmax())
        if not arnoldi or not arnoldi.empties_faster(others, 1 / (SLOWEST_MIXING * steps)):
            return None
    elif steps * chain.resets.max() < 1:
        return None
    left, taken = _through_a_period(chain, now.mass[:, None])
    if taken.sum(axis=(1, 2))[chain.captures.any(axis=1)].min() < TOO_SMALL:
        if now.time < len(now.mass) or chain.resets is None:
            return None
        raise InputError(f"a target is found with a chance under {TOO_SMALL:g} a step. Lower reset.")
    return Tail(now.time + 1, now.log_left, np.array([_decay_rate(chain, now.mass)]), left, taken)


def _through_a_period(chain: Chain, masses: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The mass left after each step, and taken by each patch in it, for each column of `masses`."""
    left, taken = [], []
    for step in range(chain.period):
        # A chain that resets has period 1, so only `moves` is needed here.
        masses = chain.moves @ masses if step else masses
        taken.append(chain.captures[:, chain.food] @ masses[chain.food])
        left.append((1 - chain.captures.sum(axis=0)) @ masses)
    return np.array(left), np.stack(taken, axis=1)


def _decay_rate(chain: Chain, mode: FloatArray) -> float:
    """A mode's decay rate, found from the share of it that is captured.

    Unlike an eigenvalue next to 1, that share keeps its digits for a tiny ρ.
    """
    left, taken = _through_a_period(chain, mode[:, None] / mode.sum())
    return float(np.log1p(-taken.sum()) if taken.sum() < 0.5 else np.log(left[-1, 0]))


def _seen_on_food(chain: Chain, mode: FloatArray) -> bool:
    """Whether enough of a mode lies on the food to stand out from rounding.

    Frequent resets keep nearly all mass at home, and what reaches a patch is then lost in rounding.
    """
    taken = _through_a_period(chain, mode[:, None])[1].sum(axis=(1, 2))[chain.captures.any(axis=1)]
    faintest = taken.sum() if chain.resets is None else taken.min()
    return bool(faintest >= FAINTEST_ON_FOOD * chain.captures.max() * np.abs(mode).max())


def _log_of_one_minus(losses: Numbers) -> Numbers:
    """log(1 − losses). numpy's log1p would lose the digits of a small complex number."""
    log_size = np.log1p(np.maximum(np.abs(losses) ** 2 - 2 * losses.real, EPSILON - 1)) / 2
    return log_size + 1j * np.angle(1 - losses)
