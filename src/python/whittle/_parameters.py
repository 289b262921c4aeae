"""From a prior's keywords to the library's parameters. Only what is given as text goes as text."""
import functools
import math
from typing import Any, Callable, Mapping, Sequence

import numpy as np

from . import _core
from ._collective import Communicator, broadcast, collectively, first_rank_with, require_alike
from ._domain import Domain
from ._errors import InputError
from ._values import (Array, flag, is_distributed, is_number, is_numbers, real_array, unwrapped,
                      whole_number)

_FIELDS = ("sigma", "range", "mean", "beta")
_FIELD_LISTS = ("theta", "ranges", "angles")
_REALS = ("nu", "alpha", "gamma", "exponent", "extension_range", "memory", "variance_tolerance",
          "fractional_tolerance")
_LEAST_COUNTS = {"variance_solves": 1, "expected_samples": 0}
_FLAGS = ("normalize", "view")
_MOST_COMPONENTS = 6


def _items_of(value: Any) -> list[Any]:
    if isinstance(value, np.ndarray):
        return list(value.ravel())
    return [unwrapped(item) for item in value] if isinstance(value, (list, tuple)) else [value]


def _is_text(name: str, value: Any) -> bool:
    if name not in (*_FIELDS, *_FIELD_LISTS, *_REALS, *_LEAST_COUNTS, *_FLAGS):
        return True
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufc":
        return False
    return any(isinstance(item, str) for item in _items_of(value))


def _single_value(name: str, value: Any) -> float | int | bool:
    items = _items_of(value)
    value = unwrapped(items[0]) if len(items) == 1 else value
    if name in _LEAST_COUNTS:
        return whole_number(value, name, _LEAST_COUNTS[name], 10**9)
    if name in _FLAGS:
        return flag(value, name)
    if not (is_number(value) and math.isfinite(value)):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return float(value)


def _components_of(name: str, value: Any) -> Sequence[Any]:
    if name in _FIELDS or is_number(value) or is_distributed(value) or callable(value):
        return [value]
    if isinstance(value, (list, tuple)) and not is_numbers(value):
        return value
    array = real_array(value, name)
    if array.size == 0:
        raise InputError(f"{name} needs a value")
    return list(array.ravel() if array.size <= _MOST_COMPONENTS else np.atleast_2d(array))


class _Function:
    """A user's function of a point, which the library calls on each rank for its own points."""

    def __init__(self, name: str, function: Callable[[Array], Any]) -> None:
        self._name = name
        self._function = function
        self._point: Array | None = None

    def __call__(self, point: Array) -> float:
        self._point = point
        return float(np.asarray(self._function(point)).item())

    def raise_any_failure(self, comm: Communicator) -> None:
        """The library stops at the point where it fails, and passes on only the message."""
        with collectively(comm):
            if self._point is not None:
                self(self._point)

    def require_alike(self, comm: Communicator) -> None:
        root = first_rank_with(comm, self._point is not None)
        if root is not None:
            point = broadcast(comm, self._point, root)
            with collectively(comm):
                value = self(point)
            require_alike(comm, {self._name: value})


class Parameters:
    def __init__(self, keywords: dict[str, Any]) -> None:
        # In one order on every rank, for they are read collectively.
        given = {name: unwrapped(keywords[name]) for name in sorted(keywords)
                 if keywords[name] is not None}
        text = {name: ",".join(map(str, _items_of(value))) for name, value in given.items()
                if _is_text(name, value)}
        # Text comes first, because it would displace the values that it contradicts.
        self.core = _core.Parameters(text)
        self._fields = {}
        for name, value in given.items():
            if name in text:
                continue
            if name in _FIELDS or name in _FIELD_LISTS:
                self._fields[name] = _components_of(name, value)
            else:
                setattr(self.core, name, _single_value(name, value))

    def make_prior(self, domain: Domain, make: Callable[[Any, dict[str, Any]], Any]) -> Any:
        """Collective. `make` is given the library's parameters, and the fields among them."""
        return with_fields(self._fields, domain, functools.partial(make, self.core))


def with_fields(given: Mapping[str, Sequence[Any]], domain: Domain,
                make: Callable[[dict[str, Any]], Any]) -> Any:
    """Collective. Calls the library with the components of some fields, as it takes them."""
    fields = {name: [_field(name, unwrapped(value), domain) for value in components]
              for name, components in given.items()}
    functions = [field for components in fields.values() for field in components
                 if isinstance(field, _Function)]
    try:
        result = make(fields)
    except _core.Error:
        for function in functions:
            function.raise_any_failure(domain.layout.comm)
        raise
    for function in functions:
        function.require_alike(domain.layout.comm)
    return result


def _field(name: str, value: Any, domain: Domain) -> float | Array | _Function:
    if is_number(value):
        return float(value)
    if is_distributed(value):
        return domain.parameter(value, name)
    if callable(value):
        return _Function(name, value)
    array = real_array(value, name)
    if array.ndim == 0 or array.size != array.shape[-1]:
        raise InputError(f"{name} must be a number, text, a function, or one row of values")
    return domain.parameter(array.ravel(), name)
