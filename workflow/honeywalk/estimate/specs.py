"""The models that a fitted walk can follow, and the effects that each term adds."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

from honeywalk.errors import InputError
from honeywalk.estimate.shrinkage import Wanted
from honeywalk.walk.fitted import TERMS

# The effects that define a term are always kept, with only enough shrinkage to keep every chance above zero.
WEAK = 0.5

# Each row gives what a model needs to have the effect, the facts that the effect depends on, and its prior
# (None to choose one from the data). Rows run from the general to the particular.
TURNING = [
    ("", "degree plain_turn", WEAK),
    ("home", "way", WEAK),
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


@dataclass(frozen=True)
class ModelSpec:
    """Which terms a fitted walk has. `memory` is the number of turns remembered."""

    waits: bool = False
    memory: int = 0
    home: bool = False
    place: bool = False

    @property
    def terms(self) -> list[str]:
        return [term for term in TERMS if getattr(self, term)]

    @property
    def turning_effects(self) -> tuple[Wanted, ...]:
        return self._wanted(TURNING)

    @property
    def wait_effects(self) -> tuple[Wanted, ...]:
        return self._wanted(ENTERING if self.waits else LEAVING)

    def _wanted(self, effects: Iterable[tuple[str, str, float | None]]) -> tuple[Wanted, ...]:
        has = {*self.terms, *("last", "earlier")[: self.memory]}
        return tuple(
            (tuple(facts.split()), prior) for needs, facts, prior in effects if has >= {*needs.split()}
        )


def specs_for(terms: Iterable[str] | None, timed: bool, has_nest: bool) -> list[ModelSpec]:
    """The models with exactly these terms or, if `terms` is None, all models that the data allow."""
    specs = [ModelSpec(*parts) for parts in product((False, True), range(3), (False, True), (False, True))]
    if terms is None:
        return [spec for spec in specs if spec.waits <= timed and spec.home <= has_nest]
    terms = list(terms) if isinstance(terms, Iterable) and not isinstance(terms, str) else [terms]
    if unknown := [term for term in terms if term not in TERMS]:
        raise InputError(f"terms: there is no term {unknown[0]!r}. Choose among {', '.join(TERMS)}.")
    if "waits" in terms and not timed:
        raise InputError("terms: these visits have no times, so no waits. Leave out 'waits', or add time_s.")
    if "home" in terms and not has_nest:
        raise InputError(
            "terms: 'home' is a pull to the nest. Give the nest's junction, or leave out 'home'."
        )
    return [spec for spec in specs if set(spec.terms) == set(terms)]
