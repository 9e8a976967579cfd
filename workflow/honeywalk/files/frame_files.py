"""Finds YOLO's label files, of which a video has one for each frame, such as labels/video_17.txt.

One file then stands for its whole video, so that a study needs no job for each frame.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

_NAME = re.compile(r"(.*?)(\d{1,15})\.txt", re.ASCII | re.IGNORECASE)
# A class, then a box as fractions of the picture.
_LABEL = re.compile(rb"\d+ +(?:(?:[01]|[01]\.\d+|[\d.]+e-\d+) +){3}[\d.]+(?:e-\d+)?(?: [ \d.e+-]*)?")


def video_and_frame(path: Path) -> tuple[tuple[Path, str], int] | None:
    """The folder and the start of the name, which a video's files share, and this file's number."""
    match = _NAME.fullmatch(path.name)
    return ((path.parent, match[1]), int(match[2])) if match else None


def holds_labels(start: bytes) -> bool:
    """Whether a file that starts with these bytes lists YOLO's boxes."""
    lines = [line.strip() for line in start.removeprefix(b"\xef\xbb\xbf").splitlines() if line.strip()]
    # The last line may be cut short.
    lines = lines[:-1] or lines
    return all(map(_LABEL.fullmatch, lines)) and any(b"." in line.split()[1] for line in lines)


def by_video(paths: Iterable[Path]) -> dict[Path, list[Path] | None]:
    """The paths, with each video's label files listed under the first that holds a box.

    Any other path has None. A folder of label files stands for all of them.
    """
    found: dict[Path, list[Path] | None] = {}
    numbered: dict[tuple[Path, str], list[tuple[int, Path]]] = defaultdict(list)
    for path in paths:
        if path.is_dir():
            inside = {first: files for first, files in by_video(_text_files(path)).items() if files}
            found |= inside if inside else dict.fromkeys([path])
            continue
        found[path] = None
        if named := video_and_frame(path):
            numbered[named[0]].append((named[1], path))
    for video in numbered.values():
        files = [path for _, path in sorted(video)]
        first = next((path for path in files if _start(path).strip()), None)
        if first and holds_labels(_start(first)):
            for path in files:
                found.pop(path, None)
            found[first] = files
    return found


def whole_video(path: Path) -> list[Path]:
    """All the label files of this file's video, in order. Any other kind of file comes alone."""
    named = video_and_frame(path)
    if named is None or not holds_labels(_start(path)):
        return [path]
    others = ((video_and_frame(other), other) for other in _text_files(path.parent))
    return [other for _, other in sorted((it[1], other) for it, other in others if it and it[0] == named[0])]


def _text_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*.[tT][xX][tT]") if path.is_file())


def _start(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(4096)
    except OSError:
        # Its reader will name the fault.
        return b""
