"""Priors and other Gaussians from users' matrices, against dense algebra."""
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse

from python_support import dense, gathered, on_ranks, script
from support import difference

NODES = np.linspace(0, 1, 31) ** 1.5


def bar():
    """K and M of linear elements on a graded interval."""
    lengths = np.diff(NODES)
    at_nodes = np.append(lengths, 0) + np.append(0, lengths)
    mass = scipy.sparse.diags([lengths / 6, at_nodes / 3, lengths / 6], [-1, 0, 1])
    slopes = scipy.sparse.diags([-1.0, 1.0], [0, 1], shape=(30, 31))
    return (slopes.T @ scipy.sparse.diags(1 / lengths) @ slopes + 40 * mass).tocsr(), mass


def covariance_of(stiffness, mass, exponent):
    eigenvalues, modes = scipy.linalg.eigh(stiffness, mass)
    return modes / eigenvalues**exponent @ modes.T


def shared_unevenly(matrix, PETSc):
    """With no rows on the second of three ranks."""
    world = PETSc.COMM_WORLD
    own = [slice(0, 9), slice(9, 9), slice(9, 31)][world.rank] if world.size > 1 else slice(0, 31)
    rows = matrix.tocsr()[own]
    sizes = (rows.shape[0], 31)
    return PETSc.Mat().createAIJ((sizes, sizes), csr=(
        rows.indptr.astype(PETSc.IntType), rows.indices.astype(PETSc.IntType), rows.data))


@on_ranks(1, 3)
def test_a_prior_from_two_matrices(whittle, PETSc):
    stiffness, mass = bar()
    samples = []
    for given in [(stiffness, mass), (stiffness.toarray(), mass.toarray()),
                  (shared_unevenly(stiffness, PETSc), shared_unevenly(mass, PETSc))]:
        for keywords, exponent in [({}, 2), (dict(exponent=1), 1),
                                   (dict(dimension=1, nu=1.2), 1.7)]:
            prior = whittle.Prior.from_matrices(*given, **keywords)
            expected = covariance_of(stiffness.toarray(), mass.toarray(), exponent)
            assert difference(prior.apply_covariance(np.eye(31)), expected) < 1e-7
            assert difference(prior.apply_precision(expected), np.eye(31)) < 1e-5
            assert difference(prior.variance(), expected.diagonal()) < 1e-7
        root = dense(prior.square_root)
        assert difference(root @ root.T, expected) < 1e-7
        assert difference(prior.karhunen_loeve(3).eigenvalues, scipy.linalg.eigvalsh(
            stiffness.toarray(), mass.toarray())[:3] ** -exponent) < 1e-7
        samples.append(prior.sample(2, seed=5))
        assert difference(samples[-1], samples[0]) < 1e-7

    own = prior.petsc_order
    free = np.ix_(range(1, 30), range(1, 30))
    held = np.pad(covariance_of(stiffness.toarray()[free], mass.toarray()[free], 2), 1)
    ends = np.isin(range(31), [0, 30])
    for fixed in [[0, 30], ends, ends[own], own[ends[own]]]:
        prior = whittle.Prior.from_matrices(*given, fixed=fixed)
        assert difference(prior.apply_covariance(np.eye(31)), held) < 1e-9
    for points in [NODES, NODES[own, None]]:
        prior = whittle.Prior.from_matrices(*given, points=points, mean=NODES,
                                            sigma=lambda point: 1 + point[0])
        assert difference(prior.variance(), (1 + NODES) ** 2) < 1e-9
        assert difference(prior.mean, prior.points[:, 0]) == 0
    backwards = whittle.Prior.from_matrices(stiffness[::-1, ::-1], mass.tocsr()[::-1, ::-1],
                                            keys=np.arange(31)[::-1], exponent=1.7)
    assert difference(backwards.sample(2, seed=5)[:, ::-1], samples[0]) < 1e-7

    skewed = stiffness + scipy.sparse.eye(31, k=1)
    for call, cause in [(lambda: whittle.Prior.from_matrices(skewed, mass), "not symmetric"),
                        (lambda: whittle.Prior.from_matrices(stiffness - 80 * mass, mass),
                         "not positive definite"),
                        (lambda: whittle.Prior.from_matrices(stiffness, np.eye(3)), "31 by 31"),
                        (lambda: whittle.Prior.from_matrices(*given, range=1), "needs a mesh"),
                        (lambda: whittle.Prior.from_matrices(*given, fixed=1 * ends), "bool"),
                        (lambda: whittle.Prior.from_matrices(*given, fixed=[31]), "0 to 30"),
                        (lambda: whittle.Prior.from_matrices(*given, keys=NODES), "whole numbers"),
                        (lambda: prior.condition([0.5], [1]), "needs a mesh"),
                        (lambda: prior.save("prior.whittle"), "needs a mesh"),
                        (lambda: backwards.points, "no points")]:
        with pytest.raises(whittle.InputError, match=cause):
            call()


