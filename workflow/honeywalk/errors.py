"""The one error and the one warning that users meet, and the log."""

import errno
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger("honeywalk")
log.addHandler(logging.NullHandler())


class InputError(ValueError):
    """The error for bad input. Its message names the file, the place, the cause and the remedy.

    It is a kind of `ValueError`.

    Examples
    --------
    >>> try:
    ...     hw.Arena.cells(0, 4)
    ... except hw.InputError as error:
    ...     print(error)
    n1 is 0. Give a whole number of at least 1.
    """


class HoneywalkWarning(UserWarning):
    """The category of every warning. The work goes on, but its result may need care.

    Examples
    --------
    This search may never end, so asking for its mean gives a warning:

    >>> import warnings
    >>> arena, scout = hw.Arena.cells(6, 4), hw.Walker(r=0.1, l=0.1, b=0.04, c=0.76)
    >>> outing = hw.first_passage(arena, scout, start=0, targets=20, return_home=0.5)
    >>> with warnings.catch_warnings(action="ignore", category=hw.HoneywalkWarning):
    ...     outing.mean
    inf
    """


MORE_MEMORY = "Close other programs, run with fewer cores, or ask the cluster for more memory."
# This follows the name of a job or a command.
NO_MEMORY = f"ran out of memory. {MORE_MEMORY}"
# Threads, HDF5 and the loader of libraries report a lack of memory in words alone.
_NO_MEMORY_WORDS = re.compile(
    r"can't start new thread|launch worker thread|bad_alloc|memory allocation failed|failed to map segment"
)


def is_out_of_memory(error: BaseException) -> bool:
    """Whether this error, or the one that caused it, is a lack of memory. Arrow's is a MemoryError too."""
    lacking = isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM
    caused = error.__cause__ is not None and is_out_of_memory(error.__cause__)
    return lacking or caused or bool(_NO_MEMORY_WORDS.search(str(error)))


def warn(message: str) -> None:
    warnings.warn(message, HoneywalkWarning, stacklevel=3)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Our warnings as a list of sentences, each once. Other libraries' go to the log."""
    messages: list[str] = []

    def keep(message: Warning | str, category: type[Warning], *_: object) -> None:
        if not issubclass(category, HoneywalkWarning):
            log.debug("%s: %s", category.__name__, message)
        elif str(message) not in messages:
            messages.append(str(message))
            log.warning("Warning: %s", message)

    with warnings.catch_warnings():
        warnings.simplefilter("always", HoneywalkWarning)
        warnings.showwarning = keep  # type: ignore[assignment]
        yield messages
