"""Nonlinear problems, inversion, statFEM and distances in Python, against NumPy."""
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse

from python_support import dense, gathered, needs_package, on_ranks, script
from support import difference, grid


class Counts:
    def __init__(self, points):
        self.counts = np.floor(4 * np.exp(np.sin(5 * points[:, 0]) * points[:, 1]))

    def value(self, field):
        return 4 * np.exp(field).sum() - self.counts @ field

    def value_and_gradient(self, field):
        self.rates = 4 * np.exp(field)
        return self.value(field), self.rates - self.counts

    def hessian_product(self, direction):
        return self.rates * direction


def covariance_of(gaussian):
    return gaussian.apply_covariance(np.eye(len(gaussian.mean)))


def on_vectors(whittle, prior, counts):
    own = prior.mass.createVecRight()
    own.array[:] = counts[prior.petsc_order]
    rates = own.duplicate()

    def value_and_gradient(field, gradient):
        rates.array[:] = 4 * np.exp(field.array_r)
        gradient.waxpy(-1, own, rates)
        return rates.sum() - own.dot(field)

    return whittle.VecMisfit(value_and_gradient,
                             lambda direction, product: product.pointwiseMult(rates, direction))


@on_ranks(1, 3)
def test_counts_give_what_dense_algebra_gives(whittle, PETSc):
    prior = whittle.Prior(grid(8), range=0.6, mean=0.3)
    misfit = Counts(prior.points)
    precision = np.linalg.inv(covariance_of(prior))
    mode = prior.mean
    for _ in range(10):
        gradient = misfit.value_and_gradient(mode)[1] + precision @ (mode - prior.mean)
        mode = mode - np.linalg.solve(precision + np.diag(misfit.rates), gradient)
    hessian = np.diag(misfit.rates)
    eigenvalues = scipy.linalg.eigvalsh(hessian, precision)[::-1]

    chains = []
    for form, largest in [(misfit, np.max), (on_vectors(whittle, prior, misfit.counts),
                                             lambda field: field.max()[1])]:
        found = whittle.check_derivatives(prior, form)
        assert (found.gradient, found.hessian) == ("right", "right")
        assert str(found).startswith("The gradient is right")
        laplace = whittle.laplace(prior, form)
        assert isinstance(laplace, whittle.Gaussian) and not laplace.cut_short
        assert difference(laplace.mean, mode) < 1e-6
        assert laplace.variance() == pytest.approx(np.linalg.inv(precision + hessian).diagonal(),
                                                   rel=0.01)
        assert laplace.eigenvalues[:20] == pytest.approx(eigenvalues[:20])
        first = laplace.eigenvectors[0]
        assert difference(hessian @ first, eigenvalues[0] * precision @ first) < 1e-6
        assert laplace.map_estimate.misfit == pytest.approx(misfit.value(mode))
        chains.append(whittle.generalised_pcn(laplace, form, seed=4, burn_in=50,
                                              quantities=largest).run(100).run(50))

    arrays, vectors = chains
    assert arrays.steps == 150 and arrays.position == 200 and 0.2 < arrays.acceptance_rate < 1
    assert arrays.quantities[0].values[-1] == arrays.field.max()
    assert arrays.misfits.values[-1] == pytest.approx(misfit.value(arrays.field))
    assert difference(vectors.quantities[0].values, arrays.quantities[0].values) < 1e-6
    out = prior.mass.createVecRight()
    for fill, whole in [(vectors.copy_mean, arrays.mean), (vectors.copy_field, arrays.field),
                        (vectors.variance, arrays.variance())]:
        assert fill(out=out).array == pytest.approx(whole[prior.petsc_order], abs=1e-6)
    estimate = whittle.map_estimate(prior, misfit, start=mode + 1e-3, out=out)
    assert estimate.field is out and out.array == pytest.approx(mode[prior.petsc_order], abs=1e-6)


@on_ranks(3)
def test_failures_are_counted_and_exceptions_reach_every_rank(whittle, PETSc):
    prior = whittle.Prior(grid(4), range=1)
    is_last = PETSc.COMM_WORLD.rank == 2

    def positive_at_first_point(field):
        if field[0] < 0 and is_last:
            raise whittle.ModelFailure("no solution")
        return 0

    chain = whittle.pcn(prior, positive_at_first_point, burn_in=0, step_size=1,
                        quantities=lambda field: field[0]).run(400)
    trace = chain.quantities[0]
    assert chain.failures == round(400 * (1 - chain.acceptance_rate))
    assert abs(trace.mean - np.sqrt(2 / np.pi)) < 4 * trace.standard_error < 0.3

    def fail(*arguments):
        if is_last:
            raise KeyError("the solver's own")
        return 0

    def with_method(name, method):
        misfit = Counts(prior.points)
        setattr(misfit, name, method)
        return misfit

    right = Counts(prior.points)
    for call in [lambda: whittle.pcn(prior, fail), lambda: whittle.pcn(prior, sum, quantities=fail),
                 lambda: whittle.laplace(prior, whittle.VecMisfit(fail, fail)),
                 lambda: whittle.laplace(prior, with_method("hessian_product",
                                                            lambda v: v + fail()))]:
        with pytest.raises(KeyError, match="the solver's own"):
            call()
    for cause, call in [
            ("shape", lambda: whittle.laplace(prior, with_method("hessian_product", np.diff))),
            ("the value and the gradient",
             lambda: whittle.laplace(prior, with_method("value_and_gradient", sum))),
            ("one number", lambda: whittle.pcn(prior, np.abs)),
            ("differs between the ranks", lambda: whittle.pcn(prior, lambda field: is_last)),
            ("needs both", lambda: whittle.laplace(prior, sum)),
            ("not a prior", lambda: whittle.generalised_pcn(prior, right)),
            ("must be a whittle.Gaussian", lambda: whittle.laplace(right, prior)),
            ("start must have", lambda: whittle.laplace(prior, right, start=[1])),
            ("seed differs", lambda: whittle.pcn(prior, right, seed=int(is_last)))]:
        with pytest.raises(whittle.InputError, match=cause):
            call()


