"""A space on a DM, which may be one that Whittle makes from a file or from arrays."""
import dataclasses
import os
from typing import Any, Iterator

from . import _core
from ._domain import SpaceDomain
from ._errors import InputError
from ._layout import Layout
from ._values import Array, is_distributed, is_petsc, real_array, whole_number


class _MeshLayout(Layout):
    def _owned(self, function: Any, name: str) -> Any:
        raise InputError(f"{name} is a DOLFINx Function, so the prior must be on its space")


def _element_named(name: str | None) -> Any:
    elements = _core.Element.__members__
    if name is not None and str(name).lower() not in elements:
        raise InputError(f"element must be one of {', '.join(elements)}, not {name!r}")
    return elements.get(str(name).lower())


def _mesh_from_arrays(points: Any, cells: Any, dimension: int | None, merge: bool) -> Any:
    points, cells = real_array(points, "the points"), real_array(cells, "the cells")
    points = points.reshape(-1, 1) if points.ndim < 2 else points
    cells = cells.reshape(1, -1) if cells.ndim < 2 else cells
    dimension = dimension or min(points.shape[1], cells.shape[1] - 1)
    return _core.Mesh.from_arrays(points, cells, whole_number(dimension, "dimension"), merge)


def mesh_from(source: Any, *, labels: bool, dimension: int | None, merge_vertices: bool) -> Any:
    if isinstance(source, (str, os.PathLike)):
        return _core.Mesh.load(os.fspath(source), labels, merge_vertices)
    if isinstance(source, tuple) and len(source) == 2:
        return _mesh_from_arrays(source[0], source[1], dimension, merge_vertices)
    if not is_petsc(source, "DM"):
        raise TypeError("the mesh must be a file's name, a pair (points, cells), a DMPlex, a DMDA "
                        "or a DOLFINx FunctionSpace")
    if merge_vertices:
        raise InputError("merge_vertices is for a file or arrays; a DM is taken as it is")
    return _core.Mesh.of_petsc4py(source)


class MeshDomain(SpaceDomain):
    def __init__(self, mesh: Any, element: str | None, field: int | None,
                 in_file_order: bool) -> None:
        self.mesh = mesh
        self._field = None if field is None else whole_number(field, "field")
        self._in_file_order = in_file_order
        space = self._space_with(element)
        super().__init__(space, self._layout_of(space))

    def region(self, label: str) -> SpaceDomain:
        space = self.space.region(label)
        return SpaceDomain(space, self._layout_of(space))

    def parameter(self, field: Any, name: str) -> Array:
        if is_petsc(field, "Vec") and field:
            return real_array(field.array_r, name).copy()  # The library tells its kind by length.
        if is_distributed(field):
            return self.layout.own(field, name)
        counts = {}
        for layout in self._parameter_layouts():
            if len(field) == layout.size:
                return layout.own(field, name)
            counts[layout.size] = f"each of the {layout.size} {layout.noun}"
        raise InputError(f"{name} must have a value for {', or for '.join(counts.values())}")

    def _parameter_layouts(self) -> Iterator[Layout]:
        yield self.layout
        # A DM's vertices have no order but that of its own vectors.
        for element in ("p1", "p0") if self._in_file_order else ("p0",):
            yield self._layout_of(self._space_with(element))

    def _space_with(self, element: str | None) -> Any:
        return _core.Space.on_mesh(self.mesh, _element_named(element), self._field)

    def _layout_of(self, space: Any) -> Layout:
        noun = {"p0": "cells", "p2": "unknowns"}.get(space.element.name, "vertices")
        layout = _MeshLayout.of_vectors(space.comm, space.local_size,
                                        noun if self._field is None else "entries")
        if self._in_file_order:
            return dataclasses.replace(layout, places=space.file_order())
        return layout
