"""Features drawn at random, which must work together on any ranks and across a resume."""
import random

import numpy as np
import pytest

from harness import Run, box, distance

INTEGRATORS = ["leapfrog", "crank nicolson", "domain splitting", "local stepping"]
SPEED = 340
WALLS = [{}, {"Model": "absorbing"}, {"Model": "dirichlet"},
         {"Model": "porous", "Flow resistivity": 20000, "Thickness": 0.05},
         {"Model": "absorption", "Bands": "125, 250, 500, 1000", "Coefficients": "0.1, 0.25, 0.5, 0.6"}]


def draw(seed):
    """A case in a metre of air, whose layer and walls the pulse has reached by the end."""
    pick = random.Random(seed).choice
    dim = 3 if seed % 3 == 0 else 2

    def at(*point):
        return ", ".join(map(str, point[-dim:] if dim == 3 else (point[0], point[2])))

    case = box(dim, 4 if dim == 3 else 8) | {
        "Discretization/Degree": pick([2, 3] if dim == 3 else [2, 3, 4]), "Partition/Subdomains": 3,
        "Materials/default/Model": "formula", "Materials/default/Speed": f"{SPEED} * (1 - 0.2 * x^2)",
        "Materials/default/Density": 1.2, "Materials/default/Sampling": pick(["centre", "exact"]),
        "Materials/default/Q": pick([None, 20]), "Sources/s/Position": at(0.52, 0.47, 0.55),
        "Sources/s/Frequency": 400, "Receivers/r/Position": at(0.8, 0.6, 0.4), "Output/Snapshots": 0,
        "Time/Dispersion": pick(["keep", "remove"])}
    if case["Materials/default/Q"]:
        case["Materials/default/Reference frequency"] = 400
    if pick([False, True]):
        case |= {"Absorbing layer/Model": "pml", "Absorbing layer/Sides": "left", "Absorbing layer/Thickness": 0.3}
    if pick([False, True]):
        case |= {"Mesh/Surface": "1 + 0.1 * sin(3 * x)", "Receivers/r/Depth": 0.3}
    case |= {f"Boundaries/right/{name}": value for name, value in pick(WALLS).items()}
    return case, pick(["double", "single"]), pick([1, 2, 3]), pick([1, 2, 3])


@pytest.mark.parametrize("seed", range(12))
def test_features_work_together(seed):
    case, precision, first_ranks, second_ranks = draw(seed)
    integrator = INTEGRATORS[seed % 4]
    explicit = Run(case | {"Integrator/Model": "leapfrog", "Time/End": 0.008})

    # A little past leapfrog's limit, so that local stepping has cells to treat.
    step = explicit["time_step"] * (1 if integrator == "leapfrog" else 1.15)
    steps = round(0.008 / step)
    case |= {"Integrator/Model": integrator, "Time/Step": step, "Time/End": steps * step}
    tight = {"Solver/Tolerance": 1e-11} if integrator in INTEGRATORS[1:3] else {}
    whole = Run(case | tight).series()
    assert distance(whole["r"], np.interp(whole["t"], explicit.series()["t"], explicit.series()["r"])) < 0.02

    case |= tight if precision == "double" else {"Discretization/Precision": "single"}
    Run(case | {"Time/End": steps * 2 // 3 * step}, ranks=first_ranks, output="out")
    resumed = Run(case, "--resume", ranks=second_ranks, output="out").series()
    assert distance(resumed["r"], whole["r"]) < (1e-7 if precision == "double" else 1e-4)
