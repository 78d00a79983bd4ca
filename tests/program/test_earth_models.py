from pathlib import Path

import numpy as np
import pytest

from harness import PATCH, SQUARE, Run, box, compare, distance, needs_segyio, refusal


def forest(dim):
    """The density gives kappa = 1 and leaves m to vary, so the patch solution needs a source."""
    speed = "(0.08 + sqrt((x-0.3)^2 + (y-0.4)^2 + z^2))"
    return {"Mesh/Model": "forest", "Mesh/Upper": "2, 1" + ", 1" * (dim - 2), "Mesh/Frequency": 1,
            "Mesh/Cells per wavelength": 4 if dim == 2 else 1.3, "Materials/default/Kappa": None,
            "Materials/default/Model": "formula", "Materials/default/Speed": speed}


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("partition", [None, "scotch"])
def test_quadratic_solution_is_exact_on_a_forest(dim, partition):
    steady = "x^2 - y^2 + x*z + t*(1 + y)"  # Harmonic and linear in t, so it holds for any m.
    run = Run(PATCH | forest(dim) | {"Boundaries/default/Value": steady, "Initial values/U": steady,
                                     "Initial values/V": "1 + y", "Exact solution/U": steady,
                                     "Integrator/Model": "domain splitting", "Integrator/Overlap": 2,
                                     "Partition/Model": partition, "Partition/Subdomains": 5}, ranks=3)
    assert run["error_l2_u"] < 1e-10 * run["l2_norm_u"] and run["measure"] == pytest.approx(2, rel=1e-12)
    assert run["subdomains"] == 5 and run["largest_rank"]["cells"] < 0.7 * run["cells"]


@pytest.mark.parametrize("dim", [2, 3])
def test_leapfrog_on_a_forest_is_the_same_on_any_ranks(dim):
    case = forest(dim) | {"Initial values/U": "sin(3*x + y - z)", "Time/End": 0.3, "Integrator/Model": "leapfrog"}
    serial = Run(case)
    for ranks in (2, 5):
        assert compare(Run(case, ranks=ranks), serial)["relative_energy"] < 1e-12


def gridded(dim):
    """A model that is linear, and so exact between its samples. Its last axis runs down from 1."""
    counts = [5, 3, 9][-dim:]
    axes = np.meshgrid(*[np.linspace(0, 1, count) for count in counts[:-1]], np.linspace(1, 0, 9), indexing="ij")
    speeds = (1 + sum(axis / 2**k for k, axis in enumerate(axes))).astype("f4")
    case = box(dim, 4) | {"Initial values/U": "cos(3*x + y)", "Receivers/a/Position": ", ".join(["0.3"] * dim),
                          "Time/End": 0.2, "Time/Step": 0.002, "Integrator/Model": "leapfrog"}
    grid = {"Model": "grid", "Origin": "0, " * (dim - 1) + "1", "Samples": ", ".join(map(str, counts)),
            "Spacing": ", ".join(str(1 / (count - 1)) for count in counts[:-1]) + ", -0.125"}
    return speeds, case, grid


def material(settings):
    return {f"Materials/default/{name}": value for name, value in settings.items()}


@pytest.mark.parametrize("dim", [2, 3])
def test_each_format_gives_the_traces_of_the_formula(dim):
    speeds, case, grid = gridded(dim)
    speeds.tofile("raw.f32")
    (speeds / 1024).T.tofile("turned.bin")
    np.save("c.npy", speeds)
    np.save("fortran.npy", np.asfortranarray(speeds.astype(">f8")))
    np.savetxt("table.csv", speeds.reshape(-1, 9), delimiter=";", header="speeds in m/s", comments="", newline="\r\n\n")
    formula = "1 + x + y/2 + z/4"
    expected = Run(case | material({"Model": "formula", "Speed": formula, "Density": f"2*({formula})"})).series()["a"]
    variants = [{"File": name} for name in ("raw.f32", "table.csv", "fortran.npy")]
    variants += [{"File": "c.npy", "Samples": None},
                 {"File": "turned.bin", "Scale": 1024, "Density scale": 2048, "Axis order": ", ".join("zyx"[-dim:])}]
    for variant in variants:
        settings = grid | {"Density file": variant["File"], "Density scale": 2} | variant
        assert distance(Run(case | material(settings)).series()["a"], expected) < 1e-12, variant


@pytest.mark.parametrize("dim, code", [(2, 1), (3, 1), (3, 5)])
def test_a_model_written_by_segyio(dim, code):
    speeds, case, grid = gridded(dim)
    needs_segyio().tools.from_array("model.sgy", speeds, format=code)
    expected = Run(case | material({"Model": "formula", "Speed": "1 + x + y/2 + z/4"})).series()["a"]
    assert distance(Run(case | material(grid | {"File": "model.sgy"})).series()["a"], expected) < 1e-12


def test_mean_sampling_takes_the_effective_medium():
    # Layers far thinner than the cells, with speeds 1 and 3, act as one of mean 1/c^2.
    np.save("layers.npy", np.tile(np.repeat(np.tile([1, 3], 101), 50), (2, 1)).astype("f4"))
    run = Run(SQUARE | box(2, 9) | {"Initial values/U": 0, "Initial values/V": 1, "Materials/default/Kappa": None}
              | material({"Model": "grid", "File": "layers.npy", "Spacing": f"1, {1 / 10099}", "Sampling": "mean"}))
    assert run["energy"] == pytest.approx((1 + 1 / 9) / 4, rel=0.02)


@pytest.mark.parametrize("value, settings, words", [
    (np.nan, {}, ["NaN", "(1, 2)", "(0.5, 0.75)"]),
    (0, {}, ["positive", "(1, 2)"]),
    (1, {"Samples": "3, 8"}, ["size", "27", "3 x 8"]),
    (1, {"Samples": None}, ["Samples"]),
    (1, {"Spacing": "0.3, -0.125"}, ["outside the grid", "from 0 to 0.6"]),
    (1, {"Format": "SEGY"}, ["SEG-Y"])])
def test_bad_grids(value, settings, words):
    speeds, case, grid = gridded(2)
    speeds[1, 2] = value
    Path("model.f32").write_bytes(speeds.tobytes())
    message = refusal(case | material(grid | {"File": "model.f32"} | settings))
    assert all(word in message for word in words + ["model.f32"]), message
