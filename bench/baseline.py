#!/usr/bin/python3
"""Time the usual FEniCS implementation of the bi-Laplacian prior, which is the speed baseline.

Usage: baseline.py square:N|cube:N|FILE.xdmf ALPHA petsc_amg|hypre_amg|umfpack|mumps
It has a constant Robin coefficient and no normalisation, and solves one right-hand side at a
time, as hIPPYlib does. It prints seconds as one JSON object.
"""
import json
import sys
import time
from typing import Any, Callable

import dolfin as dl
import numpy as np

USUAL_TOLERANCE = 1e-8
WHITTLE_MASS_TOLERANCE = 1e-12


def solver_for(matrix: Any, name: str, tolerance: float = USUAL_TOLERANCE) -> Any:
    if name in ("umfpack", "mumps"):
        solver = dl.PETScLUSolver(name)
        solver.parameters["symmetric"] = True
    else:
        solver = dl.PETScKrylovSolver("cg", name)
        solver.parameters["relative_tolerance"] = tolerance
    solver.set_operator(matrix)
    return solver


def mesh_named(name: str) -> tuple[Any, Any]:
    """The mesh, and the measure of its cells as a column or as one number."""
    if not name.endswith(".xdmf"):
        shape, _, divisions = name.partition(":")
        n = int(divisions)
        mesh = dl.UnitSquareMesh(n, n) if shape == "square" else dl.UnitCubeMesh(n, n, n)
        return mesh, 1 / mesh.num_cells()
    mesh = dl.Mesh()
    with dl.XDMFFile(name) as file:
        file.read(mesh)
    corners = mesh.coordinates()[mesh.cells()]
    edges = corners[:, 1:] - corners[:, :1]
    return mesh, np.abs(np.linalg.det(edges))[:, None] / (2 if edges.shape[1] == 2 else 6)


class Prior:
    def __init__(self, name: str, alpha: float, method: str) -> None:
        mesh, measures = mesh_named(name)
        space = dl.FunctionSpace(mesh, "CG", 1)
        u, v = dl.TrialFunction(space), dl.TestFunction(space)
        reaction, robin = dl.Constant(alpha), dl.Constant(alpha**0.5 / 1.42)
        self.mass = dl.assemble(u * v * dl.dx)
        self.operator = dl.assemble(
            (dl.inner(dl.grad(u), dl.grad(v)) + reaction * u * v) * dl.dx + robin * u * v * dl.ds)
        self.inverse = solver_for(self.operator, method)
        self.cell_dofs = dl.vertex_to_dof_map(space)[mesh.cells()]
        corners = self.cell_dofs.shape[1]
        self.cell_root = np.linalg.cholesky((1 + np.eye(corners)) / (corners * (corners + 1))).T
        self.cell_scale = np.sqrt(measures) if np.ndim(measures) else None
        if self.cell_scale is None:
            self.cell_root *= np.sqrt(measures)
        self.rng = np.random.default_rng(0)
        self.field, self.load, self.work = (dl.Function(space).vector() for _ in range(3))

    def sample(self) -> None:
        noise = self.rng.standard_normal(self.cell_dofs.shape) @ self.cell_root
        if self.cell_scale is not None:
            noise *= self.cell_scale
        self.load.set_local(np.bincount(self.cell_dofs.ravel(), noise.ravel()))
        self.load.apply("insert")
        self.inverse.solve(self.field, self.load)

    def covariance(self) -> None:
        self.inverse.solve(self.work, self.load)
        self.inverse.solve(self.field, self.mass * self.work)

    def precision_to(self, tolerance: float) -> Callable[[], None]:
        mass_inverse = solver_for(self.mass, "jacobi", tolerance)

        def precision() -> None:
            mass_inverse.solve(self.work, self.operator * self.field)
            self.operator.mult(self.work, self.load)

        return precision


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
    name, alpha, method = sys.argv[1], float(sys.argv[2]), sys.argv[3]
    # Compiles the forms outside the timings.
    for tiny in ("square:4", "cube:4"):
        Prior(tiny, alpha, method).sample()
    priors: list[Prior] = []

    def first_sample() -> None:
        priors.append(Prior(name, alpha, method))
        priors[-1].sample()

    # A factorisation takes too long to repeat, and is never the fastest start.
    first = seconds(first_sample, 3 if method.endswith("amg") else 1)
    prior = priors[-1]
    print(json.dumps({"first_sample": first,
                      "sample": seconds(prior.sample, 5),
                      "covariance": seconds(prior.covariance, 3),
                      "loose_precision": seconds(prior.precision_to(USUAL_TOLERANCE), 5),
                      "precision": seconds(prior.precision_to(WHITTLE_MASS_TOLERANCE), 5)}))


if __name__ == "__main__":
    main()
