#!/usr/bin/python3
"""Whittle as the prior of a FEniCS inverse problem: the source f of -laplace u = f, from noisy u.

Run it with PYTHONPATH=build/python, or after scripts/install.
"""
from typing import Any

import dolfin as dl
import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

import whittle

NOISE = 2e-4


def main() -> None:
    mesh = dl.UnitSquareMesh(48, 48)
    space = dl.FunctionSpace(mesh, "CG", 1)
    prior = whittle.Prior(space, sigma=1, range=0.5, nu=2)

    trial, test = dl.TrialFunction(space), dl.TestFunction(space)
    mass = dl.assemble(trial * test * dl.dx)
    edge = dl.DirichletBC(space, 0, "on_boundary")
    stiffness, _ = dl.assemble_system(dl.inner(dl.grad(trial), dl.grad(test)) * dl.dx,
                                      dl.Constant(0) * test * dl.dx, edge)
    solver = dl.LUSolver(stiffness)

    def vector(values: Any) -> Any:
        result = dl.Function(space).vector()
        result.set_local(values)
        return result

    def solve(load: Any) -> Any:
        edge.apply(load)
        solution = vector(load.get_local())
        solver.solve(solution, load)
        return solution

    def forward(source: Any) -> Any:
        return solve(mass * vector(source)).get_local()

    def adjoint(residual: Any) -> Any:
        return (mass * solve(vector(residual))).get_local()

    truth = prior.sample(seed=1)
    data = forward(truth) + NOISE * np.random.default_rng(0).standard_normal(len(truth))
    shape = (len(truth), len(truth))
    hessian = LinearOperator(shape,
                             lambda f: adjoint(forward(f)) / NOISE**2 + prior.apply_precision(f))
    estimate, failed = cg(hessian, adjoint(data) / NOISE**2, atol=0, maxiter=1000,
                          M=LinearOperator(shape, prior.apply_covariance))
    error = np.linalg.norm(estimate - truth) / np.linalg.norm(truth)
    print(f"the relative error of the source is {error:.3f}")
    if failed or error > 0.25:
        raise SystemExit("the source was not recovered")


if __name__ == "__main__":
    main()
