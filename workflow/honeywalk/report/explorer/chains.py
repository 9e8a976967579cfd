"""A walker as Markov chains, which the page iterates for whatever target is chosen."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from honeywalk.arrays import FloatArray
from honeywalk.lattice.arena import Arena
from honeywalk.model.study_results import StudyResults
from honeywalk.report.explorer import packing
from honeywalk.study.maze import Maze
from honeywalk.walk.placed import AnyWalker, Placed, given, place

# Beyond this many transitions, a browser makes too few steps in its time to finish a curve.
MOST_TRANSITIONS = 300_000
# A trial's own curve is followed until this chance is left, unless that takes more than the most steps.
LEFT, MOST_STEPS = 1e-8, 5000


class Conditions(NamedTuple):
    """What a walker's search may depend on in one trial."""

    layout: str | None
    goal: tuple[int, ...]
    practice: float | None
    start: int


def conditions_of(results: StudyResults) -> list[Conditions]:
    """One for each experiment, in the page's order."""
    goals = {
        t.name: tuple(junction for patch in t.patches for junction in patch.junctions) for t in results.trials
    }
    return [
        Conditions(
            row.get("layout"),
            goals.get(row["name"], ()),
            row.get("practice"),
            results.maze.starting_at(row["nest"]).nest,
        )
        for row in results.settings["experiments"]
    ]


def seeks(walker: AnyWalker | None) -> bool:
    """Whether the walker leans towards a goal."""
    return walker is not None and given(walker, [0], None) is not walker


def plain_chain(maze: Maze, walker: AnyWalker) -> packing.Plain | None:
    """The chain with no goal and, if the maze has layouts, in the first."""
    return chain_of(maze.in_layout(next(iter(maze.layouts), None)).arena, walker)


def trial_chains(
    maze: Maze, walker: AnyWalker, trials: Sequence[Conditions], most_bytes: int
) -> packing.Plain:
    """The chains of a walker that differs between trials, or nothing if it does not.

    Trial i has `variants[variantOf[i]]`, which is None if there was no room for it. It then still has
    `curves[curveOf[i]]`, the far smaller curve of its arrival at its own food, if that fits.
    """
    pairs = [(trial.layout, given(walker, trial.goal, trial.practice)) for trial in trials]
    variants = {(layout, id(told)): (maze.in_layout(layout).arena, told) for layout, told in pairs}
    if all(layout is None and told is walker for layout, told in pairs):
        return {}
    numbers = {key: number for number, key in enumerate(variants)}
    variant_of = [numbers[layout, id(told)] for layout, told in pairs]
    walkers = list(variants.values())
    carried: packing.Plain = {
        "variants": [None] * len(walkers),
        "variantOf": variant_of,
        "seeks": seeks(walker),
    }
    for number, chain in enumerate(chain_of(*variant) for variant in walkers):
        size = len(packing.as_json(chain))
        if not number:
            if chain is None or size * len(walkers) > 0.7 * most_bytes:
                carried |= _arrival_curves(walkers, variant_of, trials, int(0.7 * most_bytes))
            most_bytes -= len(packing.as_json(carried))
        if chain is None or (most_bytes := most_bytes - size) < 0:
            break
        carried["variants"][number] = chain
    return carried


def _arrival_curves(
    walkers: Sequence[tuple[Arena, AnyWalker]],
    variant_of: Sequence[int],
    trials: Sequence[Conditions],
    most_bytes: int,
) -> packing.Plain:
    starts: dict[tuple[int, tuple[int, ...]], set[int]] = defaultdict(set)
    for variant, trial in zip(variant_of, trials, strict=True):
        if trial.goal and trial.start not in trial.goal:
            starts[variant, trial.goal].add(trial.start)
    curves: dict[object, packing.Packed] = {}
    for (variant, goal), junctions in starts.items():
        hazards = _hazards(place(*walkers[variant]), sorted(junctions), goal)
        found = {(variant, goal, start): packing.floats(hazard) for start, hazard in hazards.items()}
        # A search too long to follow here is as long in the other trials.
        if not found or (most_bytes := most_bytes - len(packing.as_json(list(found.values())))) < 0:
            break
        curves.update(found.items())
    numbers = {key: number for number, key in enumerate(curves)}
    keys = ((variant, trial.goal, trial.start) for variant, trial in zip(variant_of, trials, strict=True))
    return {"curves": list(curves.values()), "curveOf": list(map(numbers.get, keys))}


def _hazards(placed: Placed, starts: list[int], goal: Sequence[int]) -> dict[int, FloatArray]:
    """From each start, the chance of arriving at each step from the first, given no arrival before it."""
    away = ~np.isin(placed.junction, goal)
    back, first = placed.matrix.T.tocsr(), placed.starts[:, starts].T.tocsr()
    # Stepping backwards gives the chance of still searching from every state at once.
    searching, survival = away.astype(float), [np.ones(len(starts))]
    while len(survival) < MOST_STEPS and survival[-1].max() > LEFT:
        searching = away * (back @ searching)
        survival.append(first @ searching)
    hazards = {}
    for start, curve in zip(starts, np.transpose(survival), strict=True):
        if curve[-1] <= LEFT:
            kept = curve[curve > LEFT]
            hazard = 1 - np.append(kept[1:], 0) / kept
            # Rounding must not make an impossible arrival possible.
            hazards[start] = np.where(hazard < 1e-13, 0, hazard)
    return hazards


def packed_chain(placed: Placed) -> packing.Plain:
    moves, starts = placed.matrix.tocsr(), placed.starts.tocsc()
    return {
        "onceAVisit": placed.once_a_visit,
        "junction": packing.ints(placed.junction),
        "rows": packing.ints(moves.indptr),
        "from": packing.ints(moves.indices),
        "chance": packing.floats(moves.data),
        "startColumns": packing.ints(starts.indptr),
        "startState": packing.ints(starts.indices),
        "startChance": packing.floats(starts.data),
    }


def chain_of(arena: Arena, walker: AnyWalker) -> packing.Plain | None:
    # Each way along a corridor is a state at least, so the largest mazes are refused before any work.
    if 2 * len(arena.corridors) > MOST_TRANSITIONS:
        return None
    placed = place(arena, walker)
    return packed_chain(placed) if placed.matrix.nnz <= MOST_TRANSITIONS else None
