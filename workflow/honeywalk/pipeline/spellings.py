"""The other ways in which a target's accented names can be spelt. Results have the composed spelling."""

import re
from pathlib import Path

from honeywalk.files.spelling import composed, decomposed
from honeywalk.pipeline.plan import Plan


def other_spellings(plan: Plan) -> list[str]:
    """The folders among the results that a user may name with decomposed accents."""
    folders = [decomposed(name) for name in plan["faults"] if decomposed(name) != name]
    for name, study in plan["studies"].items():
        folders += {decomposed(name), Path(study["folder"]).name} - {name}
        accented = [experiment for experiment in study["experiments"] if decomposed(experiment) != experiment]
        folders += [f"{name}/experiments/{decomposed(experiment)}" for experiment in accented]
    return sorted(folders)


def only_composed(pattern: str, folders: list[str]) -> str:
    """A wildcard's pattern, kept from matching the last part of these folders."""
    names = "|".join(re.escape(Path(folder).name) for folder in folders)
    return f"(?!(?:{names})/){pattern}" if names else pattern


def tells_spellings_apart(folder: Path) -> bool:
    """Whether this folder's file system takes two spellings for two files. That of a Mac does not."""
    probe = folder / composed(".é")
    folder.mkdir(parents=True, exist_ok=True)
    probe.touch()
    apart = not (folder / decomposed(probe.name)).exists()
    probe.unlink(missing_ok=True)
    return apart
