"""SLEAP's .slp, and its analysis .h5 and .csv (`track, frame_idx, instance.score, head.x, head.y, ...`)."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from honeywalk.arrays import BoolArray, IntArray
from honeywalk.errors import InputError, warn
from honeywalk.files.columns import read_columns
from honeywalk.files.ids import Ids
from honeywalk.files.names import clean_id, listed
from honeywalk.tracks.formats._arrays import dataset, groups, hdf5, hdf5_names, stated_rate, text
from honeywalk.tracks.formats._base import Options, Samples, TrackSource
from honeywalk.tracks.formats._pose import (
    SLEAP,
    Part,
    Pose,
    choose_parts,
    end_to_end,
    moving_parts,
    position,
    require_likelihoods,
    thinned,
    thinned_rows,
    with_pose,
)

OPTIONS = {"bodypart", "min_likelihood"}
_AXES = ["track", "xy", "node", "frame"]
_SLAB_VALUES = 2**23

_FIRST_UNKNOWN_VERSION = 3
# Before this version, (0, 0) was the corner of the first pixel, not its centre.
_CENTRED_VERSION = 1.1
_BY_PERSON = 0

UNTRACKED = "No instance has a track, so all were read as one animal."


def _is_header(names: list[str]) -> bool:
    return "frame_idx" in names and "track" in names and any(name.endswith("_x") for name in names)


def recognises(source: TrackSource) -> bool:
    names = hdf5_names(source)
    return {"tracks", "node_names"} <= names or is_project(names) or bool(source.headers(_is_header))


def read(source: TrackSource, options: Options) -> Samples:
    if source.kind != "hdf5":
        return _read_table(source, options)
    with hdf5(source) as file:
        return (read_project if is_project(set(file)) else _read_hdf5)(source, file, options)


def _read_table(source: TrackSource, options: Options) -> Samples:
    header = source.header(_is_header, ["track", "frame_idx"])
    header.check_alignment()
    track, frame = header.index("track"), header.index("frame_idx")
    at: dict[str, dict[str, int]] = {}
    for i, label in enumerate(header.labels):
        part, _, coordinate = label.replace("_", ".").replace(" ", ".").rpartition(".")
        at.setdefault(clean_id(label[: len(part)]), {})[coordinate.lower()] = i
    parts = choose_parts(source.path, [part for part in at if {"x", "y"} <= set(at[part])], options)
    require_likelihoods(source.path, all("score" in at[part] for part in parts), options)
    wanted = [(at[part]["x"], at[part]["y"], at[part].get("score", -1)) for part in parts]
    score, video = header.find("instance_score", "score"), header.find("video_path", "video_idx")
    table = read_columns(
        header, [score, *(i for triple in wanted for i in triple if i >= 0)], [track, video], frame=frame
    )
    if video is not None:
        check_one_video(source.path, table.ids[video].names.unique().to_pylist())
    values = table.numbers
    series = {
        part: (values[i], values[j], values.get(k)) for part, (i, j, k) in zip(parts, wanted, strict=True)
    }
    parts = moving_parts(source.path, {part: [thinned(series[part])] for part in parts}, SLEAP)
    pose = position((series[part] for part in parts), options, SLEAP)
    x, y = pose.x, pose.y
    samples = Samples(table.ids[track], x, y, table.line, frame=values[frame], unit="px")
    with_pose(samples, pose, parts, SLEAP)
    by_person = np.zeros(len(table), bool) if score is None else np.isnan(values[score])
    return settle(source.path, samples, by_person)


def _read_hdf5(source: TrackSource, file: Any, options: Options) -> Samples:
    tracks = dataset(source, file, "tracks")
    named, nodes = (_texts(dataset(source, file, name)) for name in ("track_names", "node_names"))
    names = distinct_names(named or [""])
    axes = _axes(source, tracks, {"track": len(names), "xy": 2, "node": len(nodes)})
    parts = choose_parts(source.path, nodes, options)
    require_likelihoods(source.path, "point_scores" in file, options)
    scores = dataset(source, file, "point_scores") if "point_scores" in file else None

    # The array has a slot for every track in every frame, and is mostly empty where tracks are fragments.
    n_frames = tracks.shape[axes.index("frame")]
    step = max(_SLAB_VALUES // (len(names) * len(nodes)), 1)

    def read_slabs(parts: list[str]) -> tuple[list[tuple[IntArray, IntArray, Pose]], dict[str, list[Part]]]:
        """The track, frame and pose of each filled slot, and some of each part's points."""
        pieces: list[tuple[IntArray, IntArray, Pose]] = []
        some: dict[str, list[Part]] = {part: [] for part in parts}
        for start in range(0, max(n_frames, 1), step):
            xy = _slab(tracks, axes, start, step)
            score = None if scores is None else _slab(scores, [a for a in axes if a != "xy"], start, step)
            points = [
                (node, (xy[:, 0, i], xy[:, 1, i], None if score is None else score[:, i]))
                for i, node in enumerate(nodes)
                if node in parts
            ]
            pose = position((part for _, part in points), options, SLEAP)
            filled = np.isfinite(pose.x) | pose.unlikely
            rows, columns = np.nonzero(filled)
            pieces.append((rows, columns + start, Pose._make(values[filled] for values in pose)))
            at = rows[thinned_rows(len(rows))], columns[thinned_rows(len(rows))]
            for node, (x, y, likelihood) in points:
                some[node].append((x[at], y[at], None if likelihood is None else likelihood[at]))
        return pieces, some

    pieces, some = read_slabs(parts)
    if (moving := moving_parts(source.path, some, SLEAP)) != parts:
        parts, pieces = moving, read_slabs(moving)[0]
    track = np.concatenate([piece[0] for piece in pieces])
    frame = np.concatenate([piece[1] for piece in pieces])
    pose = end_to_end(piece[2] for piece in pieces)
    samples = Samples(
        Ids(track.astype(np.int32), pa.array(names)),
        pose.x,
        pose.y,
        lambda i: f"frame {frame[i]}",
        frame=frame.astype(float),
        unit="px",
        n_empty=len(names) * n_frames - len(frame),
        notes=[] if named else [UNTRACKED],
    )
    if _holds_slots(source, file, named):
        samples.notes.append(
            "The tracks have SLEAP's default names and no tracking scores, as when a video was never "
            "tracked. Each is then a slot that any animal may fill, and its path is no animal's."
        )
        warn(f"{source.path}: {samples.notes[-1]} Run SLEAP's tracking, then export again.")
    return with_pose(samples, pose, parts, SLEAP)


