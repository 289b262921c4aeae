"""What works on any Gaussian."""
from dataclasses import dataclass
from typing import Any, Callable, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._collective import collective, collectively, require_alike
from ._domain import Domain
from ._errors import InputError
from ._matrices import is_matrix, layout_of_rows, library_matrix
from ._petsc import PETSc
from ._values import Array, Indices, is_petsc, real_array, whole_number

Out = TypeVar("Out")  # A petsc4py Vec or a DOLFINx Function.
Matrix = Any  # A petsc4py Mat, a SciPy sparse matrix, or a NumPy array.

_LAST_SEED = 2**64 - 1


@dataclass(frozen=True)
class Expansion:
    """Karhunen-Loève modes, one in each row, orthonormal in the mass matrix."""
    eigenvalues: Array
    modes: Array
    captured_variance: float


class Gaussian:
    """The distribution of a field's unknowns.

    A method with `out` fills that petsc4py Vec or DOLFINx Function, with its ghosts, and returns it
    in place of a whole array.
    """
    _multiplies_blocks = False  # The library's own matrices do, and not all of PETSc's.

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
        return self._layout.whole(self._core.mean()[0])

    @collective()
    def copy_mean(self, out: Out) -> Out:
        self._layout.fill(out, self._core.mean()[0])
        return out

    @overload
    def variance(self) -> Array: ...

    @overload
    def variance(self, *, out: Out) -> Out: ...

    @collective()
    def variance(self, *, out: Any = None) -> Any:
        return self._result(lambda: self._core.variance()[0], out)

    @overload
    def sample(self, count: int | None = None, *, seed: int = 0, first: int = 0) -> Array: ...

    @overload
    def sample(self, *, seed: int = 0, first: int = 0, out: Out) -> Out: ...

    @collective()
    def sample(self, count: int | None = None, *, seed: int = 0, first: int = 0,
               out: Any = None) -> Any:
        """One field, or `count` of them in rows. `first` counts from 0 in the seed's stream."""
        stream = (whole_number(seed, "seed", most=_LAST_SEED),
                  whole_number(first, "first", most=_LAST_SEED))
        if count is None:
            return self._result(lambda: self._core.samples(*stream, 1)[0], out)
        if out is not None:
            raise InputError("out takes one sample; drop count, and choose the sample by first")
        return self._layout.whole(self._core.samples(*stream, whole_number(count, "count")))

    @collective()
    def apply_covariance(self, vectors: ArrayLike) -> Array:
        return self._apply("covariance", vectors)

    @collective()
    def apply_precision(self, vectors: ArrayLike) -> Array:
        return self._apply("precision", vectors)

    @property
    def covariance(self) -> "PETSc.Mat":
        """Like the other matrices, it takes PETSc's vectors, whose order is `petsc_order`."""
        return self._core.matrix("covariance")

    @property
    def precision(self) -> "PETSc.Mat":
        return self._core.matrix("precision")

    @property
    def square_root(self) -> "PETSc.Mat":
        return self._core.matrix("square_root")

    @property
    def mass(self) -> "PETSc.Mat":
        return self._core.matrix("mass")

    @property
    def petsc_order(self) -> Indices:
        """`array[petsc_order]` is this rank's part of a PETSc vector."""
        return self._layout.places.astype(np.int64)

    @collective()
    def karhunen_loeve(self, modes: int | None = None, *,
                       fraction: float | None = None) -> Expansion:
        count = None if modes is None else whole_number(modes, "modes", least=1)
        eigenvalues, vectors, captured = self._core.karhunen_loeve(count, fraction)
        return Expansion(np.asarray(eigenvalues), self._layout.whole(vectors), captured)

    @collective()
    def condition(self, points: ArrayLike | Matrix, values: ArrayLike, noise: ArrayLike = 0, *,
                  estimate_mean: bool = False) -> "Posterior":
        """On values at points, or of a petsc4py or sparse matrix times the field.

        `noise` is one standard deviation, or one for each value.
        """
        values, noise = real_array(values, "values").ravel(), real_array(noise, "noise").ravel()
        require_alike(self._layout.comm, {"values": values, "noise": noise})  # They may be Vecs.
        if is_matrix(points):
            observation = library_matrix(points, "the observation matrix", None, self._layout)
        else:
            coordinates = real_array(points, "points")
            if len(values) == 0 or coordinates.size % len(values) != 0:
                raise InputError("there must be some values, and a point for each")
            observation = self._domain.point_values(coordinates.reshape(len(values), -1))
        core, log_likelihood = self._core.condition(observation, values, noise, bool(estimate_mean))
        return Posterior(core, self._domain, log_likelihood)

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

    def _result(self, compute: Callable[[], Any], out: Any) -> Any:
        if out is None:
            return self._layout.whole(compute())
        self._layout.require_fits(out, "out")
        self._layout.fill(out, compute())
        return out

    def _apply(self, name: str, vectors: ArrayLike) -> Array:
        own = self._layout.own(vectors, "an array")
        rows = own.reshape(int(np.prod(own.shape[:-1])), own.shape[-1])
        products = self._core.apply(name, rows, self._multiplies_blocks)
        return self._layout.whole(products.reshape(own.shape))


class Posterior(Gaussian):
    _multiplies_blocks = True

    def __init__(self, core: Any, domain: Domain, log_likelihood: float) -> None:
        super().__init__(core, domain)
        self.log_likelihood = log_likelihood
