"""What the benchmark scripts share. SPLITWAVE_PROGRAM names another program than the one in build/."""
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "contrib/python"))
import splitwave  # noqa: E402

os.environ["OMP_NUM_THREADS"] = "1"
warnings.simplefilter("ignore", splitwave.SplitwaveWarning)  # Some runs pass the limits on purpose.
WORK = Path("output/benchmarks")
Settings = dict[str, Any]
DEFAULTS: Settings = {"Output/Snapshots": 0}
LEAPFROG: Settings = {"Integrator/Model": "leapfrog", "Time/Step": "auto"}
Unstable = splitwave.ComputationError


class Run(splitwave.Result):
    def __getitem__(self, key: str) -> Any:
        return self.summary[key]

    def table(self, name: str = "receivers.csv") -> Any:
        series = self.series(name)
        return np.column_stack([series.times, series.values])

    def compared_to(self, reference: "Run") -> Any:
        return splitwave.compare(self, reference)


def output_of(command: Iterable[object]) -> str:
    """Of any other program."""
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{' '.join(words)} failed:\n{done.stderr}")
    return done.stdout


def prepare(*targets: str) -> None:
    """Installs and builds what the benchmarks need."""
    if "SPLITWAVE_PROGRAM" not in os.environ:
        subprocess.run([ROOT / "contrib/install-packages", "benchmark"], check=True, stdout=sys.stderr)
        subprocess.run([str(ROOT / "contrib/build"), "program", *targets], check=True, stdout=sys.stderr)


def run(case: Path, settings: Settings, directory: Path, ranks: int = 1, simd: str | None = None) -> Run:
    """A fresh run."""
    splitwave.run(case, DEFAULTS | settings, ranks, output=directory, overwrite=True, progress=False, simd=simd)
    return Run(directory)


def take_steps(case: Path, settings: Settings, steps: int, directory: Path) -> Run:
    """A fresh run of this many steps, each as long as the case would have it."""
    step = float(re.findall(r"steps of (\S+)", splitwave.validate(case, DEFAULTS | settings))[0])
    return run(case, {**settings, "Time/Step": step, "Time/End": steps * step}, directory)


def kept_run(case: Path, settings: Settings, directory: Path, ranks: int = 1) -> Run:
    """A run that is taken over if it has finished with these settings, and resumed if it was interrupted."""
    stamp, verdict = directory / "settings.json", directory / "unstable.txt"
    if not stamp.exists() or stamp.read_text() != json.dumps(settings):
        shutil.rmtree(directory, ignore_errors=True)
        directory.mkdir(parents=True)
        stamp.write_text(json.dumps(settings))
    if not verdict.exists() and not (directory / "summary.json").exists():
        print("Running", directory, file=sys.stderr, flush=True)
        try:
            splitwave.run(case, DEFAULTS | settings, ranks, output=directory, resume=True, progress=False)
        except Unstable as reason:
            verdict.write_text(str(reason))
    if verdict.exists():
        raise Unstable(verdict.read_text())
    return Run(directory)


def kernel_times(case: Path, settings: Settings) -> Any:
    assignments = [f"{key}={value}" for key, value in settings.items()]
    return json.loads(output_of([ROOT / "build/benchmarks/kernel_benchmark", case, *assignments]))


def trace_distance(found: Run, expected: Run) -> Any:
    """For each receiver, the relative L2 distance over the times of `found`."""
    ours, theirs = found.table(), expected.table()
    at_our_times = np.transpose([np.interp(ours[:, 0], theirs[:, 0], trace) for trace in theirs.T[1:]])
    return np.linalg.norm(ours[:, 1:] - at_our_times, axis=0) / np.linalg.norm(at_our_times, axis=0)


def markdown(header: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    def line(cells: Iterable[object]) -> str:
        return "| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells) + " |\n"

    names = list(header)
    return line(names) + "|---" * len(names) + "|\n" + "".join(map(line, rows))


def machine() -> str:
    names = [line.split(":")[1] for line in Path("/proc/cpuinfo").read_text().splitlines() if "model name" in line]
    return f"{os.cpu_count()} cores of {names[0].strip() if names else platform.machine()}"
