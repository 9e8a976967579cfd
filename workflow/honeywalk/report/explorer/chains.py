"""Each of a study's walks as a Markov chain, which the page iterates for whatever target is chosen."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from honeywalk.lattice.arena import Arena
from honeywalk.model.study_results import StudyResults
from honeywalk.model.walk_model import WalkModel
from honeywalk.names import ALL, PAPER
from honeywalk.report.explorer import packing
from honeywalk.study.maze import Maze
from honeywalk.walk.placed import AnyWalker, Placed, given, place
from honeywalk.words import capital

# Beyond this many transitions, a browser makes too few steps in its time to finish a curve.
MOST_TRANSITIONS = 300_000


class Conditions(NamedTuple):
    """What a walker's chain may depend on in one trial."""

    layout: str | None
    goal: list[int]
    practice: float | None


def conditions_of(results: StudyResults) -> list[Conditions]:
    """One for each experiment, in the page's order."""
    goals = {
        t.name: [junction for patch in t.patches for junction in patch.junctions] for t in results.trials
    }
    rows = results.settings["experiments"]
    return [Conditions(row.get("layout"), goals.get(row["name"], []), row.get("practice")) for row in rows]


def carried_walks(results: StudyResults, most_bytes: int) -> tuple[list[packing.Plain], list[str]]:
    """Give the walks that fit on the page, and a sentence for each that is left out.

    Those that head for a goal come first, since the others miss by far. Otherwise the one in use does.
    """
    carried, missing, trials = [], [], conditions_of(results)
    offered = sorted(_walks_and_roles(results), key=lambda pair: not _seeks(pair[0].walkers.get(pair[1])))
    for walk, role in offered:
        whose = "all tracks" if role == ALL else f"{role}s"
        label = capital(walk.name) if results.one_role else f"{capital(walk.name)} of {whose}"
        if role not in walk.walkers:
            if why := walk.why_missing(role):
                missing.append(f"{label} is missing: {why}.")
            continue
        chain = chain_of(results.maze.arena, walk.walkers[role])
        if chain is None or (size := len(packing.as_json(chain))) > most_bytes:
            missing.append(f"{label} is too large for this page. In Python, hw.first_passage solves it.")
            continue
        variants = trial_chains(results.maze, walk.walkers[role], trials, most_bytes - size)
        most_bytes -= size + (len(packing.as_json(variants)) if variants else 0)
        key, about = f"{walk.kind} {role}", walk.about(role)
        if walk.kind == PAPER and results.clock.in_moves and (results.maze.arena.degree < 3).any():
            about += " Here a bounce off a wall counts as a move."
        entry = {"key": key, "label": label, "about": about, "stepS": walk.step_s, "chain": chain}
        carried.append(entry | variants)
    return carried, missing


def _seeks(walker: AnyWalker | None) -> bool:
    return walker is not None and given(walker, [0], None) is not walker


def trial_chains(
    maze: Maze, walker: AnyWalker, trials: Sequence[Conditions], most_bytes: int
) -> packing.Plain:
    """The chains of a walker that differs between trials, or nothing if it does not.

    Trial i has `variants[variantOf[i]]`, which is None if there was no room for it. Before any is left out,
    room is saved by averaging over practice.
    """
    variant_of, variants = _variants(walker, trials)
    if all(layout is None and told is walker for layout, told in variants):
        return {}

    def packed(layout: str | None, told: AnyWalker) -> tuple[packing.Plain | None, int]:
        chain = chain_of(maze.in_layout(layout).arena, told)
        return chain, len(packing.as_json(chain))

    most_bytes -= len(packing.as_json(variant_of))
    averaged = False
    if len(variants) * packed(*variants[0])[1] > most_bytes:
        averaged = any(given(walker, [], trial.practice) is not walker for trial in trials)
        variant_of, variants = _variants(walker, [trial._replace(practice=None) for trial in trials])
    chains: list[packing.Plain | None] = [None] * len(variants)
    for number, variant in enumerate(variants):
        chain, size = packed(*variant)
        if (most_bytes := most_bytes - size) < 0:
            break
        chains[number] = chain
    return {"variants": chains, "variantOf": variant_of, "seeks": _seeks(walker), "averaged": averaged}


def _variants(
    walker: AnyWalker, trials: Sequence[Conditions]
) -> tuple[list[int], list[tuple[str | None, AnyWalker]]]:
    """Each trial's number among the distinct pairs of a layout and a walker, and those pairs."""
    pairs = [(trial.layout, given(walker, trial.goal, trial.practice)) for trial in trials]
    distinct = {(layout, id(told)): (layout, told) for layout, told in pairs}
    numbers = {key: number for number, key in enumerate(distinct)}
    return [numbers[layout, id(told)] for layout, told in pairs], list(distinct.values())


def _walks_and_roles(results: StudyResults) -> Iterator[tuple[WalkModel, str]]:
    """List the walks and roles to offer. The role `all` is skipped if its walker is missing or a repeat."""
    for walk in results.walks.values():
        of_roles = [walk.saved.get(role) for role in results.roles]
        for role in walk.roles:
            if role != ALL or walk.saved.get(ALL) not in [None, *of_roles]:
                yield walk, role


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
