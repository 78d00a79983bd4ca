"""Single precision against double, and the cells that leapfrog skips."""
import numpy as np
import pytest

from harness import INTEGRATORS, SQUARE, Run, box, distance, refusal

SINGLE = {"Discretization/Precision": "single"}
LEAPFROG = {"Integrator/Model": "leapfrog", "Time/Step": "auto", "Output/Snapshots": 0}


def shot(dim, length=1.0, speed=1.0, density=1.0, amplitude=1.0, origin=0.0):
    """The same waves at any scale, with a layer, an absorbing wall and a wall with u = 0."""
    def at(*point):
        return ", ".join(repr(origin + length * x) for x in point[:dim])

    period = length / speed
    return box(dim, 8 if dim == 2 else 4) | {
        "Mesh/Lower": at(0, 0, 0), "Mesh/Upper": at(1, 1, 1), "Discretization/Degree": 5 - dim,
        "Materials/default/Speed": speed, "Materials/default/Density": density, "Output/Snapshots": 0,
        "Absorbing layer/Model": "pml", "Absorbing layer/Sides": "left", "Absorbing layer/Thickness": 0.25 * length,
        "Boundaries/right/Model": "absorbing", "Boundaries/top/Model": "dirichlet",
        "Sources/s/Position": at(0.52, 0.47, 0.4), "Sources/s/Frequency": 2 / period,
        "Sources/s/Amplitude": amplitude, "Receivers/r/Position": at(0.7, 0.3, 0.6),
        "Time/End": 1.6 * period, "Time/Step": period / 250}


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_single_agrees_with_double(integrator, dim):
    case = shot(dim) | {"Integrator/Model": integrator}
    assert 1e-9 < distance(Run(case | SINGLE, ranks=2).series()["r"], Run(case, ranks=2).series()["r"]) < 1e-4


@pytest.mark.parametrize("integrator", ["leapfrog", "domain splitting"])
@pytest.mark.parametrize("scale", [{"amplitude": 1e-60}, {"amplitude": 1e60},
                                   {"length": 1e-6, "speed": 1500, "density": 1000},
                                   {"length": 3e4, "speed": 5000, "density": 2500, "origin": 6e6}])
def test_single_serves_at_any_scale(integrator, scale):
    case = shot(2, **scale) | {"Integrator/Model": integrator}
    found, expected = (Run(case | more).series()["r"] for more in (SINGLE, {}))
    assert distance(found / abs(expected).max(), expected / abs(expected).max()) < 1e-4


def test_long_run_keeps_its_traces_and_its_energy():
    case = SQUARE | LEAPFROG | {"Discretization/Degree": 4, "Time/Step": 0.002, "Time/End": 40}
    single, double = Run(case | SINGLE), Run(case)
    assert distance(single.series()["a"], double.series()["a"]) < 1e-3
    assert single["steps"] == 20000 and single["energy"] == pytest.approx(double["energy"], rel=1e-4)


@pytest.mark.parametrize("sides, height, rows", [("all", 1, 8), ("left, right", 0.125, 1)])
def test_field_behind_a_layer_does_not_grow_again(sides, height, rows):
    u = Run(LEAPFROG | SINGLE | box(2, 8) | {
        "Mesh/Upper": f"1, {height}", "Mesh/Cells": f"8, {rows}", "Discretization/Degree": 4,
        "Materials/default/Speed": 1, "Absorbing layer/Model": "pml", "Absorbing layer/Sides": sides,
        "Absorbing layer/Thickness": 0.375, "Sources/s/Position": f"0.5, {0.47 * height}", "Sources/s/Frequency": 1,
        "Sources/s/Delay": 2, "Receivers/r/Position": f"0.58, {0.55 * height}", "Time/End": 100}).series()["r"]
    _, second, _, last = (abs(part).max() / abs(u).max() for part in np.array_split(u, 4))
    assert last < 1e-4 and last < max(second, 1e-6)


@pytest.mark.parametrize("precision, tolerance", [("double", 1e-13), ("single", 1e-5)])
def test_skipping_changes_nothing(precision, tolerance):
    """Initial values of next to nothing keep all cells awake."""
    case = LEAPFROG | box(2, 40) | {"Discretization/Precision": precision, "Materials/default/Speed": 1,
                                    "Sources/s/Position": "0.1, 0.1", "Sources/s/Frequency": 6,
                                    "Receivers/r/Position": "0.9, 0.8", "Time/End": 1.5}
    everywhere = {"Initial values/U": "1e-17"}
    skipping, awake = Run(case, ranks=3).series()["r"], Run(case | everywhere).series()["r"]
    assert skipping[50] == 0 and distance(skipping, awake) < tolerance


def test_unknown_precision_is_refused():
    assert "double or single" in refusal(SQUARE | {"Discretization/Precision": "half"})
