"""A DOLFINx FunctionSpace as the library's DofMap. Each rank gives only the cells that it owns."""
import dataclasses
from typing import Any, Sequence

import basix
import numpy as np
from dolfinx import fem

from . import _core
from ._collective import collectively, communicator_of, on_all_ranks
from ._domain import SpaceDomain
from ._errors import InputError
from ._layout import Layout
from ._values import Array, Indices, is_dolfinx, is_petsc, real_array

# The library's corners on the reference cells, and its edges between them.
_SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
_SIMPLEX = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
_CORNERS = {"interval": _SIMPLEX[:2], "triangle": _SIMPLEX[:3], "tetrahedron": _SIMPLEX,
            "quadrilateral": _SQUARE, "hexahedron": _SQUARE + [(x, y, 1) for x, y, _ in _SQUARE]}
_EDGES = [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3)]


def _first_of(geometry: Any, name: str) -> Any:
    """DOLFINx 0.11 has one for each type of cell, and earlier releases have just one."""
    several = getattr(geometry, name + "s", None)
    return several[0] if isinstance(several, list) else getattr(geometry, name)


def _require_readable(mesh: Any) -> None:
    kinds = [kind.name for kind in mesh.topology.entity_types[-1]]
    if len(kinds) > 1 or kinds[0] not in _CORNERS:
        raise InputError(f"the mesh has {' and '.join(kinds)} cells; a DOLFINx mesh must have "
                         f"only one of {', '.join(_CORNERS)}")
    degree = _first_of(mesh.geometry, "cmap").degree
    if degree != 1:
        raise InputError(f"the mesh has curved cells, with a geometry of degree {degree}; a prior "
                         "needs one of degree 1")


def _element_of(space: Any) -> str:
    element = space.ufl_element()
    wanted = "a prior needs a scalar Lagrange P1, P2, Q1 or DG0 space"
    if element.is_mixed or space.value_shape:
        raise InputError(f"the space is {'mixed' if element.is_mixed else 'vector-valued'}; "
                         f"{wanted}, such as V.sub(0).collapse()[0]")
    if len(space.component()) > 0:
        raise InputError("the space is part of another; collapse() it first")
    if element.is_quadrature or element.element_family != basix.ElementFamily.P:
        raise InputError(f"the space's family is {element.family_name}; {wanted}")
    is_simplex = len(_CORNERS[element.cell_type.name]) == space.mesh.topology.dim + 1
    name = f"{'DG' if element.discontinuous else 'P' if is_simplex else 'Q'}{element.degree}"
    if name not in ("P1", "P2", "Q1", "DG0"):
        raise InputError(f"the space is {name}; {wanted}")
    if not element.basix_element.interpolation_is_identity:
        raise InputError(f"the space's variant is {element.lagrange_variant.name}, whose unknowns "
                         f"are not values at points; {wanted}")
    return "p0" if name == "DG0" else name.lower()


def _corners_of(mesh: Any) -> list[int]:
    """DOLFINx's number for each of the library's corners."""
    vertices = basix.geometry(mesh.basix_cell()).tolist()
    return [vertices.index(list(corner[:mesh.topology.dim]))
            for corner in _CORNERS[mesh.basix_cell().name]]


def _dofs_on_cell(space: Any, element: str) -> list[int]:
    """DOLFINx's number within a cell for each of the library's unknowns."""
    if element == "p0":
        return [0]
    corners = _corners_of(space.mesh)
    entities = [(0, corner) for corner in corners]
    if element == "p2":
        edges = [sorted(edge) for edge in basix.topology(space.mesh.basix_cell())[1]]
        entities += [(1, edges.index(sorted((corners[a], corners[b]))))
                     for a, b in _EDGES[:len(edges)]]
    return [space.dofmap.dof_layout.entity_dofs(*entity)[0] for entity in entities]


def _global_indices(index_map: Any) -> Indices:
    return np.concatenate([np.arange(*index_map.local_range), index_map.ghosts])


def _owned_cells(mesh: Any) -> int:
    return int(mesh.topology.index_map(mesh.topology.dim).size_local)


