"""What works on any Gaussian."""
from dataclasses import dataclass
from typing import Any, Callable, Literal, Mapping, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._collective import collective, collectively, on_all_ranks, require_alike
from ._domain import Domain
from ._errors import InputError
from ._matrices import layout_of_rows, library_matrix
from ._observations import (Coefficient, Covariates, Prediction, Route, Validation,
                            coefficients_from, library_covariates, library_observations, map_to,
                            map_values_and_noise)
from ._petsc import PETSc
from ._values import Array, Indices, is_petsc, whole_number

Out = TypeVar("Out")  # A petsc4py Vec or a DOLFINx Function.
Matrix = Any  # A petsc4py Mat, a SciPy sparse matrix, or a NumPy array.

LAST_SEED = 2**64 - 1


@dataclass(frozen=True)
class Expansion:
    """The leading Karhunen-Loève pairs."""
    eigenvalues: Array  #: The variance along each mode, largest first.
    modes: Array  #: One in each row, orthonormal in the mass matrix.
    captured_variance: float  #: The eigenvalues' share of the total variance.


@dataclass(frozen=True)
class Inversion:
    """What `Gaussian.invert` gives."""
    mean: Array  #: The posterior's mean.
    variance: Array  #: It is too large if the data inform more directions than the rank.
    regularization: float  #: As given or as chosen.
    misfit: float  #: The root mean square of the residuals over their noise.
    iterations: int  #: Those that the mean took.
    rank: int  #: Of the part that was taken from the prior's variance.


@dataclass(frozen=True)
class Distance:
    """How far apart two Gaussians are, in the L2 inner product."""
    wasserstein: float  #: The Wasserstein-2 distance.
    square_root_bound: float  #: The bound on it from the covariances' square roots.
    error_bound: float  #: How far truncation can have moved either.


