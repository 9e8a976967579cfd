"""`honeywalk init`: a project that runs the installed workflow."""

import os
import re
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from honeywalk.cli.text import command, say, say_list
from honeywalk.errors import InputError
from honeywalk.names import count
from honeywalk.project import ROOT
from honeywalk.reference.pages import filled

COPIED = ("config", "profiles", "workflow/profiles")
EXAMPLES = ("maze", "paper", "simulated")

SNAKEFILE = """\
# The rules come from the installed package, so upgrading it upgrades rules and library together.
try:
    from honeywalk.project import SNAKEFILE
except ModuleNotFoundError:
    raise SystemExit("Snakemake cannot find honeywalk. Activate the environment in which you installed it.")


include: str(SNAKEFILE)


# A Snakefile that only includes another would run nothing.
rule default:
    input:
        rules.all.input,
    default_target: True
"""
MAKEFILE = """\
# Runs snakemake with a few lines of progress. For one result: make TARGETS=results/maze/report.html
CORES ?= 8
# The Python in which honeywalk is installed.
PYTHON ?= python3

.PHONY: run
run:
\t@"$(PYTHON)" -m honeywalk.pipeline.make --cores $(CORES) $(TARGETS)
"""
GITIGNORE = "/results/\n.snakemake/\n"
LINK_TO_MANUAL = re.compile(rb"\[([^]]+)\]\(\.\./docs/[^)]+\)")


def run(arguments: Namespace) -> int:
    folder: Path = arguments.folder
    for path in (folder / name for name in (".", "data", "workflow", *COPIED)):
        if os.path.lexists(path) and not path.is_dir():
            raise InputError(f"{path} exists and is not a folder. Move it, or start the project elsewhere.")
    snakefile = folder / "Snakefile"
    if os.path.lexists(snakefile) and not (snakefile.is_file() and _runs_honeywalk(snakefile)):
        raise InputError(
            f"{snakefile} belongs to another workflow, so nothing was written. Use honeywalk as a module in "
            "it, or start the project in another folder."
        )
    (folder / "data").mkdir(parents=True, exist_ok=True)
    written, kept = [], []
    # The manual is not mixed into a folder of the user's own, and nothing may then link to it.
    has_own_docs = os.path.lexists(folder / "docs") and not (folder / "docs" / "fitted-walk.md").is_file()
    for part, files in _parts(not arguments.no_examples):
        if part == "config/README.md" and has_own_docs:
            files = {part: LINK_TO_MANUAL.sub(rb"\1", files[part])}
        # A study or profile is written whole or not at all: our tables must not join a user's own.
        if os.path.lexists(folder / part):
            kept.append(part)
            continue
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("xb") as stream:
                stream.write(content)
        written.append(part)
    say(f"{folder}: wrote {count(len(written), 'item')}{': ' if written else ''}{', '.join(written)}.")
    say_list("Already there, and left as they are:", kept)
    say(
        "\nNext:\n  "
        f"{command('cd', folder if folder.is_absolute() or str(folder)[0] != '-' else f'./{folder}')}"
    )
    guide = "" if has_own_docs else ", as docs/guide.md shows"
    say(f"  honeywalk new-study --help    # to add your own tracks{guide}")
    make = "           # or `make`, for a few lines of progress" if "Makefile" in written else ""
    say(f"  snakemake --cores 8{make}")
    return 0


def _runs_honeywalk(snakefile: Path) -> bool:
    return b"honeywalk" in snakefile.read_bytes() or (snakefile.parent / "workflow" / "honeywalk").is_dir()


def _parts(examples: bool) -> Iterator[tuple[str, dict[str, bytes]]]:
    """Each file or folder of a project, with the content of every file in it."""
    yield "Snakefile", {"Snakefile": SNAKEFILE.encode()}
    yield "Makefile", {"Makefile": MAKEFILE.encode()}
    yield ".gitignore", {".gitignore": GITIGNORE.encode()}
    sources = [source for name in COPIED for source in sorted((ROOT / name).iterdir())]
    sources += [ROOT / "docs"] + [ROOT / "data" / name for name in EXAMPLES if examples]
    for source in sources:
        files = sorted(source.rglob("*")) if source.is_dir() else [source]
        yield (
            source.relative_to(ROOT).as_posix(),
            {file.relative_to(ROOT).as_posix(): _content(file) for file in files if file.is_file()},
        )


def _content(file: Path) -> bytes:
    """A project has neither the schemas nor `make docs`, so its manual comes with the reference filled in."""
    return filled(file.read_text(encoding="utf-8")).encode() if file.suffix == ".md" else file.read_bytes()
