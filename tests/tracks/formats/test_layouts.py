"""Boxes, wide tables, label files and landmarks give the positions from which they were made."""

from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.io import netcdf_file

from honeywalk import HoneywalkWarning, InputError, read_tracks
from honeywalk.cli.main import main
from honeywalk.pipeline.plan import plan_project
from honeywalk.tracks.read import read_file

pytestmark = pytest.mark.filterwarnings("error")
N = 60
FRAME = np.arange(N)
# Two animals, as animals × frames × (x, y), that go to and fro out of step.
PATHS = np.round([[500 + 300 * np.sin(FRAME / k + phase) for phase in (0, 1)] for k in (5, 7)], 2).transpose(
    0, 2, 1
)
HALF = np.array([20, 15])


def saved(tmp_path, header, columns, name="t.csv", delimiter=","):
    path = tmp_path / name
    np.savetxt(path, np.column_stack(columns), "%.8g", delimiter, header=header, comments="")
    return path


def assert_paths(tracks, paths=PATHS, names=("1", "2"), times=FRAME / 10):
    assert list(tracks["ant"].cat.categories) == list(names)
    np.testing.assert_allclose(tracks[["x", "y"]], np.reshape(paths, (-1, 2)), atol=1e-3)
    np.testing.assert_allclose(tracks["time_s"], np.tile(times, len(names)))


def boxes(layout):
    xy = PATHS.reshape(-1, 2)
    size = np.tile(2 * HALF, (2 * N, 1))
    box = {"corners": [xy - HALF, xy + HALF], "corner_size": [xy - HALF, size], "centre_size": [xy, size]}
    return [np.tile(FRAME, 2), np.repeat([1, 2], N), *box[layout]]


@pytest.mark.parametrize(
    ("header", "layout", "options"),
    [
        ("frame,id,x1,y1,x2,y2", "corners", {}),
        ("frame_idx,track_id,bbox_x_min,bbox_y_min,bbox_x_max,bbox_y_max", "corners", {}),
        ("Frame,ant,left,top,right,bottom", "corners", {}),
        ("frame,tracker_id,left,top,w,h", "corner_size", {}),
        ("frame,id,x_center,y_center,width,height", "centre_size", {}),
        ("f,who,x1,y1,x2,y2", "corners", {"columns": {"frame": "f", "ant": "who"}}),
        ("frame,id,a,b,c,d", "corners", {"columns": {"x": "a", "y": "b", "x2": "c", "y2": "d"}}),
        ("frame,id,a,b,c,d", "corner_size", {"columns": {"x": "a", "y": "b", "width": "c", "height": "d"}}),
        ("frame,ant,x,y,w,h", "corner_size", {"boxes": "corner_size"}),
        ("frame,ant,x,y,w,h", "centre_size", {}),
    ],
)
def test_a_box_gives_its_centre(tmp_path, header, layout, options):
    assert_paths(read_tracks(saved(tmp_path, header, boxes(layout)), fps=10, **options))


def test_mot_rows_with_corners_are_named_and_read(tmp_path):
    def mot(layout):
        return saved(tmp_path, "", [*boxes(layout), np.full(2 * N, 0.9), np.zeros(2 * N)])

    with pytest.warns(HoneywalkWarning, match=r"two corners.*`boxes: corners`"):
        assert_paths(read_tracks(mot("corners"), fps=10))
    for layout in ("corners", "corner_size", "centre_size"):
        assert_paths(read_tracks(mot(layout), fps=10, boxes=layout))
    assert_paths(read_tracks(mot("corner_size"), fps=10))


def test_a_large_box_near_the_origin_is_not_taken_for_corners(tmp_path):
    corner = PATHS[0] / 10
    path = saved(tmp_path, "", [FRAME, np.ones(N), corner, np.full((N, 2), 200), np.ones(N)])
    assert_paths(read_tracks(path, fps=10), corner + 100, ["1"])


def test_two_corners_are_not_two_animals(tmp_path):
    path = saved(tmp_path, "time,x1,y1,x2,y2", [FRAME / 10, PATHS[0] - HALF, PATHS[0] + HALF])
    with pytest.warns(HoneywalkWarning, match=r"corners of one animal's box.*`format: idtrackerai`"):
        assert_paths(read_tracks(path), PATHS[0], ["1"])
    assert_paths(read_tracks(path, format="idtrackerai"), [PATHS[0] - HALF, PATHS[0] + HALF])


