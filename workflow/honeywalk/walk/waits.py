"""How long a visit lasts: a ladder of hidden phases, entered on any rung and left from the last.

Every wait made of phases that are never returned to has this form (Cumani 1982; Bobbio et al. 2003 for
steps).
"""

from dataclasses import dataclass

import numpy as np

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.walk.effects import Effect, chances
from honeywalk.walk.turns import Options

TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Waits:
    """`advance` is each phase's chance per step of passing on, and `effects` say which phase a visit enters.

    With no phases the wait is memoryless, and `effects` share each step between staying and leaving. With no
    effects either, every visit lasts one step.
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
        """That a visit left by the option in `rows` lasts `steps` or, where `longer`, more than that."""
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
    """The facts and the group of a row for each option and phase."""
    group, phase = np.divmod(np.arange(len(options) * n_phases), n_phases)
    facts = {name: values[group] for name, values in options.facts.items()}
    return facts | {"phase": phase, "brisk": 2 * phase // n_phases}, group


def phase_type_chances(advance: FloatArray, steps: IntArray, longer: BoolArray) -> FloatArray:
    """[ladder, wait, phase]: the chance, on entering that phase, of a wait of `steps`, or a `longer` one."""
    n_ladders, n_phases = advance.shape
    phase = np.arange(n_phases)
    power = np.zeros((n_ladders, n_phases, n_phases))
    power[:, phase, phase], power[:, phase[1:], phase[:-1]] = 1 - advance, advance[:, :-1]
    result = np.where(longer[:, None], 1.0, (phase == n_phases - 1) * advance[:, None, -1:])
    left = steps - ~longer
    while left.any():
        rows = np.flatnonzero(left & 1)
        result[:, rows] = result[:, rows] @ power
        power, left = power @ power, left >> 1
    return np.maximum(result, TINY)
