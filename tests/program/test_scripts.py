"""A script's mesh is the one that the gmsh command makes, and nothing of it is lost in silence."""
import re
import subprocess
from pathlib import Path

import pytest

from harness import BUILD, PATCH, Run, refusal

SQUARE = """\
Point(1) = {0, 0, 0, h}; Point(2) = {1, 0, 0, h}; Point(3) = {1, 1, 0, h}; Point(4) = {0, 1, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
"""
COARSE = "h = 0.4;\n" + SQUARE
TWO_SQUARES = COARSE + 'Extrude {1, 0, 0} { Curve{2}; }\nPhysical Surface("rock") = {1};\n'
CRACK = """\
Point(5) = {0.5, 0.1, 0, h}; Point(6) = {0.5, 0.9, 0, h}; Line(5) = {5, 6}; Curve{5} In Surface{1};
Physical Surface(1) = {1}; Physical Curve(2) = {5};
Mesh 2;
Plugin(Crack).Dimension = 1; Plugin(Crack).PhysicalGroup = 2; Plugin(Crack).Run;
"""
SIZES_FROM_A_FIRST_MESH = """\
Mesh 2;
Plugin(NewView).Run; Plugin(MathEval).Expression0 = "0.05 + x / 4"; Plugin(MathEval).Run;
Background Mesh View[1];
"""
FINER = "Mesh.Smoothing = 1; Mesh.MeshSizeFactor = 0.5;"
OCC = 'SetFactory("OpenCASCADE");\nMesh.MeshSizeMax = 0.3;\n'
WAVE = {"Materials/default/Speed": 1, "Initial values/U": "x*x + 2*y", "Time/End": 0.1,
        "Discretization/Degree": 1, "Integrator/Model": "leapfrog", "Output/Snapshots": 0}


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def case_of(script, name="a.geo"):
    Path(name).write_text(script)
    return WAVE | {"Mesh/File": name}


def by_gmsh(script, *options):
    Path("made.geo").write_text(script)
    subprocess.run(["gmsh", "made.geo", *options, "-o", "made.msh"], check=True, capture_output=True)
    return WAVE | {"Mesh/File": "made.msh"}


def assert_same(run, expected):
    for key in "cells", "measure", "l2_norm_u":
        assert run[key] == pytest.approx(expected[key], rel=1e-6)


@pytest.mark.parametrize("script, option", [
    (COARSE + "Mesh 2;\nRefineMesh;\n", "-save"),
    (COARSE + "Macro Refine\nRefineMesh;\nReturn\nMesh 2;\nCall Refine;\nPartitionMesh 2;\n", "-save"),
    (COARSE + CRACK, "-save"),
    (COARSE + 'Mesh 2;\nSave "coarse.msh";\nMesh.MeshSizeFactor = 0.5;\n', "-2"),
    (COARSE + "Mesh 1;\nRefineMesh;\n", "-2"),
    (COARSE + SIZES_FROM_A_FIRST_MESH, "-2"),
    (TWO_SQUARES + "Mesh.SaveAll = 1;\n", "-2"),
    (COARSE + "Mesh.ScalingFactor = 2;\n", "-2"),
    (OCC + "Box(1) = {0, 0, 0, 0.5, 0.3, 0.3};\nMesh 3;\nRefineMesh;\n", "-save")], ids=range(9))
def test_mesh_is_that_of_the_gmsh_command(script, option):
    run = Run(case_of(script))
    assert_same(run, Run(by_gmsh(script, option)))
    assert run.errors == "" or "Crack" in script


@pytest.mark.parametrize("ending", [FINER, FINER + " // no newline", FINER + "\nExit;\n", 'Include "finer.geo";'],
                         ids=range(4))
def test_every_statement_counts_however_the_file_ends(ending):
    Path("finer.geo").write_text(FINER)
    run = Run(case_of(COARSE + ending))
    assert_same(run, Run(by_gmsh(COARSE + FINER + "\n", "-2")))
    assert run.errors == "" and Path("finer.geo").read_text() == FINER


CROSSED = COARSE.replace("{1, 1, 0", "{-0.1, 1.2, 0").replace("{0, 1, 0", "{1, 1, 0")


@pytest.mark.parametrize("script, words", [
    (COARSE + "Exit;\n" + FINER, "Exit"),
    (CROSSED, "failed to mesh"),
    (CROSSED + "General.Verbosity = 0;\nGeneral.Terminal = 0;\n", "failed to mesh"),
    (CROSSED + "Mesh 2;\n", "failed to mesh"),
    (COARSE + "Nonsense(; Mesh.Smoothing = 1;", "a.geo', line 5")], ids=range(5))
def test_refusals(script, words):
    message = refusal(case_of(script), ranks=2)
    assert words in message and "/tree/" not in message


