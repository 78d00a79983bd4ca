"""Python's values as the program's parameters, and arrays as its data files."""
import hashlib
import io
import numbers
import os
import re
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Settings = Mapping[str, Any]
PathLike = str | os.PathLike[str]
ARRAY_FOLDER = "arrays"
ARRAY_NAME = re.compile(r"[\w-]*-[0-9a-f]{16}\.(npy|csv)")


def absolute(path: PathLike) -> Path:
    return Path(os.path.expanduser(path)).absolute()


def flattened(settings: Settings, section: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in settings.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{section}{name}/")
        elif value is not None:
            yield f"{section}{name}", value


def as_text(path: str, value: Any) -> str:
    if isinstance(value, np.ndarray):
        return as_text(path, value.tolist())
    if isinstance(value, (list, tuple, range)):
        return ", ".join(as_text(path, item) for item in value)
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, os.PathLike):
        return str(absolute(value))
    if isinstance(value, (str, numbers.Integral)):
        return str(value)
    if isinstance(value, numbers.Real):
        return repr(float(value))
    raise TypeError(f"{path}: a value is text, a real number, a path, a tuple of these or an array, "
                    f"and not {type(value).__name__}.")


def stands_for_file(path: str, value: Any) -> bool:
    if isinstance(value, (str, os.PathLike)):
        return False
    return path.lower().rstrip().endswith("file") or getattr(value, "ndim", 0) > 1


def as_array(path: str, value: Any) -> NDArray[Any]:
    are_columns = isinstance(value, tuple) and all(isinstance(item, np.ndarray) and item.ndim == 1 for item in value)
    try:
        array = np.ma.column_stack(value) if are_columns else np.ma.asarray(value)  # type: ignore[no-untyped-call]
    except ValueError as reason:
        raise InputError(f"{path}: its rows or columns differ in length.") from reason
    if array.dtype.kind not in "fiu" or array.ndim == 0:
        raise TypeError(f"{path}: a file is a path or an array of real numbers, and not {value!r:.60}.")
    return np.ascontiguousarray(array.astype(np.float32 if array.dtype == np.float32 else float).filled(np.nan))


def file_content(path: str, array: NDArray[Any]) -> tuple[bytes, str]:
    """With its suffix. Materials read NumPy's format, and all else reads tables."""
    section = path.split("/")[0].strip().lower()
    if section == "materials":
        stream = io.BytesIO()
        np.save(stream, array)
        return stream.getvalue(), ".npy"
    holds_positions = section in ("receivers", "shots")
    if array.size == 0 or array.ndim > 2 or (holds_positions and array.shape[1:] not in [(2,), (3,)]):
        needed = "a row of 2 or 3 coordinates for each position" if holds_positions else "a column or a table"
        raise InputError(f"{path}: the array has the shape {array.shape}, but this needs {needed}.")
    rows = [",".join(map(repr, row)) for row in array.reshape(len(array), -1).tolist()]
    header = [",".join("xyz"[:array.shape[1]])] if holds_positions else []
    return "\n".join([*header, *rows, ""]).encode(), ".csv"


def save_array(path: str, value: Any, directory: Path) -> Path:
    """The name tells the content, so a run that is refused cannot replace the data of one that is to be resumed."""
    content, suffix = file_content(path, as_array(path, value))
    label = re.sub(r"[^a-z0-9]+", "-", path.lower())[:80]
    file = directory / ARRAY_FOLDER / f"{label}-{hashlib.sha256(content).hexdigest()[:16]}{suffix}"
    partial = file.with_name(f"{uuid.uuid4().hex}.tmp")
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        partial.write_bytes(content)
        return partial.replace(file)
    finally:
        partial.unlink(missing_ok=True)


def remove_unused_arrays(directory: Path) -> None:
    """Those of the runs that the last one has replaced."""
    if (directory / "case.prm").exists():
        case = (directory / "case.prm").read_text(encoding="utf-8", errors="replace")
        for file in (directory / ARRAY_FOLDER).glob("*"):
            if ARRAY_NAME.fullmatch(file.name) and file.name not in case:
                file.unlink(missing_ok=True)


def as_arguments(settings: Settings, directory: Path) -> list[str]:
    """The words of the command line. Arrays are saved under `directory`."""
    words = []
    for path, value in flattened(settings):
        if "=" in path:
            raise InputError(f"{path}: the name of a setting cannot hold '='.")
        typed = save_array(path, value, directory) if stands_for_file(path, value) else as_text(path, value)
        words.append(f"--set={path}={typed}")
    return words
