"""Layouts that the trackers' own manuals and code describe, beyond those of the real samples."""

import pytest

from honeywalk import HoneywalkWarning, InputError
from honeywalk.tracks.read import read_file

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*would hide as a guess")
LAB = "N_ind,Frame,Xmm,Ymm,Crossings,Time_sec,node"
LAB_ROWS = [["7", 0.5, 10, 20], ["7", 1, 11, 21]]
DLC = """scorer,s,s,s,s,s,s,s,s,s
individuals,a,a,a,a,a,a,single,single,single
bodyparts,head,head,head,tail,tail,tail,nest,nest,nest
coords,x,y,likelihood,x,y,likelihood,x,y,likelihood
0,0,0,0.9,2,4,0.2,50,50,1
1,,,,2,4,0.2,50,50,1
2,-1,-1,-1,-1,-1,-1,50,50,1
"""
SLEAP = "track,frame_idx,instance.score,a.score,a.x,a.y\n"
TOXTRAC = "Time (sec)\tArena\tTrack\tPos. X (mm)\tPos. Y (mm)\tLabel\n"
SPOTS = "TRACK_ID,POSITION_X,POSITION_Y,POSITION_T,FRAME,TRACK_VISIBLE\n"
STAMP = "2025-03-01T09:00:0%d.1234567+01:00"
POINTS = (
    f"Item1.Centroid.X,Item1.Centroid.Y,Item2.Centroid.X,Item2.Centroid.Y,Timestamp\n1,2,3,4,{STAMP % 0}\n"
)
FPS = {"fps": 2}