def _holds_slots(source: TrackSource, file: Any, names: list[str]) -> bool:
    """From version 1.6, which states its axes, SLEAP exports untracked instances as track_0, track_1, ..."""
    if len(names) < 2 or names != [f"track_{i}" for i in range(len(names))]:
        return False
    if "dims" not in file["tracks"].attrs or "tracking_scores" not in file:
        return False
    return not np.nan_to_num(dataset(source, file, "tracking_scores")[()]).any()


def _texts(stored: Any) -> list[str]:
    return list(map(text, stored[()]))


def _axes(source: TrackSource, tracks: Any, sizes: dict[str, int]) -> list[str]:
    """The order of the axes: as the file states it, or else SLEAP's own order or its transpose."""
    stated = tracks.attrs.get("dims")
    orders = [_AXES, _AXES[::-1]] if stated is None else [json.loads(stated)]
    if not tracks.file.attrs.get("transpose", True):
        orders.reverse()
    for order in orders:
        if tracks.ndim == 4 and all(tracks.shape[order.index(axis)] == n for axis, n in sizes.items()):
            return order
    raise InputError(
        f"{source.path}: tracks has the shape {tracks.shape}, which does not fit {sizes['track']} tracks and "
        f"{sizes['node']} body parts. Export the file again."
    )


