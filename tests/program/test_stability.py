import json
import re

import numpy as np
import pytest

from harness import ROOT, SQUARE, TESTS, Run, box, compare, distance, refusal

RANDOM = {"Materials/default/Model": "formula", "Materials/default/Kappa": "x + 0.3*y < 0.6 ? 1 : 100",
          "Initial values/U": "1e-3*random(x, y, z, 1)", "Initial values/V": "random(x, y, z, 2)",
          "Discretization/Degree": 1, "Partition/Subdomains": 6, "Output/Snapshots": 0}
MESHES = {"uniform": box(2, 16), "graded": {"Mesh/File": TESTS / "meshes/graded.geo"},
          "sliver": {"Mesh/File": TESTS / "meshes/sliver.geo"},
          "sliver in 3D": {"Mesh/File": TESTS / "meshes/sliver.geo", "Mesh/Numbers": "dim: 3, h: 0.2"}}


def automatic_step(case):
    return float(re.search(r"steps of (\S+)", Run(case | {"Time/End": 10}, "--validate").log)[1])


@pytest.mark.parametrize("case", sorted(TESTS.glob("reference/[acd]*/*leapfrog.prm")), ids=lambda case: case.stem)
def test_leapfrog_steps_just_under_its_limit(case):
    run = Run(case, "--set", "Time/Step=auto", "--set", "Time/End=0.5")
    assert 0.96 < run["time_step"] / json.loads(case.with_suffix(".json").read_text())["leapfrog_limit"] < 1
    assert "The step is set by the stability limit of leapfrog, at the cell at (" in run.log


@pytest.mark.parametrize("mesh", MESHES)
@pytest.mark.parametrize("overlap", [1, 2, 4])
def test_automatic_splitting_keeps_the_energy_of_random_data(mesh, overlap):
    case = RANDOM | MESHES[mesh] | {"Integrator/Overlap": overlap}
    energy = Run(case | {"Time/End": 1500 * automatic_step(case)}).series("energy.csv")["energy"]
    assert np.abs(energy / energy[0] - 1).max() < 0.01


@pytest.mark.parametrize("mesh", MESHES)
def test_automatic_leapfrog_keeps_its_modified_energy(mesh):
    case = RANDOM | MESHES[mesh] | {"Integrator/Model": "leapfrog"}
    step = automatic_step(case)
    first, last = (Run(case | {"Time/Step": step, "Time/End": count * step}) for count in (1, 3000))
    assert last["modified_energy"] == pytest.approx(first["modified_energy"], rel=1e-9)


def test_crack_gets_its_own_direct_subdomains_and_an_ordinary_step():
    settings = ["--set", "Mesh/Numbers=h: 0.15, gap: 0.003", "--set", "Time/End=2.4"]
    run = Run(ROOT / "prm/crack.prm", *settings, ranks=2)
    explicit = Run(ROOT / "prm/crack.prm", *settings, "--set", "Integrator/Model=leapfrog")
    assert run["solver"] == "cholesky+sor" and run["time_step"] > 30 * explicit["time_step"]
    found, expected = run.series(), explicit.series()
    assert distance(found["before"], np.interp(found["t"], expected["t"], expected["before"])) < 0.02


@pytest.mark.parametrize("tolerance", [1e-6, 1e-11])
@pytest.mark.parametrize("numbers, degree", [("h: 0.03, thickness: 1e-4", 3), ("dim: 3, h: 0.11, thickness: 1e-3", 1)])
def test_factor_of_the_stiff_cells_alone_gives_the_same_step(numbers, degree, tolerance):
    case = RANDOM | MESHES["sliver"] | {"Mesh/Numbers": numbers, "Discretization/Degree": degree,
                                        "Materials/default/Kappa": 1, "Integrator/Model": "crank nicolson"}
    case |= {"Time/End": automatic_step(case), "Initial values/U": 0}
    run = Run(case | {"Solver/Tolerance": tolerance})
    assert run["systems_by_solver"] == {"cholesky": 1, "sor": 1}
    assert compare(run, Run(case | {"Solver/Model": "cholesky"}))["relative_l2_u"] < tolerance


def test_small_3d_mesh_is_not_cut_into_parts_that_are_mostly_overlap():
    case = MESHES["sliver"] | {"Mesh/Numbers": "dim: 3, h: 0.06", "Materials/default/Kappa": 1, "Time/End": 1}
    assert "Subdomains: 3 (1 around stiff cells)" in Run(case, "--validate", ranks=2).log


