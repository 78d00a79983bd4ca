"""Points on walls, and meshes far from the origin or too large to make."""
import re
import resource
from pathlib import Path

import numpy as np
import pytest

from harness import SQUARE, Run, distance, refusal

MAP = np.array([612000, 9812000])
STILL = {"Materials/default/Speed": 1, "Time/End": 1e-9, "Integrator/Model": "leapfrog", "Discretization/Degree": 1}


def typed(point):
    return ", ".join(repr(float(x)) for x in point)


def drawn(script):
    Path("a.geo").write_text(script)
    return STILL | {"Mesh/File": "a.geo"}


def points_in(message):
    return re.findall(r"\(([-+.\de]+(?:, [-+.\de]+)+)\)", message)


@pytest.mark.parametrize("shape, centre, radius, ranks", [
    ("Disk", [0, 0], 1e-3, 1), ("Disk", MAP, 10, 2), ("Sphere", [0, 0, 0], 1, 2)])
def test_receivers_on_a_round_wall(shape, centre, radius, ranks):
    case = drawn(f'SetFactory("OpenCASCADE");\n{shape}(1) = {{{typed([*centre, 0][:3])}, {radius}}};\n'
                 f"Mesh.MeshSizeMax = {0.3 * radius};\n") | {"Initial values/U": f"(x - {centre[0]}) / {radius}"}
    directions = np.random.default_rng(1).normal(size=(40, len(centre)))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    on_wall = {f"Receivers/r{k}/Position": typed(centre + radius * way) for k, way in enumerate(directions)}
    series = Run(case | on_wall, ranks=ranks).series()
    # The flat faces lie within a thirtieth of the radius.
    assert [series[f"r{k}"][0] for k in range(40)] == pytest.approx(directions[:, 0], abs=1 / 30)

    message = refusal(case | {"Receivers/r/Position": typed(centre + 1.1 * radius * directions[0])}, ranks=ranks)
    Run(case | {"Receivers/r/Position": points_in(message)[-1]}, "--validate")


@pytest.mark.parametrize("origin", [0 * MAP, MAP])
def test_line_along_a_slanted_edge(origin):
    corners = origin + [(0, 0), (20, 0), (20, 13), (0, 10)]
    case = drawn("".join(f"Point({k}) = {{{typed(x)}, 0, 0.5}};\n" for k, x in enumerate(corners, 1))
                 + "For k In {1:4}\n  Line(k) = {k, k % 4 + 1};\nEndFor\n"
                 + "Curve Loop(1) = {1:4}; Plane Surface(1) = {1};\n") | {"Initial values/U": f"x - {origin[0]}"}
    line = {"Receivers/r/Model": "line", "Receivers/r/Count": 48, "Receivers/r/From": typed(corners[3]),
            "Receivers/r/To": typed(corners[2])}
    _, *traces = Run(case | line).series().values()
    assert [trace[0] for trace in traces] == pytest.approx(np.linspace(0, 20, 48), abs=1e-6)
    assert "outside" in refusal(case | {"Receivers/r/Position": typed(origin + [10, 11.51])})


def shot(origin):
    return {"Mesh/Model": "box", "Mesh/Lower": typed(origin), "Mesh/Upper": typed(origin + 0.7), "Mesh/Cells": "7, 7",
            "Materials/default/Speed": 1, "Sources/s/Position": typed(origin + 0.3), "Sources/s/Frequency": 2,
            "Receivers/r/Position": typed(origin + [0.5, 0.45]), "Time/End": 1, "Time/Step": 0.005}


def test_result_does_not_depend_on_the_origin():
    assert distance(Run(shot(MAP)).series()["r"], Run(shot(0 * MAP)).series()["r"]) < 1e-6


def test_messages_show_millimetres_of_map_coordinates():
    outside = refusal(shot(MAP) | {"Receivers/r/Position": typed(MAP + [0.25, 0.703])})
    assert points_in(outside) == ["612000.25, 9812000.703", "612000.25, 9812000.7"]
    where = points_in(refusal(shot(MAP) | {"Initial values/U": "sqrt(9812000.6 - y)"}))[0]
    assert 9812000.6 < float(where.split(",")[1]) <= 9812000.7


@pytest.mark.parametrize("model, upper, cells", [
    ("forest", "1, 1", "40000, 40000"), ("forest", "1, 1", "3000, 3000"), ("forest", "1, 1, 1", "2000, 2000, 2000"),
    ("forest", "1, 1, 1", "2000000000, 2000000000, 2000000000"), ("forest", "1e9, 1", None),
    ("box", "1, 1", "3000, 3000")])
def test_too_many_cells(model, upper, cells):
    case = SQUARE | {"Mesh/Model": model, "Mesh/Upper": upper, "Mesh/Cells": cells, "Receivers/a/Position": None,
                     "Mesh/Frequency": 1 if model == "forest" else None}
    message = refusal(case, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30)))
    assert "Cells" in message
