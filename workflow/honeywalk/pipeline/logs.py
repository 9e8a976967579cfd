"""A step's log file, and how it ends on bad input or a lack of memory."""

import gc
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from honeywalk.errors import NO_MEMORY, InputError, collected_warnings, is_out_of_memory, log

# Set by a run that will show its warnings when it ends, gathered by kind.
GATHERING = "HONEYWALK_GATHERS_WARNINGS"
# "compact", which `make` sets, gives a few lines of progress in place of every job's.
PROGRESS = "HONEYWALK_PROGRESS"


def is_compact() -> bool:
    return os.environ.get(PROGRESS) == "compact"


class _Naming(logging.Formatter):
    def __init__(self, study: str) -> None:
        super().__init__()
        self.opening = f"Warning ({study}): " if study else "Warning: "

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        return text.replace("Warning: ", self.opening, 1) if record.levelno == logging.WARNING else text


@contextmanager
def logged(path: str, gathered: bool = False) -> Iterator[list[str]]:
    """Log to `path`, show progress and warnings, and end bad input with its message alone.

    `gathered` says that the job leaves its warnings in a file, for the end of the run.
    """
    # Most of a short job's objects come from its imports, and collecting them again is a tenth of its time.
    gc.freeze()
    screen = logging.StreamHandler()
    screen.setLevel(logging.WARNING if is_compact() else logging.INFO)
    # Jobs of several studies share one screen. A study's logs lie in <study>/logs.
    study = next((folder.parent.name for folder in Path(path).parents if folder.name == "logs"), "")
    screen.setFormatter(_Naming(study))
    if gathered and os.environ.get(GATHERING):
        screen.addFilter(lambda record: record.levelno != logging.WARNING)
    log.handlers = [logging.FileHandler(path, "w", encoding="utf-8"), screen]
    log.setLevel(logging.DEBUG)
    log.propagate = False
    try:
        with collected_warnings() as messages:
            yield messages
    except InputError as error:
        log.error("\nError: %s\n", error)
        sys.exit(1)
    except Exception as error:
        log.debug("Failed.", exc_info=True)
        if is_out_of_memory(error):
            log.error("\nError: the job of %s %s\n", path, NO_MEMORY)
            sys.exit(1)
        raise
    log.debug("Done.")
