"""Local stepping, with each filter as doc/method.md writes it: on all unknowns, and with no rewriting."""
from collections.abc import Callable

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph
import scipy.sparse.linalg
from scipy.special import eval_chebyt, eval_chebyu

from .mesh import Array
from .problem import Problem
from .space import Matrix

# The program chooses by cost below this degree, and has its own estimates of the stiffness. So the stored cases
# leave no doubt about the cells or their filter.
HIGHEST_DEGREE = 8


def constants(k: int) -> tuple[float, float]:
    """nu and alpha."""
    nu = 1 + 1.5**2 / (2 * k**2)
    return nu, 2 * k * eval_chebyu(k - 1, nu) / eval_chebyt(k, nu)


def clusters(problem: Problem, tau: float) -> list[tuple[Array, int | None]]:
    """The unknowns of each, and its degree unless it is implicit."""
    space, n = problem.space, problem.space.basis.size
    masses = problem.M.diagonal()
    stiffness = np.array([np.linalg.eigvalsh(problem.A[k:k + n, k:k + n].toarray())[-1] / masses[k]
                          for k in range(0, space.size, n)])
    is_stiff = 1.5 * stiffness > (0.98 * 2 / tau) ** 2
    joins = is_stiff[space.first] & is_stiff[space.second]
    graph = scipy.sparse.coo_matrix((joins[joins], (space.first[joins], space.second[joins])), 2 * [len(stiffness)])
    labels = scipy.sparse.csgraph.connected_components(graph, directed=False)[1]
    reaches = {k: alpha * (nu + 1) for k in range(2, HIGHEST_DEGREE + 1) for nu, alpha in [constants(k)]}
    return [(space.unknowns(labels == label),
             next((k for k in reaches if reaches[k] >= 2 * tau**2 * stiffness[labels == label].max()), None))
            for label in np.unique(labels[is_stiff])]


def chebyshev(AR: Matrix, k: int, r: Array) -> Array:
    """`AR` has the factor tau^2."""
    nu, alpha = constants(k)
    before, y = 0.0 * r, 2 * r / alpha
    for j in range(1, k):
        before, y = y, 2 * (nu * y - AR @ y / alpha) - before + 4 * eval_chebyt(j, nu) * r / alpha
    return np.asarray(y / eval_chebyt(k, nu))


def local_stepping(problem: Problem, tau: float) -> Callable[[Array, Array, float, float], tuple[Array, Array]]:
    A, B, M = problem.A, problem.B, problem.M
    if abs(M - scipy.sparse.diags(M.diagonal())).max() > 1e-12 * M.max():
        raise NotImplementedError("local stepping with a speed that varies within a cell")
    found = clusters(problem, tau)

    def keeping(rows: Array) -> Matrix:
        return scipy.sparse.diags(np.isin(np.arange(problem.space.size), rows).astype(float))

    polynomials = [(rows, k, tau**2 * A @ keeping(rows) @ problem.M_inverse) for rows, k in found if k]
    implicit = np.array([row for rows, k in found if not k for row in rows], int)
    at_once = (M + tau**2 / 4 * A @ keeping(implicit)).tocsc()
    in_step = (at_once + tau / 2 * B).tocsc()
    solve_at_once, solve_in_step = (scipy.sparse.linalg.splu(matrix).solve for matrix in (at_once, in_step))

    def force(u: Array, rate: Array, t: float) -> Array:
        r = problem.b(t) - A @ u
        return np.asarray(r + sum(chebyshev(AR, k, r) - r for _, k, AR in polynomials) - B @ rate)

    def settled(v: Array) -> Array:
        r = (problem.b(tau) - problem.b(0)) / tau - A @ v
        v = v + tau**2 / 4 * (keeping(implicit) @ solve_in_step(r))
        for rows, k, AR in polynomials:
            v[rows] += scipy.sparse.linalg.spsolve(A[rows][:, rows], (r - chebyshev(AR, k, r))[rows])
        return v

    def step(u: Array, v: Array, t: float, next_t: float) -> tuple[Array, Array]:
        v = settled(v) if t == 0 else v
        rate = v + tau / 2 * solve_at_once(force(u, v, t))
        u = u + tau * rate
        return u, rate + tau / 2 * solve_in_step(force(u, rate, next_t))
    return step
