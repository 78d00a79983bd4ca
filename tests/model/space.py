"""Broken polynomials and the SWIP form, in a basis that is orthonormal in L2."""
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse

from .basis import Basis, simplex_rule
from .mesh import Array, Mesh, faces_of

Matrix = Any  # SciPy's sparse matrices carry no types.


class Faces:
    """Faces as the given cells see them. Arrays run over faces, quadrature points and basis functions."""

    def __init__(self, space: "Space", vertices: Array, cells: Array) -> None:
        self.cells = cells
        corners = space.mesh.points[vertices]
        edges = corners[:, 1:] - corners[:, :1]
        normals = edges[:, 0, ::-1] * [1, -1] if space.dim == 2 else np.cross(edges[:, 0], edges[:, 1]) / 2
        area = np.linalg.norm(normals, axis=1)
        normals *= (np.sign(((corners.mean(1) - space.centres[cells]) * normals).sum(1)) / area)[:, None]
        barycentric, weights = simplex_rule(space.dim - 1, space.degree + 4)
        self.points: Array = np.einsum("qa,fad->fqd", barycentric, corners)
        self.weights: Array = (area[:, None] * weights)[:, :, None]

        inverse, scale = space.inverse_jacobians[cells], space.volumes[cells, None, None] ** -0.5
        xi = np.einsum("fad,fqd->fqa", inverse, self.points - space.origins[cells, None])
        self.kappa: Array = space.kappa[cells, None, None]
        self.values: Array = scale * space.basis.values(xi)
        self.fluxes: Array = self.kappa * scale * np.einsum(  # kappa d/dn, outwards
            "fqia,fa->fqi", space.basis.gradients(xi), np.einsum("fad,fd->fa", inverse, normals))

        d, p = space.dim, space.degree
        diameters = np.linalg.norm(corners[:, :, None] - corners[:, None], axis=-1).max((1, 2), initial=0)
        factor = space.eta / diameters if space.eta else (d + 1) * p * (p + d - 1) / d * area / space.volumes[cells]
        self.penalty_factor: Array = factor[:, None, None]  # sigma / kappa, if they are Dirichlet faces

    def integrals(self, tests: Array, trials: Array) -> Array:
        return np.asarray((tests * self.weights).transpose(0, 2, 1) @ trials)


