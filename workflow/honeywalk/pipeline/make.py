"""What `make` runs: Snakemake with the same arguments, a few lines of progress, and the closing words.

Snakemake calls no handler when there is nothing to do or a target is mistyped, so those are answered here.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from honeywalk.cli.text import say
from honeywalk.errors import MORE_MEMORY
from honeywalk.pipeline.logs import PROGRESS
from honeywalk.pipeline.progress import CompactProgress
from honeywalk.pipeline.run import SAVE_RUN, Run
from honeywalk.pipeline.targets import Targets, output_patterns


def main(arguments: Sequence[str]) -> int:
    progress = CompactProgress()
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder, "run.json")
        status = _snakemake(arguments, progress, saved)
        if status == 128 + signal.SIGKILL:
            say(
                f"\nSnakemake was killed (signal 9), most often a sign that memory ran out. {MORE_MEMORY} "
                "Before the next run, give: snakemake --unlock",
                sys.stderr,
            )
        if not saved.exists():
            return status
        run = Run(**json.loads(saved.read_bytes()))
    if progress.unknown_target:
        for complaint in _complaints(run, arguments, progress.unknown_target):
            say(f"\nNothing was run. {complaint}", sys.stderr)
    elif {"-n", "--dry-run", "--dryrun"} & set(arguments):
        if run.refused:
            say(run.problems(run.refused), sys.stderr)
            return 1
    elif progress.planned or run.started:
        run.say_closing_words(succeeded=status == 0)
    return status


def _snakemake(arguments: Sequence[str], progress: CompactProgress, saved: Path) -> int:
    with subprocess.Popen(
        [sys.executable, "-m", "snakemake", *arguments],
        env=os.environ | {PROGRESS: "compact", SAVE_RUN: str(saved)},
        stderr=subprocess.PIPE,
        text=True,
        errors="backslashreplace",
    ) as snakemake:
        # Ctrl-C reaches Snakemake by itself, and its output must be read until it has cleaned up.
        signal.signal(signal.SIGINT, lambda *_: None)
        signal.signal(signal.SIGTERM, lambda *_: snakemake.terminate())
        assert snakemake.stderr is not None
        progress.show(snakemake.stderr, sys.stderr)
    return snakemake.returncode if snakemake.returncode >= 0 else 128 - snakemake.returncode


def _complaints(run: Run, arguments: Sequence[str], unknown: str) -> list[str]:
    """Snakemake stops at its first unknown target, so the others among the results are checked too."""
    patterns = [*output_patterns(run.results, run.saved_walks), *run.theory_files]
    targets = Targets(
        run.results, run.studies, list(run.plan["faults"]), patterns, ["all", "design", "theory"]
    )
    words = arguments[2:] if arguments[:1] == ["--cores"] else arguments
    typed = {os.path.normpath(word) for word in takewhile(lambda word: not word.startswith("-"), words)}
    others = {word for word in typed if targets.study_of(word) not in (None, *targets.faulty)}
    complaints = (
        targets.complaint(target, has_rule=target != unknown and targets.is_listed(target))
        for target in sorted(others | {unknown})
    )
    return [complaint for complaint in complaints if complaint]


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
