"""Reads an output directory."""
import csv
import io
import json
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from .errors import Error, InputError, warn
from .settings import PathLike, absolute

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Array = NDArray[np.float64]
MOST_BYTES_AT_ONCE = 256 << 20  # Of a survey's traces. Those of a larger one are read when they are asked for.


class Series(NamedTuple):
    """Named quantities over time. `values` has a row for each time and a column for each name."""
    names: list[str]
    times: Array
    values: Array


class Snapshot(NamedTuple):
    time: float
    file: Path


def read_series(file: Path) -> Series:
    content = file.read_bytes()
    header, _, rows = content[:content.rfind(b"\n") + 1].partition(b"\n")  # A live run may be within a row.
    names = next(csv.reader([header.decode("utf-8-sig", errors="replace")]))[1:]
    try:
        table = np.loadtxt(io.BytesIO(rows), delimiter=",", ndmin=2) if rows else np.empty((0, 1 + len(names)))
    except ValueError as reason:
        raise InputError(f"{file} is not as a run wrote it: {reason}") from reason
    if table.shape[1] != 1 + len(names):
        raise InputError(f"{file} is not as a run wrote it: its rows do not fit its header.")
    # The program puts an apostrophe before a name that a spreadsheet would take for a formula.
    typed = [re.sub(r"^'(?=[-+=@])", "", name) for name in names]
    return Series(typed if len(set(typed)) == len(typed) else names, table[:, 0], table[:, 1:])


def read_summary(file: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(file.read_bytes()))
    except FileNotFoundError:
        return {}
    except (ValueError, TypeError) as reason:
        raise InputError(f"{file} is not as a run wrote it: {reason}") from reason


class Result:
    """A run, a survey or one of its shots. `load` and `run` make it."""

    def __init__(self, directory: PathLike) -> None:
        self.directory = absolute(directory)
        self._stamp = self._present_stamp()
        self._series: dict[str, Series] = {}
        self.summary = read_summary(self.directory / "summary.json")
        self._shots = [Result(folder) for folder in self._shot_folders()]
        if not self.is_survey and not (self.directory / "receivers.csv").is_file():
            if (self.directory / "receivers-raw.csv").exists():
                raise InputError(f"The run in {directory} has no traces until it has removed their dispersion, at its "
                                 "end. Wait for it, or resume it.")
            raise InputError(f"{directory} is not a run's output directory: it has no receivers.csv.")

    def __repr__(self) -> str:
        return f"splitwave.load({str(self.directory)!r})"

    @property
    def is_finished(self) -> bool:
        """Until then `summary` is empty."""
        return bool(self.summary)

    @property
    def is_survey(self) -> bool:
        return bool(self._shots)

    @property
    def shots(self) -> list["Result"]:
        """A survey's shots in their order, or those begun so far. A single run is its own only shot."""
        return list(self._shots) or [self]

    @property
    def times(self) -> Array:
        return self.shots[0].series("receivers.csv").times

    @property
    def traces(self) -> dict[str, Array]:
        """u at `times`, by the receiver's name."""
        series = self.series("receivers.csv")
        return dict(zip(series.names, series.values.T))

    @property
    def gather(self) -> Array:
        """The same as one array, with a row for each time and a column for each receiver."""
        return self.series("receivers.csv").values

    @property
    def energy(self) -> Series:
        return self.series("energy.csv")

    @property
    def snapshots(self) -> list[Snapshot]:
        collection = self.file("solution.pvd")
        entries = ElementTree.parse(collection).iter("DataSet") if collection.exists() else []
        return [Snapshot(float(entry.attrib["timestep"]), self.directory / entry.attrib["file"]) for entry in entries]

    def series(self, name: str) -> Series:
        if name not in self._series:
            self._series[name] = read_series(self.file(name))
        return self._series[name]

    def file(self, name: str) -> Path:
        """One of a single run's files, as long as no later run has taken the directory."""
        if self.is_survey:
            raise Error(f"{self.directory} is a survey, and each shot has its own {name}. Take one of `shots`.")
        if self._stamp not in (None, self._present_stamp()):
            raise Error(f"{self.directory} no longer holds this result's {name}. Give each run its own `output`.")
        return self.directory / name

    def plot_traces(self) -> "Figure":
        from . import plots  # Matplotlib and VTK are needed only to draw.
        return plots.plot_series(self.series("receivers.csv"), "u")

    def plot_energy(self) -> "Figure":
        from . import plots
        return plots.plot_series(self.energy, "energy")

    def plot_frequency_response(self) -> "Figure":
        from . import sound
        return sound.plot_frequency_response(self._sound_series("frequency-response.csv"))

    def plot_decay(self) -> "Figure":
        from . import sound
        return sound.plot_decay(self._sound_series("decay.csv"), len(self.traces))

    def plot_gathers(self, most: int = 12) -> "Figure":
        """The shots side by side on one scale. Of more than `most`, it takes some at even intervals."""
        from . import plots
        shots = self.shots
        chosen = [shots[round(k)] for k in np.linspace(0, len(shots) - 1, min(most, len(shots)))]
        return plots.plot_gathers({shot.directory.name: shot.series("receivers.csv") for shot in chosen})

    def plot_snapshot(self, index: int = -1, z: float | None = None) -> "Figure":
        """A 3D mesh is cut at the height `z`, or through its middle."""
        from . import fields
        if not self.snapshots:
            raise Error(f"{self.directory} has no snapshots. Set Output/Snapshots.")
        return fields.plot_snapshot(*self.snapshots[index], z)

    def _sound_series(self, name: str) -> Series:
        if not self.file(name).exists():
            raise Error(f"{self.directory} has no {name}. Set Output/Room acoustics.")
        return self.series(name)

    def _present_stamp(self) -> tuple[int, int] | None:
        try:
            status = (self.directory / "summary.json").stat()
        except (FileNotFoundError, NotADirectoryError):
            return None
        return status.st_ino, status.st_mtime_ns

    def _shot_folders(self) -> list[Path]:
        if self.is_finished:
            return [self.directory / f"shot-{number:04}" for number in range(1, self.summary.get("shots", 0) + 1)]
        if (self.directory / "receivers.csv").exists():
            return []
        begun = [file.parent for file in self.directory.glob("shot-*/receivers.csv") if file.parent.name[5:].isdigit()]
        return sorted(begun, key=lambda folder: int(folder.name[5:]))


def load(directory: PathLike) -> Result:
    """Opens an output directory. Its traces are read at once, so that a later run there leaves them as they are."""
    if not absolute(directory).is_dir():
        raise InputError(f"{directory} is not a run's output directory: there is no such folder.")
    result = Result(directory)
    if not result.is_finished:
        warn(f"The run in {directory} has not finished, so it has no summary and its traces end early.")
    files = [(shot, name) for shot in result.shots for name in ("receivers.csv", "energy.csv")
             if shot.file(name).exists()]
    if not result.is_survey or sum(shot.file(name).stat().st_size for shot, name in files) <= MOST_BYTES_AT_ONCE:
        for shot, name in files:
            shot.series(name)
    return result