def _mesh_arrays(mesh: Any) -> dict[str, Any]:
    topology, corners, count = mesh.topology, _corners_of(mesh), _owned_cells(mesh)
    node_layout = _first_of(mesh.geometry, "cmap").create_dof_layout()
    nodes = [node_layout.entity_dofs(0, corner)[0] for corner in corners]
    cells = _first_of(mesh.geometry, "dofmap")[:count, nodes]
    # The topology says which points are one vertex, as on the two sides of a periodic mesh.
    vertices = topology.connectivity(topology.dim, 0).array.reshape(-1, len(corners))
    point_ids = np.full(len(mesh.geometry.x), -1)
    point_ids[cells] = _global_indices(topology.index_map(0))[vertices[:count, corners]]
    return {"dimension": topology.dim, "points": mesh.geometry.x[:, :mesh.geometry.dim],
            "point_ids": point_ids, "cells": cells}


def _is_in(function: Any, space: Any) -> bool:
    """Whether its entries on this rank mean what the space's do."""
    own = function.function_space
    return own is space or (own.mesh is space.mesh and own.ufl_element() == space.ufl_element()
                            and np.array_equal(own.dofmap.list, space.dofmap.list))


def _constrained(space: Any, conditions: Sequence[Any], comm: Any) -> Any:
    """For each of this rank's unknowns and ghosts."""
    marks = fem.Function(space, dtype=space.mesh.geometry.x.dtype).x
    with collectively(comm):
        for condition in conditions:
            if not is_dolfinx(condition, "DirichletBC") or \
                    not space._cpp_object.contains(condition.function_space):
                raise InputError("bcs must be a list of DirichletBCs on the prior's own space")
            values = np.zeros_like(marks.array)
            condition.set(values)
            if values.any():
                raise InputError("bcs must hold the field at zero; for other values, add a "
                                 "Function that has them to each sample")
            marks.array[condition.dof_indices()[0]] = 1
    marks.scatter_forward()
    return marks.array != 0


@dataclasses.dataclass(frozen=True)
class _FunctionLayout(Layout):
    space: Any = None

    def _owned(self, function: Any, name: str) -> Any:
        if not _is_in(function, self.space):
            raise InputError(f"{name} must be a Function in the prior's own space")
        return super()._owned(function, name)


class DolfinxDomain(SpaceDomain):
    def __init__(self, space: Any, conditions: Sequence[Any]) -> None:
        comm = communicator_of([space])
        with collectively(comm):
            _require_readable(space.mesh)
            element = _element_of(space)
            mesh = _mesh_arrays(space.mesh)
            dofs = space.dofmap.list[:_owned_cells(space.mesh), _dofs_on_cell(space, element)]
        index_map = space.dofmap.index_map
        entries = _global_indices(index_map)
        if conditions:
            entries[_constrained(space, conditions, comm)] = -1
        core = _core.Space.from_dof_map(comm, _core.Element.__members__[element], **mesh,
                                        entries=entries[dofs], local_size=index_map.size_local)
        layout = _FunctionLayout.of_vectors(core.comm, index_map.size_local)
        super().__init__(core, dataclasses.replace(layout, space=space))
        self._function_space = space

    def points(self) -> Array:
        points = self._function_space.tabulate_dof_coordinates()
        return real_array(points[:len(self.layout.places), :self._function_space.mesh.geometry.dim],
                          "the points")

    def parameter(self, field: Any, name: str) -> Array:
        if is_dolfinx(field, "Function"):
            return self._from_function(field, name)
        cells = Layout.of_vectors(self.layout.comm, _owned_cells(self._function_space.mesh))
        is_by_cell = not is_petsc(field) and len(field) == cells.size != self.layout.size
        return (cells if is_by_cell else self.layout).own(field, name)

    def _from_function(self, function: Any, name: str) -> Array:
        space, given = self._function_space, function.function_space
        if on_all_ranks(self.layout.comm, _is_in(function, space)):
            return self.layout.own(function, name)
        with collectively(self.layout.comm):
            if given.mesh is not space.mesh or given.value_shape or len(given.component()) > 0:
                raise InputError(f"{name} must be a scalar Function on the prior's own mesh")
        function.x.scatter_forward()
        is_by_cell = given.ufl_element().embedded_superdegree == 0
        if not is_by_cell or self.space.element.name == "p0":
            interpolant = fem.Function(space, dtype=function.dtype)
            interpolant.interpolate(function)
            return self.layout.own(interpolant, name)
        # The library tells values on cells from those at nodes by how many each rank has.
        count = _owned_cells(space.mesh)
        topology = space.mesh.topology
        if topology.index_map(topology.dim).size_global in (self.layout.size,
                                                            topology.index_map(0).size_global):
            raise InputError(f"{name} cannot go by cell where there are as many cells as vertices "
                             "or unknowns; interpolate it into the prior's space")
        return real_array(function.x.array[given.dofmap.list[:count, 0]], name)
