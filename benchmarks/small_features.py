#!/usr/bin/python3
"""Whole runs on one core, of local stepping and domain splitting against leapfrog. All settings are automatic."""
import argparse
from pathlib import Path

from common import ROOT, WORK, Run, Settings, markdown, prepare, run, trace_distance

FOLDER = WORK / "small_features"
WAVE = {"Initial values/U": "cos(pi*x) * cos(pi*y) * cos(pi*z)",
        "Receivers/a/Position": "0.13, 0.2, 0.2", "Receivers/b/Position": "0.7, 0.8, 0.25"}
CASES: dict[str, tuple[Path, Settings]] = {
    "crack": (ROOT / "prm/crack.prm", {}),
    "plate": (ROOT / "benchmarks/box.prm",
              WAVE | {"Mesh/File": ROOT / "tests/meshes/sliver.geo", "Time/End": 0.5,
                      "Mesh/Numbers": "dim: 3, h: 0.05, thickness: 0.0003"}),
    "room": (ROOT / "benchmarks/room.prm", {}),
    "box": (ROOT / "benchmarks/box.prm",
            WAVE | {"Mesh/Model": "box", "Mesh/Upper": "1, 1, 1", "Mesh/Cells": "14, 14, 14", "Time/End": 2})}


def seconds(result: Run) -> float:
    return float(result["seconds"]["total"] - result["seconds"]["mesh"])


def compare(name: str) -> list[object]:
    case, settings = CASES[name]
    plain, local, split = (run(case, settings | {"Integrator/Model": model}, FOLDER / name / model)
                           for model in ("leapfrog", "local stepping", "domain splitting"))

    def against_leapfrog(other: Run) -> list[object]:
        return [other["steps"], seconds(plain) / seconds(other), f"{100 * trace_distance(other, plain).max():.2g}%",
                other["peak_mib"] / plain["peak_mib"]]

    return [name, plain["dofs"], plain["steps"], seconds(plain), *against_leapfrog(local), *against_leapfrog(split)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=CASES, action="append", help="this mesh, and not all")
    names = parser.parse_args().only or CASES
    prepare()
    columns = ["steps", "times as soon", "traces differ by", "memory"]
    print(markdown(["mesh", "unknowns", "LF steps", "LF, s", *(f"{who} {what}" for who in ("LS", "DS")
                                                               for what in columns)], map(compare, names)))


if __name__ == "__main__":
    main()
