"""A prior with the attributes and methods that hIPPYlib asks of one, on legacy FEniCS's vectors."""
from typing import Any

import numpy as np

from ._errors import InputError
from ._prior import Prior
from ._values import Array, is_fenics

Vector = Any  # A dolfin Vector.


def _store(values: Array, vector: Vector) -> None:
    vector.set_local(values)
    vector.apply("")


def _product(prior: Prior, name: str, values: Array) -> Array:
    """Of one of the prior's matrices with this rank's entries."""
    return np.asarray(prior._core.apply(name, values[np.newaxis], False)[0])


class _Operator:
    def __init__(self, prior: Prior, mass: Any) -> None:
        self._prior = prior
        self._mass = mass

    def init_vector(self, x: Vector, dim: int) -> None:
        self._mass.init_vector(x, dim)

    def mpi_comm(self) -> Any:
        return self._mass.mpi_comm()


class _Precision(_Operator):
    def mult(self, x: Vector, y: Vector) -> None:
        _store(_product(self._prior, "precision", x.get_local()), y)


class _PrecisionSolver(_Operator):
    def solve(self, x: Vector, b: Vector) -> int:
        """hIPPYlib expects a number of iterations, and this takes one product."""
        _store(_product(self._prior, "covariance", b.get_local()), x)
        return 1


def _parameter(value: Any, space: Any) -> Any:
    """A FEniCS Constant as numbers, and a Function, Expression or Vector as a petsc4py Vec."""
    import dolfin
    if isinstance(value, (list, tuple)):
        return [_parameter(item, space) for item in value]
    if isinstance(value, dolfin.Constant):
        return value.values().tolist() if value.ufl_shape else float(value)
    if isinstance(value, (dolfin.Function, dolfin.function.expression.BaseExpression)):
        if value.ufl_shape:
            raise InputError("a Function or an Expression must be scalar; list its components")
        value = dolfin.interpolate(value, space).vector()
    if isinstance(value, dolfin.GenericVector):
        return dolfin.as_backend_type(value).vec()
    return value


class HippylibPrior:
    """Takes the place of hIPPYlib's BiLaplacianPrior, on a FunctionSpace of legacy FEniCS.

    The keywords are those of `Prior`, and may also be FEniCS's Constants, Expressions, Functions or
    Vectors.
    """

    def __init__(self, Vh: Any, **parameters: Any) -> None:
        if not is_fenics(Vh, "FunctionSpace"):
            raise InputError("HippylibPrior takes a FunctionSpace of legacy FEniCS (dolfin)")
        import dolfin
        self.Vh = Vh  #: The function space.
        #: The `Prior` behind the other attributes.
        self.prior = Prior(Vh, **{name: _parameter(value, Vh)
                                  for name, value in parameters.items()})
        #: FEniCS's own mass matrix.
        self.M = dolfin.assemble(dolfin.TrialFunction(Vh) * dolfin.TestFunction(Vh) * dolfin.dx)
        self.Msolver = dolfin.PETScKrylovSolver("cg", "jacobi")  #: It solves with `M`.
        self.Msolver.set_operator(self.M)
        self.Msolver.parameters["relative_tolerance"] = 1e-12
        self.Msolver.parameters["absolute_tolerance"] = 0.0
        self.R = _Precision(self.prior, self.M)  #: It multiplies by the precision.
        self.Rsolver = _PrecisionSolver(self.prior, self.M)  #: It multiplies by the covariance.
        self.mean: Vector = self._vector_of(self.prior._core.mean()[0])  #: The prior's mean.

    def init_vector(self, x: Vector, dim: int | str) -> None:
        """Sizes an empty vector for a field, or with "noise" for what `sample` takes."""
        if dim != "noise":
            self.M.init_vector(x, dim)
            return
        count = self.prior._core.local_noise_size()
        first = self.prior._layout.comm.sum_before(count)
        x.init((first, first + count))

    def sample(self, noise: Vector, s: Vector, add_mean: bool = True) -> None:
        """Fills `s` with the sample that belongs to this standard normal noise."""
        values = _product(self.prior, "square_root", noise.get_local())
        _store(values + self.mean.get_local() if add_mean else values, s)

    def cost(self, m: Vector) -> float:
        """Half of (m - mean)' R (m - mean)."""
        deviation = m.get_local() - self.mean.get_local()
        total = np.array([deviation @ _product(self.prior, "precision", deviation) / 2])
        self.prior._layout.comm.sum_in_place(total)
        return float(total[0])

    def grad(self, m: Vector, out: Vector) -> None:
        """Fills `out` with R (m - mean)."""
        _store(_product(self.prior, "precision", m.get_local() - self.mean.get_local()), out)

    def pointwise_variance(self, *method: Any, **settings: Any) -> Vector:
        """By Whittle's own method, whichever is asked for."""
        return self._vector_of(self.prior._core.variance()[0])

    def trace(self, *method: Any, **settings: Any) -> float:
        """The integral of the variance, by Whittle's own method, whichever is asked for."""
        return self.prior.total_variance()

    def getHessianPreconditioner(self) -> Any:
        """What hIPPYlib's Newton-CG preconditions with."""
        return self.Rsolver

    def _vector_of(self, values: Array) -> Vector:
        import dolfin
        vector = dolfin.Vector(self.M.mpi_comm())
        self.init_vector(vector, 0)
        _store(values, vector)
        return vector