def test_mild_grading_leaves_all_subdomains_to_scotch():
    run = Run(ROOT / "prm/prism.prm", "--set", "Mesh/Numbers=h: 0.08", "--set", "Partition/Subdomains=8", "--validate")
    assert "Subdomains: 8 on" in run.log


def test_wavelet_shortens_the_automatic_step():
    run = Run(SQUARE | {"Time/Step": "auto", "Sources/s/Position": "0.5, 0.5", "Sources/s/Frequency": 5})
    assert run["time_step"] <= 1 / 300 and "frequency" in run.log


@pytest.mark.parametrize("settings, remedy", [
    ({"Integrator/Model": "leapfrog", "Time/Step": 0.02, "Time/End": 1e4}, "Time/Step"),
    ({"Integrator/Model": "leapfrog", "Time/Step": 0.03, "Time/End": 0.15}, "Time/Step"),
    ({"Integrator/Overlap": 1, "Partition/Subdomains": 6, "Time/Step": 0.2, "Time/End": 1e4}, "Overlap"),
    ({"Integrator/Model": "crank nicolson", "Discretization/Penalty": 0.5, "Time/End": 1e3}, "Penalty")])
def test_blow_up_stops_early_and_says_what_to_change(settings, remedy):
    assert remedy in refusal(SQUARE | settings, status=3, ranks=2, output="out")
    assert len(open("out/receivers.csv").readlines()) < 1200


def test_warning_names_a_step_that_works():
    case = SQUARE | box(2, 12) | {"Integrator/Overlap": 1, "Partition/Subdomains": 6, "Time/End": 30}
    warning = Run(case | {"Time/Step": 0.05}, "--validate").errors
    step, overlap = re.search(r"Time/Step to (\S+) .*Overlap to (\d+)", warning).groups()
    assert Run(case | {"Time/Step": step}).errors == ""
    assert Run(case | {"Time/Step": 0.05, "Integrator/Overlap": overlap}).errors == ""


def test_slow_growth_is_caught():
    case = RANDOM | MESHES["uniform"] | {"Integrator/Overlap": 1, "Partition/Subdomains": 15}
    step = 3 * automatic_step(case)
    errors = Run(case | {"Time/Step": step, "Time/End": 1e6 * step}, status=3).errors
    assert "grows slowly" in errors and int(re.search(r"step (\d+), the energy", errors)[1]) > 2000


@pytest.mark.parametrize("integrator", ["leapfrog", "domain splitting"])
def test_resonance_is_not_taken_for_growth(integrator):
    run = Run(SQUARE | {"Initial values/U": 0, "Sources/f/Model": "formula", "Sources/f/Value": "cos(pi*x)",
                        "Sources/f/Wavelet": "formula", "Sources/f/Signal": "(t > 1) * cos(pi*t)", "Time/End": 41,
                        "Integrator/Model": integrator, "Partition/Subdomains": 4,
                        "Integrator/Overlap": 2 if integrator == "domain splitting" else None})
    assert run.errors == "" and run["energy"] == pytest.approx(40**2 / 16, rel=0.02)


@pytest.mark.parametrize("solver", ["sor", "cg"])
def test_solver_that_runs_out_of_iterations_stops_and_names_one_that_works(solver):
    # In one step the wave crosses 2,000 cells. The tolerance is an ordinary one, which a short step reaches.
    case = SQUARE | {"Mesh/Cells": "2000, 1", "Discretization/Degree": 1, "Initial values/U": "cos(pi*x)",
                     "Integrator/Model": "crank nicolson", "Solver/Model": solver, "Solver/Tolerance": 1e-10,
                     "Time/Step": 1, "Time/End": 1}
    message = refusal(case, status=3)
    assert f"'{solver}' did not converge" in message and "shorten Time/Step" in message
    for remedy in {"Solver/Model": re.search(r"Model = (\w+)", message)[1]}, {"Time/Step": 1e-3, "Time/End": 1e-3}:
        run = Run(case | remedy)
        amplitude = np.cos(2 * np.arctan(np.pi * run["time_step"] / 2))
        assert run["l2_norm_u"] == pytest.approx(abs(amplitude) / np.sqrt(2), rel=1e-4)


@pytest.mark.parametrize("solver", ["sor", "cg"])
def test_tolerance_below_rounding_is_not_reported_as_reached(solver):
    message = refusal(SQUARE | {"Solver/Model": solver, "Solver/Tolerance": 1e-30}, status=3)
    assert f"'{solver}' did not converge" in message
