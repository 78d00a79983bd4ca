"""What the program can be asked to do."""
import functools
import json
import re
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from .errors import Error
from .program import EMPTY_CASE, call
from .results import Result, load
from .settings import PathLike, Settings, absolute, as_arguments, flattened, remove_unused_arrays


def case_and_settings(case: PathLike | Settings | None, settings: Settings | None) -> tuple[Path, Settings]:
    if case is None and settings is None:
        raise TypeError("Give a case file, settings, or both.")
    changes = dict(flattened(settings or {}))
    if isinstance(case, Mapping):
        return EMPTY_CASE, dict(flattened(case)) | changes
    return EMPTY_CASE if case is None else absolute(case), changes


def run(case: PathLike | Settings | None = None, settings: Settings | None = None, ranks: int = 1, *,
        output: PathLike | None = None, resume: bool = False, overwrite: bool = False,
        progress: bool | Callable[[str], object] = True, launcher: Sequence[str] | None = None,
        simd: str | None = None) -> Result:
    """Runs a case file, settings, or a case file that settings change.

    `settings` maps paths such as "Time/End" to text, numbers, tuples, paths or, in place of a file, arrays.
    `output`, `resume`, `overwrite` and `simd` are the program's options. `progress` prints the log, or is a function
    that takes each line of it. `launcher` starts the ranks in place of mpiexec, and gets "-n RANKS" added.

    Ctrl-C stops the run with a checkpoint, from which `resume=True` goes on.
    """
    file, changes = case_and_settings(case, settings)
    if output is None:
        output = next((value for path, value in changes.items() if path.lower() == "output directory"), None)
    directory = absolute(Path("output", file.stem) if output is None else output)
    arguments = [str(file), *as_arguments(changes, directory)]
    arguments += [f"--output={directory}/"] * (output is not None)  # The slash keeps a name's last blank.
    arguments += ["--resume"] * resume + ["--overwrite"] * overwrite + [f"--simd={simd}"] * (simd is not None)
    show = progress if callable(progress) else functools.partial(print, flush=True) if progress else None
    log = call(arguments, ranks, launcher, show)
    result = load(reported_directory(log) if output is None else directory)
    remove_unused_arrays(result.directory)
    return result


def reported_directory(log: str) -> str:
    """The case file may have named it."""
    found: list[str] = re.findall(r"The results are in (.*)\.$", log, re.MULTILINE)
    if not found:
        raise Error("The program did not say where its results are. Give the directory as `output`.")
    return found[-1]


def validate(case: PathLike | Settings | None = None, settings: Settings | None = None, ranks: int = 1, *,
             launcher: Sequence[str] | None = None) -> str:
    """Raises and warns as `run` would before its first step, and returns the plan: sizes, step and memory."""
    file, changes = case_and_settings(case, settings)
    with tempfile.TemporaryDirectory(prefix="splitwave-") as folder:
        return call([str(file), *as_arguments(changes, Path(folder)), "--validate"], ranks, launcher)


def compare(result: Result | PathLike, reference: Result | PathLike) -> dict[str, float]:
    """The relative norms of the difference between two runs' final states."""
    states = [each.file("state.bin").parent if isinstance(each, Result) else absolute(each)
              for each in (result, reference)]
    return dict(json.loads(call(["compare", *map(str, states)])))
