"""A few lines of progress in place of Snakemake's account of every job, which stays in its log file."""

import atexit
import os
import re
import threading
import time
from collections.abc import Iterable, Iterator
from typing import TextIO

from honeywalk.names import count

N_LINES = 10
FEWEST_JOBS_PER_LINE = 5
_COLOUR = re.compile(r"\x1b\[\d+m")
# Snakemake's lines of routine. A line that is not known is shown, so that no warning or error is lost.
_ROUTINE = re.compile(
    r"\s*$|\s*\[\w{3} \w{3} [ \d]\d [\d:]{8} \d{4}\]$|SNAKEMAKE$|Using (workflow specific )?profile"
    r"|Using shell: |Assuming unrestricted shared|host: |Building DAG|Provided (cores|resources|remote nodes)"
    r"|Rules claiming more threads|Conda environments: ignored|Group jobs: inactive|Select jobs to execute"
    r"|Execute \d+ jobs|Elapsed time: |Processed \d+ potential jobs|Activating conda environment"
    r"|Config file .* is extended by|RuleException:$|CalledProcessError in file|Exiting because a job"
)
# These open a block that goes on for as long as its lines are indented.
_BLOCK = re.compile(r"=========$|(local)?(rule|checkpoint) \w+:$|Error in rule \w*refuse_study:$")
# A failed job's command holds all its parameters, and would bury the job's own message.
_COMMAND = re.compile(r"Command '|    shell:$")
_COMMAND_END = re.compile(r"returned non-zero exit status|died with|\(command exited with non-zero")


class CompactProgress:
    """Turns Snakemake's output into a few lines. They are never redrawn, since the screen may be a file.

    Afterwards `planned` says whether Snakemake got as far as a plan, even an empty one, and `unknown_target`
    is the target that it had no rule for.
    """

    def __init__(self) -> None:
        self.planned, self.unknown_target = False, ""
        self._began, self._n_shown = time.monotonic(), 0
        self._report_of_job: dict[str, str] = {}
        self._last_report, self._news = "", ""

    def show(self, output: Iterable[str], screen: TextIO) -> None:
        for line in self._shortened(_COLOUR.sub("", line).rstrip("\n") for line in output):
            print(line, file=screen, flush=True)

    def _shortened(self, lines: Iterator[str]) -> Iterator[str]:
        in_block = False
        for line in lines:
            if in_block and line.startswith(" "):
                self._read_job(line)
                continue
            in_block = bool(_BLOCK.match(line))
            if in_block or _ROUTINE.match(line):
                continue
            if line == "Job stats:":
                self.planned = True
                total = next((row for row in lines if re.match(r"total +\d+", row)), "total 0")
                yield f"Running {count(int(total.split()[1]), 'job')}."
            elif _COMMAND.match(line):
                while not _COMMAND_END.search(line):
                    line = next(lines, "died with no message")
                if "died with" in line:
                    yield f"A job {line[line.rindex('died with') :]}"
            elif finished := re.match(r"Finished jobid: (\d+)", line):
                if report := self._report_of_job.get(finished[1]):
                    self._news += f"; {report} is ready"
            elif progress := re.match(r"(\d+) of (\d+) steps \(.*\) done$", line):
                yield from self._progress(int(progress[1]), int(progress[2]))
            else:
                self.planned |= line.startswith("Nothing to be done")
                if unknown := re.match(r"No rule to produce (.*) \(if you use input", line):
                    self.unknown_target = unknown[1]
                yield line
                if "has older modification time" in line:
                    yield (
                        "Earlier results are dated in the future, as when a project comes from a machine "
                        "with "
                        "another clock. To make them again, run once: snakemake --cores 8 --forceall"
                    )

    def _read_job(self, line: str) -> None:
        if line.startswith("    output: "):
            report = re.match(r"    output: (.*?/report\.html)(,|$)", line)
            self._last_report = report[1] if report else ""
        elif line.startswith("    jobid: "):
            self._report_of_job[line.split()[1]], self._last_report = self._last_report, ""

    def _progress(self, n_done: int, n_jobs: int) -> Iterator[str]:
        due = n_done - self._n_shown >= max(n_jobs / N_LINES, FEWEST_JOBS_PER_LINE)
        if self._news or due or n_done == n_jobs:
            minutes, seconds = divmod(round(time.monotonic() - self._began), 60)
            yield f"{minutes:3}:{seconds:02}  {n_done:,} of {n_jobs:,} done{self._news}"
            self._n_shown, self._news = n_done, ""


def filter_stderr() -> None:
    """Shorten all that this process and its jobs write to standard error from now on.

    This serves `HONEYWALK_PROGRESS=compact snakemake`, where nothing else stands before the screen.
    """
    reading, writing = os.pipe()
    screen = os.fdopen(os.dup(2), "w", errors="surrogateescape")
    os.dup2(writing, 2)
    os.close(writing)
    output = os.fdopen(reading, errors="surrogateescape")
    reader = threading.Thread(target=CompactProgress().show, args=(output, screen), daemon=True)
    reader.start()

    def restore() -> None:
        os.dup2(screen.fileno(), 2)
        # A job that outlives an interrupted run would keep the pipe open.
        reader.join(timeout=5)

    atexit.register(restore)
