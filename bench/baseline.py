#!/usr/bin/python3
"""Time the usual FEniCS implementation of the bi-Laplacian prior, which is the speed baseline.

Usage: baseline.py DIMENSION CELLS_PER_SIDE ALPHA petsc_amg|hypre_amg|umfpack|mumps
It has a constant Robin coefficient and no normalisation, and solves one right-hand side at a
time, as hIPPYlib does. It prints seconds as one JSON object.
"""
import json
import sys
import time
from typing import Any, Callable

import dolfin as dl
import numpy as np


def solver_for(matrix: Any, name: str) -> Any:
    if name in ("umfpack", "mumps"):
        solver = dl.PETScLUSolver(name)
        solver.parameters["symmetric"] = True
    else:
        solver = dl.PETScKrylovSolver("cg", name)
        solver.parameters["relative_tolerance"] = 1e-8
    solver.set_operator(matrix)
    return solver


class Prior:
    def __init__(self, dimension: int, n: int, alpha: float, method: str) -> None:
        mesh = dl.UnitSquareMesh(n, n) if dimension == 2 else dl.UnitCubeMesh(n, n, n)
        space = dl.FunctionSpace(mesh, "CG", 1)
        u, v = dl.TrialFunction(space), dl.TestFunction(space)
        reaction, robin = dl.Constant(alpha), dl.Constant(alpha**0.5 / 1.42)
        self.mass = dl.assemble(u * v * dl.dx)
        operator = dl.assemble(
            (dl.inner(dl.grad(u), dl.grad(v)) + reaction * u * v) * dl.dx + robin * u * v * dl.ds)
        self.inverse = solver_for(operator, method)
        self.cell_dofs = dl.vertex_to_dof_map(space)[mesh.cells()]
        corners = dimension + 1
        cell_mass = (1 + np.eye(corners)) / (corners * (corners + 1) * mesh.num_cells())
        self.cell_root = np.linalg.cholesky(cell_mass).T
        self.rng = np.random.default_rng(0)
        self.field, self.load, self.work = (dl.Function(space).vector() for _ in range(3))

    def sample(self) -> None:
        noise = self.rng.standard_normal(self.cell_dofs.shape) @ self.cell_root
        self.load.set_local(np.bincount(self.cell_dofs.ravel(), noise.ravel()))
        self.load.apply("insert")
        self.inverse.solve(self.field, self.load)

    def covariance(self) -> None:
        self.inverse.solve(self.work, self.load)
        self.inverse.solve(self.field, self.mass * self.work)


def seconds(job: Callable[[], None], repeats: int) -> float:
    """The fastest of several runs, so that noise favours the baseline."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def main() -> None:
    dl.set_log_active(False)
    dimension, cells, alpha = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
    Prior(dimension, 4, alpha, sys.argv[4]).sample()  # Compiles the forms outside the timings.
    start = time.perf_counter()
    prior = Prior(dimension, cells, alpha, sys.argv[4])
    prior.sample()
    print(json.dumps({"first_sample": time.perf_counter() - start,
                      "sample": seconds(prior.sample, 5),
                      "covariance": seconds(prior.covariance, 3)}))


if __name__ == "__main__":
    main()
