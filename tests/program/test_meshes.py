import subprocess
from pathlib import Path

import pytest

from harness import PATCH, TESTS, Run, refusal

# Two unit squares: one as two triangles of opposite orientation, one as a quadrilateral. It has gaps in its
# numbering, an unused node, a tagged interior line and a boundary line in two groups.
SQUARES = (TESTS / "meshes/square.msh").read_text(encoding="utf-8")
DISC = 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 2, 1}; Mesh.MeshSizeMax = 0.5;\n'


def with_mesh(content, name="mesh.msh"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return PATCH | {"Mesh/File": name}


def from_gmsh(script, *options):
    Path("source.geo").write_text(script)
    subprocess.run(["gmsh", "source.geo", "-o", "made.msh", *options], check=True, capture_output=True)
    return Path("made.msh").read_bytes()


def with_element(line):
    return SQUARES.replace("$Elements\n6\n", f"$Elements\n7\n{line}\n")


def exact_run(case, **options):
    run = Run(case, **options)
    assert run["error_l2_u"] < 1e-9 * run["l2_norm_u"] and run["measure"] == pytest.approx(2, rel=1e-12)
    return run


@pytest.mark.parametrize("options", ["-format msh22", "-format msh22 -bin", "-format msh40", "-format msh41",
                                     "-format msh41 -bin", "-format msh41 -save_parametric"])
def test_formats_without_groups(options):
    exact_run(with_mesh(from_gmsh(DISC, "-2", *options.split()), "mesh.anything"))


@pytest.mark.parametrize("content", [
    SQUARES, SQUARES.replace("\n", "\r\n"), "\ufeff" + SQUARES, SQUARES.encode("utf-16"), SQUARES.encode("latin-1"),
    SQUARES.rstrip(), "$Comments\nmade by hand\n$EndComments\n" + SQUARES, SQUARES.replace(" 0\n", " 3.5\n"),
    with_element("18 2 2 5 1 10 20 50")], ids=range(9))
def test_odd_but_valid_files(content):
    named = {"Materials/Béton  armé/Kappa": 1, "Materials/5/Kappa": "1.0", "Materials/default/Kappa": 9}
    run = exact_run(with_mesh(content) | named)
    assert run["cells"] == 4 and "quadrilaterals are cut" in run.log and run.errors == ""


def test_groups_of_version_2_go_by_element_not_by_entity():
    run = Run(with_mesh(SQUARES) | {"Materials/water/Kappa": 5, "Boundaries/default/Model": "neumann",
                                    "Boundaries/default/Value": 0, "Initial values/U": "x"})
    assert run["energy"] == pytest.approx((1 + 5) / 2, rel=1e-10)


@pytest.mark.parametrize("script, options, notice", [
    (DISC, "-2 -order 2", "straightened"),
    (DISC + "Recombine Surface{1};", "-2 -order 2", "cut in two"),
    (DISC + "Periodic Curve{2} = {4} Translate{2, 0, 0};", "-2", "periodic"),
    ('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2, 1, 1}; Mesh.MeshSizeMin = 1;', "-3 -order 2", "straightened")])
def test_notices(script, options, notice):
    assert notice in exact_run(with_mesh(from_gmsh(script, *options.split()))).log


def test_unjoined_regions_get_a_warning():
    errors = Run(with_mesh(SQUARES.replace("99 7 7 0", "99 1 1 0").replace("35 60 50", "35 60 99"))).errors
    assert "coincide at (1, 1)" in errors


@pytest.mark.parametrize("content, words", [
    (with_element("18 2 2 5 1 10 20 35"), ["element 18", "zero area", "(1, 0)"]),
    (with_element("18 2 2 5 1 10 50 99").replace("99 7 7", "99 7 9"), ["three cells", "(0.5, 0.5)"]),
    (SQUARES.replace("40 0 1 0", "40 0.9 0.2 0"), ["folds"]),
    (SQUARES.replace("60 2 1 0", "60 2 1 0.2"), ["curved", "(2, 1, 0.2)"]),
    (with_element("18 7 2 5 1 10 20 50 40 99"), ["element 18", "Pyramid"]),
    (SQUARES.replace("10 20 50", "10 20 77"), ["Gmsh"]),
    (SQUARES.replace("$Nodes\n7", "$Nodes\n2000000000"), ["Gmsh"]),
    (SQUARES[:-30], ["truncated"]),
    (SQUARES.replace("2.2 0", "3.0 0"), ["3.0"]),
    ("", ["empty"]),
    ("# vtk DataFile Version 2.0\n", ["convert"])], ids=range(11))
def test_refusals(content, words):
    message = refusal(with_mesh(content), ranks=2)
    assert all(word in message for word in words + ["mesh.msh"]), message


@pytest.mark.parametrize("settings, words", [
    ({"Boundaries/west/Model": "neumann", "Boundaries/left wall/Model": "dirichlet"}, ["conflicts", "west"]),
    ({"Boundaries/seam/Model": "dirichlet"}, ["seam", "interior"]),
    ({"Materials/watr/Kappa": 1}, ["watr", "Did you mean 'water'"]),
    ({"Materials/default/Kappa": None, "Materials/water/Kappa": 1}, ["no material", "Béton armé"])])
def test_groups_that_do_not_fit(settings, words):
    message = refusal(with_mesh(SQUARES) | settings, ranks=2)
    assert all(word in message for word in words), message


def test_a_mesh_is_never_run_as_a_script():
    script = f'Printf("ran") > "{Path.cwd()}/ran.txt";\n'
    refusal(with_mesh(script + DISC))
    Path("mesh.msh.opt").write_text(script)
    exact_run(with_mesh(SQUARES))
    exact_run(with_mesh(SQUARES + script, "mesh.geo"))
    assert not Path("ran.txt").exists()
    exact_run(with_mesh(script + DISC, "script.geo"))
    assert Path("ran.txt").exists()


def test_scripts_take_numbers_and_are_meshed_once(monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path("cache").resolve()))
    case = with_mesh("DefineConstant[ h = 1 ];\n" + DISC.replace("0.5", "h"), "plate.geo")
    first, again, finer = (exact_run(case | {"Mesh/Numbers": f"h: {h}"}) for h in (0.2, 0.2, 0.1))
    assert "Meshing" in first.log and "Meshing" not in again.log and finer["cells"] > 3 * first["cells"]
    assert "never uses 'hh'" in refusal(case | {"Mesh/Numbers": "hh: 0.1"})
    assert "line 2" in refusal(with_mesh(DISC + "Nonsense(;\n", "broken.geo"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_scripts_in_other_encodings(encoding):
    script = "DefineConstant[ h = 1 ];\r\n" + DISC + 'Physical Surface("Béton") = {1};'
    named = {"Mesh/Numbers": "h: 2", "Materials/default/Kappa": None, "Materials/Béton/Kappa": 1}
    exact_run(with_mesh(script.encode(encoding), "plate.geo") | named)


def test_script_that_includes_another():
    Path("plate.geo").write_text(DISC)
    exact_run(with_mesh('Include "plate.geo";\r\n', "outer.geo"))
    assert "byte-order mark" in refusal(with_mesh('\ufeffInclude "plate.geo";\n', "outer.geo"))


def test_numbers_for_a_finished_mesh_get_a_warning():
    assert "is unused" in exact_run(with_mesh(SQUARES) | {"Mesh/Numbers": "h: 0.1"}).errors
