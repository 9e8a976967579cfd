"""How near the forecast from 40 trials' counts comes to the truth, in simulated colonies of many kinds.

Each kind of colony is a random draw from CHOICES. An argument gives another seed, and so other kinds.
"""

import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import fftconvolve
from scipy.stats import norm

import honeywalk as hw
from honeywalk.arrays import FloatArray
from honeywalk.forecast.case import case_of
from honeywalk.forecast.forecasts import first_quantiles
from honeywalk.forecast.quantiles import LEVELS
from honeywalk.forecast.study_streams import fit_streams
from honeywalk.model.forecast_walk import ForecastWalk
from honeywalk.model.searches import Model
from honeywalk.model.trial import Trial
from honeywalk.study.activity import CountSeries
from honeywalk.study.maze import Coordinates, Maze
from honeywalk.study.settings import NAMED
from honeywalk.study.types import Patch
from honeywalk.walk.walker import PUBLISHED

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from made import small_maze
from model import ant_by_ant as sim

N_KINDS, N_STUDIES, N_TRIALS, RHO, FACTOR = 60, 3, 40, 0.82, 1.25
SETTINGS = {"time_step_s": 1.0, "roles": ["scout"]}
# The median first capture at the common rate, and the distances of near and far food in corridors.
MEDIAN_S = {"real": 900, "12 by 8": 600, "6 by 4": 400}
HOPS = {"real": (8, 20), "12 by 8": (6, 14), "6 by 4": (4, 9)}
# Rates against time, in units of that median.
SHAPES = {
    "constant": lambda t: np.ones_like(t),
    "rising": lambda t: 0.1 + np.minimum(t, 1.5),
    "delayed": lambda t: 1.0 * (t > 0.4),
    "pulsed": lambda t: 0.25 + (t % 0.6 < 0.2),
    "falling": lambda t: 0.3 + np.exp(-3 * t),
}
# Equally likely factors of a trial's rate. The log-normal's 10% and 90% points differ threefold.
SHARES = (np.arange(40) + 0.5) / 40
FACTORS = {
    "alike": np.ones(40),
    "two levels": 3 ** (np.round(SHARES) - 0.5),
    "log-uniform": 3 ** (SHARES - 0.5),
    "log-normal": 3 ** (norm.ppf(SHARES) / 2 / norm.ppf(0.9)),
}
CHOICES = {
    "maze": list(MEDIAN_S),
    "food": ["near", "far"],
    "rate": list(SHAPES),
    "trials": ["alike", *FACTORS],
    "after": ["cut", "run on", "recruit"],
    "every_s": ["1", "10", "60", "180"],
    "counts": ["instant", "means"],
    "table": ["activity", "reference"],
}


@cache
def walk_in(name: str) -> ForecastWalk:
    if name == "real":
        real = NAMED["senilis"]
        arena = hw.Arena.rectangle(real.columns, real.rows, real.corridor_mm, real.origin_mm)
        maze = Maze(arena, arena.nearest(real.nest_mm), Coordinates())
    else:
        maze = small_maze(*map(int, name.split(" by ")))
    return ForecastWalk("paper", Model(maze, PUBLISHED, RHO, 1.0), held_out=True)


