"""Surface, Depth, and models without data above the ground."""
import subprocess
from pathlib import Path

import numpy as np
import pytest

from harness import BUILD, INTEGRATORS, PATCH, SQUARE, Run, box, distance, refusal

FOREST = {"Mesh/Model": "forest", "Mesh/Frequency": 1, "Mesh/Cells per wavelength": 3}
STILL = {"Materials/default/Speed": 1, "Time/End": 1e-9, "Integrator/Model": "leapfrog", "Output/Snapshots": 0}


def heights(case, points, depth=0, **options):
    """Where receivers end up: u is the last coordinate."""
    settings = {"Initial values/U": "y" if points[0].count(",") == 1 else "z"}
    for k, point in enumerate(points):
        settings |= {f"Receivers/r{k}/Position": point, f"Receivers/r{k}/Depth": depth}
    run = Run(case | STILL | settings, **options)
    assert run.errors == ""
    return pytest.approx([run.series()[f"r{k}"][0] for k in range(len(points))], abs=1e-6)


@pytest.mark.parametrize("model", [{}, FOREST], ids=["box", "forest"])
@pytest.mark.parametrize("dim", [2, 3])
def test_bent_mesh_is_whole(dim, model):
    surface = "0.8 + 0.3*sin(2*pi*x)" + "*cos(pi*y)" * (dim == 3)
    run = Run(box(dim, 4 if dim == 2 else 2) | model | PATCH | {"Mesh/Surface": surface}, ranks=2)
    assert run["error_l2_u"] < 1e-9 and run["measure"] == pytest.approx(0.8, rel=1e-2)


def test_forest_takes_a_cliff():
    run = Run(box(2, 2) | FOREST | PATCH | {"Mesh/Surface": "x < 0.6 ? 0.5 : 1.2"})
    assert run["error_l2_u"] < 1e-9 and run["measure"] == pytest.approx(0.78, rel=3e-2)


def test_forest_follows_the_wavelength_where_the_cells_end_up():
    slow_above = {"Materials/default/Model": "formula", "Materials/default/Speed": "y > 1.5 ? 0.5 : 2"}
    run = Run(box(2, 1) | FOREST | STILL | slow_above | {"Mesh/Surface": 2})
    # Cells are twice as high as wide: two rows of 4 below, 4 rows of 16 on top, and 2 rows of 8 between.
    assert run["cells"] > 2 * (8 + 64 + 16) and run["measure"] == pytest.approx(2)


@pytest.mark.parametrize("ranks", [1, 3])
def test_depth_counts_from_the_flat_faces(ranks):
    case = box(2, 4) | {"Mesh/Surface": "1 + x^2"}
    assert heights(case, ["0, 7", "0.5, -3", "0.625, 0", "1, 0"], 0.2, ranks=ranks) == [0.8, 1.05, 1.20625, 1.8]
    case = box(3, 2) | {"Mesh/Surface": "1 + x/2 - y/4"}
    assert heights(case, ["0.3, 0.8, 9", "0.5, 0.5, 0", "1, 0, 0"], 0.1, ranks=ranks) == [0.85, 1.025, 1.4]


def test_depth_in_a_gmsh_mesh_with_an_overhang():
    corners = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (1.5, 2), (1.5, 3), (0, 2.25)]
    Path("cliff.geo").write_text(
        "".join(f"Point({k + 1}) = {{{x}, {y}, 0, 0.5}};\n" for k, (x, y) in enumerate(corners))
        + "".join(f"Line({k + 1}) = {{{k + 1}, {(k + 1) % 8 + 1}}};\n" for k in range(8))
        + "Curve Loop(1) = {1:8};\nPlane Surface(1) = {1};\n")
    subprocess.run(["gmsh", "-2", "cliff.geo"], check=True, capture_output=True)
    assert heights({"Mesh/File": "cliff.msh"}, ["0.5, 0", "1.25, 0", "1.75, 0"], 0.25, ranks=2) == [2.25, 2.625, 0.75]


def test_source_at_a_depth():
    case = SQUARE | {"Mesh/Surface": "1 + x/2", "Initial values/U": 0, "Sources/s/Frequency": 1,
                     "Sources/s/Delay": 0.5, "Time/End": 1, "Time/Step": 0.01}
    by_depth = Run(case | {"Sources/s/Position": "0.4, 99", "Sources/s/Depth": 0.45})
    assert distance(by_depth.series()["a"], Run(case | {"Sources/s/Position": "0.4, 0.75"}).series()["a"]) < 1e-10


