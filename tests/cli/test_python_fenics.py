"""Priors on legacy FEniCS's spaces, and the calls that hIPPYlib makes of one."""
from importlib.util import find_spec

import numpy as np
import pytest

from python_support import on_ranks

pytestmark = pytest.mark.skipif(find_spec("dolfin") is None, reason="FEniCS is missing")


def new_vector(dl, owner, dim=0):
    vector = dl.Vector(dl.MPI.comm_world)
    owner.init_vector(vector, dim)
    return vector


def random_vector(dl, owner, dim=0):
    vector = new_vector(dl, owner, dim)
    vector.set_local(np.random.default_rng(dl.MPI.comm_world.rank).normal(size=vector.local_size()))
    vector.apply("")
    return vector


def assert_close(actual, expected):
    assert (actual - expected).norm("l2") < 1e-7 * expected.norm("l2")


@on_ranks(3)
def test_hippylibs_calls_give_its_own_prior(whittle, PETSc):
    import dolfin as dl
    gamma, delta = 0.5, 4.0
    dl.parameters["ghost_mode"] = "shared_facet"
    mesh = dl.UnitSquareMesh(6, 5, "crossed")
    mesh.coordinates()[:] **= 1.3
    space = dl.FunctionSpace(mesh, "CG", 2)
    mean = dl.Function(space).vector()
    mean.set_local(space.tabulate_dof_coordinates()[:, 0])
    mean.apply("")
    prior = whittle.HippylibPrior(space, gamma=dl.Constant(gamma), alpha=delta, mean=mean,
                                  boundary="neumann", normalize=False)
    u, v = dl.TrialFunction(space), dl.TestFunction(space)
    operator = gamma * dl.assemble(dl.inner(dl.grad(u), dl.grad(v)) * dl.dx) + delta * prior.M

    field, half, gradient, back = (random_vector(dl, prior.R) for _ in range(4))
    prior.Msolver.solve(half, operator * (field - mean))
    prior.grad(field, gradient)
    assert_close(gradient, operator * half)
    assert prior.cost(field) == pytest.approx(gradient.inner(field - mean) / 2)
    prior.R.mult(field - prior.mean, back)
    assert_close(back, gradient)
    assert prior.getHessianPreconditioner().solve(back, gradient) == 1
    assert_close(back, field - mean)

    # The whitened sample is its noise.
    noise = random_vector(dl, prior, "noise")
    prior.sample(noise, field)
    assert prior.cost(field) == pytest.approx(noise.inner(noise) / 2)
    prior.sample(noise, back, add_mean=False)
    assert_close(back, field - mean)


@on_ranks(2)
def test_cell_values_take_more_noise_and_fenicss_coefficients(whittle, PETSc):
    import dolfin as dl
    space = dl.FunctionSpace(dl.UnitSquareMesh(8, 8), "DG", 0)
    sigma = dl.Function(space)
    x = space.tabulate_dof_coordinates()[:, 0]
    sigma.vector().set_local(1 + x)
    sigma.vector().apply("")
    prior = whittle.HippylibPrior(space, sigma=sigma, range=0.5)
    variance = prior.pointwise_variance(method="Randomized", r=200)
    assert variance.get_local() == pytest.approx((1 + x)**2)
    assert prior.trace(method="Exact") == pytest.approx((prior.M * variance).sum())
    assert new_vector(dl, prior, "noise").size() == 128 + 81
    with pytest.raises(whittle.InputError, match="must be a scalar"):
        whittle.HippylibPrior(dl.VectorFunctionSpace(space.mesh(), "CG", 1))
