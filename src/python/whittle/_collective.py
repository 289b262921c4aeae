"""Keeping the ranks in step: they must give the same arguments, and they fail together."""
import functools
import hashlib
import inspect
import pickle
from contextlib import contextmanager
from typing import Any, Callable, Iterable, Iterator, Sequence, TypeVar, cast

import numpy as np

from . import _core
from ._errors import Error, InputError
from ._values import (is_dolfinx, is_fenics, is_flag, is_number, is_numbers, is_petsc, is_sparse,
                      unwrapped)

Communicator = Any
Method = TypeVar("Method", bound=Callable[..., Any])


def communicator_of(values: Iterable[Any]) -> Communicator:
    """That of the first thing that has one, or else the world."""
    for value in values:
        if is_petsc(value) and value.handle != 0:
            return _core.Communicator.of_petsc_object(value)
        if is_dolfinx(value, "FunctionSpace"):
            return _core.Communicator.of_fortran_handle(value.mesh.comm.py2f())
        if is_fenics(value, "FunctionSpace"):
            return _core.Communicator.of_fortran_handle(value.mesh().mpi_comm().py2f())
        if hasattr(value, "_whittle_comm"):
            return value._whittle_comm
    return _core.Communicator.world()


def broadcast(comm: Communicator, value: Any, root: int = 0) -> Any:
    return pickle.loads(comm.broadcast(pickle.dumps(value), root))


def first_rank_with(comm: Communicator, condition: bool) -> int | None:
    rank: int = comm.min(comm.rank if condition else comm.size)
    return rank if rank < comm.size else None


def on_all_ranks(comm: Communicator, condition: bool) -> bool:
    return first_rank_with(comm, not condition) is None


def _portable(error: Exception) -> Exception:
    try:
        return cast(Exception, pickle.loads(pickle.dumps(error)))
    except Exception:
        return Error(f"{type(error).__name__}: {error}")


@contextmanager
def collectively(comm: Communicator) -> Iterator[None]:
    """If the body raises an exception on any rank, the first such rank's is raised on all."""
    try:
        yield
    except Exception as error:
        failed = cast(int, first_rank_with(comm, True))
        first = [broadcast(comm, _portable(error), failed)]
        if failed == comm.rank:
            raise
        # A name for it would make a cycle, and the ranks would free their objects out of step.
        raise first.pop() from error
    failed_elsewhere = first_rank_with(comm, False)
    if failed_elsewhere is not None:
        raise broadcast(comm, None, failed_elsewhere)


def _digest(*arrays: Any) -> bytes:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(repr(array.shape).encode())
        digest.update(np.add(array, 0.0, dtype=float).tobytes())  # Zero then has one sign.
    return digest.digest()


def _is_rectangular(rows: Sequence[Any]) -> bool:
    try:
        return is_numbers(rows) and np.asarray(rows, dtype=float).ndim > 0
    except ValueError:
        return False


def _fingerprint(value: Any) -> Any:
    """Equal for equal values, such as 1 and 1.0. What the ranks share is known by its type."""
    value = unwrapped(value)
    if value is None or isinstance(value, str) or is_flag(value):
        return repr(value)
    if is_number(value):
        return value if value == value else "nan"
    if is_petsc(value):
        return type(value).__name__, value.handle != 0
    if is_dolfinx(value, "Function") or is_dolfinx(value, "FunctionSpace"):
        return type(value).__name__, str(value.ufl_element())
    if is_sparse(value):
        rows = value.tocsr(copy=True)
        rows.sum_duplicates()
        return value.shape, _digest(rows.indptr, rows.indices, rows.data.real, rows.data.imag)
    if isinstance(value, (list, tuple)) and not _is_rectangular(value):
        return [_fingerprint(item) for item in value]
    if isinstance(value, Sequence) or hasattr(value, "__array__"):
        array = np.asarray(value)
        if array.dtype.kind not in "biuf":
            return [_fingerprint(item) for item in array.ravel().tolist()]
        return array.dtype.kind == "b", _digest(array)
    return "function" if callable(value) else type(value).__name__


def require_alike(comm: Communicator, values: dict[str, Any]) -> None:
    if comm.size == 1:
        return
    with collectively(comm):
        own = {name: _fingerprint(value) for name, value in values.items() if value is not None}
    first = broadcast(comm, own)
    with collectively(comm):
        for name in sorted(own.keys() | first.keys()):
            if own.get(name) != first.get(name):
                raise InputError(f"{name} differs between ranks 0 and {comm.rank}; every rank "
                                 "must give the same values, and whole arrays")


def collective(*by_rank: str) -> Callable[[Method], Method]:
    """Makes a method require the same arguments on every rank, except those named here.

    Whatever is then wrong with them is wrong on every rank, and so none is left waiting.
    """
    def decorate(method: Method) -> Method:
        signature = inspect.signature(method)

        @functools.wraps(method)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            # A rank with a wrong mesh or matrix falls back on the world; the others meet it there.
            comm = communicator_of([*arguments, *keywords.values()]).world_if_congruent()
            if comm.size > 1:
                with collectively(comm):
                    bound = signature.bind(*arguments, **keywords)
                bound.apply_defaults()
                named = {**bound.kwargs, **bound.arguments, "the call": method.__qualname__}
                require_alike(comm, {name: value is not None if name in by_rank else value
                                     for name, value in named.items()})
            return method(*arguments, **keywords)

        return cast(Method, checked)

    return decorate
