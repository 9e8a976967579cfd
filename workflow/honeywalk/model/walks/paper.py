"""The paper's walk as a walk model.

Its r, l, b, c come from the counts of steps in estimate/turning.py, or are given. The estimator here fits it
to visits instead, so that walks.csv can score it on the same visits and at the same step as the other walks.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.lattice.ports import MIRROR
from honeywalk.model.walk_model import Estimator, Summary, WalkModel
from honeywalk.names import ALL, PAPER, TURNS, WIDE_JUNCTIONS, count
from honeywalk.tables import Chances, Turning
from honeywalk.walk.turns import FORK_BACK
from honeywalk.walk.waits import TINY
from honeywalk.walk.walker import Walker
from honeywalk.words import listed

if TYPE_CHECKING:
    from honeywalk.estimate.evidence import Evidence
    from honeywalk.estimate.fitting import Fitter
    from honeywalk.estimate.selection import ModelSelection

COUNTED_AT = {"interior": "three-corridor junctions", "all": "all junctions"}


def walkers_of(rows: Iterable[Chances]) -> dict[str, Walker]:
    """The walker of each role that has probabilities."""
    return {row.role: Walker(*row.chances) for row in rows if row.known}


class PaperEstimator(Estimator[Walker]):
    terms = PAPER

    def fit(self, fitter: "Fitter") -> Walker:
        """From the visits to junctions of three corridors, with half an imagined step of each kind."""
        stays, weight = fitter.stays, fitter.weight
        bearings, at = stays.bearings, stays.at
        rows = np.flatnonzero(~stays.opens & (stays.degree == 3))
        left = rows[stays.exit[rows] >= 0]
        turn = bearings.turn(at.junction[left], at.came_by[left], stays.exit[left]) - FORK_BACK
        b, r, l = np.bincount(turn, weight[left], 3) + 0.5
        c = weight[rows] @ stays.wait[rows] - weight[left].sum() + 0.5 if stays.timed else 0
        return Walker(*np.array([r, l, b, c]) / (r + l + b + c))

    def summary(self, walker: Walker, timed: bool) -> Summary:
        return Summary(n_parameters=3 if timed else 2)

    def visit_chances(self, walker: Walker, evidence: "Evidence", ways: IntArray) -> tuple[FloatArray, ...]:
        """A bounce off a mirror cannot be seen, so it only lengthens the wait, or without times is lost."""
        stays, every = evidence.stays, evidence.ways(0)
        visit, exit = every.visit[ways], every.options.exit[every.option[ways]]
        mirrors = stays.neighbours[visit] == MIRROR
        turning = np.array([np.roll(walker.exits, port) for port in range(3)])
        headings = np.vstack([np.eye(3), np.full(3, 1 / 3)])
        wait, chances = np.maximum(stays.wait[visit], 1), np.empty((3, len(ways)))
        for pattern in np.unique(code := mirrors @ [1, 2, 4]):
            rows, walled = np.flatnonzero(code == pattern), pattern & np.array([1, 2, 4]) > 0
            inside, leaving = walker.c * np.eye(3) + turning * walled, turning * ~walled
            in_the_end = np.linalg.solve(np.eye(3) - inside, leaving)
            waits, which = np.unique(wait[rows], return_inverse=True)
            before = headings @ np.array([np.linalg.matrix_power(inside, n - 1) for n in waits.tolist()])
            cells = (which, stays.at.came_by[visit[rows]], exit[rows])
            chances[:, rows] = (
                (headings @ in_the_end)[cells[1:]],
                (before @ leaving)[cells],
                (before @ inside @ in_the_end)[cells],
            )
        corridor, exactly, longer = np.maximum(chances, TINY)
        seen = np.where(stays.exit[visit] < 0, longer, exactly) if stays.timed else corridor
        return corridor, seen, longer


class PaperWalkModel(WalkModel):
    kind = PAPER
    name = "the paper's walk"
    meaning = (
        "a model in which an animal stays or turns with fixed chances at every step (Marris et al. 2024)"
    )
    checked_by = "steps"
    no_walker = "this role has no turning probabilities"
    interval_from = "turning"
    bounces = True
    rho_each_step = True
    sweeps_thresholds = True

    @classmethod
    def estimators(cls, selection: "ModelSelection") -> list[PaperEstimator]:
        return [PaperEstimator()] if selection.stays.bearings.arena.n_ports == 3 else []

    @classmethod
    def main_estimator(cls, selection: "ModelSelection") -> Estimator | None:
        """With no turn seen at a junction of three corridors, its chances would be the imagined steps'."""
        stays = selection.stays
        at_forks = stays.degree[stays.choices & ~stays.opens] == 3
        return super().main_estimator(selection) if at_forks.any() else None

    @staticmethod
    def from_dict(saved: dict[str, Any]) -> Walker:
        return Walker(**saved)

    @property
    def roles(self) -> tuple[str, ...]:
        return self.tables.roles

    @cached_property
    def turning(self) -> dict[str, Turning]:
        return {row.role: row for row in self.tables.turning}

    @cached_property
    def saved(self) -> dict[str, dict[str, Any]]:
        rows = [row for row in self.turning.values() if row.known]
        return {row.role: dict(zip(TURNS, row.chances, strict=True)) for row in rows}

    @property
    def step_s(self) -> float:
        return float(self.tables.settings["time_step_s"])

    def replicates(self, role: str) -> list[Walker] | None:
        if self.turning[role].source == "given":
            return None
        return [Walker(*row.chances) for row in self.tables.turning_draws if row.role == role]

    @staticmethod
    def smooth_parameters(walkers: Sequence[Walker]) -> FloatArray:
        return np.array(list(map(astuple, walkers)))

    def is_rough(self, role: str = ALL) -> bool:
        """It has no form to choose, and its intervals show how little data there are."""
        return False

    @property
    def usable(self) -> bool:
        return bool(self.saved)

    @property
    def unsuited(self) -> str:
        return WIDE_JUNCTIONS if any(row.note == WIDE_JUNCTIONS for row in self.turning.values()) else ""

    def why_missing(self, role: str) -> str:
        return self.turning[role].note

    @property
    def first_capture_table(self) -> str:
        return "first_capture"

    def parameters(self) -> Iterator[tuple[str, str, str]]:
        for row in () if self.unsuited else self.turning.values():
            source = (
                "given" if row.source == "given" else f"estimated from {count(row.n_tracks or 0, 'track')}"
            )
            yield row.role, _chances_in_words(row) if row.known else "no counted step", source

    def methods(self) -> Iterator[str]:
        settings, rows = self.tables.settings, [row for row in self.turning.values() if row.known]
        if not rows:
            return
        yield (
            "Movement was modelled as a correlated random walk that, in each step of "
            f"{self.tables.clock.step(self.step_s)}, turns right, turns left, goes back or stays, with "
            "probabilities r, l, b and c."
        )
        estimated = f"estimated from the steps at {COUNTED_AT[settings['turns_at']]}"
        for row in rows:
            subject = "These" if self.tables.one_role else f"For {row.role}s these"
            yield (
                f"{subject} were {'given' if row.source == 'given' else estimated} "
                f"({_chances_in_words(row)})."
            )
        # A role with an interval has a note only if its tracks are all of one colony.
        units: Mapping[str, str] = {
            row.role: "colonies" if settings["names_colonies"] and not row.note else "tracks"
            for row in rows
            if row.has_intervals
        }
        if len(set(units.values())) > 1:
            units = {role: f"{unit} for {role}s" for role, unit in units.items()}
        if units:
            yield f"Their 95% intervals come from resampling whole {listed(dict.fromkeys(units.values()))}."
        if "fit" in self.tables:
            yield "The walk was checked against the tracks for misfit."

    def about(self, role: str) -> str:
        row = self.turning[role]
        origin = "estimated from the tracks" if row.source == "estimated" else row.source
        bounce = " Here a bounce off a wall counts as a move." if self.tables.clock.in_moves else ""
        return (
            f"In each step of {self.tables.clock.step(self.step_s)}, it turns right, left or back, or stays, "
            f"with chances {', '.join(f'{chance:.3f}' for chance in row.chances)} ({origin}).{bounce}"
        )


def _chances_in_words(row: Turning) -> str:
    return ", ".join(f"{turn} = {chance:.4f}" for turn, chance in zip(TURNS, row.chances, strict=True))


MODEL = PaperWalkModel
