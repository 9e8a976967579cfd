"""The `honeywalk` command: its subcommands and flags, and a message in place of any traceback.

Nothing heavy is imported here, so that --help is instant.
"""

import io
import logging
import math
import os
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from honeywalk import __version__
from honeywalk.cli.text import explain, say
from honeywalk.errors import InputError, log
from honeywalk.files.spelling import on_disk

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand. Returns 0 on success and 1 on bad input; a wrong command line exits with 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = build_parser().parse_args(argv)
    progress = logging.StreamHandler()
    # Warnings are gathered and shown with a command's outcome, so only progress goes through.
    progress.addFilter(lambda record: record.levelno == logging.INFO)
    level = log.level
    log.addHandler(progress)
    log.setLevel(logging.INFO)
    try:
        status = import_module(f"honeywalk.cli.{arguments.command.replace('-', '_')}").run(arguments)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, and Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        if os.environ.get("HONEYWALK_DEBUG") and not isinstance(error, InputError):
            raise
        say(f"Error: {explain(error)}", file=sys.stderr)
        return 1
    finally:
        log.removeHandler(progress)
        log.setLevel(level)


_COLUMNS = ("ant", "time_s", "frame", "x", "y", "site")


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="honeywalk",
        description="From video tracks in a honeycomb maze to exact first-passage times. These commands "
        "prepare a project and its studies; `snakemake --cores 8` runs them.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"honeywalk {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, about, add_arguments in (
        ("init", "write a project in which snakemake runs; nothing is overwritten", _init),
        ("fit-maze", "find a regular honeycomb's junctions from tracks", _fit_maze),
        ("new-study", "write a commented study folder around track files", _new_study),
        ("check", "say what a study holds and list every problem; exit 1 on any error", _check),
    ):
        description = f"{about[0].upper()}{about[1:]}."
        add_arguments(commands.add_parser(name, help=about, description=description, allow_abbrev=False))
    return parser


def _init(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the project's folder, new or not")
    parser.add_argument("--no-examples", action="store_true", help="leave out the bundled studies")


def _check(parser: ArgumentParser) -> None:
    parser.add_argument(
        "studies", type=_existing, nargs="*", metavar="STUDY", help="a study's folder (default: every study)"
    )


def _fit_maze(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="track files from one camera position")
    parser.add_argument(
        "--corridor",
        type=_positive,
        required=True,
        metavar="LENGTH",
        help="from one junction to the next, in the tracks' own unit (often pixels), to within about 25%%",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("nodes.csv"),
        metavar="CSV",
        help="the table of junctions (default: nodes.csv); the overlay goes beside it, as .png",
    )
    parser.add_argument("--force", action="store_true", help="replace an earlier table and overlay")
    walls = parser.add_argument_group(
        "where the maze ends", "By default, at the convex outline of the junctions that were walked."
    ).add_mutually_exclusive_group()
    walls.add_argument(
        "--margin", type=_not_negative, default=0.0, metavar="N", help="go N corridor lengths beyond it"
    )
    walls.add_argument(
        "--bounds",
        type=_number,
        nargs=4,
        metavar=("X0", "Y0", "X1", "Y1"),
        help="keep the junctions between these two corners instead, in the tracks' coordinates",
    )
    _reading(parser)


def _new_study(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="the study's name; its folder is data/NAME")
    parser.add_argument("files", nargs="+", metavar="FILE", help="track files")
    parser.add_argument(
        "--group-by",
        choices=("file", "folder", "all"),
        help="what makes one experiment (default: a file, but a whole video where TRex or AnimalTA wrote a "
        "file per animal)",
    )
    parser.add_argument("--link", action="store_true", help="link to the track files instead of copying them")
    maze = parser.add_argument_group(
        "the maze", "None of these is guessed. What you leave out is marked FILL IN."
    )
    maze.add_argument(
        "--arena",
        metavar="NAME",
        help="a bundled maze, with its nest and coordinates: senilis is the Bartumeus laboratory's",
    )
    maze.add_argument("--nodes", type=_existing, metavar="CSV", help="the junctions, as fit-maze writes them")
    maze.add_argument("--edges", type=_existing, metavar="CSV", help="the corridors of an irregular maze")
    maze.add_argument(
        "--nest", metavar="X,Y", help="a point near the nest's junction, or that junction's name"
    )
    maze.add_argument(
        "--y-axis", choices=("up", "down"), help="where y grows, seen from above; in a picture, down"
    )
    scale = maze.add_mutually_exclusive_group()
    scale.add_argument("--mm-per-unit", type=_positive, metavar="MM", help="the length of the tracks' unit")
    scale.add_argument(
        "--corridor-mm",
        type=_positive,
        metavar="MM",
        help="the real corridor length, to get the scale from --nodes",
    )
    _reading(parser)


def _reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading the tracks", "The same as a study's `tracks:` settings.")
    group.add_argument("--format", metavar="NAME", help="the tracker (default: recognised by content)")
    group.add_argument("--fps", type=_positive, help="frames per second, where a file has no times")
    group.add_argument(
        "--columns",
        type=_columns,
        metavar="OURS=YOURS,...",
        help="for any long table, as in ant=id,x=cx,y=cy",
    )
    group.add_argument(
        "--time-unit", metavar="UNIT", help="s, ms, us, ns, min, h or days (default: as stated)"
    )
    group.add_argument("--bodypart", metavar="NAME", help="pose formats (default: the mean of the parts)")
    group.add_argument(
        "--min-likelihood", type=_not_negative, metavar="P", help="drop points that score less"
    )


def _existing(text: str) -> Path:
    return on_disk(Path(text))


def _number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a number. Write it as in 12.5, with no unit.")


def _positive(text: str) -> float:
    if (value := _number(text)) <= 0:
        raise ArgumentTypeError(f"{text} is too small. Give more than 0.")
    return value


def _not_negative(text: str) -> float:
    if (value := _number(text)) < 0:
        raise ArgumentTypeError(f"{text} is too small. Give 0 or more.")
    return value


def _columns(text: str) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in text.split(","):
        ours, _, yours = (part.strip() for part in pair.partition("="))
        if ours not in _COLUMNS or not yours or ours in columns:
            raise ArgumentTypeError(
                f"{pair!r} is not understood. Write OURS=YOURS, once for any of {', '.join(_COLUMNS)}."
            )
        columns[ours] = yours
    return columns