def _slab(stored: Any, axes: list[str], start: int, n_frames: int) -> Any:
    """Some frames of an array, with its axes in SLEAP's own order."""
    index = tuple(slice(start, start + n_frames) if axis == "frame" else slice(None) for axis in axes)
    return np.asarray(stored[index], float).transpose([axes.index(axis) for axis in _AXES if axis in axes])


def is_project(names: set[str]) -> bool:
    return names >= {"frames", "instances", "points"} or names >= {"metadata", "videos_json"}


def read_project(source: TrackSource, file: Any, options: Options) -> Samples:
    """Reads SLEAP's .slp: tables of frames, instances and points, each pointing into the next by row."""
    facts = groups(file)["metadata"].attrs
    if (version := float(np.ravel(facts.get("format_id", 1))[0])) >= _FIRST_UNKNOWN_VERSION:
        raise InputError(
            f"{source.path}: is in version {version:g} of SLEAP's format, which is too new. In SLEAP, choose "
            "File > Export Analysis HDF5, and use that file."
        )
    frames, every = _table(source, file, "frames"), _table(source, file, "instances")
    rows, frame_row = _instances_of(frames, len(every["track"]))
    instances = {name: values[rows].astype(np.int64) for name, values in every.items() if "score" not in name}
    videos = _json_rows(source, file, "videos_json")
    backends = [videos[int(i)].get("backend", {}) for i in np.unique(frames["video"][frame_row])]
    check_one_video(source.path, [str(backend.get("filename")) for backend in backends])

    skeletons = _skeletons(facts["json"])
    used = [skeletons[i] for i in np.unique(instances["skeleton"])] or skeletons
    parts = (
        choose_parts(source.path, [part for skeleton in used for part in skeleton], options) if used else []
    )
    by_person = instances["instance_type"] == _BY_PERSON
    kinds = {"points": by_person, "pred_points": ~by_person}
    points = {
        name == "points": _table(source, file, name) for name, of_kind in kinds.items() if of_kind.any()
    }
    some = {key: values[thinned_rows(len(by_person))] for key, values in instances.items()}
    series = ([part] for part in _parts(points, some, skeletons, parts))
    parts = moving_parts(source.path, dict(zip(parts, series, strict=True)), SLEAP)
    pose = position(_parts(points, instances, skeletons, parts or [""]), options, SLEAP)
    shift = 0.5 if version < _CENTRED_VERSION else 0.0
    frame = frames["frame_idx"][frame_row].astype(float)
    names = ["", *distinct_names([text(track[1]) for track in _json_rows(source, file, "tracks_json")])]
    if (instances["track"] + 1 >= len(names)).any():
        raise ValueError("an instance has a track that is not listed")
    ants = Ids(np.maximum(instances["track"] + 1, 0).astype(np.int32), pa.array(names))
    samples = Samples(ants, pose.x - shift, pose.y - shift, lambda i: f"frame {frame[i]:.0f}", frame=frame)
    samples.unit, samples.fps = "px", stated_rate(backends[0].get("fps")) if backends else None
    replaced = np.isin(rows, instances["from_predicted"][by_person])
    return settle(source.path, with_pose(samples, pose, parts, SLEAP), by_person, replaced)


def _table(source: TrackSource, file: Any, name: str) -> dict[str, Any]:
    """The columns of a table. SLEAP's JavaScript library writes a plain array, with the names beside it."""
    stored = dataset(source, file, name)
    values = stored[()]
    if values.dtype.names:
        return {field: values[field] for field in values.dtype.names}
    fields = json.loads(stored.attrs["field_names"])
    return dict(zip(fields, values.reshape(-1, len(fields)).T, strict=True))


def _json_rows(source: TrackSource, file: Any, name: str) -> list[Any]:
    return [json.loads(row) for row in dataset(source, file, name)[()]]


