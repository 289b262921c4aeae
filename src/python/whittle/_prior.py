"""The Whittle-Matérn prior, and the ways to make one."""
import functools
import os
from dataclasses import dataclass
from typing import Any, Sequence, Union

from numpy.typing import ArrayLike

from . import _core
from ._check import PriorCheck, check_from
from ._collective import collective
from ._domain import Domain, SpaceDomain
from ._errors import InputError
from ._fenics import FenicsDomain
from ._gaussian import Gaussian, Matrix
from ._matrices import fixed_rows, keys_of_rows, layout_of_rows, library_matrix, points_of_rows
from ._meshes import MeshDomain, mesh_from
from ._parameters import Parameters
from ._petsc import PETSc
from ._values import flag, is_dolfinx, is_fenics, is_petsc, whole_number

FunctionSpace = Any  # DOLFINx's, or legacy FEniCS's.
Mesh = Union[str, "os.PathLike[str]", tuple[ArrayLike, ArrayLike], "PETSc.DM", FunctionSpace]


@dataclass(frozen=True)
class SparsePrecision:
    """An assembled approximation to the precision Q.

    Each rank's rows start with its unknowns. An exterior, or values on cells, add further rows, and
    the approximation is then the Schur complement.
    """
    matrix: "PETSc.Mat"  #: Symmetric and positive definite.
    least_ratio: float  #: About the least ratio of u' matrix u to u' Q u, over all fields u.
    greatest_ratio: float  #: About the greatest.


def _refuse_given(reason: str, **keywords: Any) -> None:
    for name, value in keywords.items():
        if value is not None and value is not False:
            raise InputError(f"{name} {reason}")


def domain_of(mesh: Mesh, given: Parameters, dimension: int | None = None,
              element: str | None = None, field: int | None = None, merge_vertices: bool = False,
              bcs: Sequence[Any] | None = None) -> SpaceDomain:
    """Collective. The arguments are Prior's."""
    if is_dolfinx(mesh, "FunctionSpace"):
        _refuse_given("is not for a DOLFINx space, which is taken as it is", dimension=dimension,
                      element=element, field=field, merge_vertices=merge_vertices)
        from ._dolfinx import DolfinxDomain  # Only now is DOLFINx known to be installed.
        return DolfinxDomain(mesh, [bcs] if is_dolfinx(bcs, "DirichletBC") else bcs or [])
    if is_fenics(mesh, "FunctionSpace"):
        _refuse_given("is not for a FEniCS space, which is taken as it is", dimension=dimension,
                      element=element, field=field, merge_vertices=merge_vertices, bcs=bcs)
        return FenicsDomain(mesh)
    _refuse_given('is for a DOLFINx space; use boundary="dirichlet"', bcs=bcs)
    dm = mesh_from(mesh, labels=given.core.uses_labels(), dimension=dimension,
                   merge_vertices=flag(merge_vertices, "merge_vertices"))
    return MeshDomain(dm, element, field, in_file_order=not is_petsc(mesh))


class Prior(Gaussian):
    """A Whittle-Matérn prior.

    The mesh is a file, a name such as "square:64", a pair (points, cells), a petsc4py DMPlex or
    DMDA, or a FunctionSpace of DOLFINx or of legacy FEniCS.

    The parameters are the `-prior_` options without that prefix, such as sigma=2, nu=1.5,
    boundary="extension" or theta=(2, 0, 1). Sigma, range, mean, beta, and each item of theta,
    ranges and angles may also be an array with a value for each unknown or each cell, a Vec, a
    DOLFINx Function, or a function of one point's three coordinates.

    `element` is "p1", "p2", "q1" or "p0"; by default it is the DM's own, or else p1. `field`
    chooses among a DM's fields or components. `merge_vertices` joins a mesh's points that lie at
    one place. `dimension` is needed only to tell quadrilaterals in space from tetrahedra. `bcs` are
    DOLFINx's DirichletBCs, which hold the field at zero.
    """
    _multiplies_blocks = True

    @collective()
    def __init__(self, mesh: Mesh, *, dimension: int | None = None, element: str | None = None,
                 field: int | None = None, merge_vertices: bool = False,
                 bcs: Sequence[Any] | None = None, **parameters: Any) -> None:
        given = Parameters(parameters)
        domain = domain_of(mesh, given, dimension, element, field, merge_vertices, bcs)
        core = given.make_prior(domain, functools.partial(_core.Prior.on_space, domain.space))
        super().__init__(core, domain.region(given.core.inner) if given.core.inner else domain)

    @classmethod
    @collective("fixed", "points", "keys")
    def from_matrices(cls, stiffness: Matrix, mass: Matrix, *,  # type: ignore[override]
                      dimension: int | None = None, fixed: ArrayLike | None = None,
                      points: ArrayLike | None = None, keys: ArrayLike | None = None,
                      **parameters: Any) -> "Prior":
        """With the covariance (inverse(mass) stiffness)^-exponent inverse(mass), and no mesh.

        `stiffness` is the whole operator, with its reaction and boundary terms. Both matrices are
        symmetric and positive definite. The prior is normalised if sigma is given.

        `dimension` gives nu its meaning. The unknowns in `fixed`, as booleans or global indices,
        are held at the mean. With `points`, sigma and the mean may be functions, and a stochastic
        variance is faster. `keys` are distinct whole numbers below 2^48 by which the noise is
        drawn, in place of the rows' indices. Each of these three is whole, or has this rank's rows.
        """
        given = Parameters(parameters)
        matrices = {"stiffness": stiffness, "mass": mass}
        layout = layout_of_rows(matrices)
        own_points = None if points is None else points_of_rows(points, layout)
        make = functools.partial(
            _core.Prior.from_matrices,
            *(library_matrix(matrix, name, layout, layout) for name, matrix in matrices.items()),
            whole_number(dimension or 0, "dimension"),
            [] if fixed is None else fixed_rows(fixed, layout),
            [] if keys is None else keys_of_rows(keys, layout), own_points)
        domain = Domain(layout, own_points)
        prior = cls.__new__(cls)
        Gaussian.__init__(prior, given.make_prior(domain, make), domain)
        return prior

    @collective()
    def sparse_precision(self) -> SparsePrecision:
        """Assembles an approximation to the precision, for a preconditioner of your own."""
        return SparsePrecision(*self._core.sparse_precision())

    @collective()
    def check(self) -> PriorCheck:
        """Compares the prior with the Matérn field, and says what would bring it closer."""
        return check_from(self._core.check())

    @property
    def ksp(self) -> "PETSc.KSP":
        """The solver for the scaled stiffness matrix. Changes to it hold for later solves."""
        return self._core.ksp()

    @property
    def facts(self) -> dict[str, Any]:
        """The resolved parameters, the sizes and the work so far, as in the program's report."""
        return dict(self._core.facts())

    @collective()
    def save(self, path: "str | os.PathLike[str]") -> None:
        """Writes beta and the normalisation, for the keyword `load`."""
        self._core.save(os.fspath(path))
