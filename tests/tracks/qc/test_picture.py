"""A clean colony is seen through a wrong camera. Its own results are the truth. Each remedy is followed."""

import re
from functools import cache

import numpy as np
import pytest

import colonies
from colonies import ARENA, NEST, Checked
from honeywalk.errors import InputError

colony = cache(lambda: colonies.colony(4, 1, n_ants=30))
MIDDLE = complex(*(ARENA.xy.min(axis=0) + ARENA.xy.max(axis=0)) / 2)
RADIUS = abs(MIDDLE)
CORNERS = [(0, 0), (-1, -1), (1, -1), (1, 1), (-1, 1), (0, 1), (0, -1), (1, 0), (-1, 0)]
CAMERAS = {
    "barrel": lambda z: z * (1 - 0.05 * abs(z) ** 2),
    "pincushion": lambda z: z + 0.04 * (z - 0.1) * abs(z - 0.1) ** 2,
    "tilted": lambda z: z / (1 + 0.06 * z.imag),
    "scaled by 1.030 and turned by 1.0": lambda z: z * 1.03 * np.exp(np.radians(1) * 1j),
}


def through(camera, xy):
    z = MIDDLE + RADIUS * camera((np.asarray(xy) @ [1, 1j] - MIDDLE) / RADIUS)
    return np.column_stack([z.real, z.imag])


def moved(xy):
    return colony().assign(x=xy[:, 0], y=xy[:, 1])


def landmarks(camera, which=slice(None)):
    known = (1 + np.array(CORNERS)[which]) * [MIDDLE.real, MIDDLE.imag]
    return np.hstack([through(camera, known), known])


def listed(text):
    rows = re.search(r"x, y are: ([-\d.,; ]+\d)", text)[1]
    return np.array([row.split(",") for row in rows.split(";")], dtype=float)


@pytest.fixture(scope="module")
def truth(tmp_path_factory):
    return Checked(tmp_path_factory.mktemp("truth"), colony())


def assert_true(found, truth):
    assert (found.warnings, found.n_tracks, found.n_ants) == ([], truth.n_tracks, truth.n_ants)
    assert found.shares == pytest.approx(truth.shares, abs=0.001)


@pytest.mark.parametrize("offset", [(0, 150), (86.6, 0), (12, -9), (-60, 95)])
def test_a_shift_is_named_and_its_landmarks_undo_it(tmp_path, truth, offset):
    table = moved(colony()[["x", "y"]].to_numpy() + offset)
    found = Checked(tmp_path, table)
    assert found.kinds == {"shifted"} and not any("time_step_s" in text for text in found.warnings)
    named = re.search(r"moved by \((.+?), (.+?)\)", text := found.warnings[0]).groups()
    assert np.array(named, dtype=float) == pytest.approx(offset, abs=0.5)
    assert_true(Checked(tmp_path, table, landmarks=listed(text)), truth)


def test_a_shift_that_puts_most_tracks_off_the_maze_is_named_in_the_error(tmp_path, truth):
    table = moved(colony()[["x", "y"]].to_numpy() + np.array([640, 200]))
    with pytest.raises(InputError, match="off the maze") as caught:
        Checked(tmp_path, table)
    assert_true(Checked(tmp_path, table, landmarks=listed(str(caught.value))), truth)


def test_a_shift_since_the_landmarks_were_taken(tmp_path, truth):
    def camera(z):
        return 3j * z.conjugate()

    table, marks = (
        moved(through(camera, colony()[["x", "y"]]) + np.array([50, -40])),
        landmarks(camera, slice(1, 5)),
    )
    text = Checked(tmp_path, table, landmarks=marks).warnings[0]
    marks[:, :2] += np.array(re.search(r"Add \((.+?), (.+?)\)", text).groups(), dtype=float)
    assert_true(Checked(tmp_path, table, landmarks=marks), truth)


def test_a_wrong_nest_is_not_taken_for_a_shift(tmp_path, truth):
    found = Checked(tmp_path, colony(), nest=ARENA.names[ARENA.nearest((130, 0))])
    assert found.kinds == {"nest_place"}
    named = re.search(r"nest: \[(.+?), (.+?)\]", found.warnings[0]).groups()
    assert ARENA.nearest(np.array(named, dtype=float)) == NEST


@pytest.mark.parametrize(("cause", "n_marks"), [*((cause, 0) for cause in CAMERAS), ("barrel", 4)])
def test_a_bend_is_named_and_a_richer_calibration_undoes_it(tmp_path, truth, cause, n_marks):
    camera = CAMERAS[cause]
    table = moved(through(camera, colony()[["x", "y"]]))
    found = Checked(tmp_path, table, landmarks=landmarks(camera, slice(1, 5)) if n_marks else None)
    (text,) = [text for text in found.warnings if text.startswith("A bent picture")]
    assert cause in text and not any("time_step_s" in text for text in found.warnings)
    advised = re.search(r"calibration: \w+|$", text)[0]
    marks = landmarks(camera, slice(None) if advised else slice(1, 5))
    assert_true(Checked(tmp_path, table, advised, landmarks=marks), truth)


def test_four_landmarks_undo_a_tilt_exactly(tmp_path, truth):
    def camera(z):
        return 4 * z / (1 + 0.2 * z.imag - 0.1 * z.real)

    table = moved(through(camera, colony()[["x", "y"]]))
    found = Checked(tmp_path, table, "calibration: perspective", landmarks=landmarks(camera, slice(1, 5)))
    assert_true(found, truth)
    assert found.quality["median_to_corridor_mm"] == pytest.approx(
        truth.quality["median_to_corridor_mm"], abs=0.01
    )


@pytest.mark.parametrize("n_marks", [4, 8])
def test_landmarks_on_one_circle_cannot_show_a_lens(tmp_path, truth, n_marks):
    ring = MIDDLE + 300 * np.exp(2j * np.pi * np.arange(n_marks) / n_marks)
    found = Checked(
        tmp_path, colony(), "calibration: lens", landmarks=np.column_stack([ring.real, ring.imag] * 2)
    )
    assert "only affine" in found.warnings[0] and (found.counts == truth.counts).all()
