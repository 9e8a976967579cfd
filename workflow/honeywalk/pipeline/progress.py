"""A few lines of progress in place of Snakemake's account of every job, which stays in its log file."""

import logging
import sys
import time
from collections.abc import Callable

from honeywalk.cli.text import say
from honeywalk.names import count

N_LINES = 10
FEWEST_JOBS_PER_LINE = 5
KEPT = ("Nothing to be done", "Complete log", "Terminating", "Will exit", "Waiting at most")


class CompactProgress(logging.Filter):
    """For the handler that writes to the screen. Warnings and errors pass untouched.

    Lines are never redrawn, since jobs write to the same screen, and it may be a file.
    """

    def __init__(self, report_of_job: Callable[[int], str | None]) -> None:
        super().__init__()
        self.report_of_job, self.began = report_of_job, time.monotonic()
        self.n_shown, self.news = 0, ""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno != logging.INFO:
            return True
        facts = vars(record)
        event = getattr(facts.get("event"), "value", None)
        if event == "run_info":
            say(f"Running {count(facts['stats']['total'], 'job')}.", sys.stderr)
        elif event == "job_finished" and (report := self.report_of_job(facts["job_id"])):
            self.news += f"; {report} is ready"
        elif event == "progress":
            self._show(facts["done"], facts["total"])
        return str(record.msg).startswith(KEPT)

    def _show(self, n_done: int, n_jobs: int) -> None:
        due = n_done - self.n_shown >= max(n_jobs / N_LINES, FEWEST_JOBS_PER_LINE)
        if self.news or due or n_done == n_jobs:
            minutes, seconds = divmod(round(time.monotonic() - self.began), 60)
            say(f"{minutes:3}:{seconds:02}  {n_done:,} of {n_jobs:,} done{self.news}", sys.stderr)
            self.n_shown, self.news = n_done, ""