def _instances_of(frames: dict[str, Any], n_instances: int) -> tuple[IntArray, IntArray]:
    """The row of each instance that stands in a frame, and the row of that frame."""
    start, end = (frames[f"instance_id_{edge}"].astype(np.int64) for edge in ("start", "end"))
    counts = end - start
    if ((start < 0) | (counts < 0) | (end > n_instances)).any() or counts.sum() > n_instances:
        raise ValueError("a frame has instances that are not listed")
    frame_row = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(frame_row)) + (end - np.cumsum(counts))[frame_row], frame_row


def _skeletons(metadata: Any) -> list[list[str]]:
    """The parts of each skeleton in the order of its points, which is not that of the file's own list."""
    facts = json.loads(metadata.tobytes().rstrip(b"\0") if isinstance(metadata, np.ndarray) else metadata)
    return [
        [text(facts["nodes"][node["id"]]["name"]) for node in skeleton.get("nx_graph", skeleton)["nodes"]]
        for skeleton in facts["skeletons"]
    ]


def _parts(
    points_by_person: dict[bool, dict[str, Any]],
    instances: dict[str, IntArray],
    skeletons: list[list[str]],
    parts: list[str],
) -> Iterator[Part]:
    """Each part's points. A person's and the predicted ones lie in two tables."""
    by_person = instances["instance_type"] == _BY_PERSON
    tables = [(points, by_person == kind) for kind, points in points_by_person.items()]
    for part in parts:
        offsets = np.array([names.index(part) if part in names else -1 for names in skeletons], np.int64)
        offset = offsets[instances["skeleton"]]
        at = instances["point_id_start"] + offset
        present = (offset >= 0) & (at < instances["point_id_end"])
        x, y, score = np.full((3, len(at)), np.nan)
        for points, of_kind in tables:
            rows = np.flatnonzero(of_kind & present)
            # A part that a person hid keeps its last position.
            rows = rows[points["visible"][at[rows]] != 0]
            x[rows], y[rows] = points["x"][at[rows]], points["y"][at[rows]]
            if "score" in points:
                score[rows] = points["score"][at[rows]]
        yield x, y, score


def settle(path: Path, samples: Samples, by_person: BoolArray, replaced: BoolArray | bool = False) -> Samples:
    """Replaces predictions by a person's instance of the same track and frame, and drops those `replaced`.

    An instance is one animal in one frame. Those with a blank id have no track, and are dropped unless none
    has one.
    """
    frame, untracked = samples.frame, samples.ants.among("")
    assert frame is not None
    if len(frame) and untracked.all():
        for rows in (by_person, ~by_person):
            seen = rows & np.isfinite(samples.x)
            places = np.unique(np.column_stack([frame, samples.x, samples.y])[seen], axis=0)
            if len(np.unique(places[:, 0])) < len(places):
                raise InputError(
                    f"{path}: some frames hold several animals, and none has a track. "
                    "Run SLEAP's tracking, and use the file that it gives."
                )
        samples.ants, untracked = Ids.repeated(["track_0"], len(frame)), ~untracked
        samples.notes.append(UNTRACKED)
    if by_person.any() and not by_person.all():
        slot = (
            np.unique(frame, return_inverse=True)[1] * len(samples.ants.names) + samples.ants.sorted().codes
        )
        corrected = ~by_person & (replaced | np.isin(slot, slot[by_person & ~untracked]))
        # First, so that a poor prediction that was corrected does not count as a lost sample.
        samples.rejected = {"corrected": corrected} | samples.rejected
    samples.rejected["no_identity"] = untracked
    return samples


def check_one_video(path: Path, videos: list[str]) -> None:
    if len(videos) > 1:
        raise InputError(
            f"{path}: holds instances of {len(videos)} videos ({listed(videos, 3)}), each with its own "
            "clock. In SLEAP, choose File > Export Analysis HDF5 for all videos, and use the file of each."
        )


def distinct_names(names: list[str]) -> list[str]:
    """SLEAP lets a track's name be blank, or the same as another's."""
    names = [name or f"track_{i}" for i, name in enumerate(names)]
    return names if len(set(names)) == len(names) else [f"{name} ({i + 1})" for i, name in enumerate(names)]
