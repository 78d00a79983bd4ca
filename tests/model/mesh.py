"""Simplex meshes, from a Gmsh file or for a box."""
import itertools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass
class Mesh:
    points: Array
    cells: Array
    regions: Array  # Each cell's group.
    sides: dict[tuple[int, ...], int]  # A face's group, by its sorted vertices.
    region_names: dict[str, int]
    side_names: dict[str, int]


def faces_of(cells: Array) -> Array:
    """The sorted vertices of each cell's faces in turn."""
    dim = cells.shape[1] - 1
    return np.sort(np.stack([np.delete(cells, k, 1) for k in range(dim + 1)], 1).reshape(-1, dim), 1)


def read_gmsh(path: Path) -> Mesh:
    file = meshio.read(path, file_format="gmsh")
    dim = 3 if any(block.type == "tetra" for block in file.cells) else 2
    groups = file.cell_data.get("gmsh:physical") or [np.zeros(len(block.data), int) for block in file.cells]

    def elements(of_dim: int) -> list[tuple[Array, int]]:
        kind = {1: "line", 2: "triangle", 3: "tetra"}[of_dim]
        return [pair for block, tags in zip(file.cells, groups) if block.type == kind for pair in zip(block.data, tags)]

    def names(of_dim: int) -> dict[str, int]:
        return {name: group[0] for name, group in file.field_data.items() if group[1] == of_dim}

    cells, regions = map(np.array, zip(*elements(dim)))
    sides = {tuple(sorted(face)): group for face, group in elements(dim - 1)}
    return Mesh(file.points[:, :dim], cells, regions, sides, names(dim), names(dim - 1))


def box(lower: Array, upper: Array, counts: Array) -> Mesh:
    """Each square or cube has a simplex for each path along its edges from its lowest corner to its highest."""
    dim = len(counts)
    lattice = np.indices(list(counts + 1)).reshape(dim, -1).T
    origins = np.flatnonzero((lattice < counts).all(1))
    strides = [int(np.prod(counts[axis + 1:] + 1)) for axis in range(dim)]
    cells = np.concatenate([origins[:, None] + np.cumsum([0, *path]) for path in itertools.permutations(strides)])

    names = ["left", "right", *["front", "back"] * (dim - 2), "bottom", "top"]
    faces = faces_of(cells)
    sides = {tuple(face): side + 1 for side in range(2 * dim)
             for face in faces[(lattice[faces, side // 2] == side % 2 * counts[side // 2]).all(1)]}
    return Mesh(lower + (upper - lower) * lattice / counts, cells, np.ones(len(cells), int), sides, {},
                {name: side + 1 for side, name in enumerate(names)})
