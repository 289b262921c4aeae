"""What kind of thing an argument is, and numbers from it."""
import numbers
import os
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[np.float64]
Indices = NDArray[np.int64]


def _is_a(value: Any, module: str, name: str) -> bool:
    """It imports nothing: an object's own package is loaded already."""
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


def is_petsc(value: Any, name: str = "Object") -> bool:
    return _is_a(value, "petsc4py.PETSc", name)


def is_dolfinx(value: Any, name: str) -> bool:
    return _is_a(value, "dolfinx.fem", name)


def is_fenics(value: Any, name: str) -> bool:
    """Of legacy FEniCS."""
    return _is_a(value, "dolfin", name)


def is_sparse(value: Any) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def is_distributed(field: Any) -> bool:
    return is_petsc(field, "Vec") or is_dolfinx(field, "Function")


def unwrapped(value: Any) -> Any:
    """Python's own number or text for NumPy's, for a DOLFINx Constant, or for a path."""
    if is_dolfinx(value, "Constant"):
        value = value.value
    if isinstance(value, (np.ndarray, np.generic)) and value.ndim == 0:
        return value.item()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def is_flag(value: Any) -> bool:
    return isinstance(value, (bool, np.bool_))


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not is_flag(value)


def is_numbers(value: Any) -> bool:
    """Whether it is a list or a tuple of numbers, or of more such."""
    return isinstance(value, (list, tuple)) and all(is_number(item) or is_numbers(item)
                                                    for item in value)


def real_array(values: Any, name: str) -> Array:
    try:
        if not np.iscomplexobj(values) and values is not None:
            return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be real numbers, and in rows of one length")


def flag(value: Any, name: str) -> bool:
    if not (is_flag(value) or (is_number(value) and value in (0, 1))):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def whole_number(value: Any, name: str, least: int = 0, most: int = 2**31 - 1) -> int:
    value = unwrapped(value)
    if not ((is_number(value) or is_flag(value)) and least <= value <= most and value % 1 == 0):
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    return int(value)
