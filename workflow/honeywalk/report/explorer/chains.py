"""Each of a study's walks as a Markov chain, which the page iterates for whatever target is chosen."""

from collections.abc import Iterator

from honeywalk.lattice.arena import Arena
from honeywalk.model.study_results import StudyResults
from honeywalk.model.walk_model import WalkModel
from honeywalk.names import ALL
from honeywalk.report.explorer import packing
from honeywalk.walk.placed import AnyWalker, Placed, place
from honeywalk.words import capital

# Beyond this many transitions, a browser makes too few steps in its time to finish a curve.
MOST_TRANSITIONS = 300_000


def carried_walks(results: StudyResults, most_bytes: int) -> tuple[list[packing.Plain], list[str]]:
    """Give the walks that fit on the page, the one in use first, and a sentence for each that is left out."""
    carried, missing = [], []
    for walk, role in _walks_and_roles(results):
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
        most_bytes -= size
        key, about = f"{walk.kind} {role}", walk.about(role)
        carried.append({"key": key, "label": label, "about": about, "stepS": walk.step_s, "chain": chain})
    return carried, missing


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
