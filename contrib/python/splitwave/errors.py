"""The program's failures and warnings, as Python's."""
import inspect
import warnings


class Error(Exception):
    """Any failure, such as a full disk. Its text is the program's message."""


class InputError(Error):
    """The case, the mesh or a data file is wrong."""


class ComputationError(Error):
    """The solution grew without bound, or a solver did not converge."""


class SplitwaveWarning(UserWarning):
    """The result is probably not what was meant."""


def warn(message: str) -> None:
    """The warning points at the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SplitwaveWarning, stacklevel=level)
