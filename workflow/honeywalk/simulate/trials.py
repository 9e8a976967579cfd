"""A simulated trial: what its ants really do, and what a camera and a tracker record of it.

Searchers leave the nest one by one and race for the patches. From the first capture on, the colony follows
its strategy as the model states it: every leg starts afresh, with all the searchers, as new walks. After the
second capture they leave the nest once more and empty the patches. Times are whole steps from the trial's
start.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from honeywalk.arrays import IntArray
from honeywalk.study.maze import Maze
from honeywalk.study.simulation_size import FRAMES_PER_STEP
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
    """One simulated trial. `truth` is a study's `simulation` settings. `run` fills `walks` and `contacts`."""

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

    def _contacts_of(self, walks: list[Walk], patches: Sequence[Patch], rho: float) -> list[Contact]:
        return sorted(
            Contact(walk.first_step + int(step) + 1, self.rng.random(), patch.name, self.rng.random() < rho)
            for walk in walks
            for patch in patches
            for step in np.flatnonzero(np.isin(walk.junctions[:-1], patch.junctions))
        )

    def _search(
        self, role: str, start: list[int], departures: list[int], patches: Sequence[Patch], rho: float
    ) -> tuple[int, Patch | None]:
        """Walk until one ant succeeds. Returns that step and patch, or the trial's end and None."""
        walks, end, found = self._set_off(role, start, departures), self.n_steps, None
        for contact in self._contacts_of(walks, patches, rho):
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
        for contact in self._contacts_of(walks, patches, self.truth["rho"]):
            if left[contact.patch]:
                left[contact.patch] -= contact.collected
                self.contacts.append(contact)

    def _outings(self) -> None:
        """Add the recruits' short outings from the nest.

        An outing's length is drawn apart from its path, since a link would bias the recruits' turn counts.
        """
        count = self.rng.poisson(self.truth["outings_per_hour"] * self.n_steps * self.step_s / 3600)
        for step in self.rng.integers(self.n_steps, size=count).tolist():
            length = 1 + int(self.rng.exponential(self.truth["mean_outing_s"] / self.step_s))
            self.walks += self._set_off("recruit", [self.maze.nest], [step], length)


LABORATORY_COLUMNS = ["N_ind", "Frame", "Xmm", "Ymm", "Crossings", "Time_sec", "node"]


def film(
    walks: Sequence[Walk],
    maze: Maze,
    truth: dict[str, Any],
    first_step: int,
    step_s: float,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """What a camera and a tracker make of the walks, with noise, lost frames and broken identities.

    Returns rows in the laboratory's layout and the study's coordinates, and the true role of each id.
    """
    frame_s, parts = step_s / FRAMES_PER_STEP, []
    roles: list[str] = []
    for walk in walks:
        n_frames = FRAMES_PER_STEP * (len(walk.junctions) - 1) + 1
        step = np.arange(n_frames) / FRAMES_PER_STEP
        xy = np.column_stack(
            [
                np.interp(step, np.arange(len(walk.junctions)), axis)
                for axis in maze.arena.xy[walk.junctions].T
            ]
        )
        xy = maze.coordinates.from_mm(xy + rng.normal(0, truth["noise_mm"], xy.shape))
        xy[rng.random(n_frames) < truth["lost_frames"]] = np.nan
        fragment = np.cumsum(rng.random(n_frames) < frame_s / truth["mean_fragment_s"])
        fragment -= fragment[0]
        frame = FRAMES_PER_STEP * (first_step + walk.first_step) + np.arange(n_frames)
        node = walk.junctions[step.astype(int)]
        parts.append(
            np.column_stack([len(roles) + 1 + fragment, frame, xy, 0 * frame, frame * frame_s, node])
        )
        roles += [walk.role] * (fragment[-1] + 1)
    decimals = max(0, 2 + round(np.log10(maze.coordinates.mm_per_unit)))
    rows = pd.DataFrame(
        np.vstack([np.empty((0, len(LABORATORY_COLUMNS))), *parts]), columns=LABORATORY_COLUMNS
    )
    rows = rows.round({"Xmm": decimals, "Ymm": decimals, "Time_sec": 6})
    rows = rows.astype(dict.fromkeys(["N_ind", "Frame", "Crossings", "node"], int)).sort_values(
        ["Frame", "N_ind"]
    )
    return rows, pd.DataFrame({"ant": np.arange(1, len(roles) + 1), "true_role": roles})


def write_laboratory_file(path: str | Path, rows: pd.DataFrame) -> None:
    """Write the rows as R does, with a row name before every row and none in the header."""
    table = pa.Table.from_pandas(rows, preserve_index=False).add_column(0, "", [np.arange(1, len(rows) + 1)])
    with Path(path).open("wb") as stream:
        stream.write(",".join(f'"{name}"' for name in rows.columns).encode() + b"\n")
        csv.write_csv(table, stream, csv.WriteOptions(include_header=False))
