"""Tracks cut at the first capture, against the same tracks filmed no further."""

import numpy as np
import pandas as pd
import pytest

from honeywalk.names import COUNTS
from honeywalk.tracks.exploration import steps_until, tracks_until, visits_until
from made import filmed, geometric_walks, processed, small_maze


@pytest.mark.parametrize("until_s", [70.0, 70.4])
def test_a_cut_gives_what_a_camera_that_stopped_would(until_s):
    maze, rng = small_maze(), np.random.default_rng(1)
    walks = geometric_walks(maze.arena, [0.3, 0.2, 0.1, 0.4], 12, 49, rng, maze.nest)
    table = filmed(maze.arena, walks, rng, 2.0)
    table["time_s"] += 10 * table["ant"]
    whole, short = processed(table, maze), processed(table[table["time_s"] <= until_s], maze)
    tracks = tracks_until(whole.tracks, whole.steps, until_s, 1.0, maze.arena.xy[maze.nest])
    assert len(tracks) == 8
    measures = [*COUNTS, "n_samples", "last_x_mm", "mean_distance_mm"]
    np.testing.assert_allclose(tracks[measures], short.tracks[measures], rtol=1e-6)
    columns = ["track", "step", "junction", "move", "counted"]
    pd.testing.assert_frame_equal(steps_until(whole.steps, until_s, 1.0)[columns], short.steps[columns])
    visits, columns = visits_until(whole.visits, until_s), ["track", "time_s", "junction", "follows"]
    pd.testing.assert_frame_equal(visits[columns], short.visits[columns])
    np.testing.assert_allclose(visits["end_s"], short.visits["end_s"], atol=until_s % 1)


def test_a_capture_before_every_track_leaves_none():
    maze = small_maze()
    whole = processed(filmed(maze.arena, [[maze.nest] * 5]).eval("time_s = time_s + 10"), maze)
    assert tracks_until(whole.tracks, whole.steps, 3.0, 1.0, maze.arena.xy[maze.nest]).empty