class Space:
    """With a number `eta` the penalty is eta gamma / diam F, and without one that from the trace inequality."""

    def __init__(self, mesh: Mesh, degree: int, kappa: Array, eta: float | None) -> None:
        self.mesh, self.degree, self.kappa, self.eta = mesh, degree, kappa, eta
        self.dim: int = mesh.points.shape[1]
        self.basis = Basis(self.dim, degree)
        self.size = len(mesh.cells) * self.basis.size

        corners = mesh.points[mesh.cells]
        jacobians = (corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
        self.origins: Array = corners[:, 0]
        self.centres: Array = corners.mean(1)
        self.inverse_jacobians: Array = np.linalg.inv(jacobians)
        self.volumes: Array = np.abs(np.linalg.det(jacobians)) / math.factorial(self.dim)
        self.barycentric, self.weights = simplex_rule(self.dim, degree + 4)
        self.points: Array = np.einsum("qa,cad->dcq", self.barycentric, corners)
        self.table = self.basis.values(self.barycentric[:, 1:])

        faces = faces_of(mesh.cells)
        order = np.lexsort(faces.T)
        faces, owners = faces[order], order // (self.dim + 1)
        twins = np.flatnonzero((faces[1:] == faces[:-1]).all(1))
        lone = np.setdiff1d(np.arange(len(faces)), np.r_[twins, twins + 1])
        self.inner_faces, self.first, self.second = faces[twins], owners[twins], owners[twins + 1]
        self.outer_faces, self.outer_cells = faces[lone], owners[lone]

    def blocks(self, rows: Array, columns: Array, entries: Array) -> Matrix:
        """The sum of dense blocks, each between two cells."""
        n, within = self.basis.size, np.arange(self.basis.size)
        i, j = np.broadcast_arrays(rows[:, None, None] * n + within[:, None], columns[:, None, None] * n + within)
        return scipy.sparse.csr_matrix((entries.ravel(), (i.ravel(), j.ravel())), (self.size, self.size))

    def to_points(self, faces: Faces, table: Array) -> Matrix:
        """From coefficients to the faces' quadrature points."""
        n_faces, n_points, n = table.shape
        rows = np.repeat(np.arange(n_faces * n_points), n)
        columns = np.broadcast_to(faces.cells[:, None, None] * n + np.arange(n), table.shape).ravel()
        return scipy.sparse.csr_matrix((table.ravel(), (rows, columns)), (n_faces * n_points, self.size))

    def coupling(self, one: Faces, other: Faces, test: int, trial: int) -> Array:
        """The blocks of interior faces between their sides `test` and `trial`, where `one` is side 0."""
        total = one.kappa + other.kappa
        sigma = 2 * one.kappa * other.kappa / total * (
            one.penalty_factor if self.eta
            else (other.kappa * one.penalty_factor + one.kappa * other.penalty_factor) / (2 * total))
        jumps = one.values, -other.values
        means = one.fluxes * other.kappa / total, -other.fluxes * one.kappa / total
        return np.asarray(one.integrals(jumps[test], sigma * jumps[trial] - means[trial])
                          - one.integrals(means[test], jumps[trial]))

    def stiffness(self) -> Matrix:
        """A, with no terms on the boundary."""
        gradients, cells = self.basis.gradients(self.barycentric[:, 1:]), np.arange(len(self.volumes))
        reference = np.einsum("q,qia,qjb->abij", self.weights, gradients, gradients)
        metric = np.einsum("c,cad,cbd->cab", self.kappa, self.inverse_jacobians, self.inverse_jacobians)
        matrix = self.blocks(cells, cells, np.tensordot(metric, reference))
        sides = [Faces(self, self.inner_faces, owners) for owners in (self.first, self.second)]
        for test, trial in np.ndindex(2, 2):
            matrix += self.blocks(sides[test].cells, sides[trial].cells, self.coupling(sides[0], sides[1], test, trial))
        return matrix

    def dirichlet(self, faces: Faces) -> tuple[Matrix, Matrix]:
        """What Dirichlet faces add to A, and G, which takes the values at their points to a load."""
        response: Array = faces.kappa * faces.penalty_factor * faces.values - faces.fluxes
        entries = faces.integrals(response, faces.values) - faces.integrals(faces.values, faces.fluxes)
        return self.blocks(faces.cells, faces.cells, entries), self.to_points(faces, response * faces.weights).T

    def cut(self, inside: Array) -> tuple[Matrix, Matrix]:
        """What making the rim of a set of cells a Dirichlet boundary adds to its rows of A, and u -> G({u})."""
        rim = inside[self.first] != inside[self.second]
        pairs = np.c_[self.first[rim], self.second[rim]]
        own, other = (Faces(self, self.inner_faces[rim], pairs[inside[pairs] == side]) for side in (True, False))
        terms, to_load = self.dirichlet(own)
        total = own.kappa + other.kappa
        mean = (self.to_points(own, own.values * other.kappa / total)
                + self.to_points(other, other.values * own.kappa / total))
        return terms - self.blocks(own.cells, own.cells, self.coupling(own, other, 0, 0)), to_load @ mean

    def project(self, f: Callable[[Array], Array]) -> Array:
        """`f` takes an array whose first index is the axis."""
        return np.ravel((f(self.points) * self.weights) @ self.table * np.sqrt(self.volumes)[:, None])

    def point(self, x: Array) -> Array:
        """The functional u -> u(x), as the mean over the cells that hold x. It is also a point source's load."""
        xi = np.einsum("cad,cd->ca", self.inverse_jacobians, x - self.origins)
        holds = np.minimum(xi.min(1), 1 - xi.sum(1)) > -1e-10
        assert holds.any(), f"{x} is outside the mesh"
        functional = np.zeros((len(holds), self.basis.size))
        functional[holds] = self.basis.values(xi[holds]) / np.sqrt(self.volumes[holds, None]) / holds.sum()
        return functional.ravel()

    def grown(self, chosen: Array, layers: int) -> Array:
        """A layer adds every cell that shares a vertex with the set."""
        for _ in range(layers):
            chosen = np.isin(self.mesh.cells, self.mesh.cells[chosen]).any(1)
        return chosen

    def unknowns(self, chosen: Array) -> Array:
        return np.flatnonzero(np.repeat(chosen, self.basis.size))
