"""Warnings about set-ups that cannot do what was meant, each beside its neighbour that can."""
from pathlib import Path

import pytest

from harness import Run, box

MEDIUM = {"Materials/default/Speed": 1, "Integrator/Model": "leapfrog", "Time/End": 3}
SURFACE = {"Boundaries/top/Model": "dirichlet"}
EVERYWHERE = pytest.mark.parametrize("dim, ranks", [(2, 1), (3, 2)])


def point(dim, along, height):
    return ", ".join([str(along)] * (dim - 1) + [str(height)])


def source(place, name="s"):
    return {f"Sources/{name}/Position": place, f"Sources/{name}/Frequency": 0.5}


def layer(thickness, sides="all"):
    return {"Absorbing layer/Model": "pml", "Absorbing layer/Thickness": thickness, "Absorbing layer/Sides": sides}


def shape(script, size=0.15):
    Path("a.geo").write_text(f'SetFactory("OpenCASCADE");\nMesh.MeshSizeMin = {size};\nMesh.MeshSizeMax = {size};\n'
                             + script + "\n")
    return {"Mesh/File": "a.geo"}


def warning(case, ranks=1):
    lines = Run(MEDIUM | case, "--validate", ranks=ranks).errors.splitlines()
    assert len(lines) <= 1, lines
    return "".join(lines)


@EVERYWHERE
def test_points_on_a_free_surface(dim, ranks):
    case = box(dim, 4) | SURFACE
    assert warning(case | source(point(dim, 0.3, 0.99)) | {"Receivers/r/Position": point(dim, 0.3, 0)}, ranks) == ""
    on_face_and_vertex = source(point(dim, 0.3, 1)) | source(point(dim, 0.5, 1), "other")
    message = warning(case | on_face_and_vertex, ranks)
    assert "Sources/s" in message and "dirichlet" in message and "holds for 1 more" in message


def test_many_receivers_get_one_warning():
    line = {"Receivers/r/Model": "line", "Receivers/r/From": "0, 1", "Receivers/r/To": "1, 1", "Receivers/r/Count": 500}
    case = box(2, 4) | SURFACE | line
    assert "holds for 499 more" in warning(case)
    assert warning(case | {"Boundaries/top/Value": "t^2"}) == ""


@EVERYWHERE
def test_points_in_the_layer(dim, ranks):
    case = box(dim, 4) | layer(0.25)
    assert warning(case | source(point(dim, 0.25, 0.75)), ranks) == ""
    assert "lies in the absorbing layer" in warning(case | source(point(dim, 0.5, 0.8)), ranks)
    assert "damps what it records" in warning(case | {"Receivers/r/Position": point(dim, 0.1, 0.5)}, ranks)


@pytest.mark.parametrize("name, more", [("Boundaries/left/Value", {}), ("Initial values/U", {}),
                                        ("Sources/s/Value", {"Sources/s/Model": "formula"})])
def test_values_in_the_layer(name, more):
    case = box(2, 4) | layer(0.25, "right, top, bottom") | more
    assert warning(case | {name: "exp(-100 * (x^2 + (y - 0.5)^2))"}, 2) == ""
    message = warning(case | {name: "exp(-100 * x^2)"}, 2)
    assert name.removesuffix("/Value") in message and "reaches into the absorbing layer" in message


def test_initial_values_do_not_concern_a_resumed_run():
    case = MEDIUM | box(2, 4) | layer(0.25) | {"Initial values/U": "x * y", "Time/End": 0.1}
    assert "reaches into" in Run(case, output="run").errors
    assert Run(case | {"Time/End": 0.2}, "--resume", output="run").errors == ""


@EVERYWHERE
def test_thin_layer(dim, ranks):
    case = box(dim, 4) | {"Mesh/Upper": point(dim, 400, 100)}
    assert warning(case | layer(25, "top, bottom"), ranks) == ""
    message = warning(case | layer(25, "left, top"), ranks)
    assert "thinner than a cell (sides: left)" in message and "25 thick" in message and "100 wide" in message


@pytest.mark.parametrize("script, size, ranks", [
    ("Disk(1) = {0, 0, 0, 1};", 0.15, 1),
    ("Sphere(1) = {0, 0, 0, 1};", 0.25, 2),
    ("Rectangle(1) = {0, 0, 0, 2, 2};\nRotate {{0, 0, 1}, {0, 0, 0}, 0.4} { Surface{1}; }", 0.15, 2)],
    ids=["disc", "ball", "turned"])
def test_rim_outside_the_layer(script, size, ranks):
    case = shape(script, size) | layer(0.3)
    assert "misses part of the mesh's rim" in warning(case, ranks)
    assert warning(case | {"Boundaries/default/Model": "absorbing"}, ranks) == ""


@pytest.mark.parametrize("centre, sides", [("1, 1", "all"), ("1, 2", "left, right, bottom")], ids=["hole", "valley"])
def test_obstacles_are_no_rim(centre, sides):
    script = (f"Rectangle(1) = {{0, 0, 0, 2, 2}};\nDisk(2) = {{{centre}, 0, 0.6}};\n"
              "BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }")
    assert warning(shape(script) | layer(0.3, sides), 2) == ""


def test_pulse_beside_the_mesh():
    case = box(2, 4) | {"Initial values/U": "exp(-(x - 500)^2)"}
    assert "Nothing ever moves" in warning(case)
    assert warning(case | {"Mesh/Lower": "499, 0", "Mesh/Upper": "501, 1"}, 2) == ""