def test_plugin_keeps_its_own_depth():
    case = SQUARE | {"Initial values/U": 0, "Plugin libraries": BUILD / "tests/libown_ground.so"}
    own = Run(case | {"Sources/s/Model": "well", "Sources/s/Depth": -7})
    point = Run(case | {"Sources/s/Position": "0.3, 0.4", "Sources/s/Amplitude": -7, "Sources/s/Wavelet": "none"})
    assert distance(own.series()["a"], point.series()["a"]) < 1e-12


PROFILES = {
    "uneven": ("0 -0.5\n0.1 -0.4\n0.5 0\n1 0.5\n", {}),
    "backwards, with a header": ("elevation,x\n0.5,1\n0.25,0.75\n-0.5,0\n", {}),
    "heights alone": ("-0.5\n0\n0.5\n", {"Mesh/Spacing": 0.5}),
    "in other units": ("x z\n0 -5\n1 5\n", {"Mesh/Surface scale": 0.1}),
    "raw": (np.array([0.5, 0, -0.5], "<f4").tobytes(), {"Mesh/Origin": 1, "Mesh/Spacing": -0.5})}


@pytest.mark.parametrize("content, settings", PROFILES.values(), ids=PROFILES)
def test_profile(content, settings):
    Path("profile").write_bytes(content if isinstance(content, bytes) else content.encode())
    case = box(2, 4) | {"Mesh/Lower": "0, -1", "Mesh/Surface file": "profile"} | settings
    assert heights(case, ["0, 0", "0.3, 0", "1, 0"]) == [-0.5, -0.2, 0.5]


@pytest.mark.parametrize("kind", ["npy", "esri", "rows"])
def test_elevation_grid(kind):
    """It has a gap beside the mesh."""
    x, y = np.meshgrid([0, 0.5, 1, 1.5], [0, 0.5, 1], indexing="ij")
    z = np.where(x > 1, -9999, x / 2 - y / 4)
    case = box(3, 2) | {"Mesh/Lower": "0, 0, -1", "Mesh/Surface file": "dem.npy" if kind == "npy" else "dem"}
    if kind == "npy":
        np.save("dem.npy", z)
        case["Mesh/Spacing"] = "0.5, 0.5"
    elif kind == "esri":
        np.savetxt("dem", z.T[::-1], comments="",
                   header="ncols 4\nnrows 3\nxllcenter 0\nyllcenter 0\ncellsize 0.5\nNODATA_value -9999")
    else:
        np.savetxt("dem", np.c_[x.ravel(), y.ravel(), z.ravel()], header="x y elevation")
    assert heights(case, ["0.3, 0.8, 0", "1, 0, 0"]) == [-0.05, 0.5]


def ground_with_air(marker, dim=2, downwards=True):
    """Speed 2 and density 3 below a wavy surface, whose valleys the cells bridge."""
    x, z = np.meshgrid(np.linspace(0, 1, 41), np.linspace(0, 1, 41), indexing="ij")
    is_air = (z >= 0.7 + 0.2 * np.sin(9 * x))[:, ::-1 if downwards else 1]
    for name, value in ("speeds", 2), ("densities", 3):
        section = np.where(is_air, marker, value)
        np.save(name, section if dim == 2 else np.stack([section] * 2, 1))
    grid = {"Model": "grid", "File": "speeds.npy", "Density file": "densities.npy", "Speed": None,
            "Origin": "0, " * (dim - 1) + str(int(downwards)),
            "Spacing": "0.025, " + "1, " * (dim - 2) + ("-0.025" if downwards else "0.025")}
    return (box(dim, 5) | STILL | {"Mesh/Surface": "0.7 + 0.2*sin(9*x)", "Initial values/V": 1}
            | {f"Materials/default/{name}": value for name, value in grid.items()})


@pytest.mark.parametrize("marker, dim, downwards, settings", [
    (np.nan, 2, True, {"Materials/default/Sampling": "exact"}), (0, 2, False, {"Materials/default/Sampling": "mean"}),
    (-9999, 3, True, {}), (0, 2, True, FOREST)])
def test_no_data_above_the_ground_does_not_leak(marker, dim, downwards, settings):
    run = Run(ground_with_air(marker, dim, downwards) | settings)
    assert run.errors == "" and run["energy"] == pytest.approx(run["measure"] / (3 * 2**2) / 2, rel=1e-12)


