"""The one error and the one warning that users meet."""

import warnings


class InputError(ValueError):
    """Bad input. The message names the file, the place, the cause and the remedy."""


class HoneywalkWarning(UserWarning):
    """The work goes on, but the user should know."""


def warn(message: str) -> None:
    warnings.warn(message, HoneywalkWarning, stacklevel=3)