def test_animals_in_two_arenas_are_not_a_box(tmp_path):
    path = saved(tmp_path, "time,x1,y1,x2,y2", [FRAME / 10, PATHS[0], PATHS[1] + 1000])
    assert_paths(read_tracks(path), [PATHS[0], PATHS[1] + 1000])


def test_the_first_idtracker_is_recognised(tmp_path):
    lost = np.full(N, np.nan)
    header = "X1\tY1\tProbId1\tX2\tY2\tProbId2\t"
    assert_paths(
        read_tracks(saved(tmp_path, header, [PATHS[0], lost, PATHS[1], lost], delimiter="\t"), fps=10)
    )


def test_antrax_has_an_animal_for_each_tag_and_a_frame_for_each_row(tmp_path):
    path = saved(tmp_path, "BB_X,BB_Y,BB_OR,GP_X,GP_Y,GP_OR", [PATHS[0], FRAME, PATHS[1], FRAME])
    assert_paths(read_tracks(path, fps=10), names=["BB", "GP"])
    assert_paths(read_tracks(path, fps=10, columns={"x": "GP_X", "y": "GP_Y"}), PATHS[1], ["1"])


def test_a_row_of_words_is_not_counted_as_a_frame(tmp_path):
    path = saved(tmp_path, "BB_X,BB_Y,BB_OR\n,,rad", [PATHS[0], FRAME])
    with pytest.raises(InputError, match="line 2: the row has 'rad' and no number"):
        read_tracks(path, fps=10)


def test_kinovea_needs_its_clock_named(tmp_path):
    names = ["Trajectory 1/0", "Trajectory 2/0"]
    header = ",".join(["Time", *(f"{name}/{axis}" for name in names for axis in "XY")])
    path = saved(tmp_path, header, [100 * FRAME, *PATHS])
    with pytest.raises(InputError, match=r"`time_s: Time`.*`time_unit`"):
        read_tracks(path, fps=10)
    assert_paths(read_tracks(path, columns={"time_s": "Time"}, time_unit="ms"), names=names)


def test_points_that_may_be_body_parts_are_animals_only_on_request(tmp_path):
    path = saved(tmp_path, "frame,x_nose,y_nose,x_tail,y_tail", [FRAME, *PATHS])
    with pytest.raises(InputError, match="If each of 'nose', 'tail' is an animal, give `format: wide`"):
        read_tracks(path, fps=10)
    assert_paths(read_tracks(path, fps=10, format="wide"), names=["nose", "tail"])


def labels(folder, tail=" {id}", video="v"):
    folder.mkdir(exist_ok=True, parents=True)
    for frame in FRAME:
        rows = (
            f"0 {x / 1000:g} {y / 2000:g} 0.04 0.03{tail.format(id=i)}\n"
            for i, (x, y) in enumerate(PATHS[:, frame], 1)
        )
        (folder / f"{video}_{frame + 1}.txt").write_text("".join(rows))
    return folder


YOLO = {"fps": 10, "picture_px": [1000, 2000]}


@pytest.mark.parametrize("tail", [" {id}", " 0.91 {id}"])
def test_label_files_are_one_video(tmp_path, tail):
    folder = labels(tmp_path, tail)
    for given in (folder, folder / "*.txt", list(folder.iterdir())):
        assert_paths(read_tracks(given, **YOLO), times=(FRAME + 1) / 10)
    with pytest.warns(HoneywalkWarning, match=r"fractions of the picture.*picture_px"):
        assert_paths(read_tracks(folder, fps=10), PATHS / [1000, 2000], times=(FRAME + 1) / 10)
    assert len(read_tracks(folder / "v_?.txt", **YOLO)) == 2 * 9


def test_a_score_is_not_an_id(tmp_path):
    with pytest.raises(InputError, match="detections, not tracks"):
        read_tracks(labels(tmp_path, " 0.9{id}"), **YOLO)
    (labels(tmp_path, " 0.91 {id}") / "v_99.txt").write_text("0 0.5 0.5 0.04 0.03 1\n")
    assert read_file(tmp_path / "v_1.txt", **YOLO).summary["dropped"]["no_identity"] == 1
    (tmp_path / "v_99.txt").write_text("0 0.5 0.5\n")
    with pytest.raises(InputError, match=r"v_99.txt, line 1: is not a box"):
        read_tracks(tmp_path, **YOLO)


