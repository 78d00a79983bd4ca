"""Quadrature and polynomials on the reference simplex."""
import itertools

import numpy as np
from scipy.special import roots_jacobi

from .mesh import Array


def simplex_rule(dim: int, n: int) -> tuple[Array, Array]:
    """A collapsed Gauss rule, exact to degree 2n - 1: barycentric points, and weights that add up to 1."""
    points, weights = np.zeros((1, 0)), np.ones(1)
    for k in range(dim):
        nodes, factors = roots_jacobi(n, k, 0)
        points = np.concatenate([np.c_[points * (1 - x), np.full(len(points), x)] for x in (nodes + 1) / 2])
        weights = np.concatenate([weights * factor for factor in factors])
    return np.c_[1 - points.sum(1), points], weights / weights.sum()


class Basis:
    """Orthonormal in the mean over the simplex."""

    def __init__(self, dim: int, degree: int) -> None:
        self.dim = dim
        self.exponents = np.array([e for e in itertools.product(range(degree + 1), repeat=dim) if sum(e) <= degree])
        self.size = len(self.exponents)
        self.coefficients: Array = np.eye(self.size)
        points, weights = simplex_rule(dim, degree + 4)
        for _ in range(2):  # The second pass removes the rounding of the first.
            values = self.values(points[:, 1:])
            factor = np.linalg.cholesky(values.T @ (weights[:, None] * values))
            self.coefficients = self.coefficients @ np.linalg.inv(factor).T

    def monomials(self, xi: Array, exponents: Array) -> Array:
        return np.asarray(np.prod((xi[..., None, :] - 1 / (self.dim + 1)) ** exponents, -1))

    def values(self, xi: Array) -> Array:
        return np.asarray(self.monomials(xi, self.exponents) @ self.coefficients)

    def gradients(self, xi: Array) -> Array:
        return np.stack([(self.exponents[:, axis] * self.monomials(xi, np.maximum(self.exponents - unit, 0)))
                         @ self.coefficients for axis, unit in enumerate(np.eye(self.dim, dtype=int))], -1)
