"""M u'' + B u' + A u = b(t) for a case."""
import functools
import math
from collections.abc import Callable

import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from .case import Section, at_depth, by_group, formula, numbers, wavelet
from .mesh import Array, Mesh, box, read_gmsh
from .space import Faces, Matrix, Space


def mesh_of(settings: Section) -> Mesh:
    if settings.get("Model", "file") == "file":
        return read_gmsh(settings["File"])
    if settings["Model"] != "box":
        raise NotImplementedError(settings["Model"])
    upper = numbers(settings["Upper"])
    lower = numbers(settings["Lower"]) if "Lower" in settings else 0 * upper
    mesh = box(lower, upper, numbers(settings["Cells"]).astype(int))
    if "Surface" in settings:
        stretch = (formula(settings["Surface"])(mesh.points.T) - lower[-1]) / (upper - lower)[-1]
        mesh.points[:, -1] = lower[-1] + stretch * (mesh.points[:, -1] - lower[-1])
    return mesh


def conductivities(mesh: Mesh, materials: Section) -> Array:
    """kappa, from the values at the cells' centres."""
    kappa = np.zeros(len(mesh.cells))
    for material, cells in by_group(materials, mesh.regions, mesh.region_names):
        centres = mesh.points[mesh.cells[cells]].mean(1).T
        kappa[cells] = (1 / formula(material.get("Density", "1"))(centres) if "Speed" in material
                        else formula(material["Kappa"])(centres))
    return kappa


def masses(space: Space, materials: Section, cells: Array, points: Array) -> Array:
    """m at some points in each of these cells. Their indices are the axis, the cell and the point."""
    mass = np.ones(points.shape[1:])
    for material, taken in by_group(materials, space.mesh.regions, space.mesh.region_names):
        own = np.isin(cells, np.arange(len(space.kappa))[taken])
        if "Speed" in material:
            x = points[:, own] if material.get("Sampling") == "exact" else space.centres[cells[own]].T[:, :, None]
            mass[own] = space.kappa[cells[own], None] / formula(material["Speed"])(x) ** 2
    return mass


class Problem:
    def __init__(self, case: Section) -> None:
        if case.get("Absorbing layer", {}).get("Model", "none") != "none":
            raise NotImplementedError("an absorbing layer")
        self.case = case
        mesh = mesh_of(case["Mesh"])
        kappa = conductivities(mesh, case["Materials"])
        scheme = case.get("Discretization", {})
        penalty = scheme.get("Penalty", "auto")
        self.space = space = Space(mesh, int(scheme.get("Degree", 2)), kappa,
                                   None if penalty == "auto" else float(penalty))
        cells = np.arange(len(kappa))
        weights = masses(space, case["Materials"], cells, space.points) * space.weights
        blocks = (space.table.T * weights[:, None]) @ space.table
        self.M: Matrix = space.blocks(cells, cells, blocks)
        self.M_inverse: Matrix = space.blocks(cells, cells, np.linalg.inv(blocks))
        self.A: Matrix = space.stiffness()
        self.B: Matrix = scipy.sparse.csr_matrix(self.A.shape)
        self.loads: list[Callable[[float], Array]] = []
        self.b = functools.lru_cache(2)(self.sum_of_loads)

        groups = np.array([mesh.sides.get(tuple(face), 0) for face in space.outer_faces])
        for boundary, taken in by_group(case.get("Boundaries", {}), groups, mesh.side_names):
            self.add_boundary(boundary, Faces(space, space.outer_faces[taken], space.outer_cells[taken]))
        for source in case.get("Sources", {}).values():
            self.add_source(source)

    def add_boundary(self, boundary: Section, faces: Faces) -> None:
        to_load = self.space.to_points(faces, faces.values * faces.weights).T
        if boundary["Model"] == "dirichlet":
            terms, to_load = self.space.dirichlet(faces)
            self.A += terms
        elif boundary["Model"] == "absorbing":
            mass = masses(self.space, self.case["Materials"], faces.cells, faces.points.transpose(2, 0, 1))
            damping = np.sqrt(mass[:, :, None] * faces.kappa) / float(boundary.get("Impedance", 1))
            self.B += self.space.blocks(faces.cells, faces.cells, faces.integrals(damping * faces.values, faces.values))
        elif boundary["Model"] != "neumann":
            raise NotImplementedError(boundary["Model"])
        if "Value" in boundary:
            value, signal = formula(boundary["Value"]), wavelet(boundary, "none")
            points = faces.points.reshape(-1, self.space.dim).T
            self.loads.append(lambda t: np.asarray(signal(t) * (to_load @ value(points, t))))

    def add_source(self, source: Section) -> None:
        if source.get("Model") == "formula":
            value, signal = formula(source["Value"]), wavelet(source, "none")
            self.loads.append(lambda t: np.asarray(signal(t) * self.space.project(lambda x: value(x, t))))
        else:
            position = at_depth(self.case, source, numbers(source["Position"]))
            load = float(source.get("Amplitude", 1)) * self.space.point(position)
            signal = wavelet(source, "ricker")
            self.loads.append(lambda t: np.asarray(signal(t) * load))

    def sum_of_loads(self, t: float) -> Array:
        return sum((load(t) for load in self.loads), np.zeros(self.space.size))

    def acceleration(self, u: Array, v: Array, t: float) -> Array:
        return np.asarray(self.M_inverse @ (self.b(t) - self.A @ u - self.B @ v))

    def energy(self, u: Array, v: Array) -> float:
        return float(v @ (self.M @ v) + u @ (self.A @ u)) / 2

    def leapfrog_limit(self) -> float:
        start = np.random.default_rng(0).standard_normal(self.space.size)
        largest = scipy.sparse.linalg.eigsh(
            self.A, 1, self.M, Minv=self.M_inverse, which="LA", v0=start, tol=1e-10)[0][0]
        return 2 / math.sqrt(largest)
