"""The integrators of doc/method.md. To add one, write a function that returns its step, and list it at the end."""
from collections.abc import Callable

import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from .case import numbers
from .local_stepping import local_stepping
from .mesh import Array
from .problem import Problem
from .space import Matrix

# Takes u and v from the first time to the second.
Step = Callable[[Array, Array, float, float], tuple[Array, Array]]


def inverse(M: Matrix, B: Matrix, A: Matrix, tau: float) -> Callable[[Array], Array]:
    """Of M + tau/2 B + tau^2/4 A."""
    matrix = (M + tau / 2 * B + tau**2 / 4 * A).tocsc()
    solve: Callable[[Array], Array] = scipy.sparse.linalg.splu(
        matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve
    return solve


def leapfrog(problem: Problem, tau: float) -> Step:
    solve = inverse(problem.M, problem.B, 0 * problem.B, tau)

    def step(u: Array, v: Array, t: float, next_t: float) -> tuple[Array, Array]:
        w = v + tau / 2 * problem.acceleration(u, v, t)
        u = u + tau * w
        return u, solve(problem.M @ w + tau / 2 * (problem.b(next_t) - problem.A @ u))
    return step


def crank_nicolson(problem: Problem, tau: float) -> Step:
    solve = inverse(problem.M, problem.B, problem.A, tau)

    def step(u: Array, v: Array, t: float, next_t: float) -> tuple[Array, Array]:
        delta = solve(tau * (problem.M @ v) + tau**2 / 4 * (problem.b(t) + problem.b(next_t) - 2 * (problem.A @ u)))
        return u + delta, 2 / tau * delta - v
    return step


def boxes(problem: Problem) -> Array:
    """Each cell's subdomain: the one of equal boxes that holds its centre."""
    space, counts = problem.space, numbers(problem.case["Partition"]["Counts"]).astype(int)
    used = space.mesh.points[np.unique(space.mesh.cells)]
    places = (space.centres - used.min(0)) / (used.max(0) - used.min(0)) * counts
    return np.asarray(np.ravel_multi_index(places.astype(int).T, list(counts)))


def domain_splitting(problem: Problem, tau: float) -> Step:
    """The strip's own cut faces never reach the interface, so a leapfrog step everywhere is the prediction."""
    space, subdomains = problem.space, boxes(problem)
    overlaps = []
    for subdomain in np.unique(subdomains):
        cells = space.grown(subdomains == subdomain, int(problem.case["Integrator"]["Overlap"]))
        rows, (change, G) = space.unknowns(cells), space.cut(cells)
        M, A, B = (matrix[rows][:, rows] for matrix in (problem.M, problem.A + change, problem.B))
        own = space.unknowns(subdomains[cells] == subdomain)
        overlaps.append((rows, own, A, G[rows], inverse(M, B, A, tau)))

    def step(u: Array, v: Array, t: float, next_t: float) -> tuple[Array, Array]:
        predicted = u + tau * v + tau**2 / 2 * problem.acceleration(u, v, t)
        known = tau * (problem.M @ v) + tau**2 / 4 * (problem.b(t) + problem.b(next_t))
        delta = np.empty_like(u)
        for rows, own, A, G, solve in overlaps:
            delta[rows[own]] = solve(known[rows] + tau**2 / 4 * (G @ (u + predicted) - 2 * (A @ u[rows])))[own]
        return u + delta, 2 / tau * delta - v
    return step


INTEGRATORS: dict[str, Callable[[Problem, float], Step]] = {
    "leapfrog": leapfrog, "crank nicolson": crank_nicolson, "domain splitting": domain_splitting,
    "local stepping": local_stepping}
