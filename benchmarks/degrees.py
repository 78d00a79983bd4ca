#!/usr/bin/python3
"""Cost and memory per unknown for each dimension and degree, and the 3D comparison with Trilinos. One core."""
import math

from common import LEAPFROG, ROOT, WORK, Run, Settings, kernel_times, markdown, prepare, take_steps

CASE, FOLDER = ROOT / "benchmarks/box.prm", WORK / "degrees"
UNKNOWNS = 300_000
SPLITTING: Settings = {"Partition/Subdomains": 2}


def box(dim: int, degree: int, unknowns: int = UNKNOWNS) -> Settings:
    per_side = round((unknowns / math.comb(degree + dim, dim) / math.factorial(dim)) ** (1 / dim))
    return {"Mesh/Model": "box", "Mesh/Upper": ",".join("1" * dim), "Mesh/Cells": ",".join([str(per_side)] * dim),
            "Discretization/Degree": degree, "Time/End": 1}


def timed(settings: Settings, steps: int) -> Run:
    return take_steps(CASE, settings, steps, FOLDER)


def main() -> None:
    prepare("kernel_benchmark")
    empty = timed(box(2, 1, 100), 1)["peak_mib"]
    rows = []
    for dim, degree in [(2, p) for p in range(1, 7)] + [(3, p) for p in range(1, 5)]:
        row: list[object] = [dim, degree]
        for settings, steps in ((LEAPFROG, 200), (SPLITTING, 30)):
            result = timed(box(dim, degree) | settings, steps)
            row += [result["ns_per_dof_step"], round((result["peak_mib"] - empty) * 2**20 / result["dofs"])]
        rows.append(row)
    print(markdown(["dimension", "degree", "LF, ns", "LF, bytes", "DS₄, ns", "DS₄, bytes"], rows))

    cube = box(3, 2)
    sparse = kernel_times(CASE, cube)["trilinos_product_ns"]
    explicit = timed(cube | LEAPFROG, 200)["ns_per_dof_step"]
    split = timed(cube | SPLITTING, 30)
    cost, step = split["ns_per_dof_step"], split["time_step"]
    with_cg = {"Integrator/Model": "crank nicolson", "Solver/Model": "cg", "Time/Step": step}
    whole = timed(cube | with_cg, 10)["ns_per_dof_step"]
    print(markdown(["3D, degree 2", "ours, ns", "Trilinos, ns", "ratio"],
                   [["LF step against the sparse product", explicit, sparse, sparse / explicit],
                    ["DS₄ step against CN with `cg`", cost, whole, whole / cost]]))


if __name__ == "__main__":
    main()
