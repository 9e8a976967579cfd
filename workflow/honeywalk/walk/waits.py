"""How long a visit lasts, as a discrete phase-type distribution.

A visit passes through a series of hidden phases. It may enter at any phase, and it ends on leaving the last.
Every wait made of phases that are never returned to has this form (Cumani 1982; Bobbio et al. 2003 for
discrete steps).
"""

from dataclasses import dataclass

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.walk.turns import Effect, Options, chances

TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Waits:
    """The distribution of the wait before each move.

    `advance` is each phase's chance per step of passing on, and `effects` say which phase a visit enters.
    With no phases the wait is geometric (memoryless), and `effects` share each step between staying and
    leaving. With no effects either, every visit lasts one step.
    """

    advance: tuple[float, ...] = ()
    effects: tuple[Effect, ...] = ()

    @property
    def n_phases(self) -> int:
        return len(self.advance) or 1

    def law(self, options: Options) -> tuple[FloatArray, FloatArray]:
        """For each option (rows) and phase, the chance of entering that phase and of passing on from it."""
        if not self.effects:
            return np.ones((len(options), 1)), np.ones((len(options), 1))
        n = len(self.advance) or 2
        shares = chances(self.effects, *by_phase(options, n)).reshape(-1, n)
        if self.advance:
            return shares, np.broadcast_to(self.advance, shares.shape)
        return np.ones((len(options), 1)), shares[:, 1:]

    def chance_of(self, options: Options, rows: IntArray, steps: IntArray, longer: BoolArray) -> FloatArray:
        """The chance that a visit left by the option in `rows` lasts `steps` (or more, where `longer`)."""
        entry, advance = self.law(options)
        if not self.advance:
            leaving = advance[rows, 0]
            return np.maximum(np.where(longer, 1, leaving) * (1 - leaving) ** (steps - ~longer), TINY)
        kinds, kind = np.unique(2 * steps + longer, return_inverse=True)
        from_phase = phase_type_chances(np.array([self.advance]), kinds // 2, kinds % 2 == 1)[0]
        return np.einsum("ik,ik->i", entry[rows], from_phase[kind])

    def mean_steps(self, options: Options) -> FloatArray:
        entry, advance = self.law(options)
        return (np.cumsum(entry, axis=1) / advance).sum(axis=1)


def by_phase(options: Options, n_phases: int) -> tuple[dict[str, IntArray], IntArray]:
    """Repeat each option once for each phase. Returns the facts of these rows, and each row's option."""
    group, phase = np.divmod(np.arange(len(options) * n_phases), n_phases)
    facts = {name: values[group] for name, values in options.facts.items()}
    return facts | {"phase": phase, "brisk": 2 * phase // n_phases}, group


def phase_type_chances(advance: FloatArray, steps: IntArray, longer: BoolArray) -> FloatArray:
    """The chance of a wait of exactly `steps` or, where `longer`, of more than that.

    Each row of `advance` is one phase-type distribution. The result is indexed [distribution, wait, phase
    entered].
    """
    n_distributions, n_phases = advance.shape
    phase = np.arange(n_phases)
    power = np.zeros((n_distributions, n_phases, n_phases))
    power[:, phase, phase], power[:, phase[1:], phase[:-1]] = 1 - advance, advance[:, :-1]
    result = np.where(longer[:, None], 1.0, (phase == n_phases - 1) * advance[:, None, -1:])
    left = steps - ~longer
    while left.any():
        rows = np.flatnonzero(left & 1)
        result[:, rows] = result[:, rows] @ power
        power, left = power @ power, left >> 1
    return np.maximum(result, TINY)
