#!/usr/bin/python3
"""Whole runs on meshes with a small feature: automatic domain splitting against leapfrog, on one core."""
from pathlib import Path

from common import LEAPFROG, ROOT, WORK, Settings, markdown, prepare, run, trace_distance

FOLDER = WORK / "small_features"
PLATE = {"Mesh/File": ROOT / "tests/meshes/sliver.geo", "Mesh/Numbers": "dim: 3, h: 0.05, thickness: 0.0003",
         "Initial values/U": "cos(pi*x) * cos(pi*y) * cos(pi*z)", "Time/End": 0.5,
         "Receivers/a/Position": "0.13, 0.2, 0.2", "Receivers/b/Position": "0.7, 0.8, 0.25"}


def compare(name: str, case: Path, settings: Settings) -> list[object]:
    split = run(case, settings, FOLDER / "splitting")
    explicit = run(case, {**settings, **LEAPFROG}, FOLDER / "leapfrog")
    ours, theirs = (result["seconds"]["total"] - result["seconds"]["mesh"] for result in (split, explicit))
    return [name, split["dofs"], split["steps"], explicit["steps"], ours, theirs, theirs / ours,
            trace_distance(split, explicit).max()]


def main() -> None:
    prepare()
    print(markdown(["mesh", "unknowns", "DS steps", "LF steps", "DS, s", "LF, s", "ratio", "traces differ by"],
                   [compare("crack, 2D", ROOT / "prm/crack.prm", {}),
                    compare("thin plate, 3D", ROOT / "benchmarks/box.prm", PLATE)]))


if __name__ == "__main__":
    main()
