"""What the ants of one simulated trial really do. Times are whole steps from the trial's start.

Searchers leave the nest one by one and race for the patches. From the first capture on, the colony follows
its strategy as the model states it: every leg starts afresh, with all the searchers, as new walks. After the
second capture they leave the nest once more and empty the patches.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from honeywalk.arrays import IntArray
from honeywalk.study.maze import Maze
from honeywalk.study.types import Patch
from honeywalk.walk.sampling import random_path
from honeywalk.walk.walker import PUBLISHED, Walker


@dataclass(frozen=True)
class Walk:
    role: str
    first_step: int
    junctions: IntArray


@dataclass(frozen=True, order=True)
class Contact:
    """A step spent on food. As in the model, its outcome comes one step after standing there."""

    step: int
    tie_break: float
    patch: str
    collected: bool


def true_walkers(truth: dict[str, Any]) -> dict[str, Walker]:
    return PUBLISHED | {role: Walker(**chances) for role, chances in (truth["walkers"] or {}).items()}


@dataclass
class Foraging:
    """`truth` is a study's `simulation` settings. `run` fills `walks` and `contacts`."""

    maze: Maze
    truth: dict[str, Any]
    n_steps: int
    step_s: float
    rng: np.random.Generator
    walks: list[Walk] = field(default_factory=list)
    contacts: list[Contact] = field(default_factory=list)

    def run(self, patches: Sequence[Patch]) -> None:
        truth, nest, n = self.truth, [self.maze.nest], self.truth["n_searchers"]
        self._outings()
        departures = np.rint(self.rng.exponential(truth["mean_departure_s"] / self.step_s, n)).astype(int)
        now, first = self._search(truth["first_role"], nest, departures.tolist(), patches, truth["rho"])
        if first is None:
            return
        others, start = [patch for patch in patches if patch is not first], first.junctions
        if truth["strategy"] == "nest_to_patch":
            now, _ = self._search(truth["first_role"], start, [now] * n, [Patch("", nest)], 1.0)
            start = nest
        now, _ = self._search(truth["second_role"], start, [now] * n, others, truth["rho"])
        self._exploit(self._set_off(truth["second_role"], nest, [now] * n), patches)

    def _set_off(
        self, role: str, start: list[int], departures: list[int], most: int | None = None
    ) -> list[Walk]:
        walker = true_walkers(self.truth)[role]
        return [
            Walk(
                role,
                step,
                random_path(
                    self.maze.arena, walker, start, min(most or self.n_steps, self.n_steps - step), self.rng
                ),
            )
            for step in departures
            if step < self.n_steps
        ]

    def _touch(self, walks: list[Walk], patches: Sequence[Patch], rho: float) -> list[Contact]:
        return sorted(
            Contact(walk.first_step + int(step) + 1, self.rng.random(), patch.name, self.rng.random() < rho)
            for walk in walks
            for patch in patches
            for step in np.flatnonzero(np.isin(walk.junctions[:-1], patch.junctions))
        )

    def _search(
        self, role: str, start: list[int], departures: list[int], patches: Sequence[Patch], rho: float
    ) -> tuple[int, Patch | None]:
        """Walks until one ant succeeds. Gives that step and patch, or the trial's end and None."""
        walks, end, found = self._set_off(role, start, departures), self.n_steps, None
        for contact in self._touch(walks, patches, rho):
            self.contacts += [contact] if contact.patch else []
            if contact.collected:
                end, found = contact.step, next(patch for patch in patches if patch.name == contact.patch)
                break
        # Each walk ends just before the next leg begins, so that no ant is seen twice in one step.
        self.walks += [
            Walk(role, w.first_step, w.junctions[: end - w.first_step]) for w in walks if w.first_step < end
        ]
        return end, found

    def _exploit(self, walks: list[Walk], patches: Sequence[Patch]) -> None:
        self.walks += walks
        left = {patch.name: self.truth["items_per_patch"] for patch in patches}
        for contact in self.contacts:
            left[contact.patch] -= contact.collected
        for contact in self._touch(walks, patches, self.truth["rho"]):
            if left[contact.patch]:
                left[contact.patch] -= contact.collected
                self.contacts.append(contact)

    def _outings(self) -> None:
        """An outing's length does not depend on its path, which would bias the recruits' counts."""
        count = self.rng.poisson(self.truth["outings_per_hour"] * self.n_steps * self.step_s / 3600)
        for step in self.rng.integers(self.n_steps, size=count).tolist():
            length = 1 + int(self.rng.exponential(self.truth["mean_outing_s"] / self.step_s))
            self.walks += self._set_off("recruit", [self.maze.nest], [step], length)
