"""A FunctionSpace of legacy FEniCS as the library's DofMap. Each rank gives the cells it owns."""
from typing import Any

import numpy as np

from . import _core
from ._collective import collectively, communicator_of
from ._domain import SpaceDomain
from ._errors import InputError
from ._layout import Layout

# By dimension, FEniCS's number within a cell for each of the library's P2 unknowns.
_P2_ORDER = {1: [0, 1, 2], 2: [0, 1, 2, 5, 4, 3], 3: [0, 1, 2, 3, 9, 8, 6, 7, 5, 4]}
_ELEMENTS = {("Lagrange", 1): "p1", ("Lagrange", 2): "p2", ("Discontinuous Lagrange", 0): "p0"}


def _element_of(space: Any) -> str:
    element, mesh = space.ufl_element(), space.mesh()
    name = _ELEMENTS.get((element.family(), element.degree()))
    if name is None or element.value_shape() or not mesh.ufl_cell().is_simplex():
        raise InputError("a FEniCS space must be a scalar Lagrange P1 or P2, or DG0, on simplices; "
                         f"this is {element}")
    if len(space.component()) > 0:
        raise InputError("the space is part of another; collapse() it first")
    if mesh.geometry().degree() != 1:
        raise InputError("the mesh has curved cells; a prior needs straight ones")
    return name


class FenicsDomain(SpaceDomain):
    def __init__(self, space: Any) -> None:
        comm = communicator_of([space])
        mesh, dofmap = space.mesh(), space.dofmap()
        dimension = mesh.topology().dim()
        count = mesh.topology().ghost_offset(dimension)
        with collectively(comm):
            element = _element_of(space)
        dofs = np.array([dofmap.cell_dofs(cell) for cell in range(count)], dtype=np.int64)
        dofs = dofs.reshape(count, space.element().space_dimension())
        if element == "p2":
            dofs = dofs[:, _P2_ORDER[dimension]]
        first, last = dofmap.ownership_range()
        core = _core.Space.from_dof_map(
            comm, _core.Element.__members__[element], dimension, mesh.coordinates(),
            mesh.topology().global_indices(0), mesh.cells()[:count],
            dofmap.tabulate_local_to_global_dofs()[dofs], last - first)
        super().__init__(core, Layout.of_vectors(core.comm, last - first))
