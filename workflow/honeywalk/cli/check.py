"""`honeywalk check`: what a study holds, and every problem in it."""

from argparse import Namespace
from pathlib import Path

from honeywalk.cli.configuration import config_for, config_here
from honeywalk.cli.description import describe
from honeywalk.cli.inspection import inspect
from honeywalk.cli.text import counted, say, say_list
from honeywalk.errors import InputError
from honeywalk.study.settings import project_settings

MOST_LISTED = 200


def run(arguments: Namespace) -> int:
    folders = arguments.studies or _every_study()
    failed = []
    for i, folder in enumerate(folders):
        if i:
            say("\n" + "=" * 40)
        if not _check(folder.parent if folder.name == "study.yaml" else folder):
            failed.append(str(folder))
    if len(folders) > 1:
        say(f"\nStudies with errors: {', '.join(failed) or 'none'}.")
    return 1 if failed else 0


def _every_study() -> list[Path]:
    data_dir = Path(project_settings(config_here())["data_dir"])
    if folders := sorted(path.parent for path in data_dir.glob("*/study.yaml")):
        return folders
    raise InputError(f"{data_dir}: no study is there. Give a study's folder, or run this in the project.")


def _check(folder: Path) -> bool:
    config = config_for(folder)
    say(f"Study {folder}, with {config or 'the default configuration'}")
    found = inspect(folder, config)
    if found.study:
        describe(found.study, found)
    say_list("Not checked yet", found.unchecked)
    for heading, items in (("Warnings", found.warnings), ("Errors", found.problems)):
        more = [f"... and {len(items) - MOST_LISTED:,} more."] if len(items) > MOST_LISTED else []
        say_list(heading, items[:MOST_LISTED] + more)
    say(f"\n{folder}: {counted(len(found.problems), 'error')}, {counted(len(found.warnings), 'warning')}.")
    return not found.problems