def test_scipys_matrices_need_no_petsc4py():
    script("""
        from test_python_matrices import bar
        variance = whittle.Prior.from_matrices(*bar(), sigma=3).variance()
        assert variance == pytest.approx(np.full(31, 9))
        """, ranks=2, first="import sys; sys.modules['petsc4py'] = None")


@on_ranks(1, 3)
def test_any_gaussian_is_conditioned_and_estimated(whittle, PETSc):
    random = np.random.default_rng(1)
    root, mean = random.standard_normal((31, 50)), random.standard_normal(31)
    own = whittle.Gaussian.from_matrices(mean, root @ root.T, np.linalg.inv(root @ root.T), root)
    assert difference(own.variance(), (root**2).sum(axis=1)) < 1e-12
    assert difference(np.cov(own.sample(2000).T), root @ root.T) < 0.15
    with pytest.raises(whittle.Error, match="without a square root"):
        whittle.Gaussian.from_matrices(None, np.eye(4)).sample()

    cells = np.column_stack([np.arange(30), np.arange(1, 31)])
    on_mesh = whittle.Prior((NODES[::-1], cells), range=0.4, mean=mean)
    observation = scipy.sparse.random(4, 31, density=0.3, random_state=2)
    values, noise = random.standard_normal(4), 0.3
    for gaussian in [own, on_mesh, on_mesh.condition([0.3], [1], 0.5),
                     whittle.Prior.from_matrices(*bar(), sigma=2, mean=mean)]:
        covariance, forward = gaussian.apply_covariance(np.eye(31)), observation.toarray()
        gain = np.linalg.solve(forward @ covariance @ forward.T + noise**2 * np.eye(4),
                               forward @ covariance).T
        expected = gaussian.mean + gain @ (values - forward @ gaussian.mean)
        posterior = gaussian.condition(observation, values, noise)
        assert difference(posterior.mean, expected) < 1e-8
        assert difference(posterior.variance(),
                          (covariance - gain @ forward @ covariance).diagonal()) < 1e-8

        # Now in the order of the vectors.
        field = gaussian.copy_mean(gaussian.covariance.createVecRight())
        order = field.duplicate()
        order.array[:] = gaussian.petsc_order
        forward = forward[:, gathered(order).astype(int)] / noise
        own_rows = forward.T[slice(*field.owner_range)]

        def value_and_gradient(at, gradient):
            residual = forward @ gathered(at) - values / noise
            gradient.array[:] = own_rows @ residual
            return residual @ residual / 2

        def hessian_product(direction, product):
            product.array[:] = own_rows @ (forward @ gathered(direction))

        tao = PETSc.TAO().create()
        gaussian.set_up_map_estimate(tao, value_and_gradient, hessian_product)
        tao.solve(field)
        assert tao.getConvergedReason() > 0
        assert difference(gathered(field), expected[gathered(order).astype(int)]) < 1e-6


@on_ranks(1, 3)
def test_an_exception_in_a_misfit_reaches_the_caller(whittle, PETSc):
    prior = whittle.Prior("interval:9", range=0.5)
    world = PETSc.COMM_WORLD

    def linear(field, gradient):
        gradient.set(1)
        return field.sum()

    def failing(field, result):
        if world.rank == world.size - 1:
            raise KeyError("the solver's own")
        return 0

    for functions in [(failing, linear), (linear, failing)]:
        tao = PETSc.TAO().create()
        prior.set_up_map_estimate(tao, *functions)
        # Later releases of petsc4py wrap the exceptions of all callbacks in their own.
        with pytest.raises((KeyError, PETSc.Error)) as caught:
            tao.solve(prior.copy_mean(prior.mass.createVecRight()))
        assert "the solver's own" in str(caught.value.__cause__ or caught.value)
    with pytest.raises(PETSc.Error):  # PETSc's own errors are as they were.
        prior.mass.mult(PETSc.Vec().createSeq(1), PETSc.Vec().createSeq(1))
