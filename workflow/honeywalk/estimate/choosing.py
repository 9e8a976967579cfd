"""Which terms the animals need, by cross-validation; and `hw.fit_walk`."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError, warn
from honeywalk.estimate.fitting import Evidence, Fitter
from honeywalk.estimate.folds import deal, independent_units
from honeywalk.estimate.forms import Form, forms_for
from honeywalk.estimate.stays import Stays
from honeywalk.lattice.ports import MIRROR, Lattice
from honeywalk.names import count
from honeywalk.tracks.visits import checked_visits
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.turns import Bearings

if TYPE_CHECKING:
    import pandas as pd

N_FOLDS = 5
FEWEST_CHOICES = 100
# A term that is shrunk to nearly nothing has nearly no standard error either, so it must gain at least this.
LEAST_GAIN = 3.0


def fit_walk(
    visits: "pd.DataFrame",
    arena: Lattice,
    nest: int | None = None,
    step_s: float | None = None,
    terms: Iterable[str] | None = None,
) -> FittedWalk:
    """The simplest walk that predicts held-out animals about as well as the best, or the one with these
    `terms`.

    `visits` has `ant`, `junction` and perhaps `time_s`, as from `hw.visits`; without times a step is a move.
    Whole ants are held out, or whole colonies if there is a column `colony`. By default few visits last under
    `step_s`.
    """
    _check_corridors(arena)
    if nest is not None:
        if np.size(nest) != 1:
            raise InputError(f"nest is {nest!r}. Give one junction.")
        nest = int(arena.junctions(nest, "nest")[0])
    walk = Choice(Stays.of(checked_visits(visits, arena), Bearings(arena, nest), step_s), terms).walk
    if walk.note:
        warn(walk.note)
    return walk


def _check_corridors(arena: Lattice) -> None:
    if not isinstance(arena, Lattice):
        raise InputError(f"arena is a {type(arena).__name__}. Give the visits first, and then an hw.Arena.")
    behind = np.sort(arena.neighbours, axis=1)
    twice = np.argwhere((behind[:, 1:] == behind[:, :-1]) & (behind[:, 1:] != MIRROR))
    if len(twice):
        junction, port = twice[0]
        raise InputError(
            f"arena: two corridors lead from junction {junction} to {behind[junction, port]}, and visits "
            "cannot tell which was taken. Fit in a larger torus."
        )


class Choice:
    """The forms that these visits allow, each scored on visits that its fit has not seen."""

    def __init__(self, stays: Stays, terms: Iterable[str] | None = None) -> None:
        self.stays, self.evidence, self.forced = stays, Evidence(stays), terms is not None
        self.forms = forms_for(terms, stays.timed, stays.bearings.nest is not None)
        self.n_choices = int(stays.choices.sum())
        self.enough = self.n_choices >= FEWEST_CHOICES
        self.unit = independent_units(stays.unit, stays.scored.astype(float))
        self.fold = deal(self.unit, stays.scored.astype(float), N_FOLDS)
        self.whole = Fitter(self.evidence, np.ones(len(stays)))
        self._scores: dict[Form, FloatArray] = {}
        self._parts: dict[object, FloatArray] = {}

    @cached_property
    def form(self) -> Form:
        """The simplest within one standard error of its paired difference from the best."""
        if not self.enough or len(self.forms) == 1:
            return self.forms[0] if self.forced and self.stays.scored.any() else Form()
        sizes = np.bincount(self.unit, self.stays.scored)
        n_units, best = np.count_nonzero(sizes), self.scores(self.best)

        def near_enough(form: Form) -> bool:
            behind = best - self.scores(form)
            scatter = np.square(behind - sizes * behind.sum() / sizes.sum()).sum()
            return behind.sum() <= max(math.sqrt(scatter * n_units / (n_units - 1)), LEAST_GAIN)

        return min(
            filter(near_enough, self.forms),
            key=lambda own: (len(own.terms), own.memory, -self.scores(own).sum()),
        )

    @cached_property
    def best(self) -> Form:
        return max(self.forms, key=lambda form: self.scores(form).sum())

    @cached_property
    def walk(self) -> FittedWalk:
        note = ""
        if not self.enough:
            which = "these terms are untested" if self.form.terms else "this is the plainest walk"
            note = (
                f"Too little data: the visits hold {count(self.n_choices, 'choice')} of corridor, "
                f"and {FEWEST_CHOICES} are needed to choose terms. So {which}, and its times are rough."
            )
        return self.whole.walk(self.form, note)

    @cached_property
    def folds(self) -> list[tuple[Fitter, IntArray]]:
        """For each fold, a fit without it, and the numbers of its ways."""
        fold_of_way = self.fold[self.evidence.ways(0).visit]
        return [
            (Fitter(self.evidence, (self.fold != fold).astype(float)), np.flatnonzero(fold_of_way == fold))
            for fold in np.unique(fold_of_way)
        ]

    def scores(self, form: Form) -> FloatArray:
        """Each unit's held-out log-likelihood."""
        if form not in self._scores:
            chance = self._chances(form, "turning") * self._chances(form, "waits")
            by_visit = np.bincount(self.evidence.ways(0).visit, chance, len(self.stays))
            self._scores[form] = np.bincount(
                self.unit, np.log(np.where(self.stays.scored, by_visit, 1))
            ).astype(float)
        return self._scores[form]

    def _chances(self, form: Form, part: str) -> FloatArray:
        """Of each way's corridor, or of its wait."""
        key = form.turning_effects if part == "turning" else form.wait_effects
        if key not in self._parts:
            chance = self._parts[key] = np.ones(len(self.evidence.ways(0).visit))
            for fitter, own in self.folds:
                walk = fitter.walk(form)
                if part == "turning":
                    chance[own] = self.evidence.exit_chances(walk, own)
                else:
                    chance[own] = self.evidence.wait_chances(walk.waits, own)
        return self._parts[key]
