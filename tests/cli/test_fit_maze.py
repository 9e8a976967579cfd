from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from lattice.walks import maze, walk

PNG = b"\x89PNG"


def test_the_table_is_in_the_tracks_coordinates_and_needs_no_frame_rate(honeywalk, video):
    status, text = honeywalk("fit-maze", "video.csv", "--corridor", 95, "-o", "maze/junctions.csv")
    nodes = pd.read_csv("maze/junctions.csv")
    assert status == 0
    assert "good" in text
    assert "Warnings" not in text
    assert list(nodes) == ["node", "x", "y"]
    assert len(nodes) == len(video)
    assert np.abs(video[:, None] - (nodes.x + 1j * nodes.y).to_numpy()).min(axis=1).max() < 2
    assert Path("maze/junctions.png").read_bytes().startswith(PNG)
    assert len(list(Path("maze").iterdir())) == 2


@pytest.mark.parametrize("name", ["nodes.csv", "nodes.png"])
def test_an_earlier_file_is_replaced_only_when_asked(honeywalk, video, snapshot, name):
    Path(name).write_text("mine")
    before = snapshot()
    status, text = honeywalk("fit-maze", "video.csv", "--corridor", 80)
    assert (status, snapshot()) == (1, before)
    assert "--force" in text
    assert honeywalk("fit-maze", "video.csv", "--corridor", 80, "--force").status == 0
    assert Path(name).read_bytes() != b"mine"


@pytest.mark.parametrize("output", ["video.csv", "link.csv"])
def test_a_track_file_is_never_written_to(honeywalk, video, snapshot, output):
    Path("link.csv").symlink_to("video.csv")
    before = snapshot()
    status, text = honeywalk("fit-maze", "video.csv", "--corridor", 80, "-o", output, "--force")
    assert (status, snapshot()) == (1, before)
    assert "is one of the track files" in text


def test_a_hexagons_width_is_refused_with_the_right_length(honeywalk, video):
    status, text = honeywalk("fit-maze", "video.csv", "--corridor", 150)
    assert status == 1
    assert float(text.split("try --corridor ")[1].split(". ")[0]) == pytest.approx(80, rel=0.01)
    assert not Path("nodes.csv").exists()
    assert Path("nodes_tracks.png").read_bytes().startswith(PNG)


@pytest.mark.parametrize("corridor", [1e-300, 0.05, 1e5, 1e300])
def test_a_length_in_another_unit_is_refused(honeywalk, video, corridor):
    Path("nodes_tracks.png").write_text("mine")
    status, text = honeywalk("fit-maze", "video.csv", "--corridor", corridor)
    assert status == 1
    assert "too few places" in text
    assert Path("nodes_tracks.png").read_text() == "mine"


def test_bounds_that_cut_off_walked_junctions_warn(honeywalk, video):
    status, text = honeywalk("fit-maze", "video.csv", "--corridor", 80, "--bounds", 0, 0, 500, 900)
    assert status == 0
    assert pd.read_csv("nodes.csv").x.max() < 500
    assert "junctions that ants walked through" in text


@pytest.mark.parametrize(
    ("name", "message"), [("empty.csv", "no position"), ("lost.csv", "no such file"), (".", "is a folder")]
)
def test_input_without_tracks_is_refused(honeywalk, name, message):
    Path("empty.csv").write_text("ant,time_s,x,y\n1,0,NA,NA\n1,1,1e308,-1e308\n")
    status, text = honeywalk("fit-maze", name, "--corridor", 80)
    assert status == 1
    assert message in text


def test_a_doubtful_fit_is_written_with_a_warning(honeywalk):
    track, points, _ = walk(*maze(1, 1), np.random.default_rng(0), n_tracks=1)
    pd.DataFrame({"ant": track, "frame": range(len(track)), "x": points.real, "y": points.imag}).to_csv(
        "a.csv"
    )
    status, text = honeywalk("fit-maze", "a.csv", "--corridor", 1)
    assert status == 0
    assert "rests on only 9 junctions. Do not use the table unless" in text
    assert len(pd.read_csv("nodes.csv")) == 9