def test_no_data_above_the_ground_does_not_leak_from_a_grid_of_q():
    case = ground_with_air(-9999) | {"Materials/default/Reference frequency": 5, "Time/End": 0.2}
    densities = np.load("densities.npy")
    np.save("q.npy", np.where(densities > 0, 20, densities))
    from_grid, uniform = Run(case | {"Materials/default/Q file": "q.npy"}), Run(case | {"Materials/default/Q": 20})
    assert from_grid.errors == "" and from_grid["energy"] == pytest.approx(uniform["energy"], rel=1e-6)
    assert from_grid["energy"] < 0.99 * from_grid.series("energy.csv")["energy"][0]


@pytest.mark.parametrize("surface", [None, "0.8 + 0.2*sin(9*x)"])
def test_mesh_in_the_air_is_refused(surface):
    message = refusal(ground_with_air(-9999) | {"Mesh/Surface": surface})
    assert "is -9999, and the mesh reaches it" in message and "Surface" in message


def test_one_gap_in_a_flat_top_is_refused():
    case = ground_with_air(2) | {"Mesh/Surface": None}
    speeds = np.load("speeds.npy").astype(float)
    speeds[3, 0] = np.nan
    np.save("speeds.npy", speeds)
    assert "(3, 0)" in refusal(case)


@pytest.mark.parametrize("settings, table, words", [
    ({"Mesh/Surface": "0.5 - x"}, "", ["Surface", "at (0.5)", "bottom"]),
    (FOREST | {"Mesh/Surface": "-1"}, "", ["Surface", "bottom"]),
    ({"Mesh/Surface": "1 + y"}, "", ["formula in x alone"]),
    ({"Mesh/Surface": "1 + t"}, "", ["formula in x alone"]),
    ({"Mesh/Surface": 1, "Mesh/Surface file": "table"}, "0 1\n1 1\n", ["one of them"]),
    ({"Mesh/Surface file": "table"}, "0 1\n0.5 1\n", ["from 0 to 0.5"]),
    ({"Mesh/Surface file": "table"}, "0 1\n0.5 nan\n1 1\n", ["table:2", "missing"]),
    ({"Mesh/Surface file": "table"}, "0 1\n0.5 1\n0.5 2\n1 1\n", ["table:3", "same x"]),
    ({"Mesh/Surface file": "table", "Mesh/Spacing": 0.5}, "1\n-9999\n1\n", ["missing"]),
    ({"Mesh/Surface file": "table"}, "1\n1\n1\n", ["Spacing"]),
    ({"Receivers/a/Depth": -1}, "", ["Depth", "negative"]),
    ({"Receivers/a/Depth": 2}, "", ["Receivers/a", "outside"]),
    ({"Receivers/a/Depth": 0.1, "Receivers/a/Position": "2, 0"}, "", ["Receivers/a", "Depth", "outside"])])
def test_refusals(settings, table, words):
    Path("table").write_text(table)
    message = refusal(SQUARE | settings)
    assert all(word in message for word in words), message


def test_unused_values_get_warnings():
    errors = Run(SQUARE | {"Mesh/Spacing": 2, "Sources/s/Model": "formula", "Sources/s/Value": 1,
                           "Sources/s/Depth": 1}).errors
    assert "Spacing = '2' is unused" in errors and "Depth = '1' is unused" in errors


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_real_ground_resumes_on_other_ranks(integrator):
    case = box(2, 8) | {
        "Mesh/Surface": "0.9 + 0.1*sin(7*x)", "Materials/default/Model": "formula",
        "Materials/default/Speed": "1.5 - y/2 + 0.2*sin(30*y)", "Materials/default/Sampling": "exact",
        "Materials/default/Q": 30,
        "Boundaries/top/Model": "dirichlet", "Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.25,
        "Absorbing layer/Sides": "left, bottom", "Sources/s/Position": "0.6, 0", "Sources/s/Depth": 0.2,
        "Sources/s/Frequency": 3, "Receivers/a/Position": "0.4, 0", "Receivers/a/Depth": 0.1, "Time/End": 1.2,
        "Time/Step": 0.002, "Integrator/Model": integrator, "Partition/Model": "boxes", "Partition/Counts": "2, 1",
        "Solver/Tolerance": 1e-13}
    Run(case | {"Time/End": 0.7}, output="out")
    assert "Surface" in refusal(case | {"Mesh/Surface": 0.9}, "--resume", output="out")
    assert distance(Run(case, "--resume", output="out", ranks=2).series()["a"], Run(case).series()["a"]) < 1e-9
