import numpy as np
import pytest

from harness import INTEGRATORS, SQUARE, TESTS, Run, box, compare, distance

TIGHT = {"Solver/Tolerance": 1e-12}


def order(coarse, fine):
    return np.log2(Run(coarse)["error_l2_u"] / Run(fine)["error_l2_u"])


@pytest.mark.parametrize("dim, degree, cells", [(2, 1, 16), (2, 2, 8), (2, 3, 8), (3, 2, 6)])
def test_order_in_space(dim, degree, cells):
    # A projected u would set off grid-scale modes as large as the error, and their phases would blur the order.
    mode = "*".join(f"sin(pi*{axis})" for axis in "xyz"[:dim])
    case = {"Materials/default/Kappa": 1, "Boundaries/default/Model": "dirichlet", "Discretization/Degree": degree,
            "Initial values/V": f"{mode}*sqrt({dim})*pi", "Exact solution/U": f"{mode}*sin(sqrt({dim})*pi*t)",
            "Time/End": 0.4, "Time/Step": 2e-4 if dim == 3 else 5e-5, "Integrator/Model": "leapfrog"}
    assert order(case | box(dim, cells), case | box(dim, 2 * cells)) == pytest.approx(degree + 1, abs=0.2)


@pytest.mark.parametrize("degree", [1, 2])
def test_order_across_a_jump_in_kappa(degree):
    # u and kappa u_x are continuous at x = 1/2, and both halves have the frequency 4.
    mode = "(x < 0.5 ? sin(4*(x-0.5)) : 0.5*sin(2*(x-0.5)))"
    case = {"Materials/default/Model": "formula", "Materials/default/Kappa": "x < 0.5 ? 1 : 4",
            "Discretization/Degree": degree, "Boundaries/default/Value": f"{mode}*cos(4*t)", "Initial values/U": mode,
            "Exact solution/U": f"{mode}*cos(4*t)", "Time/End": 0.2, "Time/Step": 4e-4, "Partition/Subdomains": 3}
    assert order(case | box(2, 8), case | box(2, 16)) == pytest.approx(degree + 1, abs=0.25)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_order_in_time(integrator):
    exact = "(x^2 + y^2)*cos(5*t)"  # Exact in space.
    case = box(2, 6) | TIGHT | {
        "Materials/default/Kappa": 1, "Boundaries/default/Value": exact, "Initial values/U": exact,
        "Sources/f/Model": "formula", "Sources/f/Value": f"-25*{exact} - 4*cos(5*t)", "Exact solution/U": exact,
        "Time/End": 0.5, "Integrator/Model": integrator, "Integrator/Overlap": 1, "Partition/Subdomains": 4}
    assert order(case | {"Time/Step": 0.004}, case | {"Time/Step": 0.002}) == pytest.approx(2, abs=0.1)


def test_crank_nicolson_conserves_energy():
    run = Run(SQUARE | TIGHT | {"Integrator/Model": "crank nicolson", "Initial values/V": "random(x, y)",
                                "Time/End": 20, "Time/Step": 0.05})
    energy = run.series("energy.csv")["energy"]
    assert len(energy) > 20 and np.ptp(energy) < 1e-10 * energy[0]


def test_splitting_with_one_subdomain_is_crank_nicolson():
    case = SQUARE | TIGHT | {"Time/Step": 0.025, "Partition/Subdomains": 1, "Integrator/Overlap": 1}
    whole = Run(case | {"Integrator/Model": "crank nicolson"})
    assert compare(Run(case), whole)["relative_energy"] < 1e-12
    assert compare(Run(case | {"Partition/Subdomains": 4}), whole)["relative_energy"] > 1e-6


@pytest.mark.parametrize("partition", ["scotch", "curve"])
def test_result_depends_on_the_subdomains_and_not_on_the_ranks(partition):
    case = SQUARE | box(2, 14) | TIGHT | {"Partition/Model": partition, "Partition/Subdomains": 7,
                                          "Integrator/Overlap": 2, "Time/Step": 0.01}
    serial, parallel = Run(case), Run(case, ranks=4)
    assert (parallel["subdomains"], parallel["ranks"]) == (7, 4)
    assert compare(parallel, serial)["relative_energy"] < 1e-11


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_more_ranks_than_cells(integrator):
    case = SQUARE | box(2, 1) | TIGHT | {"Integrator/Model": integrator}
    assert distance(Run(case, ranks=3).series()["a"], Run(case).series()["a"]) < 1e-10


def linear(formula, mesh):
    """A field that stays as it is."""
    return mesh | TIGHT | {"Materials/default/Kappa": 3, "Boundaries/default/Value": formula,
                           "Initial values/U": formula, "Time/End": 0.01}


def test_compare_on_unrelated_meshes_and_degrees():
    run = Run(linear("x + 2*y", {"Mesh/File": TESTS / "reference/disc.msh", "Discretization/Degree": 1}))
    reference = Run(linear("x", box(2, 7) | {"Mesh/Upper": "2, 1", "Discretization/Degree": 3}), ranks=2)
    # On [0, 2] x [0, 1], x^2 and (2y)^2 both have the integral 8/3, and (x + 2y)^2 has 28/3.
    assert compare(run, reference) == {"relative_l2_u": pytest.approx(1, rel=1e-10)}
    assert compare(reference, run) == {"relative_l2_u": pytest.approx(np.sqrt(2 / 7), rel=1e-10)}


def test_compare_in_all_norms_on_one_mesh():
    case = box(2, 4) | {"Materials/default/Speed": 2, "Materials/default/Density": 0.5, "Discretization/Penalty": 30,
                        "Time/End": 1e-12}
    reference = Run(case | {"Initial values/U": "x", "Initial values/V": 2})
    run = Run(case | {"Initial values/U": "x + (x > 0.5)", "Initial values/V": 3})
    # kappa = 2 and m = 1/2. The difference jumps by 1 across four faces, each as long as its diameter.
    assert compare(run, reference) == pytest.approx({
        "relative_l2_u": np.sqrt(0.5 / (1 / 3)),
        "relative_energy": np.sqrt((0.5 * 1 + 4 * 30 * 2) / (0.5 * 4 + 2)),
        "relative_swip": np.sqrt((1 + 4 * 2) / (4 + 2))}, rel=1e-7)
