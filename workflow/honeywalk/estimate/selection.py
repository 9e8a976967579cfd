"""Model selection for the fitted walk by cross-validation, and `hw.fit_walk`."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError, warn
from honeywalk.estimate.evidence import Evidence
from honeywalk.estimate.fitting import Fitter
from honeywalk.estimate.screening import hint_of_modes, lean_changes, leans_to_goal
from honeywalk.estimate.specs import ModelSpec, plainest, specs_for
from honeywalk.estimate.stays import Stays
from honeywalk.estimate.view import edge_rows, edge_warning
from honeywalk.lattice.ports import MIRROR, Lattice
from honeywalk.names import count
from honeywalk.stats.resampling import deal, independent_units
from honeywalk.tracks.visits import checked_visits
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.turns import Bearings

if TYPE_CHECKING:
    import pandas as pd

N_FOLDS = 5
FEWEST_CHOICES = 100
# A term that is shrunk to nearly nothing has nearly no standard error either, so a term must also gain at
# least this much log-likelihood.
LEAST_GAIN = 3.0


def fit_walk(
    visits: "pd.DataFrame",
    arena: Lattice,
    nest: int | None = None,
    step_s: float | None = None,
    terms: Iterable[str] | None = None,
    layouts: Mapping[str, Lattice] | None = None,
) -> FittedWalk:
    """Fit the simplest walk that predicts held-out animals about as well as the best one does.

    Whole animals are held out, or whole colonies if the visits name them. The manual's page on the fitted
    walk (docs/fitted-walk.md) describes the terms.

    Parameters
    ----------
    visits : pandas.DataFrame
        A row for each visit, with the columns `ant`, `junction` and perhaps `time_s` in seconds, as from
        `visits`. Without times, a step is one move. It may also have the columns `end_s`, `follows` and
        `colony`. The columns `goal` (a junction, or a tuple of them) and `practice` (the trial's number with
        that goal, from 1) allow the terms of those names.
    arena : Arena or SquareLattice
        The maze.
    nest : int, optional
        The junction of the nest, which the term `home` needs.
    step_s : float, optional
        The length of a step, in seconds. By default it is chosen so that few visits are shorter than one
        step.
    terms : list of str, optional
        The terms to fit, from "waits", "memory", "home", "place", "goal", "modes" and "practice". By default
        they are chosen by cross-validation. An empty list gives the plainest walk.
    layouts : dict of str to Arena, optional
        The layouts of a maze whose walls were moved between trials. The column `layout` then says which of
        them each track ran in, and `arena` must have all their corridors.

    Returns
    -------
    FittedWalk
        The walk, which serves as the `walker` of every function for passage times.

    Examples
    --------
    These simulated ants follow the paper's walk, so no further term is needed:

    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> visits = hw.simulate_visits(arena, scout, start=0, n_ants=5, n_steps=400, seed=1)
    >>> hw.fit_walk(visits, arena, nest=0)
    <FittedWalk with no terms, in steps of 1 s>
    """
    stays = checked_stays(visits, arena, nest, step_s, layouts)
    if stays.view.has_edge:
        warn(edge_warning(edge_rows(stays)))
    walk = ModelSelection(stays, terms).walk
    if walk.note:
        warn(walk.note)
    return walk


def checked_stays(
    visits: "pd.DataFrame",
    arena: Lattice,
    nest: int | None,
    step_s: float | None,
    layouts: Mapping[str, Lattice] | None,
) -> Stays:
    _check_corridors(arena)
    if nest is not None:
        if np.size(nest) != 1:
            raise InputError(f"nest is {nest!r}. Give one junction.")
        nest = int(arena.junctions(nest, "nest")[0])
    return Stays.of(checked_visits(visits, arena, layouts), Bearings(arena, nest), step_s)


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


class ModelSelection:
    """Cross-validates the models that these visits allow, and selects one."""

    # Terms that are not to be selected. They must be set before a model is asked for.
    barred: frozenset[str] = frozenset()

    def __init__(self, stays: Stays, terms: Iterable[str] | None = None) -> None:
        self.stays, self.evidence, self.forced = stays, Evidence(stays), terms is not None
        self._first, self.plain = specs_for(terms, stays), plainest(stays)
        self.n_choices = int(stays.choices.sum())
        self.enough = self.n_choices >= FEWEST_CHOICES
        self.unit = independent_units(stays.unit, stays.scored.astype(float))
        self.fold = deal(self.unit, stays.scored.astype(float), N_FOLDS)
        self.whole = Fitter(self.evidence, np.ones(len(stays)))
        self._scores: dict[ModelSpec, FloatArray] = {}
        self._tried: list[ModelSpec] = []
        self._parts: dict[object, FloatArray] = {}

    @property
    def specs(self) -> list[ModelSpec]:
        """The models that are tried on the way to `spec`."""
        return list(dict.fromkeys([*self._first, self.spec, *self._tried]))

    @cached_property
    def spec(self) -> ModelSpec:
        """The selected model.

        A goal, practice and modes are costly to fit, so each must first pass a score test. That test also
        keeps them from being invented, so they then need only gain on held-out units. A standard error from
        two or three units would often reject a clear lean.
        """
        if not self.enough or len(self._first) == 1:
            return self._first[0] if self.forced and self.stays.scored.any() else self.plain
        chosen = self._simplest(self._first)
        if self.forced:
            return chosen
        practised = len(np.unique(self.stays.stage[self.stays.scored])) > 1
        if self.stays.goal.any() and leans_to_goal(self.evidence, self.whole.walk(self.plain)):
            chosen = self._with_goal(chosen, practised)
        hinted = "modes" not in self.barred and hint_of_modes(self.evidence, self.whole.walk(chosen))[0]
        if hinted and self._gains(chosen, modes=True):
            chosen = replace(chosen, modes=True)
            if practised:
                chosen = self._simplest([chosen, self._try(chosen, practice=True)])
        return chosen

    def _with_goal(self, without: ModelSpec, practised: bool) -> ModelSpec:
        """The terms chosen `without` a goal may only have stood in for it, so each is tried again."""
        leaning = bare = self._try(self._try(self.plain, goal=True), waits=without.waits)
        for term in ("memory", "home", "place"):
            leaning = self._simplest([leaning, self._try(leaning, **{term: getattr(without, term)})])
        chosen = self._simplest([without, leaning])
        if not chosen.goal and not self._gains(chosen, goal=True):
            return chosen
        chosen = replace(chosen, goal=True)
        # The gain is that over the bare lean, because with few units the many effects of `place` drown it.
        if (
            practised
            and lean_changes(self.evidence, self.whole.walk(chosen))
            and self._gains(bare, practice=True)
        ):
            return self._try(chosen, practice=True)
        return chosen

    def _try(self, spec: ModelSpec, **terms: Any) -> ModelSpec:
        self._tried.append(replace(spec, **terms))
        return self._tried[-1]

    def _gains(self, spec: ModelSpec, **term: bool) -> bool:
        return bool((self.scores(self._try(spec, **term)) - self.scores(spec)).sum() > LEAST_GAIN)

    def _simplest(self, specs: list[ModelSpec]) -> ModelSpec:
        """The simplest model whose score is within one standard error of the best, by paired differences."""
        specs = [spec for spec in specs if self.barred.isdisjoint(spec.terms)]
        sizes = np.bincount(self.unit, self.stays.scored)
        n_units, best = np.count_nonzero(sizes), max(map(self.scores, specs), key=np.sum)

        def near_enough(spec: ModelSpec) -> bool:
            behind = best - self.scores(spec)
            scatter = np.square(behind - sizes * behind.sum() / sizes.sum()).sum()
            return behind.sum() <= max(math.sqrt(scatter * n_units / (n_units - 1)), LEAST_GAIN)

        return min(
            filter(near_enough, specs),
            key=lambda spec: (len(spec.terms), spec.memory, -self.scores(spec).sum()),
        )

    @cached_property
    def best(self) -> ModelSpec:
        """The model with the highest held-out log-likelihood."""
        return max(self.specs, key=lambda spec: self.scores(spec).sum())

    @cached_property
    def walk(self) -> FittedWalk:
        """The selected model, fitted to all the visits."""
        note = ""
        if not self.enough:
            which = "these terms are untested" if self.spec.terms else "this is the plainest walk"
            note = (
                f"Too little data: the visits hold {count(self.n_choices, 'choice')} of corridor, "
                f"and {FEWEST_CHOICES} are needed to choose terms. So {which}, and its times are rough."
            )
        return self.whole.walk(self.spec, note)

    @cached_property
    def folds(self) -> list[tuple[Fitter, IntArray]]:
        """For each fold, a fitter that leaves it out, and the rows of `Ways` that belong to it."""
        fold_of_way = self.fold[self.evidence.ways(0).visit]
        return [
            (Fitter(self.evidence, (self.fold != fold).astype(float)), np.flatnonzero(fold_of_way == fold))
            for fold in np.unique(fold_of_way)
        ]

    def scores(self, spec: ModelSpec) -> FloatArray:
        """The held-out log-likelihood of each independent unit, such as an ant or a colony."""
        if spec not in self._scores:
            if spec.modes:
                chance = np.ones(len(self.evidence.ways(0).visit))
                for fitter, held_out in self.folds:
                    chance[held_out] = self.evidence.chances(fitter.walk(spec), held_out)[1]
            else:
                chance = self._chances(spec, "turning") * self._chances(spec, "waits")
            by_visit = np.bincount(self.evidence.ways(0).visit, chance, len(self.stays))
            self._scores[spec] = np.bincount(
                self.unit, np.log(np.where(self.stays.scored, by_visit, 1))
            ).astype(float)
        return self._scores[spec]

    def _chances(self, spec: ModelSpec, part: str) -> FloatArray:
        """The held-out chance of each way's corridor if `part` is "turning", or else of its wait."""
        key = spec.turning_effects if part == "turning" else spec.wait_effects
        if key not in self._parts:
            chance = self._parts[key] = np.ones(len(self.evidence.ways(0).visit))
            for fitter, held_out in self.folds:
                walk = fitter.walk(spec)
                if part == "turning":
                    chance[held_out] = self.evidence.exit_chances(walk, held_out)
                else:
                    chance[held_out] = self.evidence.wait_chances(walk.waits, held_out)
        return self._parts[key]
