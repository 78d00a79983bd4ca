"""Reads and draws snapshots. It needs VTK and Matplotlib."""
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkFiltersCore import vtkProbeFilter
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

from .plots import colour_limit, new_figure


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
    # VTK misses some points that lie right on a cell's edge, as pixels' centres often do in a box.
    raster.SetOrigin(left + 0.5137 * width, bottom + 0.5291 * depth,
                     (lowest + highest) / 2 if height is None else height)
    probe = vtkProbeFilter()
    probe.SetInputData(raster)
    probe.SetSourceData(grid)
    probe.Update()
    data = probe.GetOutput().GetPointData()
    is_outside = vtk_to_numpy(data.GetArray("vtkValidPointMask")) == 0
    fields = {name: np.where(is_outside, np.nan, vtk_to_numpy(data.GetArray(name))).reshape(rows, columns)
              for name in ("u", "speed", "subdomain")}
    return fields, [left, right, bottom, top]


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
    figure = new_figure(min(9, 2 + 5.2 * columns / rows), min(6, 1 + 7.3 * rows / columns))
    axes = figure.subplots()
    figure.colorbar(draw_snapshot(axes, fields, extent), label="u", shrink=0.8)
    axes.set_title(f"t = {time:.4g}")
    return figure
