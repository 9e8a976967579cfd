"""Sorts track files into experiments, and gives each file its place in a study's folder."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from honeywalk.errors import InputError
from honeywalk.files.frame_files import whole_video

LONGEST_NAME_BYTES = 80
_TREX_ANIMAL = re.compile(r"_(?:id|fish)\d+$")
_ANIMALTA_ANIMAL = re.compile(r"Arena_?\d+_?Ind\d+")


@dataclass(frozen=True)
class NewExperiment:
    """One experiment of a new study.

    `tracks` is its cell of experiments.csv. `places` maps each path in the study to the file to put there.
    """

    name: str
    files: list[Path]
    tracks: str
    places: dict[PurePosixPath, Path]


def sort_into_experiments(formats: dict[Path, str], group_by: str | None, study: Path) -> list[NewExperiment]:
    """Group track files into experiments. `formats` gives each file's format.

    Files that are already in the study's folder stay where they are, if they can.
    """
    groups: dict[Path, list[Path]] = defaultdict(list)
    for path, format in formats.items():
        whole = path.parent.resolve() / path.name
        if group_by == "all":
            groups[study].append(path)
        elif group_by == "folder":
            groups[whole.parent].append(path)
        elif group_by is None and format == "trex" and _TREX_ANIMAL.search(path.stem):
            groups[whole.with_name(_TREX_ANIMAL.sub("", path.stem) + path.suffix)].append(path)
        elif group_by is None and format == "animalta" and _ANIMALTA_ANIMAL.fullmatch(path.stem):
            # The folder is named after the video. The suffix keeps a point in that name from ending it.
            groups[whole.parent.parent / f"{whole.parent.name}.csv"].append(path)
        else:
            groups[whole].append(path)
    names = _names(list(groups), are_folders=group_by in ("all", "folder"))
    return [
        _new_experiment(name, files, formats, study)
        for name, files in zip(names, groups.values(), strict=True)
    ]


def _names(groups: list[Path], are_folders: bool) -> list[str]:
    stems = [path.name if are_folders else Path(path.name.removesuffix(".gz")).stem for path in groups]
    # Trackers that give every export one name tell them apart by a folder further up.
    for depth in range(max(len(path.parents) for path in groups)):
        if len(set(stems)) < len(stems) and len({path.parts[-depth - 2 :][0] for path in groups}) > 1:
            stems = [
                f"{path.parts[-depth - 2 :][0]}_{name}" for path, name in zip(groups, stems, strict=True)
            ]
    names: dict[str, str] = {}
    for text in stems:
        plain = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", text))
        name = base = plain.encode()[:LONGEST_NAME_BYTES].decode(errors="ignore").strip("._-") or "trial"
        count = 1
        while name.casefold() in names:
            count += 1
            name = f"{base}_{count}"
        names[name.casefold()] = name
    return list(names.values())


def _new_experiment(name: str, files: list[Path], formats: dict[Path, str], study: Path) -> NewExperiment:
    whole = files[0].parent.resolve() / files[0].name
    if len(files) == 1 and whole.is_relative_to(study.resolve()):
        inside = whole.relative_to(study.resolve()).as_posix()
        # A spreadsheet would run a cell that starts with = or the like.
        return NewExperiment(name, files, inside if inside[0].isalnum() else f"./{inside}", {})
    rates = {path: path.with_name("attributes.json") for path in files if formats[path] == "idtrackerai"}
    rates = {path: beside for path, beside in rates.items() if beside.is_file()}
    # A glob passes over hidden files, a table's cell loses its outer spaces, and Snakemake expands <x>.
    kept_names = [re.sub("[<>]", "_", path.name).strip().lstrip(".") or "tracks" for path in files]
    apart = len(files) > 1 and (bool(rates) or len({n.casefold() for n in kept_names}) < len(files))
    home, places = PurePosixPath("tracks", name), {}
    for i, (path, kept_name) in enumerate(zip(files, kept_names, strict=True), start=1):
        folder = home / str(i) if apart else home
        places[folder / kept_name] = path
        if formats[path] == "yolo":
            places |= {folder / frame.name: frame for frame in whole_video(path) if frame != path}
        if path in rates:
            places[folder / rates[path].name] = rates[path]
    if len(files) == 1:
        return NewExperiment(name, files, str(home / kept_names[0]), places)
    suffixes = {Path(kept_name).suffix for kept_name in kept_names}
    suffix = suffixes.pop() if len(suffixes) == 1 else ""
    pattern = f"*{suffix}" if re.fullmatch(r"\.\w+", suffix) else "*"
    if rates and pattern == "*":
        raise InputError(
            f"{files[0]}: the files of experiment {name!r} are of several kinds, one with an "
            "attributes.json. Give exports of one kind, or use --group-by file."
        )
    return NewExperiment(name, files, str(home / "*" / pattern if apart else home / pattern), places)
