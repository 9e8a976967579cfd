"""What the checks of fit count in the tracks: waits, pairs of turns, displacements and shares."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, FloatArray, IntArray
from honeywalk.lattice.arena import Arena
from honeywalk.names import TURNS
from honeywalk.tracks.turns import BACK, SKIP, STAY, UNHEADED_MOVE
from honeywalk.walk.placed import transition_matrix
from honeywalk.walk.walker import Walker

LAGS = (2, 4, 8, 16, 32, 64)
LONGEST_WAIT = 64


def chances_of(walker: Walker) -> FloatArray:
    return np.array([getattr(walker, turn) for turn in TURNS])


@dataclass
class StepCounts:
    """One role's counts, gathered one experiment at a time."""

    arena: Arena
    walker: Walker
    waits: IntArray = field(default_factory=lambda: np.zeros((LONGEST_WAIT + 1, 2), int))
    pairs: IntArray = field(default_factory=lambda: np.zeros((3, 3), int))
    spreads: dict[int, list[np.ndarray]] = field(default_factory=lambda: {lag: [] for lag in LAGS})
    # r, l, b, c beside walls, and at junctions of three corridors.
    counts: IntArray = field(default_factory=lambda: np.zeros((2, len(TURNS)), int))
    # The junctions at the edge of the view, where moves out of the picture are missed, and the r, l, b, c
    # that are left out there.
    edge: Sequence[int] = ()
    at_edge: IntArray = field(default_factory=lambda: np.zeros(len(TURNS), int))

    @cached_property
    def from_edge(self) -> FloatArray:
        """The corridors from each junction to the edge. No animal can leave the picture in so few steps."""
        return self.arena.hops_from(self.edge) if self.edge else np.full(self.arena.n_junctions, np.inf)

    @cached_property
    def expected_mm2(self) -> dict[int, FloatArray]:
        """The model's squared displacement from each state, walls included."""
        backward = transition_matrix(self.arena, self.walker).T
        xy = np.repeat(self.arena.xy - self.arena.xy.mean(axis=0), 3, axis=0)
        moments, expected = np.column_stack([xy, np.square(xy).sum(axis=1)]), {}
        for lag in range(1, max(LAGS) + 1):
            moments = backward @ moments
            if lag in LAGS:
                expected[lag] = moments[:, 2] + (xy * (xy - 2 * moments[:, :2])).sum(axis=1)
        return expected

    def add(self, steps: pd.DataFrame) -> None:
        """`steps` holds whole tracks, as in steps.parquet."""
        move, counted = steps["move"].cat.codes.to_numpy(), steps["counted"].to_numpy()
        inside = (self.from_edge > 0)[steps["junction"].to_numpy()]
        np.add.at(self.at_edge, move[counted & ~inside], 1)
        counted = counted & inside
        leaves = np.flatnonzero(move != STAY)
        # A counted step has a known heading, so the last row before it that is no stay brought the ant here.
        rows = np.flatnonzero(counted)
        arrived = leaves[np.searchsorted(leaves, rows) - 1]
        left = move[rows] != STAY
        np.add.at(self.waits, (np.minimum(rows - arrived - 1, LONGEST_WAIT), left.astype(int)), 1)
        both = left & counted[arrived]
        np.add.at(self.pairs, (move[arrived[both]], move[rows[both]]), 1)
        interior = (self.arena.degree == 3)[steps["junction"].to_numpy()[rows]]
        np.add.at(self.counts, (interior.astype(int), move[rows]), 1)
        self._add_spreads(steps, move)

    def _add_spreads(self, steps: pd.DataFrame, move: IntArray) -> None:
        junction, track = steps["junction"].to_numpy(), steps["track"].to_numpy()
        starts = np.flatnonzero((move <= BACK) | (move == UNHEADED_MOVE)) + 1
        came_by = (self.arena.neighbours[junction[starts]] == junction[starts - 1, None]).argmax(axis=1)
        breaks = np.flatnonzero(move > SKIP)
        room = breaks[np.searchsorted(breaks, starts)] - starts
        for lag in LAGS:
            fits: BoolArray = np.minimum(room, self.from_edge[junction[starts]]) >= lag
            rows = starts[fits]
            observed = np.square(self.arena.xy[junction[rows + lag]] - self.arena.xy[junction[rows]]).sum(
                axis=1
            )
            expected = self.expected_mm2[lag][3 * junction[rows] + came_by[fits]]
            sums = np.column_stack(
                [np.bincount(track[rows], weights) for weights in (None, observed, expected)]
            )
            self.spreads[lag].append(sums[sums[:, 0] > 0])


def pooled(roles: Sequence[StepCounts]) -> StepCounts:
    """All tracks as one role, which expects of each step what that step's own walker does."""
    chances = np.average(
        [chances_of(counts.walker) for counts in roles], 0, [counts.counts.sum() for counts in roles]
    )
    return StepCounts(
        roles[0].arena,
        Walker(*chances),
        np.sum([counts.waits for counts in roles], axis=0),
        np.sum([counts.pairs for counts in roles], axis=0),
        {lag: [sums for counts in roles for sums in counts.spreads[lag]] for lag in LAGS},
        np.sum([counts.counts for counts in roles], axis=0),
    )
