"""Simulated studies of many short trials, in which an animal learns the way to a goal.

The maze and the walk are written out here, and share no code with the library.
"""

import cmath
import math
from collections import deque
from dataclasses import dataclass

import numpy as np

SETTINGS = """title: Simulated short trials
coordinates: {mm_per_unit: 360, y_axis: up}
arena: {kind: nodes, file: nodes.csv, edges: edges.csv, by: layout}
tracks: {file: visits.csv}
scout_distance_mm: 0
captures: tracks
unit: block
practice: trial
"""


def _seven_hexagons():
    centres = [0, *(cmath.rect(math.sqrt(3), k * math.pi / 3) for k in range(6))]
    corners = (centre + cmath.rect(1, (k + 0.5) * math.pi / 3) for centre in centres for k in range(6))
    places = sorted({(round(z.real, 4) + 0.0, round(z.imag, 4) + 0.0) for z in corners})
    pairs = [(a, b) for b in range(len(places)) for a in range(b) if math.dist(places[a], places[b]) < 1.1]
    return places, pairs


# 24 junctions and 30 corridors, as in the HexMaze for mice. The maze stays whole without any one corridor.
PLACES, CORRIDORS = _seven_hexagons()


@dataclass
class ShortTrial:
    name: str
    block: int
    practice: int
    layout: int
    goal: int
    path: list
    group: str = ""


def corridors_of(layout):
    """Layout 0 is the whole maze, and each other lacks one corridor."""
    return [pair for number, pair in enumerate(CORRIDORS, 1) if number != layout]


def neighbours_of(layout):
    pairs = corridors_of(layout)
    return [[a + b - here for a, b in pairs if here in (a, b)] for here in range(len(PLACES))]


def distances_to(goal, neighbours):
    distances, queue = {goal: 0}, deque([goal])
    while queue:
        here = queue.popleft()
        for there in neighbours[here]:
            if there not in distances:
                distances[there] = distances[here] + 1
                queue.append(there)
    return distances


def simulate(n_trials, seed=0, block_size=35, n_layouts=1, lean=0.45, most_moves=400, group=""):
    """Each block has one goal. The animal seldom turns back, and leans more to the goal with practice."""
    rng, trials = np.random.default_rng(seed), []
    for number in range(n_trials):
        block, done = divmod(number, block_size)
        if not done:
            layout, goal = block % n_layouts, int(rng.integers(len(PLACES)))
            neighbours = neighbours_of(layout)
            away = distances_to(goal, neighbours)
        path = [int(rng.choice([junction for junction, far in away.items() if far > 1]))]
        pull = lean * (0.3 + done / (done + 8))
        while path[-1] != goal and len(path) <= most_moves:
            ways = neighbours[path[-1]]
            weights = np.exp([-pull * away[way] - 2.5 * (way in path[-2:-1]) for way in ways])
            path.append(ways[np.searchsorted(np.cumsum(weights), rng.random() * weights.sum())])
        trials.append(ShortTrial(f"{group}{number + 1}", block + 1, done + 1, layout, goal, path, group))
    return trials


def write_trials(folder, trials, settings=""):
    """Junction k is named j<k>."""
    layouts = sorted({trial.layout for trial in trials})
    tables = {
        "nodes": ["node,x,y", *(f"j{k},{x},{y}" for k, (x, y) in enumerate(PLACES))],
        "edges": ["layout,a,b", *(f"L{n},j{a},j{b}" for n in layouts for a, b in corridors_of(n))],
        "experiments": [
            "experiment,block,trial,layout,nest,group",
            *(f"{t.name},{t.group}{t.block},{t.practice},L{t.layout},j{t.path[0]},{t.group}" for t in trials),
        ],
        "patches": ["experiment,patch,site", *(f"{t.name},goal,j{t.goal}" for t in trials)],
        "visits": ["experiment,site", *(f"{t.name},j{junction}" for t in trials for junction in t.path)],
    }
    folder.mkdir(parents=True)
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")
    (folder / "study.yaml").write_text(SETTINGS + settings)
    return folder
