"""Puts a study's explorer together, within a limit on its size."""

import base64
import hashlib
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from honeywalk import __version__
from honeywalk.model.study_results import StudyResults
from honeywalk.report.explorer import assets, doubts, packing
from honeywalk.report.explorer.drawing import Frame, drawn_maze
from honeywalk.report.explorer.footage import carried_footage
from honeywalk.report.explorer.streams import carried_streams
from honeywalk.report.explorer.walks import carried_walks
from honeywalk.results import parts_of
from honeywalk.tracks.thinning import Span

# Of the data. The markup and scripts add under 100 kB.
MOST_BYTES = 9_000_000
WALKS_SHARE, DOUBTS_SHARE = 0.4, 0.2
MOST_JUNCTIONS = 50_000
# Each uses only those before it.
SCRIPTS = (
    "unpack",
    "words",
    "search",
    "colony",
    "map",
    "chart",
    "stream",
    "forecast",
    "predict",
    "footage",
    "replay",
    "main",
)


def render(results: StudyResults, most_bytes: int = MOST_BYTES) -> str:
    folder, settings = files(assets), results.settings
    markup, style, *scripts = (
        folder.joinpath(name).read_text(encoding="utf-8")
        for name in ("explore.html", "explore.css", *(f"{name}.js" for name in SCRIPTS))
    )
    script, study = "\n".join(['"use strict";', *scripts]), content(results, most_bytes)
    template = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True).from_string(markup)
    return template.render(
        title=settings.get("title") or settings["name"],
        simulated=results.simulated,
        words=results.words,
        n_junctions=results.maze.arena.n_junctions,
        study=study and packing.as_json(study),
        style=style,
        script=script,
        style_hash=_hash(style),
        script_hash=_hash(script),
        version=__version__,
    )


def content(results: StudyResults, most_bytes: int) -> packing.Plain | None:
    """Gather the page's data, or give None if the maze and trials alone are too large.

    The walks, the streams, the doubts and the tracks share the remaining room, in that order.
    """
    maze, tracked = results.maze, results.settings["tracked"]
    if maze.arena.n_junctions > MOST_JUNCTIONS:
        return None
    frame = Frame.around(maze.arena)
    study = _defaults(results)
    study.update(maze=drawn_maze(maze.arena, frame), trials=_trials(results))
    study["maze"]["layouts"] = {
        str(number): packing.ints(arena.corridors) for number, arena in enumerate(maze.layout_arenas.values())
    }

    def room() -> int:
        return most_bytes - len(packing.as_json(study))

    if room() < most_bytes / 2:
        return None
    walks, missing = carried_walks(results, int(WALKS_SHARE * room()))
    study["walks"] = walks
    study["forecast"], no_stream = carried_streams(results, walks, int(WALKS_SHARE * room()))
    study["missingWalks"] = missing + no_stream
    found = doubts.read_doubts(results, tracked)
    shown = doubts.chosen(found, int(DOUBTS_SHARE * room()))
    study["doubts"] = doubts.listed(shown) | {"whole": len(found)}
    spans: list[list[Span]] = [[] for _ in tracked]
    for at in shown:
        spans[at.experiment].append((at.doubt.ant, at.doubt.start_s, at.doubt.end_s))
    paths = list(zip(*(parts_of(results.paths.get(name, [])) for name in ("replays", "visits")), strict=True))
    study["footage"] = carried_footage(paths, spans, frame, room())
    return study


def _defaults(results: StudyResults) -> packing.Plain:
    """Give the nest, N and ρ that the page uses until a trial is chosen, and the facts of the study."""
    settings = results.settings
    rho, source = (
        (settings["assumed_rho"], "assumed") if settings["rho"] is None else (settings["rho"], "given")
    )
    for row in results.rho:
        rho, source = row.rho, row.source
    return {
        "simulated": results.simulated,
        "inMoves": results.clock.in_moves,
        "words": {"nest": results.words.nest, "food": "goal" if results.words.runs else "food"},
        "nest": results.maze.nest,
        "hasNest": results.maze.has_nest,
        "layouts": results.maze.layouts,
        "n": {"value": settings["assumed_ants"], "source": "assumed"},
        "rho": {"value": rho, "source": source},
        "tracked": settings["tracked"],
    }


def _trials(results: StudyResults) -> list[packing.Plain]:
    """List every experiment for the page. One without food has only what its row of experiments.csv says."""
    baited, listed = {trial.name: trial for trial in results.trials}, []
    layouts = {name: number for number, name in enumerate(results.maze.layouts)}
    for row in results.settings["experiments"]:
        entry = {"name": row["name"], "nest": results.maze.starting_at(row["nest"]).nest, "patches": []}
        if row.get("layout") is not None:
            entry["layout"] = layouts[row["layout"]]
        if row.get("practice") is not None:
            entry["practice"] = row["practice"]
        if row["n_ants"]:
            entry["n"] = {"value": row["n_ants"], "source": "given"}
        if trial := baited.get(row["name"]):
            entry |= {"startS": trial.start_s, "durationS": trial.duration_s}
            entry["n"] = {"value": trial.n_ants, "source": trial.n_source}
            entry["patches"] = [
                {"name": p.name, "junctions": p.junctions, "captureS": p.capture_s, "byArrival": p.by_arrival}
                for p in trial.patches
            ]
        listed.append(entry)
    return listed


def _hash(text: str) -> str:
    return f"sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}"
