"""petsc4py's PETSc module, or None. It is refused unless it is the PETSc that Whittle uses.

Two PETScs in one process would misread each other's objects, so this runs before Whittle starts.
"""
import ctypes
import json
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

__all__ = ["PETSc"]


def _address(library: str, function: str) -> int | None:
    """Where a shared library finds a function."""
    return ctypes.cast(ctypes.CDLL(library)[function], ctypes.c_void_p).value


def _shares_libraries(petsc: Any) -> bool:
    core = find_spec(f"{__package__}._core")
    assert core is not None and core.origin is not None
    return all(_address(petsc.__file__, function) == _address(core.origin, function)
               for function in ("PetscInitialize", "MPI_Init"))


def _require_same_petsc(petsc: Any) -> None:
    built = json.loads(Path(__file__).with_name("petsc.json").read_text())
    ours = f"PETSc {built['version']} with float64 scalars and int{built['index_bits']} indices"
    major, minor = petsc.Sys.getVersion()[:2]
    theirs = (f"PETSc {major}.{minor} with {np.dtype(petsc.ScalarType)} scalars and "
              f"{np.dtype(petsc.IntType)} indices")
    if ours == theirs and _shares_libraries(petsc):
        return
    raise ImportError(
        f"petsc4py comes from another PETSc than Whittle's. {petsc.__file__} uses {theirs}. "
        f"Whittle was built on {ours}, in {built['prefix']}. "
        "Install that PETSc's petsc4py, or build Whittle again in this environment.")


try:  # If it is there, it must be the one to start and stop PETSc.
    from petsc4py import PETSc
except ImportError:
    PETSc = None
else:
    _require_same_petsc(PETSc)
