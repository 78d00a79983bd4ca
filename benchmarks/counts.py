#!/usr/bin/python3
"""What ten times as many materials, sources, receivers or snapshots cost, as a ratio of times. One core.

Where the cost is linear, a ratio is at most about 10, and less by the share that does not grow. A quadratic cost
shows as up to 100. Each time is the least of three runs.
"""
import itertools
from collections.abc import Callable, Iterable

import numpy as np

from common import WORK, Settings, markdown, prepare, run

FOLDER = WORK / "counts"
STEP, STEPS = 1e-5, 200
COMMON: Settings = {"Integrator/Model": "leapfrog", "Materials/default/Speed": 1, "Time/Step": STEP,
                    "Time/End": STEPS * STEP}
BOX: Settings = {"Mesh/Model": "box", "Mesh/Upper": "1, 1", "Mesh/Cells": "8, 8"}
Case = tuple[str, Settings]


def section(name: str, bodies: Iterable[str], prefix: str = "n") -> str:
    instances = "".join(f"subsection {prefix}{k + 1}\n{body}\nend\n" for k, body in enumerate(bodies))
    return f"subsection {name}\n{instances}end\n"


def positions(count: int) -> list[str]:
    return [f"set Position = {x}, {y}" for x, y in np.random.default_rng(0).uniform(0.1, 0.9, (count, 2))]


def materials(count: int, prefix: str = "") -> Case:
    """A strip of squares, each a physical group. Without a prefix for their names, they go by number."""
    names = [f'2 {k + 1} "{prefix}{k + 1}"' for k in range(count) if prefix]
    nodes = [f"{2 * k + y + 1} {k} {y} 0" for k in range(count + 1) for y in (0, 1)]
    cells = [f"{2 * k + half + 1} 2 2 {k + 1} {k + 1} " + " ".join(str(2 * k + half + corner) for corner in (1, 2, 3))
             for k, half in itertools.product(range(count), (0, 1))]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for title, rows in ("PhysicalNames", names), ("Nodes", nodes), ("Elements", cells):
        lines += [f"${title}", str(len(rows)), *rows, f"$End{title}"]
    (FOLDER / "strip.msh").write_text("\n".join(lines) + "\n")
    speeds = (f"set Speed = {1 + k / count}" for k in range(count))
    return section("Materials", speeds, prefix), {"Mesh/File": FOLDER / "strip.msh"}


def named_materials(count: int) -> Case:
    return materials(count, "n")


def sources(count: int) -> Case:
    return section("Sources", (position + "\nset Frequency = 1" for position in positions(count))), BOX


def receivers(count: int) -> Case:
    return section("Receivers", positions(count)), BOX


def snapshots(count: int) -> Case:
    return "", BOX | {"Mesh/Cells": "2, 2", "Output/Snapshots": count, "Time/End": count * STEP}


def seconds(make: Callable[[int], Case], count: int) -> list[float]:
    typed, settings = make(count)
    (FOLDER / "typed.prm").write_text(typed)
    times = [run(FOLDER / "typed.prm", COMMON | settings, FOLDER / "run")["seconds"] for _ in range(3)]
    return [min(time["mesh"] + time["setup"] for time in times),
            min(time["stepping"] + time["output"] for time in times)]


def main() -> None:
    prepare()
    FOLDER.mkdir(parents=True, exist_ok=True)
    rows = []
    kinds: dict[Callable[[int], Case], int] = {materials: 1500, named_materials: 1500, sources: 1500, receivers: 1500,
                                               snapshots: 300}
    for make, count in kinds.items():
        few, many = seconds(make, count), seconds(make, 10 * count)
        rows.append([make.__name__.replace("_", " "), f"{count} to {10 * count}",
                     many[0] / few[0], many[1] / few[1], sum(many)])
    print(markdown(["of", "count", "set-up, ratio", "steps and output, ratio", "the larger run, s"], rows))


if __name__ == "__main__":
    main()