@needs_package
def test_a_misfit_on_arrays_needs_no_petsc4py():
    script("""
        prior = whittle.Prior("interval:20", range=0.5)

        class One:
            def value_and_gradient(self, field):
                return (field[3] - 2)**2 / 2, (field[3] - 2) * (np.arange(21) == 3)

            def hessian_product(self, direction):
                return direction * (np.arange(21) == 3)

        laplace = whittle.laplace(prior, One())
        assert (laplace.mean[3], laplace.variance()[3]) == pytest.approx((1, 0.5))
        assert laplace.information_gain == pytest.approx((np.log(2) - 0.5 + 1) / 2)
        assert whittle.generalised_pcn(laplace, One(), burn_in=9).run(20).acceptance_rate == 1
        """, first="import sys; sys.modules['petsc4py'] = None")


@on_ranks(1, 3)
def test_a_laplace_approximation_hands_on_the_error_of_an_estimated_variance(whittle, PETSc):
    prior = whittle.Prior("square:20", range=1, normalize=False, variance="stochastic",
                          variance_tolerance=0.03)

    class Weak:
        def value_and_gradient(self, field):
            return field.mean()**2 / 2, np.full(len(field), field.mean() / len(field))

        def hessian_product(self, direction):
            return self.value_and_gradient(direction)[1]

    points = prior.points[::37]
    posterior = whittle.laplace(prior, Weak()).condition(points, points[:, 0], 0.01)
    ratios = np.sqrt(posterior.variance() / covariance_of(posterior).diagonal())
    assert 0.8 < ratios.min() and ratios.max() < 1.2


@on_ranks(1, 3)
def test_inversion_statfem_and_distances(whittle, PETSc):
    n = 20
    x = np.random.default_rng(0).permutation(n + 1) / n
    order = np.argsort(x)
    forcing = whittle.Prior((x, np.column_stack([order[:-1], order[1:]])), range=0.5, mean=2)
    covariance = covariance_of(forcing)

    forward = scipy.sparse.random(9, n + 1, 0.3, random_state=1)
    values, matrix = np.arange(9.0), forward.toarray()
    gain = np.linalg.solve(matrix @ covariance @ matrix.T + 0.04 * np.eye(9), matrix @ covariance).T
    found = forcing.invert(forward, values, 0.1, regularization=2, tolerance=1e-9)
    assert difference(found.mean, 2 + gain @ (values - matrix @ forcing.mean)) < 1e-7
    left = covariance - gain @ matrix @ covariance
    assert difference(found.variance, left.diagonal() / 4) < 1e-6
    matched = forcing.invert(x, np.sin(6 * x), 0.1, regularization="discrepancy")
    assert matched.misfit == pytest.approx(1, abs=0.05)

    # -4 u'' = f, with u = x at both ends. Linear elements are exact at the vertices.
    problem = whittle.EllipticProblem(forcing, np.full(n, 4.0), boundary_values=lambda at: at[0])
    solution = problem.solution(forcing)
    assert difference(solution.mean, x + x * (1 - x) / 4) < 1e-9
    places = forcing.mass.createVecRight()
    places.array[:] = forcing.petsc_order
    to_points = np.argsort(gathered(places))
    mass = dense(forcing.mass)[np.ix_(to_points, to_points)]
    response = np.minimum.outer(x, x) * (1 - np.maximum.outer(x, x)) / 4 @ mass
    assert difference(covariance_of(solution), response @ covariance @ response.T) < 1e-7
    for tests in (None, np.eye(n + 1)[order[1:-1]]):
        informed = problem.informed(problem.finite_element_prior(), forcing, tests)
        assert difference(informed.variance(), solution.variance()) < 1e-6

    # Twice the deviation about another mean.
    other = whittle.Prior((x, np.column_stack([order[:-1], order[1:]])), range=0.5, sigma=2)
    assert forcing.total_variance() == pytest.approx(np.trace(covariance @ mass))
    assert whittle.distance(forcing, other).wasserstein == pytest.approx(
        np.sqrt(4 + forcing.total_variance()))
    with pytest.raises(whittle.InputError, match="the same mesh"):
        whittle.distance(forcing, whittle.Prior("interval:20", range=0.5))
    with pytest.raises(whittle.InputError, match="linear elements"):
        whittle.EllipticProblem(whittle.Prior("interval:20", range=0.5, element="p2"))
