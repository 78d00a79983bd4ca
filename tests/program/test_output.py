import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

from harness import ROOT, SQUARE, TESTS, Run, box, call, refusal


def snapshots(run):
    entries = ElementTree.parse(run.directory / "solution.pvd").iter("DataSet")
    return {float(entry.get("timestep")): run.directory / entry.get("file") for entry in entries}


@pytest.mark.parametrize("dim, degree", [(2, p) for p in range(1, 7)] + [(3, p) for p in range(1, 5)])
def test_vtk_sees_the_full_polynomial(dim, degree):
    run = Run(box(dim, 2) | {"Materials/default/Speed": 2, "Discretization/Degree": degree, "Time/End": 1e-14,
                             "Initial values/U": f"(x + 2*y - 3*z)^{degree}", "Initial values/V": "y",
                             "Integrator/Model": "leapfrog"}, ranks=1 + degree % 2)
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(snapshots(run)[1e-14]))
    reader.Update()
    grid = reader.GetOutput()
    assert grid.GetNumberOfCells() == run["cells"]
    assert set(vtk_to_numpy(grid.GetCellData().GetArray("material"))) == {1}
    assert set(vtk_to_numpy(grid.GetCellData().GetArray("subdomain"))) == set(range(run["ranks"]))
    points, u, v = map(vtk_to_numpy, (grid.GetPoints().GetData(), *map(grid.GetPointData().GetArray, "uv")))
    for k in range(run["cells"]):
        cell, inside = grid.GetCell(k), np.array([0.13, 0.41, 0.22 * (dim - 2)])
        nodes = [cell.GetPointId(j) for j in range(cell.GetNumberOfPoints())]
        x, weights = [0.0] * 3, [0.0] * len(nodes)
        cell.EvaluateLocation(reference(0), inside, x, weights)
        edges = points[nodes[1:dim + 1]] - points[nodes[0]]
        assert np.linalg.det(edges[:, :dim]) > 0 and x == pytest.approx(points[nodes[0]] + inside[:dim] @ edges)
        assert np.dot(weights, u[nodes]) == pytest.approx(np.dot(x, [1, 2, -3]) ** degree, abs=1e-9)
        assert np.dot(weights, v[nodes]) == pytest.approx(x[1], abs=1e-7)


@pytest.mark.parametrize("count, times", [(0, []), (4, [0.025, 0.05, 0.075, 0.1]), (99, np.arange(1, 21) / 200)])
def test_snapshots_are_evenly_spaced(count, times):
    assert list(snapshots(Run(SQUARE | {"Output/Snapshots": count}))) == pytest.approx(times)


def test_written_case_repeats_the_run():
    first = Run(TESTS / "reference/acoustics/disc-splitting.prm", "--set", "Time/End=0.5")
    again = Run(first.directory / "case.prm")
    assert (first.directory / "receivers.csv").read_bytes() == (again.directory / "receivers.csv").read_bytes()
    assert "set Impedance = 1\n" in (first.directory / "case.prm").read_text()


def test_names_stay_text():
    names = ['a, "b" <c> & é', "=1+1", "A"]
    run = Run(SQUARE | {f"Receivers/{name}/Position": "0, 0" for name in names}, "--set", "Receivers/#5/Position=0, 0")
    assert list(run.series()) == ["t", "a", names[0], "'=1+1", "A", "#5"]
    assert list(Run(run.directory / "case.prm").series()) == list(run.series())
    assert "already has a column" in refusal(SQUARE | {"Receivers/t/Position": "0, 0"})


def test_new_run_removes_only_what_runs_wrote():
    Run(SQUARE | {"Output/Snapshots": 3}, output="out", ranks=2)
    for name in ("notes.txt", "solution-mine.vtu"):
        Path("out", name).write_text("mine")
    Run(SQUARE, output="out")
    assert {file.name for file in Path("out").glob("*vtu")} == {"solution-00001.vtu", "solution-mine.vtu"}
    assert Path("out/notes.txt").read_text() == "mine"

    Path("other").mkdir()
    Path("other/summary.json").write_text("mine")
    assert "no run wrote" in refusal(SQUARE, output="other")
    Path("typed.prm").rename("other/case.prm")
    assert call("other/case.prm", "--output", "other", "--overwrite").returncode == 2


def test_unwritable_directory():
    Path("file").touch()
    assert "cannot be written" in refusal(SQUARE, output="file/out", ranks=2)


@pytest.mark.parametrize("dim, receivers", [(2, 12), (3, 2)])
def test_plot_script(dim, receivers):
    line = "Receivers/$^$"  # Matplotlib would fail on this name as a formula.
    run = Run(SQUARE | box(dim, 2) | {"Receivers/a/Position": None, f"{line}/Model": "line", "Output/Snapshots": 2,
                                      f"{line}/From": ",".join("0" * dim), f"{line}/To": ",".join("1" * dim),
                                      f"{line}/Count": receivers, "Discretization/Degree": 1})
    subprocess.run([sys.executable, ROOT / "contrib/plot.py", run.directory], check=True)
    assert {file.stem for file in run.directory.glob("*.png") if file.stat().st_size > 5000} == {
        "energy", "traces", "snapshot-00001", "snapshot-00002"}
