"""Settings in three layers: our defaults, the project's configuration, then study.yaml.

A bundled maze can be given by name, which also sets its nest and coordinates.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from honeywalk.errors import InputError
from honeywalk.files.spelling import on_disk
from honeywalk.names import EXPLORATION
from honeywalk.project import DEFAULTS
from honeywalk.study.problems import Problems
from honeywalk.study.schemas import KeyPath, Schema, faults, load_schema, schema_defaults, typed
from honeywalk.study.types import Settings

MAX_BYTES = 2**20
MAX_VALUES = 20_000


def project_settings(config: Mapping[str, Any] | Path | None = None) -> Settings:
    """The defaults with a configuration, given as a file or as values, laid over them."""
    study = load_schema("study")
    schema = study | {"properties": study["properties"] | load_schema("config")["properties"]}
    problems = Problems()
    if isinstance(config, Path):
        given = _read(config, schema, problems)
    else:
        given = typed(dict(config or {}), schema)
        problems += [f"config/config.yaml or --config: {message}" for _, message in faults(given, schema)]
    # In a checkout the defaults are the project's configuration too, so their faults are already listed.
    problems.raise_any()
    defaults = _read(DEFAULTS, schema, problems)
    problems.raise_any()
    # A user may have kept that file from an earlier release, so the schemas supply whatever it lacks.
    settings = _overlay(_overlay(typed(schema_defaults(schema), schema), defaults), given)
    if not settings["data_dir"].isascii():
        settings["data_dir"] = str(on_disk(Path(settings["data_dir"])))
    return settings


def study_settings(path: Path, project: Settings, problems: Problems) -> tuple[Settings, set[str]]:
    """A study's settings, and the top-level keys that were at fault and so were left at their defaults."""
    schema = load_schema("study")
    inherited = {key: value for key, value in project.items() if key in schema["properties"]}
    given = _read(path, schema, problems)
    faulty = {keys[0] for keys, _ in faults(given, schema)}
    sound = {key: value for key, value in given.items() if key not in faulty}
    if "file" in sound.get("tracks", {}):
        # Moves after the first arrival are no part of a trial's search.
        inherited["estimate_from"] = EXPLORATION
    return spell_out(_overlay(inherited, sound), sound, path, problems), faulty


def _overlay(base: Settings, over: Settings) -> Settings:
    merged = base | over
    for key in base.keys() & over.keys() - {"arena"}:
        if isinstance(base[key], dict) and isinstance(over[key], dict):
            merged[key] = base[key] | over[key]
    return merged


def _read(path: Path, schema: Schema, problems: Problems) -> Settings:
    lines: dict[KeyPath, int] = {}
    try:
        with path.open("rb") as stream:
            raw = stream.read(MAX_BYTES + 1)
        if len(raw) > MAX_BYTES:
            raise InputError(f"{path}: over {MAX_BYTES:,} bytes, too large for settings. Check the file.")
        root = yaml.compose(_decode(raw), Loader=yaml.BaseLoader)
        content = {} if root is None else _plain(root, (), lines, path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        cause = getattr(error, "problem", None) or getattr(error, "reason", "nested without end")
        raise InputError(f"{place}: not valid YAML ({cause}). Check indents, brackets and quotes.") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: holds no settings. Write one `key: value` on each line.")
    settings = typed(content, schema)
    problems += [f"{path}, line {lines[keys]}: {message}" for keys, message in faults(settings, schema)]
    return settings


def _decode(raw: bytes) -> str:
    if raw[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return raw.decode("utf-16", errors="replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def _plain(node: yaml.Node, keys: KeyPath, lines: dict[KeyPath, int], path: Path) -> Any:
    """Text, lists and dicts, noting each value's line. A key given twice is refused, not overwritten."""
    lines.setdefault(keys, node.start_mark.line + 1)
    if len(lines) > MAX_VALUES:
        raise InputError(f"{path}: over {MAX_VALUES:,} values, too many for settings. Check the file.")
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, (*keys, i), lines, path) for i, item in enumerate(node.value)]
    if isinstance(node, yaml.ScalarNode):
        return node.value
    mapping = {}
    for key_node, item in node.value:
        key, line = str(key_node.value), key_node.start_mark.line + 1
        if key in mapping:
            raise InputError(
                f"{path}, line {line}: {key} is already set on line {lines[*keys, key]}. Keep one of the two."
            )
        lines[*keys, key] = line
        mapping[key] = _plain(item, (*keys, key), lines, path)
    return mapping


MM_WITH_Y_UP = {"mm_per_unit": 1, "y_axis": "up"}


@dataclass(frozen=True)
class NamedMaze:
    """A rectangle of hexagons, in mm with y up."""

    about: str
    columns: int
    rows: int
    corridor_mm: float
    origin_mm: tuple[float, float]
    nest_mm: tuple[float, float]

    @property
    def arena(self) -> Settings:
        size = {"columns": self.columns, "rows": self.rows, "corridor_mm": self.corridor_mm}
        return {"kind": "rectangle", **size, "origin": list(self.origin_mm)}


NAMED = {
    "senilis": NamedMaze(
        "the Bartumeus laboratory's maze (CEAB-CSIC)", 22, 12, 50.0, (24.07, 1015.0), (1020.0, 1015.0)
    )
}


def spell_out(settings: Settings, from_study: Settings, source: Path, problems: Problems) -> Settings:
    """`settings` with a named maze replaced by its full description.

    `from_study` holds the settings that study.yaml itself gives.
    """
    name = settings.get("arena", {}).get("kind")
    if name not in NAMED:
        return settings
    # If the study chose this maze, the project's nest and coordinates belong to another one.
    given = from_study if "arena" in from_study else settings
    if given.get("coordinates", MM_WITH_Y_UP) != MM_WITH_Y_UP:
        problems.append(
            f"{source}, coordinates: the maze {name!r} lies in mm with y up. Remove coordinates, and map "
            "tracks in other units onto it with calibration.csv."
        )
    rest = {key: value for key, value in settings.items() if key != "coordinates"}
    return rest | {"arena": NAMED[name].arena, "nest": given.get("nest", list(NAMED[name].nest_mm))}
