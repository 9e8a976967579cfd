"""What the workflow needs to know of each study, as plain values.

Checking a study needs numpy and scipy. Its outcome is therefore kept, and used again for as long as the
study's files, the configuration and the checking code stay the same.
"""

import glob
import json
import os
import re
import sys
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from honeywalk.errors import NO_MEMORY, InputError, collected_warnings, is_out_of_memory
from honeywalk.files.frame_files import whole_video
from honeywalk.files.spelling import composed, on_disk, widened
from honeywalk.pipeline.fingerprints import code_fingerprint, digest, file_fingerprint
from honeywalk.project import DEFAULTS, SCHEMAS
from honeywalk.study.types import Settings

Plan = dict[str, Any]
# What one run leaves for the next.
NOTES = Path(".snakemake", "honeywalk")
PAPERS_SIMULATIONS = 1_000_000


def plan_project(config: Mapping[str, Any], cache_dir: Path) -> Plan:
    """Gives the project's `settings`, a plan for each of the sound `studies`, and the others' `faults`."""
    sources = code_fingerprint(Path(__file__), DEFAULTS, *SCHEMAS.glob("*.yaml"))
    key = digest(repr((config, sources)).encode())
    cache = cache_dir / f"{digest(repr((config.get('data_dir'), config.get('results_dir'))).encode())}.json"
    try:
        kept = json.loads(cache.read_text(encoding="utf-8"))
        if kept["key"] == key and all(_stamp(pattern) == stamp for pattern, stamp in kept["stamps"].items()):
            return kept["plan"]
    except (OSError, ValueError):
        pass
    stamps: dict[str, str] = {}
    plan = _plan_project(config, stamps)
    text = json.dumps({"plan": plan, "key": key, "stamps": stamps})
    if plan["faults"]:
        # Which files would mend a faulty study is not known, so there is nothing to watch.
        return json.loads(text)["plan"]
    try:
        cache_dir.mkdir(parents=True, exist_ok=True)
        draft = cache.with_suffix(f".{os.getpid()}")
        draft.write_text(text, encoding="utf-8")
        draft.replace(cache)
    except OSError as error:
        print(
            f"The checked studies could not be kept ({error}); they will be checked again.", file=sys.stderr
        )
    return json.loads(text)["plan"]


def _stamp(pattern: str) -> str:
    found = sorted(glob.glob(pattern, recursive=True))  # noqa: PTH207
    files = [(file, Path(file).stat()) for file in found if Path(file).exists()]
    return digest(repr([(file, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for file, s in files]).encode())


def _plan_project(config: Mapping[str, Any], stamps: dict[str, str]) -> Plan:
    from honeywalk.study.settings import project_settings

    settings = project_settings(config)
    data_dir, results_dir = Path(settings["data_dir"]), Path(settings["results_dir"])
    if not data_dir.is_dir():
        raise InputError(
            f"data_dir: the folder {data_dir} does not exist. Make it, with one folder for each study."
        )
    if results_dir.resolve().is_relative_to(data_dir.resolve()) and data_dir.resolve() != Path.cwd():
        raise InputError(f"results_dir: {results_dir} lies in data_dir, which is never written to. Move it.")
    everything = str(Path(glob.escape(str(data_dir))) / "*" / "*")
    stamps[everything] = _stamp(everything)
    studies: dict[str, Plan] = {}
    faults, warnings = dict[str, str](), []
    for folder in sorted(data_dir.iterdir()):
        name = composed(folder.name)
        if (folder / "study.yaml").is_file() and (name in studies or name in faults):
            studies.pop(name, None)
            faults[name] = (
                f"{data_dir}: two folders are named {name!r}, and differ only in how Unicode stores their "
                "accents. Rename one."
            )
        elif (folder / "study.yaml").is_file():
            try:
                studies[name] = _plan_study(folder, settings, stamps)
            except InputError as error:
                faults[name] = str(error)
            except Exception as error:
                if not is_out_of_memory(error):
                    raise
                faults[name] = f"{folder}: checking it {NO_MEMORY}"
        elif folder.is_dir() and not folder.name.startswith("."):
            warnings.append(f"{folder} has no study.yaml, so it is not run.")
    if settings["theory"]["enabled"] and (n := settings["theory"]["n_simulations"]) > PAPERS_SIMULATIONS:
        warnings.append(
            f"theory.n_simulations is {n:,}, which is {n / PAPERS_SIMULATIONS:.3g} times the paper's, so the "
            "theory may run for hours with no sign of progress. Lower it for a quick run."
        )
    return {"settings": settings, "studies": studies, "faults": faults, "warnings": warnings}


def _plan_study(folder: Path, settings: Settings, stamps: dict[str, str]) -> Plan:
    from honeywalk.study.activity import count_files
    from honeywalk.study.layout import arena_files
    from honeywalk.study.load import load_study

    with collected_warnings() as warnings:
        study = load_study(folder, settings)
    assert study.maze is not None
    counts = count_files(folder, study.settings)
    watched = [glob.escape(str(file)) for file in (*arena_files(folder, study.settings), *counts.values())]
    patterns = [experiment.track_pattern for experiment in study.experiments if experiment.track_pattern]
    watched += dict.fromkeys([*patterns, *map(widened, patterns)])
    if shared := study.settings["tracks"].get("file"):
        watched.append(glob.escape(str(on_disk(folder / shared))))
    stamps |= {pattern: _stamp(pattern) for pattern in watched}
    paths = dict.fromkeys(file for experiment in study.experiments for file in experiment.track_files)
    files = {file: _file_key(Path(file), folder) for file in paths}
    simulated = study.experiments if study.settings["simulation"]["enabled"] else []
    return {
        "folder": str(folder),
        "settings": study.settings,
        "arena_files": [str(file) for file in arena_files(folder, study.settings)],
        "maze_fingerprint": digest(json.dumps(study.maze.to_dict()).encode()),
        "experiments": {experiment.name: asdict(experiment) for experiment in study.experiments},
        "file_keys": files,
        "simulated_keys": {e.name: _file_key(folder / e.name, folder) for e in simulated},
        "files": {key: _describe(file) for file, key in files.items()},
        "count_files": {setting: _describe(str(file)) for setting, file in counts.items()},
        "warnings": warnings,
    }


def _describe(file: str) -> dict[str, Any]:
    try:
        size_mb = Path(file).stat().st_size // 2**20
        prints = [file_fingerprint(path) for path in whole_video(Path(file))]
        fingerprint = prints[0] if len(prints) == 1 else digest("".join(prints).encode())
        return {"path": file, "size_mb": size_mb, "fingerprint": fingerprint}
    except OSError as error:
        raise InputError(f"{file}: cannot be read ({error.strerror}). Check its permissions.") from None


def _file_key(file: Path, folder: Path) -> str:
    """A name for a track file's results that is safe in any path, whatever the file is called."""
    readable = re.sub(r"[^A-Za-z0-9]+", "_", file.stem)[:40].strip("_")
    return f"{readable}_{digest(os.fsencode(os.path.relpath(file, folder)))[:8]}"
