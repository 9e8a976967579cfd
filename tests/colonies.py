"""A colony filmed at 2 Hz, and the troubles of real tracking, each laid on top of it."""

import numpy as np
import pandas as pd

from honeywalk.cli.inspection import inspect
from honeywalk.errors import InputError
from honeywalk.lattice.arena import Arena
from made import geometric_walks, write_study

ARENA = Arena.rectangle(12, 8)
NEST = ARENA.nearest((563, 0))
SETTINGS = "arena: {kind: rectangle, columns: 12, rows: 8}\nnest: [563, 0]\n"
LENGTH_S, CAPTURE_S = 1200, 700


def colony(seed, noise_mm=0.0, rest=0.35, n_ants=60):
    """Ants leave the nest at random, and rest up to `rest` corridors short of each junction."""
    rng, tracks = np.random.default_rng(seed), []
    walks = geometric_walks(ARENA, [0.12, 0.09, 0.04, 0.75], n_ants, LENGTH_S, rng, NEST)
    for ant, walk in enumerate(walks):
        start = rng.integers(LENGTH_S // 2 if ant < 10 else LENGTH_S - 20)
        walk = walk[: LENGTH_S - start + 1][: None if ant < 10 else 10 + int(rng.exponential(50))]
        moved = np.append(False, np.diff(walk) != 0)
        visit = np.cumsum(moved)
        here, came = ARENA.xy[walk], ARENA.xy[np.append(NEST, walk[:-1][moved[1:]])][visit]
        short = np.append(0, rng.uniform(0, rest, visit[-1]))[visit, None]
        xy = np.repeat(here + short * (came - here), 2, axis=0)[:-1]
        half = here[:-1] + (1 - short[1:] - short[:-1]) / 2 * (here[1:] - here[:-1])
        xy[1::2] = np.where(moved[1:, None], half, xy[1::2])
        xy += rng.normal(0, noise_mm, xy.shape)
        tracks.append(rows(ant, start + np.arange(len(xy)) / 2, xy))
    return pd.concat(tracks, ignore_index=True)


def rows(ant, time_s, xy):
    return pd.DataFrame({"ant": ant, "time_s": time_s, "x": xy[:, 0], "y": xy[:, 1]})


def n_out(table):
    spans = table.groupby("ant")["time_s"].agg(["min", "max"])
    return int(((spans["min"] <= CAPTURE_S) & (spans["max"] >= CAPTURE_S)).sum())


def speck(table, rng, noise_mm):
    time_s, middle = (
        np.arange(0, LENGTH_S, 0.5),
        ARENA.xy[ARENA.corridors[rng.integers(200, 300)]].mean(axis=0),
    )
    return pd.concat([table, rows(900, time_s, middle + rng.normal(0, max(noise_mm, 0.5), (len(time_s), 2)))])


def dead_ant(table, rng, noise_mm):
    last = table.groupby("ant").last().query("300 < time_s < 600").reset_index().iloc[0]
    time_s = np.arange(last.time_s + 0.5, LENGTH_S, 0.5)
    xy = np.array([last.x, last.y]) + rng.normal(0, noise_mm, (len(time_s), 2))
    return pd.concat([table, rows(int(last.ant), time_s, xy)])


def held(table, rng, noise_mm):
    table = table.sort_values(["ant", "time_s"], ignore_index=True)
    lost = np.zeros(len(table), dtype=bool)
    for first in rng.integers(len(table), size=len(table) // 300):
        lost[first : first + rng.integers(6, 36)] = True
    table.loc[lost & table.duplicated("ant"), ["x", "y"]] = np.nan
    return table.ffill()


def jumps(table, rng, noise_mm):
    table, angle = table.reset_index(drop=True), rng.uniform(0, 2 * np.pi, len(table))
    size = 40 * (rng.random(len(table)) < 0.02)
    return table.assign(x=table.x + size * np.cos(angle), y=table.y + size * np.sin(angle))


def hand(table, rng, noise_mm):
    time_s = np.arange(CAPTURE_S - 8, CAPTURE_S + 7, 0.5)
    places = ARENA.xy[ARENA.nearest((700, 450))] + rng.normal(0, 40, (6, 1, 2))
    paths = places + rng.normal(0, 5, (6, len(time_s), 2)).cumsum(axis=1)
    return pd.concat([table, *(rows(800 + i, time_s, xy) for i, xy in enumerate(paths))])


def blink(table, rng, noise_mm):
    within = table.groupby("ant")["time_s"].transform(lambda t: t.min() < CAPTURE_S - 1 < t.max() - 2)
    return table[~(within & (table.ant % 5 > 0) & (abs(table.time_s - CAPTURE_S) <= 0.5))]


def swaps(table, rng, noise_mm):
    table = table.copy()
    for time_s in range(610, LENGTH_S, 40):
        now = table[(table.time_s == time_s) & (table.ant < 10)].sample(2, random_state=rng)
        if np.hypot(*np.diff(now[["x", "y"]], axis=0)[0]) > 200:
            (a, b), later = now.ant, table.time_s >= time_s
            table.loc[later, "ant"] = table.ant[later].replace({a: b, b: a})
    return table


def reused_ids(table, rng, noise_mm):
    free_from, ids = [], {}
    for ant, start, end in table.groupby("ant")["time_s"].agg(["min", "max"]).sort_values("min").itertuples():
        ids[ant] = next((i for i, free in enumerate(free_from) if free <= start), len(free_from))
        free_from[ids[ant] : ids[ant] + 1] = [end + 6]
    return table.assign(ant=table.ant.map(ids))


def bumped(table, *bumps):
    """Each bump is a time, and how far the picture moves then along x and y."""
    for time_s, x, y in bumps:
        later = table.time_s >= time_s
        table = table.assign(x=table.x + x * later, y=table.y + y * later)
    return table


def study(folder, table, settings="", capture_s=CAPTURE_S, landmarks=None, **columns):
    """`table` may be a list, with a file for each."""
    columns = {"experiment": "e1", "tracks": "ants*.csv", "duration_s": LENGTH_S} | columns
    for old in [*folder.glob("ants*.csv"), *folder.glob("calibration.csv")]:
        old.unlink()
    tables = {f"ants{i}": own for i, own in enumerate(table)} if isinstance(table, list) else {"ants": table}
    if landmarks is not None:
        tables["calibration"] = pd.DataFrame(landmarks, columns=["track_x", "track_y", "x", "y"]).assign(
            experiment="e1"
        )
    return write_study(
        folder,
        SETTINGS + settings,
        experiments=pd.DataFrame([columns]).to_csv(index=False),
        patches=f"experiment,patch,x,y,capture_s,n_interactions,n_collected\ne1,A,400,400,{capture_s},9,8\n",
        **{name: own.round(2).to_csv(index=False) for name, own in tables.items()},
    )


class Checked:
    """What `honeywalk check` finds in such a study."""

    def __init__(self, *arguments, **columns):
        found = inspect(study(*arguments, **columns), None)
        if found.problems:
            raise InputError(found.problems[0])
        (screened,), by_role = found.screened.values(), found.roles["e1"]
        self.warnings, self.doubts, self.n_ants = found.warnings, screened.doubts, screened.n_ants
        self.kinds, self.quality = {doubt.kind for doubt in self.doubts}, found.quality["e1"]
        self.counts, self.n_tracks = by_role[:, 1:], by_role[:, 0].tolist()
        self.shares = self.counts / np.maximum(self.counts.sum(axis=1, keepdims=True), 1)
