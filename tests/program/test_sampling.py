"""Sampling = exact: a speed that varies within the cells."""
import os
from pathlib import Path

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

from harness import BUILD, INTEGRATORS, SQUARE, Run, box, case_text, distance, refusal
from model.case import read_case
from model.problem import Problem
from model.run import run as run_model


def exact(speed, **others):
    settings = {"Kappa": None, "Model": "formula", "Speed": speed, "Sampling": "exact"} | others
    return {f"Materials/default/{name}": value for name, value in settings.items()}


def in_model(case):
    Path("model.prm").write_text(case_text(case))
    return Problem(read_case(Path("model.prm")))


def half_varying(dim, integrator):
    """m is a polynomial where x > 0.5, so that both sides integrate it exactly, and constant elsewhere."""
    def point(*x):
        return ", ".join(map(str, x[:dim]))
    return box(dim, 4 if dim == 2 else 2) | exact("x < 0.5 ? 1 : 1/(x + 1.5*y - 0.2)", Density=2) | {
        "Initial values/U": "x*x*y", "Initial values/V": "x", "Boundaries/top/Model": "absorbing",
        "Boundaries/left/Model": "dirichlet", "Sources/s/Position": point(0.7, 0.6, 0.3), "Sources/s/Frequency": 9,
        "Receivers/a/Position": point(0.81, 0.93, 0.88), "Time/End": 0.2, "Time/Step": 0.002,
        "Integrator/Model": integrator, "Partition/Model": "boxes", "Partition/Counts": point(1, 2, 1),
        "Integrator/Overlap": 1 if integrator == "domain splitting" else None}


def assert_as_in_model(case, tolerance, **options):
    run, expected = Run(case, **options), run_model(in_model(case))
    assert distance(run.series()["a"], expected.traces["a"]) < tolerance
    for key in "l2_norm_u", "l2_norm_v", "energy":
        assert run[key] == pytest.approx(expected.summary[key], rel=tolerance), key


@pytest.mark.parametrize("integrator", INTEGRATORS)
@pytest.mark.parametrize("dim, ranks", [(2, 2), (3, 1)])
def test_as_in_the_model(dim, ranks, integrator):
    assert_as_in_model(half_varying(dim, integrator) | {"Solver/Tolerance": 1e-13}, 1e-9, ranks=ranks)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_single_precision(integrator):
    assert_as_in_model(half_varying(2, integrator) | {"Discretization/Precision": "single"}, 1e-4)


@pytest.mark.parametrize("solver", ["sor", "direct", "cholesky", "cg"])
def test_each_solver(solver):
    case = half_varying(2, "domain splitting") | {"Solver/Model": solver, "Solver/Tolerance": 1e-13}
    assert_as_in_model(case, 1e-9)


def test_limit_of_leapfrog():
    case = half_varying(2, "leapfrog")
    assert Run(case)["step_limit"] == pytest.approx(in_model(case).leapfrog_limit(), rel=3e-3)


def test_convergence_keeps_its_order():
    """For c = 1 + x, u = sqrt(c) sin(k ln c) cos(omega t) with omega^2 = k^2 + 1/4."""
    mode = "sqrt(1 + x)*sin(pi*log(1 + x)/log(2))"
    case = exact("1 + x") | {
        "Boundaries/left/Model": "dirichlet", "Boundaries/right/Model": "dirichlet", "Discretization/Degree": 3,
        "Initial values/U": mode, "Exact solution/U": f"{mode}*cos(t*sqrt((pi/log(2))^2 + 0.25))",
        "Integrator/Model": "leapfrog", "Time/End": 0.3, "Time/Step": 1e-4}
    coarse, fine = (Run(case | box(2, cells))["error_l2_u"] for cells in (4, 8))
    assert fine < 2e-5 and coarse / fine > 13


@pytest.mark.parametrize("dim", [2, 3])
def test_grid_is_resolved_within_a_cell(dim):
    speeds = np.ones([2] * (dim - 1) + [13], "f4")
    speeds[..., 5] = 0.5
    np.save("speeds.npy", speeds)
    grid = exact(None, Model="grid", File="speeds.npy", Spacing=", ".join(["1"] * (dim - 1) + [str(1 / 12)]))
    run = Run(box(dim, 2) | grid | {"Initial values/V": 1, "Time/End": 1e-6, "Integrator/Model": "leapfrog"})
    # Between the speeds a and b, the mean of 1/c^2 is 1/(a b).
    assert run["energy"] == pytest.approx((10 + 2 / 0.5) / 12 / 2, rel=5e-3)


def test_jump_within_a_cell_is_found():
    run = Run(SQUARE | exact("x < 0.55 ? 1 : 0.5") | {"Initial values/U": 0, "Initial values/V": 1})
    assert run["energy"] == pytest.approx((0.55 + 0.45 * 4) / 2, rel=2e-3)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_automatic_step_is_safe_with_fast_streaks(integrator):
    """No centre of a cell lies in one."""
    case = SQUARE | exact("cos(12*pi*y) > 0.3 ? 5 : 1") | {
        "Integrator/Model": integrator, "Time/Step": "auto", "Time/End": 2, "Partition/Model": "boxes",
        "Partition/Counts": "2, 2", "Integrator/Overlap": 1 if integrator == "domain splitting" else None}
    run = Run(case)
    energy = run.series("energy.csv")["energy"]
    assert run.errors == "" and energy.max() < 1.05 * energy[0]


