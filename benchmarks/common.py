"""What the benchmark scripts share. SPLITWAVE_PROGRAM names another program than the one in build/."""
import json
import os
import platform
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("SPLITWAVE_PROGRAM", ROOT / "build/splitwave"))
WORK = Path("output/benchmarks")
Settings = dict[str, Any]
DEFAULTS: Settings = {"Output/Snapshots": 0}
LEAPFROG: Settings = {"Integrator/Model": "leapfrog", "Time/Step": "auto"}


class Unstable(Exception):
    pass


@dataclass
class Run:
    directory: Path

    def __getitem__(self, key: str) -> Any:
        return json.loads((self.directory / "summary.json").read_text())[key]

    def table(self, name: str = "receivers.csv") -> Any:
        return np.loadtxt(self.directory / name, delimiter=",", skiprows=1, ndmin=2)

    def compared_to(self, reference: "Run") -> Any:
        return json.loads(output_of([PROGRAM, "compare", self.directory, reference.directory]))


def output_of(command: Iterable[object]) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, env=os.environ | {"OMP_NUM_THREADS": "1"})
    if done.returncode == 3:
        raise Unstable(done.stderr)
    if done.returncode != 0:
        sys.exit(f"{' '.join(words)} failed:\n{done.stderr}")
    return done.stdout


def prepare(*targets: str) -> None:
    """Installs and builds what the benchmarks need."""
    if "SPLITWAVE_PROGRAM" not in os.environ:
        subprocess.run([ROOT / "contrib/install-packages", "benchmark"], check=True, stdout=sys.stderr)
        subprocess.run([str(ROOT / "contrib/build"), "program", *targets], check=True, stdout=sys.stderr)


def command(case: Path, settings: Settings, ranks: int = 1) -> list[object]:
    launcher = ["mpirun", "--oversubscribe", "-n", ranks] + ["--allow-run-as-root"] * (os.geteuid() == 0)
    assignments = [word for key, value in (DEFAULTS | settings).items()
                   for word in ("--set", f"{key}={value}")]
    return [*launcher * (ranks > 1), PROGRAM, case, *assignments]


def run(case: Path, settings: Settings, directory: Path, ranks: int = 1, simd: str | None = None) -> Run:
    """A fresh run."""
    output_of(command(case, settings, ranks) + ["--output", directory, "--overwrite"] + ["--simd", simd] * bool(simd))
    return Run(directory)


def take_steps(case: Path, settings: Settings, steps: int, directory: Path) -> Run:
    """A fresh run of this many steps, each as long as the case would have it."""
    step = float(re.findall(r"steps of (\S+)", output_of(command(case, settings) + ["--validate"]))[0])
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
            output_of(command(case, settings, ranks) + ["--output", directory, "--resume"])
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
