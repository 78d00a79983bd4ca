#!/usr/bin/python3
"""The largest relative change in energy over 20,000 automatic steps from random data, with a contrast of 100 in kappa.

For leapfrog it is the change of its modified energy from the first step to the last.
"""
from common import LEAPFROG, ROOT, WORK, Settings, markdown, prepare, take_steps

CASE, FOLDER, STEPS = ROOT / "benchmarks/box.prm", WORK / "long_runs", 20_000
RANDOM = {"Materials/default/Kappa": "x + 0.3*y < 0.6 ? 1 : 100", "Initial values/U": "1e-3*random(x, y, z, 1)",
          "Initial values/V": "random(x, y, z, 2)", "Time/End": 10}


def meshes(dim: int) -> dict[str, Settings]:
    upper, cells, h = ("1,1", "24,24", 0.05) if dim == 2 else ("3,1,1", "15,4,4", 0.15)
    found: dict[str, Settings] = {"uniform": {"Mesh/Model": "box", "Mesh/Upper": upper, "Mesh/Cells": cells}}
    for name in ("graded", "sliver"):
        found[name] = {"Mesh/File": ROOT / f"tests/meshes/{name}.geo", "Mesh/Numbers": f"dim: {dim}, h: {h}"}
    return found


def main() -> None:
    prepare()
    rows = []
    for dim, degree, subdomains in ((2, 1, 15), (2, 2, 6), (3, 1, 3)):
        for name, mesh in meshes(dim).items():
            settings = RANDOM | mesh | {"Discretization/Degree": degree, "Partition/Subdomains": subdomains}
            first, last = (take_steps(CASE, settings | LEAPFROG, n, FOLDER)["modified_energy"] for n in (1, STEPS))
            row: list[object] = [f"{name}, {dim}D, p = {degree}", f"{abs(last / first - 1):.0e}"]
            for overlap in (1, 2, 4):
                result = take_steps(CASE, settings | {"Integrator/Overlap": overlap}, STEPS, FOLDER)
                energy = result.table("energy.csv")[:, 1]
                row.append(f"{abs(energy / energy[0] - 1).max():.0e}")
            rows.append(row)
    print(markdown(["mesh", "LF", "DS₁", "DS₂", "DS₄"], rows))


if __name__ == "__main__":
    main()
