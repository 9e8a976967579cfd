"""The maze with its nest and patches."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from matplotlib.patches import Circle
from matplotlib.patches import Patch as Swatch

from honeywalk.arrays import FloatArray
from honeywalk.model.study_results import StudyResults
from honeywalk.names import count
from honeywalk.plots.parts import Paths, draw_maze, maze_height, shortened
from honeywalk.plots.style import ORANGE, PALE, SKY, figure

MOST_LABELLED, MOST_NAMED = 30, 3
WIDTH = 6.2
# A label's width and height, as shares of the maze's width.
LABEL_ROOM = np.array([0.06, 0.02])
KINDS = {"captured first": ORANGE, "captured later": SKY, "not captured": PALE}

GOAL_KINDS = {
    "captured first": "goal reached",
    "captured later": "reached later",
    "not captured": "not reached",
}


class Use(NamedTuple):
    kind: str
    patch: str
    experiment: str


def label_of(uses: list[Use], n_trials: int) -> str:
    """The name of the patch at one place, with its experiments unless all have food there."""
    experiments = defaultdict(list)
    for use in uses:
        experiments[shortened(use.patch, 12)].append(shortened(use.experiment, 10))
    lines = [
        patch
        if len(uses) >= n_trials
        else f"{patch} ({', '.join(names) if len(names) <= MOST_NAMED else count(len(names), 'experiment')})"
        for patch, names in experiments.items()
    ]
    if len(lines) > MOST_NAMED:
        lines = [*lines[:MOST_NAMED], "…"]
    return "\n".join(lines)


def draw(results: StudyResults, paths: Paths) -> None:
    maze, places = results.maze, defaultdict(list)
    for trial in results.trials:
        for rank, patch in enumerate(trial.patches):
            kind = list(KINDS)[2 if patch.capture_s is None else min(rank, 1)]
            places[tuple(patch.junctions)].append(Use(kind, patch.name, trial.name))
    labels = {place: label_of(uses, len(results.trials)) for place, uses in places.items()}
    labelled = len(places) <= MOST_LABELLED
    footnote = results.caveats(about_n=False)
    if labelled and any(len(uses) < len(results.trials) for uses in places.values()):
        footnote += " Each label names a patch and, in brackets, its experiments."
    with figure(paths, maze_height(maze, WIDTH) + 0.4, WIDTH, footnote.strip()) as page:
        axes = page.subplots()
        draw_maze(axes, maze, nests=results.nests, nest=results.words.nest)
        taken: list[FloatArray] = []
        for junctions, uses in places.items():
            centre, radius = maze.arena.xy[list(junctions)].mean(axis=0), 0.8 * maze.arena.corridor_mm
            radius *= 1 if len(junctions) > 1 else 0.25 if results.words.runs else 0.65
            # Patches that share a place are drawn as rings, one inside the other.
            kinds = [kind for kind in KINDS if any(kind == use.kind for use in uses)]
            for kind, share in zip(kinds, np.linspace(1, 0, len(kinds), endpoint=False) ** 0.5, strict=True):
                axes.add_patch(Circle(centre, radius * share, color=KINDS[kind], lw=0))
            if labelled and len(junctions) > 1:
                axes.text(centre[0], centre[1], labels[junctions], ha="center", va="center", fontsize=7)
            elif labelled:
                # A label goes under its patch where a neighbour's is already above.
                room = np.ptp(maze.arena.xy[:, 0]) * LABEL_ROOM
                way = -1 if any((abs(centre - other) < room).all() for other in taken) else 1
                if way > 0:
                    taken.append(centre)
                side = "bottom" if way > 0 else "top"
                axes.text(
                    centre[0], centre[1] + way * radius, labels[junctions], ha="center", va=side, fontsize=7
                )
        names = GOAL_KINDS if results.words.runs else {}
        used = {use.kind for uses in places.values() for use in uses}
        swatches = [
            Swatch(color=colour, label=names.get(kind, kind))
            for kind, colour in KINDS.items()
            if kind in used
        ]
        page.legend(
            handles=[*axes.get_legend_handles_labels()[0], *swatches], loc="outside upper center", ncols=4
        )
