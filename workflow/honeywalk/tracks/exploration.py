"""The tracks up to a trial's first capture, as if the camera had stopped there."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from honeywalk.arrays import FloatArray
from honeywalk.names import COUNTS
from honeywalk.study.maze import Maze
from honeywalk.study.types import whole_steps
from honeywalk.tracks.turns import END, MOVES, count_turns


def steps_until(steps: pd.DataFrame, until_s: float, step_s: float) -> pd.DataFrame:
    """The move that ends at `until_s` still counts: without it, no walk would ever be seen to reach food."""
    steps = steps[steps["step"] <= whole_steps(until_s, step_s)].reset_index(drop=True)
    last = ~steps["track"].duplicated(keep="last")
    return steps.assign(move=steps["move"].mask(last, MOVES[END]), counted=steps["counted"] & ~last)


def visits_until(visits: pd.DataFrame, until_s: float) -> pd.DataFrame:
    """A visit that goes on past `until_s` becomes its track's last, and so is of unknown length."""
    visits = visits[visits["time_s"].round(6) <= until_s].reset_index(drop=True)
    return visits.assign(end_s=visits["end_s"].clip(upper=np.maximum(visits["time_s"], until_s)))


def tracks_until(
    tracks: pd.DataFrame, steps: pd.DataFrame, until_s: float, step_s: float, nest_xy: FloatArray
) -> pd.DataFrame:
    """`tracks` and `steps` are whole. A track that spans `until_s` is measured again, from its steps."""
    kept = steps_until(steps, until_s, step_s)
    kept["distance_mm"] = np.hypot(kept["x_mm"] - nest_xy[0], kept["y_mm"] - nest_xy[1])
    tracks = tracks[(tracks["end_s"] <= until_s) | tracks["track"].isin(kept["track"])].reset_index(drop=True)
    by_track, cut = kept.groupby("track"), tracks["end_s"] > until_s
    share = tracks["track"].map(by_track.size() / steps.groupby("track").size())
    measures = {
        "end_s": tracks["start_s"].clip(lower=until_s),
        "n_samples": np.ceil(tracks["n_samples"] * share),
        "last_x_mm": tracks["track"].map(by_track["x_mm"].last()),
        "last_y_mm": tracks["track"].map(by_track["y_mm"].last()),
        "mean_distance_mm": tracks["track"].map(by_track["distance_mm"].mean()),
    }
    for name, values in measures.items():
        tracks[name] = np.where(cut, values, tracks[name]).astype(tracks[name].to_numpy().dtype)
    track, move = tracks["track"].to_numpy(int), kept["move"].cat.codes.to_numpy()
    counts = count_turns(kept["track"].to_numpy(), move, kept["counted"].to_numpy(), track.max(initial=0) + 1)
    tracks[COUNTS] = counts[track]
    return tracks


def explored(
    whole: Mapping[str, pd.DataFrame], until_s: float | None, step_s: float, maze: Maze
) -> dict[str, pd.DataFrame]:
    """The steps, tracks and visits of `whole` up to `until_s`. `maze` has the trial's start as its nest."""
    steps, tracks, visits = whole["steps"], whole["tracks"], whole["visits"]
    # Most short trials end with their capture, and so have nothing to cut.
    if until_s is None or all((table["end_s"].to_numpy() <= until_s).all() for table in (tracks, visits)):
        return {"steps": steps, "tracks": tracks, "visits": visits}
    return {
        "steps": steps_until(steps, until_s, step_s),
        "tracks": tracks_until(tracks, steps, until_s, step_s, maze.arena.xy[maze.nest]),
        "visits": visits_until(visits, until_s),
    }