# Each case: the format and a remark, the file, the options, the rows, and the drops.
CASES = [
    ("laboratory plain", f"{LAB}\n7,1,10,20,0,0.5,3\n7,2,11,21,0,1,3\n", {}, LAB_ROWS, {}),
    ("laboratory row names", f"{LAB}\n1,7,1,10,20,0,0.5,3\n2,7,2,11,21,0,1,3\n", FPS, LAB_ROWS, {}),
    ("laboratory quoted", f'{LAB}\n"1",7,1,10,20,0,0.5,3\n"1.1",7,2,11,21,0,1,NA\n', {}, LAB_ROWS, {}),
    ("laboratory write.csv", f'"",{LAB}\n"1",7,1,10,20,0,0.5,3\n"2",7,2,11,21,0,1,3\n', {}, LAB_ROWS, {}),
    ("laboratory resaved", f"{LAB},\n1,7,1,10,20,0,0.5,3\n2,7,2,11,21,0,1,3\n", {}, LAB_ROWS, {}),
    ("laboratory trailing commas", f"{LAB}\n7,1,10,20,0,0.5,3,\n7,2,11,21,0,1,3,\n", {}, LAB_ROWS, {}),
    (
        "laboratory spaces",
        f"{LAB}\n1,7,1,10,20,0,0.5,3\n2,7,2,11,21,0,1,3".replace(",", " "),
        {},
        LAB_ROWS,
        {},
    ),
    ("laboratory NA", f"{LAB}\nNA,1,10,20,0,0.5,3\n7,2,11,21,0,1,3\n", {}, LAB_ROWS[1:], {"no_identity": 1}),
    (
        "mot ground truth",
        "1,3,10,20,4,6,1,1,0.8\n1,4,0,0,4,6,0,7,1\n",
        FPS,
        [["3", 0.5, 12, 23]],
        {"ignored": 1},
    ),
    ("mot no scores", "1 3.0 10 20 4 6 0 -1 -1 -1\n", FPS, [["3", 0.5, 12, 23]], {}),
    (
        "mot header",
        "frame,id,bb_left,bb_top,bb_width,bb_height\n1,3,10,20,4,6\n",
        FPS,
        [["3", 0.5, 12, 23]],
        {},
    ),
    (
        "mot cut-off",
        "1,3,10,20,4,6,.9,-1,-1,-1\n2,3,10,20,4,6,.1,-1,-1,-1\n2,-1,1,2,4,6,.9,-1,-1,-1\n",
        FPS | {"min_likelihood": 0.5},
        [["3", 0.5, 12, 23]],
        {"low_likelihood": 1, "no_identity": 1},
    ),
    (
        "idtrackerai time",
        "time,x1,y1\n1.5,5,6\n0,1,2\n0.5,3,4\n",
        FPS,
        [["1", 0, 1, 2], ["1", 0.5, 3, 4], ["1", 1.5, 5, 6]],
        {},
    ),
    ("idtrackerai no clock", "x1,y1\nnan,nan\n3,4\n", FPS, [["1", 0.5, 3, 4]], {"no_position": 1}),
    ("idtrackerai alone", "trajectories1,trajectories2\n3,4\n", FPS, [["1", 0, 3, 4]], {}),
    (
        "idtrackerai tidy",
        "frame,time,individual,x,y,probability\n1,0.5,0,3,4,1\n",
        {},
        [["0", 0.5, 3, 4]],
        {},
    ),
    ("deeplabcut mean", DLC, FPS, [["a", 0, 1, 2], ["a", 0.5, 2, 4]], {"no_position": 1}),
    ("deeplabcut part", DLC, FPS | {"bodypart": "Head"}, [["a", 0, 0, 0]], {"no_position": 2}),
    (
        "deeplabcut cut-off",
        DLC,
        FPS | {"min_likelihood": 0.5},
        [["a", 0, 0, 0]],
        {"no_position": 1, "low_likelihood": 1},
    ),
    (
        "sleap untracked",
        SLEAP + "t,1,1,,3,4\n,1,1,1,5,6\n",
        FPS | {"min_likelihood": 0.5},
        [["t", 0.5, 3, 4]],
        {"no_identity": 1},
    ),
    (
        "trex interpolated",
        "frame,X (cm),Y (cm),missing\n1,3,4,0\n2,3,4,1\n",
        FPS,
        [["12", 0.5, 3, 4]],
        {"no_position": 1},
    ),
    (
        "animalta arenas",
        "Frame;Time;Arena;Ind;X;Y\n0;0;0;0;1;2\n0;0;1;Ind0;3;4\n",
        {},
        [["Arena0_Ind0", 0, 1, 2], ["Arena1_Ind0", 0, 3, 4]],
        {},
    ),
    (
        "animalta renamed",
        "Frame;X_Arena0_Queen;Y_Arena0_Queen\n1;3;4\n2;-1000;-1000\n",
        FPS,
        [["Arena0_Queen", 0.5, 3, 4]],
        {"no_position": 1},
    ),
    ("toxtrac pixels", "1\t0\t1\t3.5\t4\t1\n", FPS, [["Arena0_Track1", 0.5, 3.5, 4]], {}),
    ("toxtrac no header", "0.25\t1\t1\t3.5\t4\t1\n", {}, [["Arena1_Track1", 0.25, 3.5, 4]], {}),
    (
        "toxtrac repeated time",
        TOXTRAC + "1\t1\t1\t3\t4\t1\n1\t1\t1\t4\t4\t1\n2\t1\t1\t6\t4\t1\n",
        {},
        [["Arena1_Track1", 1, 3, 4], ["Arena1_Track1", 2, 6, 4]],
        {"repeated_time": 1},
    ),
    (
        "toxtrac two arenas late",
        TOXTRAC + "".join(f"20000.1\t{arena}\t1\t{x}\t4\t1\n" for x in (3, 9, 9) for arena in (1, 2)),
        {},
        [["Arena1_Track1", 20000.1, 3, 4], ["Arena2_Track1", 20000.1, 3, 4]],
        {"repeated_time": 4},
    ),
    (
        "animalta parts",
        "Frame;"
        + ";".join(f"{a}_Arena{p}" for p in ("0_Ind0_part0", "0_Ind0_part1", "1_Big_Head") for a in "XY")
        + "\n0;0;0;2;4;7;8\n1;-1000;-1000;2;4;NA;NA\n",
        FPS,
        [["Arena0_Ind0", 0, 1, 2], ["Arena0_Ind0", 0.5, 2, 4], ["Arena1_Big_Head", 0, 7, 8]],
        {"no_position": 1},
    ),
    (
        "sleap corrected alone",
        SLEAP + ",1,0.1,0.1,3,4\n,1,,,5,6\n",
        FPS,
        [["track_0", 0.5, 5, 6]],
        {"corrected": 1},
    ),
    (
        "trackmate minutes",
        SPOTS
        + "Track ID,X,Y,T,Frame,Track visibility\n,(mm),(mm),(min),,\n"
        + "0,1,2,0.5,3,1\n1,1,2,0.5,3,0\nø,1,2,0,0,0\n",
        {},
        [["0", 30, 1, 2]],
        {"no_identity": 2},
    ),
    (
        "trackmate frames",
        SPOTS + ",(pixel),(pixel),(frame),,\n7.0,1,2,3,3,1\n,1,2,3,3,1\n",
        FPS,
        [["7", 1.5, 1, 2]],
        {"no_identity": 1},
    ),
    (
        "eztrack early",
        ",File,FPS,Location_Thresh,Start_Frame,Frame,X,Y\n0,v.avi,4.0,99.0,8.0,1,3,4\n",
        {},
        [["1", 2.25, 3, 4]],
        {},
    ),
    (
        "bonsai spaces",
        f"Item1.RegionOfInterest.X Item1.RegionOfInterest.Y Item2.X Item2.Y Item3\n"
        f"0 0 NaN NaN {STAMP % 0} \n0 0 3 4 {STAMP % 2} \n",
        {},
        [["1", 2, 3, 4]],
        {"no_position": 1},
    ),
    ("table marks proved beside", "ant;frame;x;y;r\na;1;23.853;4;0.25\n", FPS, [["a", 0.5, 23.853, 4]], {}),
    (
        "idtrackerai named",
        "time,x1,y1,x2,y2,note\n0,1,2,3,4,a\n",
        {"format": "idtrackerai"},
        [["1", 0, 1, 2], ["2", 0, 3, 4]],
        {},
    ),
    (
        "mot score last",
        "1,3,10,20,4,6,1,0,nan\n2,3,10,20,4,6,1,0,0.2\n",
        FPS | {"min_likelihood": 0.5},
        [["3", 0.5, 12, 23]],
        {"low_likelihood": 1},
    ),
    ("bonsai no header", f"1,2,{STAMP % 0}\n3,4,{STAMP % 2}\n", {}, [["1", 0, 1, 2], ["1", 2, 3, 4]], {}),
    ("bonsai two points", POINTS, {"bodypart": "item2.centroid"}, [["1", 0, 3, 4]], {}),
    (
        "table with stamps beside",
        f"ant,frame,x,y,Timestamp\na,1,3,4,{STAMP % 0}\n",
        FPS,
        [["a", 0.5, 3, 4]],
        {},
    ),
]


