#!/usr/bin/python3
"""Turns a run's output directory into pictures: its snapshots, its traces and its energy.

It needs Debian's python3-matplotlib and python3-vtk9.
"""
import argparse
import csv
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkProbeFilter
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

MOST_CURVES = 8  # More traces than this are shown as a gather.
matplotlib.rcParams.update({"savefig.dpi": 110, "figure.constrained_layout.use": True})


def snapshots(directory: Path) -> list[tuple[float, Path]]:
    entries = ElementTree.parse(directory / "solution.pvd").iter("DataSet")
    return [(float(entry.attrib["timestep"]), directory / entry.attrib["file"]) for entry in entries]


def read_grid(file: Path) -> Any:
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(file))
    reader.Update()
    return reader.GetOutput()


def cell_values(grid: Any, name: str) -> Any:
    return vtk_to_numpy(grid.GetCellData().GetArray(name))


def corners_of(grid: Any) -> Any:
    """Of each triangle, in the plane."""
    return vtk_to_numpy(grid.GetPoints().GetData()).reshape(grid.GetNumberOfCells(), -1, 3)[:, :3, :2]


def sample(grid: Any, height: float | None = None, pixels: int = 900) -> tuple[dict[str, Any], list[float]]:
    """The fields on a raster, and its extent. A 3D mesh is cut at z = height, or through its middle."""
    left, right, bottom, top, lowest, highest = grid.GetBounds()
    size = max(right - left, top - bottom) / pixels
    columns, rows = max(2, round((right - left) / size)), max(2, round((top - bottom) / size))
    width, depth = (right - left) / columns, (top - bottom) / rows
    raster = vtkImageData()
    raster.SetDimensions(columns, rows, 1)
    raster.SetSpacing(width, depth, 1)
    raster.SetOrigin(left + width / 2, bottom + depth / 2, (lowest + highest) / 2 if height is None else height)
    probe = vtkProbeFilter()
    probe.SetInputData(raster)
    probe.SetSourceData(grid)
    probe.Update()
    data = probe.GetOutput().GetPointData()
    is_outside = vtk_to_numpy(data.GetArray("vtkValidPointMask")) == 0
    fields = {name: np.where(is_outside, np.nan, vtk_to_numpy(data.GetArray(name))).reshape(rows, columns)
              for name in ("u", "speed", "subdomain")}
    return fields, [left, right, bottom, top]


def colour_limit(values: Any, percentile: float) -> float:
    return float(np.nanpercentile(np.abs(values), percentile) or np.nanmax(np.abs(values)) or 1)


def draw_snapshot(axes: Any, fields: dict[str, Any], extent: list[float]) -> Any:
    """Shows u, with a line wherever the speed jumps."""
    limit = colour_limit(fields["u"], 99.8)
    image = axes.imshow(fields["u"], origin="lower", extent=extent, cmap="RdBu_r", vmin=-limit, vmax=limit,
                        interpolation="bilinear")
    jumps = np.hypot(*np.gradient(np.log(fields["speed"]))) > 0.05
    axes.imshow(np.multiply.outer(jumps, [0, 0, 0, 0.5]), origin="lower", extent=extent)
    axes.set(xlabel="x", ylabel="y")
    return image


def plot_snapshot(time: float, file: Path, height: float | None) -> Figure:
    grid = read_grid(file)
    is_solid = grid.GetCell(0).GetCellDimension() == 3
    fields, extent = sample(grid, height, 360 if is_solid else 900)  # VTK is slow to probe tetrahedra.
    rows, columns = fields["u"].shape
    figure = Figure(figsize=(min(9, 2 + 5.2 * columns / rows), min(6, 1 + 7.3 * rows / columns)))
    axes = figure.subplots()
    figure.colorbar(draw_snapshot(axes, fields, extent), label="u", shrink=0.8)
    axes.set_title(f"t = {time:.4g}")
    return figure


def read_series(file: Path) -> tuple[list[str], Any]:
    with open(file, encoding="utf-8", errors="replace", newline="") as stream:
        names, *rows = csv.reader(stream)
    return names[1:], np.array([row for row in rows if len(row) == len(names)], dtype=float).reshape(-1, len(names))


def plot_series(names: list[str], table: Any, quantity: str) -> Figure:
    figure = Figure(figsize=(8, 3.5 if len(names) <= MOST_CURVES else 5))
    axes = figure.subplots()
    if len(names) <= MOST_CURVES:
        curves = axes.plot(table[:, 0], table[:, 1:], linewidth=1)
        axes.set(xlabel="t", ylabel=quantity)
        if names != [quantity]:
            for label in axes.legend(curves, names).get_texts():
                label.set_parse_math(False)
    else:
        limit = colour_limit(table[:, 1:], 97)
        axes.imshow(table[:, 1:], aspect="auto", cmap="gray", vmin=-limit, vmax=limit,
                    extent=[-0.5, len(names) - 0.5, table[-1, 0], table[0, 0]])
        axes.set(xlabel="receiver", ylabel="t")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("--z", type=float, help="where to cut a 3D mesh; its middle by default")
    arguments = parser.parse_args()
    directory = arguments.directory
    if not (directory / "solution.pvd").exists():
        print(f"{directory} is not a run's output directory: it has no solution.pvd.", file=sys.stderr)
        sys.exit(2)

    def save(figure: Figure, name: str) -> None:
        figure.savefig(directory / name)
        print(directory / name)

    save(plot_series(*read_series(directory / "energy.csv"), "energy"), "energy.png")
    names, table = read_series(directory / "receivers.csv")
    if names:
        save(plot_series(names, table, "u"), "traces.png")
    for number, (time, file) in enumerate(snapshots(directory), 1):
        save(plot_snapshot(time, file, arguments.z), f"snapshot-{number:05}.png")


if __name__ == "__main__":
    main()
