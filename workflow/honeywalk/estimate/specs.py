"""The models that a fitted walk can follow, and the effects that each term adds."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

import numpy as np

from honeywalk.errors import InputError
from honeywalk.estimate.shrinkage import Wanted
from honeywalk.estimate.stays import Stays
from honeywalk.walk.fitted import TERMS

# The effects that define a term are always kept, with only enough shrinkage to keep every chance above zero.
WEAK = 0.5

# Each row gives what a model needs to have the effect, the facts that the effect depends on, and its prior
# (None to choose one from the data). Rows run from the general to the particular.
TURNING = [
    ("", "degree plain_turn", WEAK),
    ("trials", "degree angle", None),
    ("goal", "aim", WEAK),
    ("goal", "bearing", None),
    ("home", "way", WEAK),
    ("trials", "degree_ahead", None),
    ("goal", "close aim", None),
    ("goal", "nearness aim", None),
    ("goal", "nearness bearing", None),
    ("goal", "detour aim bearing", None),
    ("goal", "back aim", None),
    ("goal", "angle aim bearing", None),
    ("goal practice", "stage aim", 4.0),
    ("goal practice", "stage bearing", None),
    ("goal practice", "stage back", None),
    ("goal practice", "stage detour aim", None),
    ("last", "last degree turn", None),
    ("home", "gain", None),
    ("home", "band way", None),
    ("home", "way_before way turn", None),
    ("home", "ring way_before way turn", None),
    ("home last", "way_before last way turn", None),
    ("earlier", "earlier last degree turn", None),
    ("home earlier", "way_before earlier last way turn", None),
    ("home last", "ring way_before last turn", None),
    ("home earlier", "ring way_before earlier last turn", None),
    ("place", "to", None),
    ("place", "junction exit", None),
    ("place", "junction came_by exit", None),
    ("place layouts", "layout junction exit", None),
    ("place layouts", "layout junction came_by exit", None),
    ("place last", "junction came_by last exit", None),
    ("place earlier", "junction came_by earlier last exit", None),
]
LEAVING = [("", "phase", WEAK), ("", "degree phase", 1.0), ("place", "junction phase", None)]
ENTERING = [
    ("", "phase", 0.1),
    ("", "length phase", None),
    ("", "degree back brisk", None),
    ("", "degree back phase", None),
    ("", "length_before phase", None),
    ("", "length degree back phase", None),
    ("place", "junction brisk", None),
    ("place", "junction phase", None),
    ("place", "junction exit phase", None),
    ("place", "junction came_by exit phase", None),
]
# The effects of the modes. Their priors are the precisions of normal priors on their logs.
MODE_TURNING = [
    ("", "mode degree plain_turn", 1.0),
    ("trials", "mode angle", 1.0),
    ("home", "mode way", 1.0),
    ("goal", "mode aim", 0.5),
    ("goal", "mode bearing", 2.0),
    ("goal", "mode nearness aim", 8.0),
    ("goal practice", "mode stage aim", 8.0),
]
MODE_WAITS = [("", "mode phase", 1.0)]
SWITCHING = [
    ("", "mode_before mode", 0.05),
    ("goal", "nearness mode_before mode", 4.0),
    ("practice", "stage mode_before mode", 2.0),
]


@dataclass(frozen=True)
class ModelSpec:
    """Which terms a fitted walk has. `memory` is the number of turns remembered.

    `facts` are what the data offer besides: "trials" for runs to a goal, "layouts", and "one_goal" if all
    tracks have the same goal in the same maze.
    """

    waits: bool = False
    memory: int = 0
    home: bool = False
    place: bool = False
    goal: bool = False
    modes: bool = False
    practice: bool = False
    facts: tuple[str, ...] = ()

    @property
    def terms(self) -> list[str]:
        return [term for term in TERMS if getattr(self, term)]

    @property
    def turning_effects(self) -> tuple[Wanted, ...]:
        """The way to a single goal is a fact about each junction, so there `place` is the more general."""
        if self.place and "one_goal" in self.facts:
            return self._wanted(sorted(TURNING, key=lambda row: "goal" in row[0].split()))
        return self._wanted(TURNING)

    @property
    def wait_effects(self) -> tuple[Wanted, ...]:
        return self._wanted(ENTERING if self.waits else LEAVING)

    @property
    def mode_effects(self) -> tuple[Wanted, ...]:
        return self._wanted(MODE_TURNING)

    @property
    def mode_waits(self) -> tuple[Wanted, ...]:
        return self._wanted(MODE_WAITS)

    @property
    def switch_effects(self) -> tuple[Wanted, ...]:
        return self._wanted(SWITCHING)

    def _wanted(self, effects: Iterable[tuple[str, str, float | None]]) -> tuple[Wanted, ...]:
        has = {*self.terms, *self.facts, *("last", "earlier")[: self.memory]}
        return tuple(
            (tuple(facts.split()), prior) for needs, facts, prior in effects if has >= {*needs.split()}
        )


def plainest(stays: Stays) -> ModelSpec:
    layouts = bool(stays.bearings.layouts)
    one_goal = not layouts and len(np.unique(stays.goal[stays.goal > 0])) == 1
    offered = {"trials": stays.of_trials, "layouts": layouts, "one_goal": one_goal}
    return ModelSpec(facts=tuple(name for name, has in offered.items() if has))


def specs_for(terms: Iterable[str] | None, stays: Stays) -> list[ModelSpec]:
    """The models with exactly these terms or, if `terms` is None, those that are always tried."""
    timed, has_nest, facts = stays.timed, stays.bearings.nest is not None, plainest(stays).facts
    if terms is None:
        parts = product(range(1 + timed), range(3), range(1 + has_nest), (False, True))
        return [
            ModelSpec(bool(w), memory, bool(home), place, facts=facts) for w, memory, home, place in parts
        ]
    terms = list(terms) if isinstance(terms, Iterable) and not isinstance(terms, str) else [terms]
    if unknown := [term for term in terms if term not in TERMS]:
        raise InputError(f"terms: there is no term {unknown[0]!r}. Choose among {', '.join(TERMS)}.")
    if "waits" in terms and not timed:
        raise InputError("terms: these visits have no times, so no waits. Leave out 'waits', or add time_s.")
    if "home" in terms and not has_nest:
        raise InputError(
            "terms: 'home' is a pull to the nest. Give the nest's junction, or leave out 'home'."
        )
    if "goal" in terms and not stays.goal.any():
        raise InputError("terms: these visits have no goal. Give each trial's goal, or leave out 'goal'.")
    if "practice" in terms and not stays.stage.any():
        raise InputError("terms: these visits have no practice. Give each trial's, or leave out 'practice'.")
    if "practice" in terms and not {"goal", "modes"} & {*terms}:
        raise InputError("terms: 'practice' changes the lean or the modes. Add 'goal' or 'modes'.")
    waits, memory, *others = (term in terms for term in TERMS)
    home, place, goal, modes, practice = others
    memories = (1, 2) if memory else (0,)
    return [ModelSpec(waits, turns, home, place, goal, modes, practice, facts) for turns in memories]
