"""The implicit integrators' solvers, in both precisions."""
import numpy as np
import pytest

from harness import SQUARE, Run, box, compare, distance

IMPLICIT = ["crank nicolson", "domain splitting"]
WAVE = SQUARE | {"Partition/Subdomains": 2, "Output/Snapshots": 0}
SINGLE = {"Discretization/Precision": "single"}


@pytest.mark.parametrize("solver", ["auto", "sor", "cg", "direct", "cholesky"])
def test_default_tolerance_serves_single_precision(solver):
    single = Run(WAVE | SINGLE | {"Solver/Model": solver})
    assert single.errors == ""
    assert compare(single, Run(WAVE | {"Solver/Model": "cholesky"}))["relative_l2_u"] < 1e-5


def test_tolerance_past_single_precision_gets_a_warning():
    tight = WAVE | {"Solver/Tolerance": 1e-9}
    errors = Run(tight | SINGLE).errors
    assert "cannot meet Solver/Tolerance = 1e-09" in errors and "Set Discretization/Precision = double" in errors
    assert Run(tight, "--validate").errors == ""


@pytest.mark.parametrize("integrator", IMPLICIT)
@pytest.mark.parametrize("degree", [2, 3])
def test_single_precision_follows_double_over_20000_steps(integrator, degree):
    case = WAVE | box(2, 4) | {"Integrator/Model": integrator,
                               "Integrator/Overlap": 2 if "split" in integrator else None,
                               "Discretization/Degree": degree, "Time/End": 100}
    single, double = Run(case | SINGLE), Run(case | {"Solver/Model": "cholesky"})
    assert single["steps"] == 20000
    assert distance(single.series()["a"], double.series()["a"]) < 1e-3
    found, expected = (run.series("energy.csv")["energy"] for run in (single, double))
    assert np.abs(found / expected - 1).max() < 1e-3