def shot(speed, integrator):
    return exact(speed) | {
        "Mesh/Model": "box", "Mesh/Lower": "-1, -1", "Mesh/Upper": "1, 1", "Mesh/Cells": "10, 10",
        "Discretization/Degree": 4, "Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.6,
        "Sources/s/Position": "0.03, 0.05", "Sources/s/Frequency": 1.5, "Receivers/a/Position": "0.3, -0.25",
        "Time/End": 3, "Time/Step": 0.004, "Integrator/Model": integrator, "Output/Snapshots": 0}


@pytest.mark.parametrize("integrator", ["leapfrog", "domain splitting"])
def test_layer_matches_strata_that_run_into_it(integrator):
    case = shot("1 + 0.3*sin(20*y)", integrator) | {"Absorbing layer/Sides": "left, right"}
    wide = case | {"Absorbing layer/Model": "none", "Mesh/Lower": "-2, -1", "Mesh/Upper": "2, 1",
                   "Mesh/Cells": "20, 10"}
    assert distance(Run(case).series()["a"], Run(wide).series()["a"]) < 2e-3


def test_layer_is_stable_in_a_rough_medium():
    case = shot("sin(23*x + 9*y)*sin(31*y) > 0.2 ? 1.5 : 0.5", "leapfrog") | {"Time/End": 60, "Time/Step": "auto"}
    energy = Run(case | {"Discretization/Degree": 3}).series("energy.csv")["energy"]
    assert energy[-1] < 1e-2 * energy.max() and energy[-1] <= energy[len(energy) // 2]


@pytest.mark.parametrize("integrator", ["leapfrog", "crank nicolson"])
def test_resume_with_a_layer_on_other_ranks(integrator):
    case = shot("1 + 0.3*sin(20*y)", integrator) | {"Time/End": 2, "Discretization/Degree": 3, "Time/Step": 0.008,
                                                    "Solver/Tolerance": 1e-13}
    Run(case | {"Time/End": 1.6}, output="out")
    assert distance(Run(case, "--resume", output="out", ranks=2).series()["a"], Run(case).series()["a"]) < 1e-9


def test_snapshot_shows_the_speed():
    run = Run(SQUARE | exact("1 + x + y^2"), ranks=2)
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(next(run.directory.glob("*.pvtu"))))
    reader.Update()
    grid = reader.GetOutput()
    x, y, _ = vtk_to_numpy(grid.GetPoints().GetData()).T
    assert vtk_to_numpy(grid.GetPointData().GetArray("speed")) == pytest.approx(1 + x + y**2, rel=1e-6)
    means = (1 + x + y**2).reshape(-1, 6).mean(1)
    assert vtk_to_numpy(grid.GetCellData().GetArray("speed")) == pytest.approx(means, rel=1e-2)


PLUGIN = {"Plugin libraries": BUILD / "tests/libown_ground.so"}


def test_plugin_is_sampled_and_must_not_change_before_a_resume():
    case = SQUARE | PLUGIN | exact(None, Model="slope")
    assert distance(Run(case, output="out").series()["a"], Run(SQUARE | exact("1 + x")).series()["a"]) < 1e-12
    message = refusal(case | {"Time/End": 0.2}, "--resume", output="out", env=os.environ | {"SLOW_BAND": "1"})
    assert "speeds within cells" in message


def test_plugin_keeps_its_own_sampling():
    own = Run(SQUARE | PLUGIN | exact(None, Model="sampled"))
    centred = Run(SQUARE | {"Materials/default/Model": "formula", "Materials/default/Kappa": "1 + x"})
    assert distance(own.series()["a"], centred.series()["a"]) < 1e-12


@pytest.mark.parametrize("settings, words", [
    (exact(None, Kappa="1 + x"), ["Kappa", "Sampling = exact"]),
    (exact("1 + x", Sampling="exakt"), ["Sampling", "exact"]),
    (exact("x - 0.02"), ["Speed", "positive"]),
    (exact("1 + x") | {"Plugin libraries": BUILD / "tests/libstaggered_leapfrog.so",
                       "Integrator/Model": "own leapfrog"}, ["own leapfrog", "Sampling = exact"])])
def test_refusals(settings, words):
    message = refusal(SQUARE | settings)
    assert all(word in message for word in words), message


@pytest.mark.parametrize("unused, settings", [("Density", {"Density file": "ones.npy"}), ("Density scale", {})])
def test_unused_density_gets_a_warning(unused, settings):
    np.save("ones.npy", np.ones((2, 2)))
    run = Run(SQUARE | exact(None, Model="grid", File="ones.npy", Spacing="1, 1", **settings, **{unused: 2}))
    assert f"{unused} = '2' is unused" in run.errors
