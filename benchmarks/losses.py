#!/usr/bin/python3
"""What attenuation and reacting walls add to a leapfrog step, and the energy that they leave after 100,000 steps.

    benchmarks/losses.py [cost|energy]
"""
import sys

import numpy as np

from common import LEAPFROG, ROOT, WORK, Settings, markdown, prepare, run, take_steps

CASE, FOLDER, ROUNDS, STEP = ROOT / "benchmarks/box.prm", WORK / "losses", 5, 1e-4
LOSSY: Settings = {"Materials/default/Q": 35, "Materials/default/Reference frequency": 2}


def box(upper: str, cells: str, degree: int) -> Settings:
    return {"Mesh/Model": "box", "Mesh/Upper": upper, "Mesh/Cells": cells, "Discretization/Degree": degree}


def wall(resistance: float, resonances: list[float]) -> Settings:
    """Resonators side by side, each of which needs a pair of poles."""
    frequencies = np.geomspace(0.1, 30, 300)
    impedance = 1 / sum(1 / (resistance + 4j * (frequencies / own - own / frequencies)) for own in resonances)
    table = FOLDER.with_name("impedance.csv")
    table.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(table, np.transpose([frequencies, np.real(impedance), np.imag(impedance)]), delimiter=",")
    return {"Boundaries/default/Model": "impedance", "Boundaries/default/File": table}


def cost_ratio(plain: Settings, added: Settings, steps: int) -> float:
    """The two take turns, and each counts with its best round."""
    settings = LEAPFROG | plain | {"Time/Step": STEP, "Time/End": steps * STEP}
    rounds = [[run(CASE, each, FOLDER)["ns_per_dof_step"] for each in (settings, settings | added)]
              for _ in range(ROUNDS)]
    without, with_it = np.min(rounds, axis=0)
    return float(with_it / without)


def cost() -> None:
    walls = wall(2, [0.5, 1.5, 4, 11])
    cases = [("Q, 2D, degree 2", box("1,1", "100,100", 2), LOSSY, 600),
             ("Q, 2D, degree 5", box("1,1", "70,70", 5), LOSSY, 300),
             ("Q, 3D, degree 3", box("5,4,3", "15,12,9", 3), LOSSY, 200),
             ("walls, 3D, degree 2", box("5,4,3", "20,16,12", 2), walls, 200),
             ("walls, 3D, degree 3", box("5,4,3", "15,12,9", 3), walls, 200),
             ("walls, 3D, degree 4", box("5,4,3", "10,8,6", 4), walls, 300)]
    print(markdown(["a step with, over one without", "double", "single"], [
        [name, *(cost_ratio(mesh | {"Discretization/Precision": precision}, added, steps)
                 for precision in ("double", "single"))] for name, mesh, added, steps in cases]))


def energy() -> None:
    """A step loses next to nothing here, so that a growth would show."""
    cases = {"walls": wall(0.001, [1.5, 4]), "Q": LOSSY | {"Materials/default/Q": 1e5}}
    start = {"Initial values/U": "cos(pi*x)*cos(2*pi*y)", "Initial values/V": "random(x, y, z, 2)", "Time/End": 10,
             "Partition/Subdomains": 2, "Solver/Tolerance": 1e-10}
    rows = []
    for name, losses in cases.items():
        for integrator, precision in (("leapfrog", "double"), ("leapfrog", "single"), ("crank nicolson", "double"),
                                      ("domain splitting", "double")):
            settings = box("1,1", "8,8", 2) | start | losses | {"Integrator/Model": integrator,
                                                                "Discretization/Precision": precision}
            energies = take_steps(CASE, settings, 100_000, FOLDER).table("energy.csv")[:, 1]
            rows.append([f"{name}, {integrator}, {precision}", f"{energies[1:].max() / energies[0]:.5f}",
                         energies[-1] / energies[0]])
    print(markdown(["energy over its start", "largest later", "last"], rows))


if __name__ == "__main__":
    prepare()
    for part in sys.argv[1:] or ["cost", "energy"]:
        {"cost": cost, "energy": energy}[part]()
