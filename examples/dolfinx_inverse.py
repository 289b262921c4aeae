#!/usr/bin/env python3
"""Whittle as the prior of a DOLFINx inverse problem: the source f of -laplace u = f, from noisy u.

It writes source.png, with the truth, the MAP point, the posterior's deviation and samples.
Run it on any number of ranks, with PYTHONPATH=build/python or after installing.
"""
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import assemble_matrix
from mpi4py import MPI
from petsc4py import PETSc

import whittle
from posterior_picture import draw_posterior

NOISE = 1e-4  # The standard deviation of the error in each measured value.


def main() -> None:
    square = mesh.create_unit_square(MPI.COMM_WORLD, 24, 24)
    space = fem.functionspace(square, ("Lagrange", 2))
    prior = whittle.Prior(space, sigma=1, range=0.5, nu=3)

    # The forward map is stiffness^-1 mass, with u = 0 on the boundary.
    trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
    facets = mesh.locate_entities_boundary(square, 1, lambda x: np.full(x.shape[1], True))
    edge = fem.dirichletbc(0.0, fem.locate_dofs_topological(space, 1, facets), space)
    stiffness = assemble_matrix(fem.form(ufl.dot(ufl.grad(trial), ufl.grad(test)) * ufl.dx), [edge])
    stiffness.assemble()
    solver = PETSc.KSP().create(square.comm)
    solver.setOperators(stiffness)
    solver.setType("preonly")
    solver.getPC().setType("cholesky")
    solver.getPC().setFactorSolverType("mumps")

    def solve(load: PETSc.Vec) -> PETSc.Vec:
        state = load.duplicate()
        edge.set(load.array)
        solver.solve(load, state)
        return state

    truth, estimate = fem.Function(space), fem.Function(space)
    prior.sample(seed=1, out=truth)
    data = solve(prior.mass * truth.x.petsc_vec)
    data.array += NOISE * np.random.default_rng(square.comm.rank).standard_normal(data.local_size)

    def value_and_gradient(source: PETSc.Vec, gradient: PETSc.Vec) -> float:
        residual = (solve(prior.mass * source) - data) / NOISE
        prior.mass.mult(solve(residual / NOISE), gradient)
        return float(residual.dot(residual)) / 2

    def hessian_product(direction: PETSc.Vec, product: PETSc.Vec) -> None:
        prior.mass.mult(solve(solve(prior.mass * direction) / NOISE**2), product)

    misfit = whittle.VecMisfit(value_and_gradient, hessian_product)
    PETSc.Sys.Print(whittle.check_derivatives(prior, misfit))
    posterior = whittle.laplace(prior, misfit)
    posterior.copy_mean(estimate)
    error = (estimate.x.petsc_vec - truth.x.petsc_vec).norm() / truth.x.petsc_vec.norm()
    PETSc.Sys.Print(f"the data inform {len(posterior.eigenvalues)} directions, found with "
                    f"{posterior.hessian_products} Hessian products; the relative error of the "
                    f"source is {error:.3f}")

    # Only the picture needs whole arrays.
    whole, mode, deviation = prior.sample(seed=1), posterior.mean, np.sqrt(posterior.variance())
    figure = draw_posterior(prior.points, whole, mode, deviation, posterior.sample(3, seed=2))
    if square.comm.rank == 0:
        figure.savefig("source.png", dpi=80)
    if error > 0.25 or np.mean(np.abs(mode - whole) < 2 * deviation) < 0.8:
        raise SystemExit("the source was not recovered within its error bars")


if __name__ == "__main__":
    main()
