"""The cheapest connected sequence of corridors for a track's samples (Viterbi's algorithm).

As in Newson and Krumm's map matching, a sample costs more the farther it lies from its corridor, and a move
costs more the more its route exceeds the straight line. No move costs more than a break.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from honeywalk.arrays import BoolArray, FloatArray, IntArray, changes
from honeywalk.lattice.locator import Locator
from honeywalk.lattice.routes import Corridors
from honeywalk.tracks.matching.scales import Scales
from honeywalk.tracks.samples import PIECE_ROWS, Samples, runs

BREAK_COST = 20.0
MOST_SAMPLE_COST = 6.0
DETOUR = 0.2
LEAST_WEIGHT = 0.1
# The side of the squares whose samples share their candidates, in median corridors.
SQUARE = 1 / 5
SPARE_CANDIDATES = 2
# The most that a move by way of a junction may exceed the straight line, in median corridors, to need no
# search.
DIRECT = 0.5
FIRST_MARGIN, LAST_MARGIN = 4, 2**12
BLOCK, OVERLAP = 2**18, 2**10
LANES = 2048
SHORTEST_LANE = 24
SETTLED = 1e-3
UNREACHABLE_MM = 1e30


def cheapest_corridors(samples: Samples, corridors: Corridors, locator: Locator, scales: Scales) -> IntArray:
    """A corridor for each sample.

    Most samples simply lie on their nearest corridor. The search is spent on the stretches around each
    doubtful move, and a stretch grows until its ends agree with the nearest corridors beyond it.
    """
    chosen = locator.near_corridor(samples.x, samples.y)
    changed = np.flatnonzero(chosen[1:] != chosen[:-1]) + 1
    seeds, margin = changed[_doubtful(changed, chosen, samples, corridors, scales)], FIRST_MARGIN
    while len(seeds):
        apart = np.append(True, np.diff(seeds) > 2 * margin)
        first = np.maximum(seeds[apart] - margin, 0)
        end = np.minimum(seeds[np.append(apart[1:], True)] + margin, len(samples))
        rows = runs(first, end - 1)
        opens = changes(samples.track[rows]) | (np.diff(rows, prepend=0) != 1)
        stretches = replace(samples.take(rows), track=np.cumsum(opens, dtype=np.int32))
        chosen[rows] = search(stretches, corridors, locator, scales)
        ends = np.column_stack([first, end]).ravel()
        unsettled = (ends > 0) & (ends < len(samples))
        unsettled[unsettled] = _doubtful(ends[unsettled], chosen, samples, corridors, scales)
        seeds = seeds[(unsettled[::2] | unsettled[1::2])[np.cumsum(apart) - 1]]
        margin *= 4
        if margin > LAST_MARGIN:
            break
    return chosen


def _doubtful(
    rows: IntArray, chosen: IntArray, samples: Samples, corridors: Corridors, scales: Scales
) -> BoolArray:
    """Whether the move to each row changes corridor other than by a shared junction, and by a direct way."""
    doubtful, places = np.empty(len(rows), dtype=bool), corridors.arena.xy @ [1, 1j]
    for first in range(0, len(rows), PIECE_ROWS):
        now = rows[first : first + PIECE_ROWS]
        before, after = chosen[now - 1], chosen[now]
        (a, b), (c, d) = corridors.ends.take(before, axis=0).T, corridors.ends.take(after, axis=0).T
        at_a = (a == c) | (a == d)
        junction = places[np.where(at_a, a, b)]
        here, there = (samples.x[at] + 1j * samples.y[at] for at in (now - 1, now))
        detour_mm = np.abs(here - junction) + np.abs(there - junction) - np.abs(here - there)
        direct = (at_a | (b == c) | (b == d)) & (detour_mm <= DIRECT * scales.corridor_mm)
        same_track = samples.track[now - 1] == samples.track[now]
        doubtful[first : first + PIECE_ROWS] = same_track & (before != after) & ~direct
    return doubtful


def search(samples: Samples, corridors: Corridors, locator: Locator, scales: Scales) -> IntArray:
    """The cheapest corridors for all of these samples, a block at a time."""
    chosen = np.empty(len(samples), dtype=np.int32)
    for first in range(0, len(samples), BLOCK):
        before = min(first, OVERLAP)
        trellis = _Trellis(
            samples.take(slice(first - before, first + BLOCK + OVERLAP)), corridors, locator, scales
        )
        chosen[first : first + BLOCK] = trellis.choices[trellis.choice, trellis.states()][
            before : before + BLOCK
        ]
    return chosen


def path_cost(samples: Samples, corridors: Corridors, locator: Locator, scales: Scales) -> float:
    """The mean cost of a sample on the cheapest path: low where tracks follow the corridors."""
    trellis = _Trellis(samples, corridors, locator, scales)
    state, rows = trellis.states(), np.arange(len(samples))
    a, b, c = trellis.terms[:, np.roll(state, 1), state, trellis.move]
    along = trellis.along[rows, state]
    moves = trellis.move_costs(a * np.roll(along, 1) + b * along + c, rows)
    return float(trellis.cost[rows, state].sum() + moves[trellis.farthest_mm > 0].sum()) / len(rows)


class _Trellis:
    """Each sample's few nearest corridors, and the moves between those of successive samples.

    A loop over the samples would be slow in Python. So the samples are cut into lanes that all advance
    together, each from a guess. A lane runs on into the next, overwriting it, until the two agree; the result
    is that of one loop.
    """

    def __init__(self, samples: Samples, corridors: Corridors, locator: Locator, scales: Scales) -> None:
        self.n = len(samples)
        self.choice, self.choices = _candidates(samples, locator)
        self.step_mm = np.hypot(*(np.diff(v, prepend=v[0]) for v in (samples.x, samples.y))).astype(
            np.float32
        )
        elapsed_s = np.diff(samples.time_s, prepend=samples.time_s[0])
        opens = np.diff(samples.track, prepend=-1) != 0
        self.farthest_mm = np.where(opens, -1, scales.farthest_mm(elapsed_s)).astype(np.float32)
        # The longer the animal was unseen, the less a detour says against a route.
        self.per_detour = np.float32(DETOUR) / np.where(
            opens, 1, scales.spread_mm + scales.speed_mm_s * elapsed_s / 4
        ).astype(np.float32)
        # An animal that rests beside a wall repeats the same evidence in every frame, so such samples weigh
        # less.
        weight = np.where(opens, 1, np.clip(self.step_mm / scales.spread_mm, LEAST_WEIGHT, 1))
        self.along, self.cost = np.empty((2, self.n, self.choices.shape[1]), dtype=np.float32)
        for rows in samples.pieces(2**12):
            candidates = self.choices.take(self.choice[rows], axis=0).T
            along, away = corridors.project(candidates, samples.x[rows], samples.y[rows])
            self.along[rows] = along.T
            self.cost[rows] = (
                weight[rows] * np.minimum((away / scales.spread_mm) ** 2 / 2, MOST_SAMPLE_COST)
            ).T
        self._link(corridors, opens)

    def _link(self, corridors: Corridors, opens: np.ndarray) -> None:
        """For each pair of candidates, the route's length as |a × along before + b × along now + c|."""
        before = np.where(opens, self.choice, np.roll(self.choice, 1))
        self.move, moves = pd.factorize(before * len(self.choices) + self.choice)
        most_mm = np.zeros(len(moves), dtype=np.float32)
        np.maximum.at(most_mm, self.move, self.farthest_mm)
        first, second = (
            self.choices[choice].astype(np.int64) for choice in np.divmod(moves, len(self.choices))
        )
        keys = first[:, :, None] * len(corridors) + second[:, None, :]
        pair, pairs = pd.factorize(keys.ravel())
        pair_mm = np.zeros(len(pairs), dtype=np.float32)
        np.maximum.at(pair_mm, pair, np.repeat(most_mm, keys[0].size))
        first, second = np.divmod(pairs, len(corridors))
        lengths = corridors.links(first, second, pair_mm.astype(float)).shortest_mm.reshape(-1, 4)
        out, into = np.divmod(lengths.argmin(axis=1), 2)
        c = np.minimum(lengths.min(axis=1), UNREACHABLE_MM)
        c += (1 - out) * corridors.length_mm[first] + into * corridors.length_mm[second]
        terms = np.where(first == second, np.array([[1], [-1], [0]]), [2 * out - 1, 1 - 2 * into, c])
        self.terms = np.ascontiguousarray(
            np.moveaxis(terms.astype(np.float32)[:, pair.reshape(keys.shape)], 1, -1)
        )

    def move_costs(self, route_mm: FloatArray, rows: IntArray) -> FloatArray:
        cost = np.abs(route_mm, out=route_mm)
        too_far = cost > self.farthest_mm[rows]
        cost -= self.step_mm[rows]
        cost *= self.per_detour[rows]
        cost += too_far * np.float32(UNREACHABLE_MM)
        return np.clip(cost, np.float32(0), np.float32(BREAK_COST), out=cost)

    def states(self) -> IntArray:
        """The place of each sample's corridor among its candidates."""
        lane = max(SHORTEST_LANE, self.n // LANES)
        score = np.full_like(self.cost, np.inf)
        rows = np.arange(0, self.n, lane)
        before = np.zeros((score.shape[1], len(rows)), dtype=np.float32)
        while len(rows):
            a, b, c = self.terms.take(self.move[rows], axis=-1)
            a *= np.ascontiguousarray(self.along.take(rows - 1, axis=0).T)[:, None]
            b *= np.ascontiguousarray(self.along.take(rows, axis=0).T)
            a += b
            a += c
            total = self.move_costs(a, rows)
            total += before[:, None]
            now = total.min(axis=0) + self.cost.take(rows, axis=0).T
            now -= now.min(axis=0)
            differs = np.abs(now - score.take(rows, axis=0).T).max(axis=0) > SETTLED
            score[rows] = now.T
            goes_on = differs & (rows + 1 < self.n)
            rows, before = rows[goes_on] + 1, np.ascontiguousarray(now[:, goes_on])

        state = np.full(self.n, -1)
        rows = np.arange(self.n - 1, -1, -lane)
        state[rows] = now = score[rows].argmin(axis=1)
        while len(rows := rows[keep := rows > 0]):
            now = now[keep]
            a, b, c = self.terms[:, :, now, self.move[rows]]
            route_mm = a * self.along.take(rows - 1, axis=0).T + b * self.along[rows, now] + c
            now = (self.move_costs(route_mm, rows) + score.take(rows - 1, axis=0).T).argmin(axis=0)
            differs = state[rows - 1] != now
            state[rows - 1] = now
            rows, now = rows[differs] - 1, now[differs]
        return state


def _candidates(samples: Samples, locator: Locator) -> tuple[IntArray, IntArray]:
    """For each sample a row of a table, which lists the corridors near it. Only visited squares are asked."""
    square, centres = locator.squares(samples.x, samples.y, SQUARE)
    near = np.sort(locator.nearest_corridors(centres, locator.arena.n_ports + SPARE_CANDIDATES), axis=1)
    choices, choice = np.unique(near, axis=0, return_inverse=True)
    return choice.ravel()[square], choices
