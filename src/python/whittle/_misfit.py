"""A user's misfit, on whole arrays or on petsc4py's vectors, as the library takes it."""
import math
from dataclasses import dataclass
from typing import Any, Callable, Protocol

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._collective import collectively
from ._errors import InputError, ModelFailure
from ._layout import Layout
from ._petsc import PETSc
from ._values import Array, real_array


class Misfit(Protocol):
    """The negative log-likelihood of a field, on whole arrays in the order of the prior's points.

    Any object with these methods is one. It may also have `value(field)`, which chains then use.
    Where the model has no solution, raise ModelFailure or give a value that is not finite.
    """

    def value_and_gradient(self, field: Array) -> tuple[float, ArrayLike]:
        """The gradient holds the partial derivatives by the field's entries."""

    def hessian_product(self, direction: Array) -> ArrayLike:
        """Of the Hessian or its Gauss-Newton part, at the latest `value_and_gradient`."""


@dataclass(frozen=True)
class VecMisfit:
    """A misfit on petsc4py Vecs, for which nothing is gathered.

    The vectors have no ghosts, and are reused, so copy any that you keep.
    """
    #: Given (field, gradient), it fills the gradient and returns the value, summed over the ranks.
    value_and_gradient: Callable[["PETSc.Vec", "PETSc.Vec"], float] | None = None
    #: Given (direction, product), it fills the product.
    hessian_product: Callable[["PETSc.Vec", "PETSc.Vec"], object] | None = None
    #: Given the field, it returns the value. A chain needs only this.
    value: Callable[["PETSc.Vec"], float] | None = None


def _number(value: Any) -> float:
    array = real_array(value, "the misfit's value")
    if array.size != 1:
        raise InputError("the misfit's value must be one number")
    return float(array.item())


class Callbacks:
    """The library gives these its own vectors. An exception on one rank is raised on all."""

    def __init__(self, misfit: Any, layout: Layout) -> None:
        self._layout = layout
        self._on_vectors = isinstance(misfit, VecMisfit)
        self._functions = {name: getattr(misfit, name, None)
                           for name in ("value_and_gradient", "hessian_product", "value")}
        if not any(map(callable, self._functions.values())) and callable(misfit):
            self._functions["value"] = misfit

    def core(self) -> Any:
        return _core.Misfit(*(getattr(self, f"_{name}") if callable(function) else None
                              for name, function in self._functions.items()))

    def quantities(self, function: Callable[[Any], ArrayLike]) -> Callable[[Any], Array]:
        def measure(field: Any) -> Array:
            argument = self._argument(field)
            with collectively(self._layout.comm):
                return real_array(function(argument), "the quantities").ravel()

        return measure

    def _argument(self, vector: Any) -> Any:
        return vector.to_petsc4py() if self._on_vectors else self._layout.whole(vector.entries())

    def _call(self, name: str, *arguments: Any) -> Any:
        function = self._functions[name]
        assert function is not None
        return function(*arguments)

    def _store(self, values: Any, name: str, vector: Any) -> None:
        array = real_array(values, name)
        if array.shape != (self._layout.size,):
            raise InputError(f"{name} must have the shape ({self._layout.size},), "
                             f"not {array.shape}")
        vector.assign(array[self._layout.places])

    def _evaluate(self, evaluate: Callable[[], Any]) -> float:
        with collectively(self._layout.comm):
            try:
                return _number(evaluate())
            except ModelFailure:
                return math.nan

    def _value(self, field: Any) -> float:
        argument = self._argument(field)
        return self._evaluate(lambda: self._call("value", argument))

    def _value_and_gradient(self, field: Any, gradient: Any) -> float:
        argument = self._argument(field)

        def evaluate() -> Any:
            if self._on_vectors:
                return self._call("value_and_gradient", argument, gradient.to_petsc4py())
            pair = self._call("value_and_gradient", argument)
            if not isinstance(pair, (tuple, list)) or len(pair) != 2:
                raise InputError("value_and_gradient must return the value and the gradient")
            if np.isfinite(_number(pair[0])):
                self._store(pair[1], "the gradient", gradient)
            return pair[0]

        return self._evaluate(evaluate)

    def _hessian_product(self, direction: Any, product: Any) -> None:
        argument = self._argument(direction)
        with collectively(self._layout.comm):
            if self._on_vectors:
                self._call("hessian_product", argument, product.to_petsc4py())
            else:
                self._store(self._call("hessian_product", argument), "the Hessian product", product)
