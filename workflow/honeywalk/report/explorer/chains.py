"""Each of a study's walks as a Markov chain, which the page iterates for whatever target is chosen."""

from collections.abc import Iterator
from dataclasses import dataclass

from honeywalk.estimate.rows import Turning
from honeywalk.lattice.arena import Arena
from honeywalk.names import ALL
from honeywalk.plots.sources import Sources
from honeywalk.report.explorer import packing
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.placed import AnyWalker, Placed, place
from honeywalk.walk.walker import Walker

# Beyond this many transitions, a browser makes too few steps in its time to finish a curve.
MOST_TRANSITIONS = 300_000


@dataclass(frozen=True)
class Offered:
    """`about` says what the walk rests on or, with no `walker`, why there is none."""

    key: str
    label: str
    about: str
    walker: AnyWalker | None = None
    step_s: float = 1.0


def carried_walks(sources: Sources, most_bytes: int) -> tuple[list[packing.Plain], list[str]]:
    """The walks that fit, the study's own kind first; and a sentence for each that is left out."""
    kinds = [list(_papers(sources)), list(_fitted(sources))]
    walks, missing = [], []
    for own in (own for kind in kinds[:: -1 if sources.uses_fitted_walk else 1] for own in kind):
        if own.walker is None:
            missing.append(f"{own.label} is missing: {own.about}.")
            continue
        chain = _chain(sources.maze.arena, own.walker)
        if chain is None or (size := len(packing.as_json(chain))) > most_bytes:
            missing.append(f"{own.label} is too large for this page. In Python, hw.first_passage solves it.")
            continue
        most_bytes -= size
        walks.append(
            {"key": own.key, "label": own.label, "about": own.about, "stepS": own.step_s, "chain": chain}
        )
    return walks, missing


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


def _chain(arena: Arena, walker: AnyWalker) -> packing.Plain | None:
    # Each way along a corridor is a state at least, so the largest mazes are refused before any work.
    if 2 * len(arena.corridors) > MOST_TRANSITIONS:
        return None
    placed = place(arena, walker)
    return packed_chain(placed) if placed.matrix.nnz <= MOST_TRANSITIONS else None


def _papers(sources: Sources) -> Iterator[Offered]:
    step_s = sources.settings["time_step_s"]
    for row in sources.rows("turning", Turning):
        key, label = f"paper {row.role}", _label("The paper's walk", row.role, sources)
        if not row.known:
            yield Offered(key, label, row.note)
            continue
        origin = "estimated from the tracks" if row.source == "estimated" else row.source
        about = (
            f"In each step of {sources.clock.step(step_s)}, it turns right, left or back, or stays, with "
            "chances "
            f"{', '.join(f'{chance:.3f}' for chance in row.chances)} ({origin})."
        )
        yield Offered(key, label, about, Walker(*row.chances), step_s)


def _fitted(sources: Sources) -> Iterator[Offered]:
    for saved in sources.jsons("fitted_walks"):
        for role in [*sources.roles, ALL]:
            key, label = f"fitted {role}", _label("The fitted walk", role, sources)
            if role == ALL and (role not in saved or saved[role] in map(saved.get, sources.roles)):
                continue
            if role not in saved:
                yield Offered(key, label, "no move was seen")
                continue
            walk = FittedWalk.from_dict(saved[role])
            about = (
                f"Fitted to the tracks (terms: {', '.join(walk.terms) or 'none'}), in steps of "
                f"{sources.clock.step(float(f'{walk.step_s:.3g}'))}."
            )
            rough = " It rests on too little data, so its times are rough." * bool(walk.note)
            yield Offered(key, label, about + rough, walk, walk.step_s)


def _label(kind: str, role: str, sources: Sources) -> str:
    return kind if sources.one_role else f"{kind} of {'all tracks' if role == ALL else f'{role}s'}"
