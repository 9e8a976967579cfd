"""A clean colony's picture is moved part way through. Its own results are the truth."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import colonies
import honeywalk as hw
from colonies import ARENA, Checked, bumped
from honeywalk.lattice.locator import Locator
from honeywalk.study.load import load_study
from honeywalk.study.maze import Coordinates
from honeywalk.tracks.qc.bumps import find_bumps
from honeywalk.tracks.samples import Samples
from roaming import labyrinth_arena, labyrinth_tracks

ONE_ROLE = "scout_distance_mm: 0\n"
MEND = ONE_ROLE + "cleaning: {mend: true}\n"
colony = cache(lambda n_ants=6: colonies.colony(4, 1.5, rest=0.1, n_ants=n_ants))


def bumps_in(table, arena=ARENA):
    return find_bumps(Samples.from_tracks(table, Coordinates(), None), Locator(arena))


def test_a_bump_is_named_alone_and_mending_gives_the_true_counts(tmp_path):
    truth, table = Checked(tmp_path, colony(), ONE_ROLE), bumped(colony(), (800, 22, 12))
    assert truth.warnings == []
    found = Checked(tmp_path, table, ONE_ROLE)
    (warning,) = found.warnings
    assert "The picture shifts at 800 s, by 22 and 12 mm" in warning and "mend: true" in warning
    assert np.abs(found.shares - truth.shares).max() > 0.01
    assert Checked(tmp_path, table, MEND).counts.tolist() == truth.counts.tolist()


def test_a_bump_off_the_maze_is_named_in_the_error_and_mended(tmp_path):
    table = bumped(colony(), (650, 700, -310))
    with pytest.raises(hw.InputError, match=r"off the maze.*shifts at 650 s, by 700 and -310 mm.*mend: true"):
        Checked(tmp_path, table)
    assert Checked(tmp_path, table, MEND).quality["n_off_maze"] == 0


@pytest.mark.parametrize(
    ("n_ants", "bumps"),
    [
        (6, [(900, 6, -4)]),
        (6, [(750, 50 * 3**0.5, 0)]),
        (6, [(600, 22, 12), (800, -22, -12), (1000, -40, 55)]),
        (1, [(800, 30, -14)]),
    ],
    ids=["small", "by a whole cell", "several", "one animal"],
)
def test_bumps_are_timed_and_measured(n_ants, bumps):
    assert not bumps_in(colony(n_ants))
    found, (times_s, x, y) = bumps_in(bumped(colony(n_ants), *bumps)), np.transpose(bumps)
    assert found.times_s == pytest.approx(times_s, abs=0.5)
    assert found.shifts_mm == pytest.approx(-np.cumsum([0, *(x + 1j * y)]), abs=1)


def test_the_part_that_the_maze_was_drawn_on_stays_though_no_track_shows_the_jump():
    table = bumped(colony(), (0, 15, 20), (800, -15, -20))
    found = bumps_in(table[~table.time_s.between(790, 810)])
    assert found.times_s.tolist() == [810.5]
    assert found.shifts_mm == pytest.approx([-15 - 20j, 0], abs=1)


def test_a_mouse_that_keeps_to_one_wall_is_no_bump(samples):
    arena, bouts = labyrinth_arena(samples), labyrinth_tracks(samples, "A1b").dropna(subset=["x", "y"])
    assert [bout for bout, table in bouts.groupby("ant") if bumps_in(table, arena)] == []


def test_a_bump_laid_on_real_ants_is_found(samples):
    study = load_study(samples / "studies" / "ceab_ants")
    tracks = hw.read_tracks(study.experiments[0].track_files, **study.settings["tracks"])
    ants, locator = Samples.from_tracks(tracks, study.maze.coordinates, None), Locator(study.maze.arena)
    assert not find_bumps(ants, locator)
    later = ants.time_s >= (time_s := np.median(ants.time_s))
    found = find_bumps(replace(ants, x=ants.x + 22 * later, y=ants.y + 12 * later), locator)
    assert found.times_s == pytest.approx([time_s], abs=0.1)
    assert found.shifts_mm == pytest.approx([0, -22 - 12j], abs=2)