@pytest.mark.parametrize(("name", "text", "options", "rows", "dropped"), CASES, ids=[c[0] for c in CASES])
def test_a_layout_is_recognised_and_read(tmp_path, name, text, options, rows, dropped):
    (tmp_path / "video_fish12.csv").write_text(text, encoding="utf-8")
    file = read_file(tmp_path / "video_fish12.csv", **options)
    assert file.summary["format"] == name.split()[0]
    assert file.tracks.to_numpy().tolist() == rows
    assert {reason: n for reason, n in file.summary["dropped"].items() if n} == dropped


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (
            f"{LAB}\n1,7,1,10,20,0,0.5,3\n2,7,2,11,21,0,1\n3,7,3,1,2,0,1.5,3\n",
            {},
            "line 3: the row is cut short",
        ),
        (f"{LAB}\n1,7,1,10,20,0,0.5,\n2,7,2,11,21,0,1,\n", {}, "may or may not be a row name"),
        ("1,-1,10,20,4,6,1,-1,-1,-1\n", {}, "detections"),
        ('1,1,"3,804",20,4,6,1,-1,-1,-1\n', {}, "line 1: bb_left '3,804' is ambiguous"),
        ("a,b,c,d,e,f,g,h,i,j\n1,1,10,20,4,6,1,-1,-1,-1\n", {}, "no column is named"),
        ("frame,id,x1,y1,x2,y2,x3,y3\n1,1,10,20,14,26,9,9\n", {}, "no column is named"),
        ("x1,y1\n1,2\n3,4\n,\n5,6\n", {}, "line 4: an empty row"),
        (DLC, {"bodypart": "nest"}, "Choose from 'head', 'tail'"),
        ("scorer,s,s\nbodyparts,a,a\ncoords,x,y\n0,1,2\n", {"min_likelihood": 0.5}, "no likelihoods"),
        ("scorer,s,s\nbodyparts,a,a\ncoords,x,y\nlabeled-data/v/img1.png,1,2\n", {}, "training labels"),
        (SLEAP + ",1,1,1,3,4\n,1,1,1,5,6\n", {}, "Run SLEAP's tracking"),
        (SLEAP + ",1,1,1,3,4\n,1,1,1,5,6\n,1,,,5,7\n", {}, "Run SLEAP's tracking"),
        (f"video_path,{SLEAP}a.mp4,t,1,1,1,3,4\nb.mp4,t,2,1,1,5,6\n", {}, "2 videos"),
        (SPOTS + "0,1,2,3,3,1\n0,5,2,3,3,1\n", {}, "line 2 and line 3.*splitting"),
        ("Centroid.X,Centroid.Y,Seconds\n1,2,3\n", {"format": "bonsai"}, "no column holds date-time"),
        (TOXTRAC + "1\t1\t1\t3\t4\t1\n1\t1\t1\t90\t4\t1\n2\t1\t1\t91\t4\t1\n", {}, "two places"),
        (f"Video Seq.\t{TOXTRAC}1\t1\t1\t1\t3\t4\t1\n2\t2\t1\t1\t3\t4\t1\n", {}, "several video sequences"),
    ],
)
def test_a_layout_that_would_mislead_is_refused(tmp_path, text, options, cause):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_file(tmp_path / "a.csv", fps=2, **options)


def test_several_bonsai_points_are_animals_with_a_warning(tmp_path):
    (tmp_path / "a.csv").write_text(POINTS)
    with pytest.warns(HoneywalkWarning, match="2 animals.*bodypart"):
        assert list(read_file(tmp_path / "a.csv").tracks["ant"]) == ["Item1.Centroid", "Item2.Centroid"]


def test_idtrackerai_finds_its_rate_beside_a_file_with_no_times(tmp_path):
    (tmp_path / "trajectories.csv").write_text("x1,y1\n1,2\n3,4\n")
    (tmp_path / "attributes.json").write_text('{"frames_per_second": 4}')
    assert list(read_file(tmp_path / "trajectories.csv").tracks["time_s"]) == [0, 0.25]
