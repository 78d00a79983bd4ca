"""Runs a problem to its end."""
import math
from dataclasses import dataclass

import numpy as np
import scipy.sparse

from .case import formula, receivers
from .integrators import INTEGRATORS
from .mesh import Array
from .problem import Problem


@dataclass
class Result:
    summary: dict[str, float]  # With the keys of summary.json.
    times: Array
    traces: dict[str, Array]


def run(problem: Problem) -> Result:
    case, space = problem.case, problem.space
    end = float(case["Time"]["End"])
    n_steps = math.ceil(end / float(case["Time"]["Step"]) - 1e-9)
    tau = end / n_steps
    step = INTEGRATORS[case.get("Integrator", {}).get("Model", "domain splitting")](problem, tau)
    u, v = (space.project(formula(case.get("Initial values", {}).get(name, "0"))) for name in "UV")

    positions = receivers(case)
    probes = scipy.sparse.csr_matrix(np.reshape([space.point(x) for x in positions.values()], (-1, space.size)))
    rows = [probes @ u]
    for n in range(n_steps):
        u, v = step(u, v, n * tau, (n + 1) * tau)
        rows.append(probes @ u)
    summary = {"cells": len(space.volumes), "dofs": space.size, "measure": float(space.volumes.sum()),
               "steps": n_steps, "l2_norm_u": float(np.linalg.norm(u)), "l2_norm_v": float(np.linalg.norm(v)),
               "energy": problem.energy(u, v)}
    return Result(summary, tau * np.arange(n_steps + 1), dict(zip(positions, np.transpose(rows))))