@pytest.mark.parametrize("cell", ["labels", "labels/v_*.txt"])
def test_a_study_reads_label_files_in_one_job_and_watches_them_all(tmp_path, cell):
    study = tmp_path / "data" / "s"
    folder = labels(study / "labels")
    (study / "nodes.csv").write_text("node,x,y\nA,200,200\nB,500,500\nC,800,200\nD,500,900\n")
    (study / "edges.csv").write_text("a,b\nA,B\nB,C\nB,D\n")
    (study / "experiments.csv").write_text(f"experiment,tracks\ne,{cell}\n")
    (study / "study.yaml").write_text(
        "coordinates: {mm_per_unit: 1, y_axis: up}\narena: {kind: nodes, file: nodes.csv, edges: edges.csv}\n"
        "nest: A\ntracks: {fps: 10, picture_px: [1000, 2000], untracked_ids: [-1, None]}\n"
    )

    def planned():
        plan = plan_project({"data_dir": str(study.parent)}, tmp_path / "cache")
        assert not plan["faults"]
        (file,) = plan["studies"]["s"]["files"].values()
        return file, plan["studies"]["s"]["settings"]["tracks"]

    before, options = planned()
    assert_paths(read_file(before["path"], **options).tracks, times=(FRAME + 1) / 10)
    (folder / "v_30.txt").unlink()
    assert planned()[0]["fingerprint"] != before["fingerprint"]


def test_a_new_study_takes_every_label_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["init", ".", "--no-examples"]) == 0
    assert main(["new-study", "s", str(labels(tmp_path / "labels")), "--fps", "10"]) == 0
    assert len(list(Path("data/s").rglob("v_*.txt"))) == N


def posed(tmp_path, format, parts):
    """A file of one animal, with these parts, each frames × (x, y)."""
    sure = np.full(N, 0.99)
    if format == "sleap.h5":
        with h5py.File(path := tmp_path / "t.h5", "w") as file:
            file["tracks"] = np.array(list(parts.values())).transpose(2, 0, 1)[None]
            file["track_names"], file["node_names"] = [b"1"], [name.encode() for name in parts]
        return path
    if format == "movement":
        with netcdf_file(path := tmp_path / "t.nc", "w") as file:
            file.time_unit = "frames"
            for name, size in (
                ("time", N),
                ("space", 2),
                ("keypoint", len(parts)),
                ("string5", 5),
                ("string1", 1),
            ):
                file.createDimension(name, size)
            file.createVariable("time", "d", ["time"])[:] = FRAME
            file.createVariable("space", "c", ["space", "string1"])[:] = [[b"x"], [b"y"]]
            names = np.array(list(parts), "S5").view("S1").reshape(-1, 5)
            file.createVariable("keypoint", "c", ["keypoint", "string5"])[:] = names
            file.createVariable("position", "d", ["keypoint", "time", "space"])[:] = list(parts.values())
        return path
    values = [column for xy in parts.values() for column in (xy, sure)]
    if format == "sleap.csv":
        names = [f"{name}.{axis}" for name in parts for axis in ("x", "y", "score")]
        return saved(tmp_path, ",".join(["track", "frame_idx", *names]), [np.ones(N), FRAME, *values])
    levels = pd.MultiIndex.from_product(
        [["net"], list(parts), ["x", "y", "likelihood"]], names=["scorer", "bodyparts", "coords"]
    )
    return pd.DataFrame(np.column_stack(values), columns=levels)


def still(x, y):
    return np.random.default_rng(x).normal([x, y], 0.5, (N, 2))


@pytest.mark.parametrize("format", ["deeplabcut", "sleap.csv", "sleap.h5", "movement"])
@pytest.mark.parametrize("resting", [0, 52])
def test_landmarks_among_the_body_parts_are_left_out_and_named(tmp_path, format, resting):
    walk = PATHS[0][np.maximum(FRAME - resting, 0)]
    misplaced = np.where(FRAME[:, None] == 3, 900, still(100, 100))
    parts = {"nose": walk + HALF, "end_A": misplaced, "tail": walk - HALF, "end_B": still(900, 100)}
    with pytest.warns(HoneywalkWarning, match="'end_A', 'end_B' never move"):
        assert_paths(read_tracks(posed(tmp_path, format, parts), fps=10), walk, ["1"])


def test_a_resting_animal_keeps_its_parts_when_one_leaps(tmp_path):
    parts = {"nose": np.where(FRAME[:, None] % 4, still(310, 300), 900), "body": still(300, 300)}
    assert_paths(read_tracks(posed(tmp_path, "deeplabcut", parts), fps=10), sum(parts.values()) / 2, ["1"])