class Gaussian:
    """The distribution of a field's unknowns.

    A method with `out` fills that petsc4py Vec or DOLFINx Function, with its ghosts, and returns it
    in place of a whole array.
    """
    _multiplies_blocks = False  # The library's own matrices do, and not all of PETSc's.
    _is_logarithm = False

    def __init__(self, core: Any, domain: Domain) -> None:
        self._core = core
        self._domain = domain
        self._layout = domain.layout
        self._whittle_comm = domain.layout.comm

    @staticmethod
    @collective()
    def from_matrices(mean: Any, covariance: Matrix, precision: Matrix = None,
                      square_root: Matrix = None, mass: Matrix = None) -> "Gaussian":
        """From your own matrices. A mean of None is zero, and a mass of None is the identity.

        A missing precision or square root is an error only when it is needed.
        """
        given = {"covariance": covariance, "precision": precision, "square_root": square_root,
                 "mass": mass}
        layout = layout_of_rows(given)
        matrices = [None if matrix is None and name != "covariance" else
                    library_matrix(matrix, name, layout, None if name == "square_root" else layout)
                    for name, matrix in given.items()]
        own = np.zeros(len(layout.places)) if mean is None else layout.own_field(mean, "mean")
        return Gaussian(_core.Gaussian.from_matrices(own, *matrices), Domain(layout))

    @property
    def points(self) -> Array:
        """Where the unknowns lie, one in each row."""
        return np.ascontiguousarray(self._layout.whole(self._domain.points().T).T)

    @property
    def mean(self) -> Array:
        """The mean, as a whole array."""
        return self._layout.whole(self._core.mean()[0])

    @collective()
    def copy_mean(self, out: Out) -> Out:
        """Fills a Vec or a Function with the mean, and returns it."""
        self._layout.fill(out, self._core.mean()[0])
        return out

    @overload
    def variance(self) -> Array: ...

    @overload
    def variance(self, *, out: Out) -> Out: ...

    @collective()
    def variance(self, *, out: Any = None) -> Any:
        """The pointwise variance."""
        return self._layout.result(lambda: self._core.variance()[0], out)

    @collective()
    def total_variance(self) -> float:
        """The integral of the variance over the mesh."""
        return float(self._core.total_variance())

    @overload
    def sample(self, count: int | None = None, *, seed: int = 0, first: int = 0) -> Array: ...

    @overload
    def sample(self, *, seed: int = 0, first: int = 0, out: Out) -> Out: ...

    @collective()
    def sample(self, count: int | None = None, *, seed: int = 0, first: int = 0,
               out: Any = None) -> Any:
        """One field, or `count` of them in rows. `first` counts from 0 in the seed's stream."""
        stream = (whole_number(seed, "seed", most=LAST_SEED),
                  whole_number(first, "first", most=LAST_SEED))
        if count is None:
            return self._layout.result(lambda: self._core.samples(*stream, 1)[0], out)
        if out is not None:
            raise InputError("out takes one sample; drop count, and choose the sample by first")
        return self._layout.whole(self._core.samples(*stream, whole_number(count, "count")))

    @collective()
    def apply_covariance(self, vectors: ArrayLike) -> Array:
        """The covariance times a whole array, or times each of its rows."""
        return self._apply("covariance", vectors)

    @collective()
    def apply_precision(self, vectors: ArrayLike) -> Array:
        """The precision times a whole array, or times each of its rows."""
        return self._apply("precision", vectors)

    @property
    def covariance(self) -> "PETSc.Mat":
        """The covariance. Like the other matrices, it takes PETSc's vectors; see `petsc_order`."""
        return self._core.matrix("covariance")

    @property
    def precision(self) -> "PETSc.Mat":
        """The covariance's inverse."""
        return self._core.matrix("precision")

    @property
    def square_root(self) -> "PETSc.Mat":
        """A matrix S for which S S' is the covariance. It may have more columns than rows."""
        return self._core.matrix("square_root")

    @property
    def mass(self) -> "PETSc.Mat":
        """The mass matrix, which is the L2 inner product of two fields."""
        return self._core.matrix("mass")

    @property
    def petsc_order(self) -> Indices:
        """`array[petsc_order]` is this rank's part of a PETSc vector."""
        return self._layout.places.astype(np.int64)

    @collective()
    def karhunen_loeve(self, modes: int | None = None, *,
                       fraction: float | None = None) -> Expansion:
        """This many leading modes, or the fewest that hold this fraction of the variance."""
        count = None if modes is None else whole_number(modes, "modes", least=1)
        eigenvalues, vectors, captured = self._core.karhunen_loeve(count, fraction)
        return Expansion(np.asarray(eigenvalues), self._layout.whole(vectors), captured)

    @collective()
    def condition(self, points: ArrayLike | Matrix, values: ArrayLike, noise: ArrayLike = 0, *,
                  estimate_mean: bool = False, covariates: Covariates | None = None,
                  covariate_fields: Mapping[str, Any] | None = None, lognormal: bool = False,
                  within_cell: bool = True, route: Route = "automatic") -> "Posterior":
        """On values at points, or of a petsc4py or sparse matrix times the field.

        `noise` is one standard deviation, or one for each value. `covariates` has, under each name,
        a number for each value. The posterior's field includes the terms of those that are in
        `covariate_fields` too, with a number for each unknown; `predict` includes them all. With
        `lognormal`, the field is the values' logarithm, and `predict` goes back to their units.
        """
        given = dict(covariate_fields or {})
        require_alike(self._layout.comm, {"covariate_fields": list(given.items())})
        fields = {name: self._vector_from(field, f"the field of {name!r}")
                  for name, field in given.items()}
        observations = library_observations(
            map_values_and_noise(self._domain, points, values, noise),
            library_covariates(self._domain, covariates, fields), within_cell, lognormal, route)
        core, log_likelihood, coefficients, taken = _core.condition(self._core, observations,
                                                                    bool(estimate_mean))
        posterior = Posterior(core, self._domain, log_likelihood)
        posterior.coefficients, posterior.route = coefficients_from(coefficients), taken.name
        posterior._is_logarithm = bool(lognormal)
        return posterior

    @collective()
    def predict(self, points: ArrayLike | Matrix, covariates: Covariates | None = None, *,
                count: int = 0, seed: int = 0) -> Prediction:
        """At points, with the variance within a cell; or of a matrix times the field.

        A posterior needs its covariates' values there, except for those that have fields.
        """
        count = whole_number(count, "count")
        mean, variance, samples = _core.predict(
            self._core, map_to(self._domain, points), library_covariates(self._domain, covariates),
            self._is_logarithm, whole_number(seed, "seed", most=LAST_SEED), count)
        samples = samples.reshape(count, len(mean))
        return Prediction(mean, variance, np.exp(samples) if self._is_logarithm else samples)

    @collective()
    def cross_validate(self, points: ArrayLike | Matrix, values: ArrayLike, noise: ArrayLike = 0, *,
                       folds: int = 10, estimate_mean: bool = False,
                       covariates: Covariates | None = None, lognormal: bool = False,
                       within_cell: bool = True, route: Route = "automatic") -> Validation:
        """Predicts each fold of the values from the others. The arguments are `condition`'s."""
        observations = library_observations(
            map_values_and_noise(self._domain, points, values, noise),
            library_covariates(self._domain, covariates), within_cell, lognormal, route)
        return Validation(*_core.cross_validate(self._core, observations,
                                                whole_number(folds, "folds"), bool(estimate_mean)))

    @collective()
    def invert(self, forward: ArrayLike | Matrix, values: ArrayLike, noise: ArrayLike, *,
               regularization: float | Literal["gcv", "discrepancy"] = 1.0, tolerance: float = 1e-3,
               most_iterations: int = 500, least_rank: int = 100) -> Inversion:
        """As `condition`, for more observations than that can hold. Each must have noise.

        The covariance is divided by the square of `regularization`, which is a number or the rule
        that chooses it. The iteration stops when the mean's relative error is below `tolerance`,
        and it has `least_rank` vectors for the variance.
        """
        is_rule = isinstance(regularization, str)
        if is_rule and regularization not in ("gcv", "discrepancy"):
            raise InputError('regularization must be a number, "gcv" or "discrepancy", not '
                             f"{regularization!r}")
        mean, variance, *rest = _core.invert(
            self._core, *map_values_and_noise(self._domain, forward, values, noise),
            _core.Regularization.__members__[regularization if is_rule else "fixed"],
            1.0 if is_rule else regularization, tolerance,
            whole_number(most_iterations, "most_iterations"),
            whole_number(least_rank, "least_rank"))
        return Inversion(self._layout.whole(mean.entries()), self._layout.whole(variance.entries()),
                         *rest)

    @collective()
    def set_up_map_estimate(self, tao: "PETSc.TAO",
                            value_and_gradient: Callable[["PETSc.Vec", "PETSc.Vec"], float],
                            hessian_product: Callable[["PETSc.Vec", "PETSc.Vec"], object]) -> None:
        """Sets a TAO up to minimise a misfit plus the negative log-density, by Newton-CG.

        `value_and_gradient(field, gradient)` fills the gradient, and returns the misfit summed over
        the ranks. `hessian_product(direction, product)` fills the product with the misfit's Hessian
        at the latest field. An exception in either comes out of `tao.solve()` on every rank.
        """
        if not (is_petsc(tao) and callable(value_and_gradient) and callable(hessian_product)):
            raise InputError("set_up_map_estimate takes a petsc4py TAO and two functions")
        comm = self._layout.comm

        def evaluate(field: "PETSc.Vec", gradient: "PETSc.Vec") -> float:
            with collectively(comm):
                value = float(value_and_gradient(field, gradient))
            require_alike(comm, {"the misfit": value})
            return value

        def multiply(direction: "PETSc.Vec", product: "PETSc.Vec") -> float:
            with collectively(comm):
                hessian_product(direction, product)
            return 0.0

        _core.set_up_map_estimate(tao, self._core, evaluate, multiply)

    def _vector_from(self, field: Any, name: str) -> Any:
        """The library's vector from a whole array, a Vec or a Function; None from None."""
        if field is None:
            return None
        return self._core.vector_with(self._layout.own_field(field, name))

    def _core_of_alike(self, other: "Gaussian", name: str) -> Any:
        require_gaussian(other, name)
        if not on_all_ranks(self._layout.comm,
                            np.array_equal(self._layout.places, other._layout.places)):
            raise InputError(f"{name} must be on the same mesh, with the same element")
        return other._core

    def _apply(self, name: str, vectors: ArrayLike) -> Array:
        own = self._layout.own(vectors, "an array")
        rows = own.reshape(int(np.prod(own.shape[:-1])), own.shape[-1])
        products = self._core.apply(name, rows, self._multiplies_blocks)
        return self._layout.whole(products.reshape(own.shape))


class Posterior(Gaussian):
    """What `Gaussian.condition` gives."""
    _multiplies_blocks = True
    coefficients: dict[str, Coefficient]  #: The estimated "constant", and the covariates.
    route: Route  #: The route that was taken.

    def __init__(self, core: Any, domain: Domain, log_likelihood: float) -> None:
        super().__init__(core, domain)
        self.log_likelihood = log_likelihood  #: Of the values, under the prior.


def require_gaussian(value: Any, name: str) -> None:
    if not isinstance(value, Gaussian):
        raise InputError(f"{name} must be a whittle.Gaussian, not {type(value).__name__}")


@collective()
def distance(first: Gaussian, second: Gaussian, modes: int | None = None) -> Distance:
    """Between two Gaussians on one mesh, from this many Karhunen-Loève modes of each.

    By default it takes all of them up to 1,500 unknowns, and 200 beyond.
    """
    require_gaussian(first, "first")
    count = None if modes is None else whole_number(modes, "modes", least=1)
    return Distance(*_core.distance(first._core, first._core_of_alike(second, "second"), count))
