#!/usr/bin/python3
"""Error against time for each Sampling, on a window of Marmousi with rigid sides. Whole runs on one core."""
import argparse
import time
from pathlib import Path
from typing import Any

import numpy as np

from common import DEFAULTS, WORK, Run, Settings, kept_run, machine, markdown, output_of, prepare
from splitwave.program import find_program

FOLDER = WORK / "window"
TIMES = np.linspace(0, 1.8, 451)
WINDOW: Settings = {
    "Mesh/Model": "box", "Mesh/Lower": "4800, -1800", "Mesh/Upper": "8400, 0", "Materials/default/Model": "grid",
    "Materials/default/Scale": 1000, "Materials/default/Samples": "1601, 401", "Materials/default/Spacing": "7.5, -7.5",
    "Boundaries/top/Model": "dirichlet", "Sources/shot/Position": "6011, -53", "Sources/shot/Frequency": 5,
    "Receivers/line/Model": "line", "Receivers/line/From": "5003, -37", "Receivers/line/To": "7903, -647",
    "Receivers/line/Count": 11, "Time/End": TIMES[-1], "Integrator/Model": "leapfrog"}


def setting(sampling: str, columns: int, degree: int, step: float | str = "auto") -> Settings:
    return {"Materials/default/Sampling": sampling, "Mesh/Cells": f"{columns}, {columns // 2}",
            "Discretization/Degree": degree, "Time/Step": step}


FINE = setting("mean", 240, 2)
RUNS = {"mean, 100 m, degree 5": setting("mean", 36, 5),
        "mean, 15 m, degree 2": FINE,
        "exact, 100 m, degree 5, a step of 0.2 ms": setting("exact", 36, 5, 2e-4),
        "the same with domain splitting": setting("exact", 36, 5, 2e-4) | {
            "Integrator/Model": "domain splitting", "Partition/Subdomains": 2},
        "exact, 100 m, degree 5": setting("exact", 36, 5),
        "exact, 112 m, degree 5, single precision": setting("exact", 32, 5) | {"Discretization/Precision": "single"}}


def gather(table: Any) -> Any:
    return np.array([np.interp(TIMES, table[:, 0], trace) for trace in table.T[1:]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="marmousi_vp.f32")
    parser.add_argument("--reference", type=Path, help="traces from elsewhere, in place of a fine run of ours")
    parser.add_argument("--peer", type=Path, help="another version of the program, to run the mesh of 15 m")
    arguments = parser.parse_args()
    prepare()
    FOLDER.mkdir(parents=True, exist_ok=True)
    case = FOLDER / "empty.prm"
    case.write_text("# The settings say it all.\n")
    window = DEFAULTS | WINDOW | {"Materials/default/File": str(arguments.model.resolve())}
    reference = gather(np.loadtxt(arguments.reference, delimiter=",", skiprows=1) if arguments.reference else
                       kept_run(case, window | setting("exact", 72, 6, 2e-4), FOLDER / "reference").table())

    def measure(name: str, program: Path, settings: Settings) -> list[object]:
        assignments = [f"--set={key}={value}" for key, value in (window | settings).items()]
        start = time.perf_counter()
        output_of([program, case, *assignments, "--output", FOLDER / "run", "--overwrite"])
        seconds, result = time.perf_counter() - start, Run(FOLDER / "run")
        error = np.linalg.norm(gather(result.table()) - reference) / np.linalg.norm(reference)
        return [name, result["dofs"], error, seconds]

    rows = [measure(name, find_program(), settings) for name, settings in RUNS.items()]
    if arguments.peer:
        rows.append(measure("the peer: mean, 15 m, degree 2", arguments.peer, FINE))
    print(machine(), markdown(["Sampling, squares", "unknowns", "error", "seconds"], rows), sep="\n\n")


if __name__ == "__main__":
    main()
