"""Users' matrices: petsc4py's as they are shared, or whole ones of SciPy's or NumPy's.

Every function is collective.
"""
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._collective import collectively, communicator_of, on_all_ranks, require_alike
from ._errors import InputError
from ._layout import Layout
from ._values import Array, is_petsc, is_sparse, real_array


def is_matrix(value: Any) -> bool:
    return is_petsc(value, "Mat") or is_sparse(value)


def _whole(matrix: Any, name: str) -> Any:
    matrix = matrix if is_sparse(matrix) else real_array(matrix, name)
    if matrix.ndim != 2 or matrix.dtype.kind == "c":
        raise InputError(f"{name} must be a real matrix, of petsc4py, SciPy or NumPy")
    return matrix


def layout_of_rows(matrices: dict[str, Any]) -> Layout:
    """As the first of petsc4py's shares its rows, or else evenly."""
    comm = communicator_of(matrices.values())
    for matrix in matrices.values():
        if is_petsc(matrix, "Mat") and matrix:
            return Layout.of_vectors(comm, matrix.getLocalSize()[0])
    name, matrix = next(iter(matrices.items()))
    return Layout.even(comm, _whole(matrix, name).shape[0])


def library_matrix(matrix: Any, name: str, rows: Layout | None, columns: Layout | None) -> Any:
    """A side without a layout may have any length. The rows are in the global vectors' order."""
    if is_petsc(matrix, "Mat"):
        core = _core.Matrix.of_petsc4py(matrix)
        for layout, local_size in zip((rows, columns), matrix.getLocalSize()):
            if layout and not on_all_ranks(layout.comm, local_size == len(layout.places)):
                raise InputError(f"{name} must act on {layout.size} {layout.noun}, shared among "
                                 "the ranks as the other vectors are")
        return core
    matrix = _whole(matrix, name)
    comm = next(layout.comm for layout in (rows, columns) if layout)
    rows = rows or Layout.even(comm, matrix.shape[0])
    columns = columns or Layout.even(comm, matrix.shape[1])
    if matrix.shape != (rows.size, columns.size):
        raise InputError(f"{name} must be {rows.size} by {columns.size}, not "
                         f"{matrix.shape[0]} by {matrix.shape[1]}")
    if is_sparse(matrix):
        own = matrix.tocsc()[:, columns.places].tocoo()
        in_row, in_column, values = own.row, own.col, own.data
    else:
        own = matrix[:, columns.places]
        in_row, in_column = np.nonzero(own)
        values = own[in_row, in_column]
    return _core.Matrix.from_entries(comm, len(rows.places), len(columns.places), in_row,
                                     in_column.astype(np.int64) + columns.first, values)


def _own_rows(array: Any, name: str, layout: Layout) -> NDArray[Any]:
    """From an array with a row for each unknown, or for each of this rank's."""
    with collectively(layout.comm):
        rows: NDArray[Any] = np.atleast_1d(array)
        real_array(rows, name)
    if on_all_ranks(layout.comm, len(rows) == len(layout.places)):
        return rows
    require_alike(layout.comm, {name: rows})
    if len(rows) != layout.size:
        raise InputError(f"{name} must have a row for each of the {layout.size} unknowns, or for "
                         "each of those that the rank owns")
    return rows.take(layout.places, axis=0)


def points_of_rows(points: Any, layout: Layout) -> Array:
    own = _own_rows(points, "points", layout).astype(float)
    return own[:, None] if own.ndim == 1 else own


def keys_of_rows(keys: Any, layout: Layout) -> NDArray[Any]:
    own = _own_rows(keys, "keys", layout)
    if not on_all_ranks(layout.comm, own.size == 0 or own.dtype.kind in "iu"):
        raise InputError("keys must be whole numbers")
    return own


def fixed_rows(fixed: Any, layout: Layout) -> NDArray[np.bool_]:
    """From flags, or from global indices: all of them on every rank, or on each its own."""
    with collectively(layout.comm):
        given = np.ravel(fixed.getIndices() if is_petsc(fixed, "IS") else fixed)
        is_flags = given.dtype.kind == "b"
        if not is_flags and given.size > 0 and (
                given.dtype.kind not in "iu" or given.min() < 0 or given.max() >= layout.size):
            raise InputError(f"fixed must be booleans, or indices from 0 to {layout.size - 1}")
        if not is_flags and given.size > 2 and given.max() < 2:
            raise InputError("fixed has only 0s and 1s; flags must have the type bool")
    if not on_all_ranks(layout.comm, not is_flags):
        return _own_rows(given.astype(bool), "fixed", layout)
    if not on_all_ranks(layout.comm, bool(np.isin(given, layout.places).all())):
        require_alike(layout.comm, {"fixed": np.unique(given)})
    return np.isin(layout.places, given)
