"""Between whole arrays, distributed vectors, and this rank's entries."""
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from ._collective import Communicator, collectively
from ._errors import InputError
from ._values import Array, Indices, is_distributed, is_petsc, real_array


@dataclass(frozen=True)
class Layout:
    """All its methods are collective."""
    comm: Communicator
    size: int
    first: int  # The global index of this rank's first entry.
    places: Indices  # Of this rank's entries in a whole array.
    noun: str = "unknowns"

    @classmethod
    def of_vectors(cls, comm: Communicator, local_size: int, noun: str = "unknowns") -> "Layout":
        """Arrays are in the order of the global vectors."""
        first = comm.sum_before(local_size)
        return cls(comm, comm.sum(local_size), first, first + np.arange(local_size), noun)

    @classmethod
    def even(cls, comm: Communicator, size: int) -> "Layout":
        """As PETSc shares a vector by default."""
        return cls.of_vectors(comm, size // comm.size + (comm.rank < size % comm.size))

    def whole(self, own: Array) -> Array:
        array = np.zeros((*own.shape[:-1], self.size))
        array[..., self.places] = own
        self.comm.sum_in_place(array)
        return array

    def own(self, fields: Any, name: str) -> Array:
        """From a whole array of fields, a Vec or a Function."""
        if is_distributed(fields):
            with collectively(self.comm):
                return real_array(self._entries(fields, name, readonly=True), name).copy()
        array = real_array(fields, name)
        if array.shape[-1:] != (self.size,):
            raise InputError(f"{name} must have a value for each of the {self.size} {self.noun} "
                             "along its last axis")
        return array[..., self.places]

    def own_field(self, field: Any, name: str) -> Array:
        own = self.own(field, name)
        if own.ndim > 1:
            raise InputError(f"{name} must be one row of values")
        return own

    def result(self, compute: Callable[[], Any], out: Any) -> Any:
        """This rank's entries, as a whole array or in a Vec or a Function."""
        if out is None:
            return self.whole(compute())
        self.require_fits(out, "out")
        self.fill(out, compute())
        return out

    def require_fits(self, vector: Any, name: str) -> None:
        with collectively(self.comm):
            self._entries(vector, name, readonly=True)

    def fill(self, vector: Any, own: Array) -> None:
        """Its ghosts too."""
        with collectively(self.comm):
            self._entries(vector, "out", readonly=False)[:] = own
        if not is_petsc(vector):
            vector.x.scatter_forward()
            return
        with vector.localForm() as with_ghosts:
            is_ghosted = bool(with_ghosts)
        if is_ghosted:
            vector.ghostUpdate()

    def _entries(self, vector: Any, name: str, readonly: bool) -> Any:
        if not is_distributed(vector) or (is_petsc(vector) and not vector):
            raise InputError(f"{name} must be a petsc4py Vec or a DOLFINx Function")
        entries = vector.getArray(readonly) if is_petsc(vector) else self._owned(vector, name)
        if len(entries) != len(self.places):
            raise InputError(f"{name} must have the {self.size} {self.noun}, shared among the "
                             "ranks as the prior's vectors are")
        return entries

    def _owned(self, function: Any, name: str) -> Any:
        return function.x.array[:function.x.index_map.size_local * function.x.block_size]