@pytest.mark.parametrize("script, words", [
    (TWO_SQUARES, "Surface{8} is in no physical group"),
    (OCC + "Rectangle(1) = {0, 0, 0, 1, 1};\nDisk(2) = {0.5, 0.5, 0, 0.23};\n", "overlap"),
    (OCC + "Box(1) = {0, 0, 0, 0.6, 0.6, 0.6};\nBox(2) = {0.2, 0.2, 0.2, 0.2, 0.2, 0.2};\n", "overlap"),
    (OCC + "Rectangle(1) = {0, 0, 0, 1, 1};\nRectangle(2) = {1, 0.13, 0, 1, 0.31};\n", "not joined")], ids=range(4))
def test_warnings_come_from_the_cache_too(script, words):
    first, again = (Run(case_of(script), "--validate") for _ in range(2))
    assert words in first.errors and again.errors == first.errors and "Meshing" not in again.log


@pytest.mark.parametrize("script, words", [
    (COARSE, "DefineConstant"),
    ("// The size h is fixed.\n" + SQUARE.replace("h}", "0.4}"), "no effect"),
    ("If (!Exists(h))\n  h = 0.4;\nEndIf\n" + SQUARE, ""),
    ('Include "sizes.geo";\n' + SQUARE, "")], ids=range(4))
def test_a_number_takes_effect_or_gets_a_warning(script, words):
    Path("sizes.geo").write_text("DefineConstant[ h = 0.4 ];\n")
    run = Run(case_of(script) | {"Mesh/Numbers": "h: 0.1"})
    assert words in run.errors and (run["cells"] > 200) == (run.errors == "") == (words == "")


@pytest.mark.parametrize("command, other", [
    ("", "a.geo.opt"), ('Include "b.geo";', "b.geo"), ('Merge "b.geo";', "b.geo"),
    ('Include StrCat("b", ".geo");', "b.geo")], ids=range(4))
def test_cache_never_hides_a_change_in_another_file(command, other):
    cells = []
    for factor in 1, 0.25:
        Path(other).write_text(f"Mesh.MeshSizeFactor = {factor};\n")
        cells.append(Run(case_of(COARSE + command + "\n"))["cells"])
    assert cells[1] > 5 * cells[0]


def test_damaged_cache_is_not_used():
    first = Run(case_of(COARSE))
    [kept] = Path("cache/splitwave").iterdir()
    kept.write_bytes(kept.read_bytes().replace(b"\xf0\x3f", b"\xf1\x3f"))  # Each 1 becomes 1.0625.
    assert_same(Run(case_of(COARSE)), first)


@pytest.mark.parametrize("form", ["msh22", "msh41"])
def test_partitioned_file(form):
    script = COARSE + 'Physical Surface("air") = {1};\nPhysical Curve("wall") = {1, 2};\n'
    wall = {"Boundaries/wall/Model": "dirichlet", "Materials/air/Speed": 2}
    whole = Run(by_gmsh(script, "-2") | wall)
    assert_same(Run(by_gmsh(script, "-2", "-part", "3", "-format", form) | wall), whole)


def test_advised_conversion():
    expected = Run(by_gmsh(COARSE, "-2"))
    subprocess.run(["gmsh", "made.geo", "-2", "-o", "a.vtk"], check=True, capture_output=True)
    advice = re.search("'(gmsh IN .*?)'", refusal(WAVE | {"Mesh/File": "a.vtk"}))[1]
    subprocess.run(advice.replace("IN", "a.vtk").split(), check=True, capture_output=True)
    assert_same(Run(WAVE | {"Mesh/File": "OUT.msh"}), expected)


@pytest.mark.parametrize("is_script", [True, False])
def test_scale(is_script):
    drawing = OCC.replace("0.3", "500") + "Rectangle(1) = {0, 0, 0, 2000, 1000};\n"
    file = (case_of(drawing) if is_script else by_gmsh(drawing, "-2"))["Mesh/File"]
    for scale in 0.001, 0.002:
        run = Run(PATCH | {"Mesh/File": file, "Mesh/Scale": scale}, ranks=2)
        assert run["measure"] == pytest.approx(2e6 * scale**2) and run["error_l2_u"] < 1e-9 * run["l2_norm_u"]
    assert "Scale" in refusal(PATCH | {"Mesh/File": file, "Mesh/Scale": 0})


def test_gmsh_is_a_program_of_its_own():
    Run(case_of(COARSE + f'SystemCall "readlink /proc/$PPID/exe > {Path.cwd()}/parent.txt";\n'), ranks=2)
    assert Path("parent.txt").read_text().strip().endswith("/splitwave-gmsh")


def test_gmsh_is_found_in_a_moved_installation():
    subprocess.run(["cmake", "--install", BUILD, "--prefix", "first"], check=True)
    prefix = Path("first").rename("a prefix").resolve()
    Run(case_of(COARSE), program=prefix / "bin/splitwave")
    next(prefix.rglob("splitwave-gmsh")).unlink()
    assert "installed whole" in refusal(case_of(COARSE + FINER), program=prefix / "bin/splitwave", status=1)