@dataclass(frozen=True)
class Kind:
    maze: str
    food: str
    rate: str
    trials: str
    after: str
    every_s: str
    counts: str
    table: str

    @cached_property
    def patches(self) -> list[list[int]]:
        """Two hexagons that share no junction, as near as can be to the distance that is asked for."""
        maze, hops = walk_in(self.maze).model.maze, HOPS[self.maze][self.food == "far"]
        hexagons = sorted(maze.arena.hexagons, key=lambda x: abs(maze.hops_from_nest[list(x)].min() - hops))
        other = next(hexagon for hexagon in hexagons if set(hexagon).isdisjoint(hexagons[0]))
        return [list(map(int, hexagon)) for hexagon in (hexagons[0], other)]

    @cached_property
    def truth(self) -> tuple[FloatArray, FloatArray]:
        """The common rate and the chance of no capture, at each step."""
        maze, median_s = walk_in(self.maze).model.maze, MEDIAN_S[self.maze]
        steps, food = np.arange(12 * median_s), self.patches[0] + self.patches[1]
        one = hw.capture(maze.arena, PUBLISHED["scout"], maze.nest, food, RHO, return_home=1.0)
        shape = SHAPES[self.rate](steps / median_s)
        captures = fftconvolve(shape, 1 - one.survival(steps))[: len(steps)]
        scale = np.log(2) / captures[median_s]
        return scale * shape, np.exp(-np.outer(FACTORS[self.trials], scale * captures)).mean(axis=0)

    def time_s(self, level: float) -> int:
        return int(np.argmax(self.truth[1] <= 1 - level))

    def studies(self, rng: np.random.Generator) -> Iterator[dict[str, CountSeries]]:
        """The counts of trials that last until 19 in 20 have had a capture."""
        maze, rate, every = walk_in(self.maze).model.maze, self.truth[0], int(self.every_s)
        n_trials, n_steps = N_STUDIES * N_TRIALS, -(-self.time_s(0.95) // every) * every
        trials = sim.simulate(
            sim.Setup(maze.arena.neighbours, maze.arena.xy, maze.nest, [self.patches], RHO),
            sim.Departures(rate=rate, factor=rng.choice(FACTORS[self.trials], n_trials), return_home=1.0),
            sim.recruitment(3 * rate[:n_steps].mean()) if self.after == "recruit" else sim.KEEP_SEARCHING,
            n_trials=n_trials,
            n_steps=n_steps,
            rng=rng,
            until="first" if self.after == "cut" else "end",
        )
        out = trials.n_out().reshape(n_trials, -1, every)
        counts = out.mean(axis=2) if self.counts == "means" else out[..., 0]
        for rows in np.arange(n_trials).reshape(N_STUDIES, N_TRIALS):
            study = {}
            for row in rows:
                if len(seen := counts[row][~np.isnan(counts[row])]):
                    found_s = None if trials.first_step[row] == sim.NEVER else float(trials.first_step[row])
                    times_s = np.arange(len(seen), dtype=np.float64) * every
                    study[f"t{row}"] = CountSeries(f"t{row}", times_s, seen, len(seen) * every, found_s)
            yield study

    def scores(self, study: dict[str, CountSeries]) -> dict[str, float]:
        """One trial's three forecast times over the true ones, and the true chance between the outer two."""
        walk, patches = walk_in(self.maze), [Patch(f"p{k}", x) for k, x in enumerate(self.patches)]
        trial = Trial(next(iter(study)), patches, 5, "assumed")
        counted, reference = (study, {}) if self.table == "activity" else ({}, study)
        searches = dict.fromkeys(counted, walk.model.first_search(trial))
        streams = fit_streams([trial.name], {}, counted, reference, walk.model, SETTINGS, searches)
        times_s, survival = first_quantiles(case_of(trial, walk, streams, [], [])), self.truth[1]
        low, high = np.interp([times_s[0] - 1, times_s[2]], np.arange(len(survival)), survival)
        ratios = {
            f"q{100 * p:.0f}": time_s / self.time_s(p) for p, time_s in zip(LEVELS, times_s, strict=True)
        }
        return ratios | {"held": low - high}


def kinds(rng: np.random.Generator) -> list[Kind]:
    """Every choice is made equally often."""
    columns = [rng.permutation(np.resize(values, N_KINDS)).tolist() for values in CHOICES.values()]
    return [Kind(*row) for row in zip(*columns, strict=True)]


def summary(scores: pd.DataFrame) -> pd.DataFrame:
    """For each choice: the median ratios, the shares of studies within FACTOR, and the captures held."""
    times = ["q10", "q50", "q90"]
    near = (np.log(scores[times]).abs() <= np.log(FACTOR)).add_suffix(" near")
    table = pd.concat([scores, near, near.all(axis=1).rename("all near")], axis=1).assign(all="")
    how = dict.fromkeys(times, "median") | dict.fromkeys([*near, "all near", "held"], "mean")
    return pd.concat({key: table.groupby(key).agg(how) for key in ["all", *CHOICES]})


if __name__ == "__main__":
    rng, started = np.random.default_rng(int(sys.argv[1]) if sys.argv[1:] else 0), time.process_time()
    scores = pd.DataFrame(
        {key: getattr(kind, key) for key in CHOICES} | kind.scores(study)
        for kind in kinds(rng)
        for study in kind.studies(rng)
    )
    print(summary(scores).round(2).to_string())
    print(f"{len(scores)} simulated studies of {N_TRIALS} trials, in {time.process_time() - started:.0f} s")
