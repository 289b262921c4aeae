"""The statistical finite element method."""
import functools
from typing import Any

from . import _core
from ._collective import collective
from ._errors import InputError
from ._gaussian import Gaussian, Matrix, require_gaussian
from ._matrices import library_matrix
from ._meshes import MeshDomain
from ._parameters import with_fields


class EllipticProblem:
    """-div(diffusion grad u) = f, with u given on the whole boundary, by linear elements.

    It lives on the mesh of the Gaussian `like`, which has one value on each vertex of a file, of
    arrays or of a DMPlex. Both coefficients may vary, as a prior's parameters do.
    """

    @collective()
    def __init__(self, like: Gaussian, diffusion: Any = 1.0, boundary_values: Any = 0.0) -> None:
        require_gaussian(like, "like")
        domain = like._domain
        if not isinstance(domain, MeshDomain) or domain.space.element.name != "p1":
            raise InputError("the equation needs a Gaussian with linear elements on a whole mesh, "
                             "from a file, arrays or a DMPlex")
        self._like = like
        self._whittle_comm = domain.layout.comm
        self._core = with_fields({"diffusion": [diffusion], "boundary_values": [boundary_values]},
                                 domain, functools.partial(_core.EllipticProblem, domain.mesh))

    @collective()
    def solution(self, forcing: Gaussian) -> Gaussian:
        """The distribution of u for a random f."""
        return self._wrap(self._core.solution(self._like._core_of_alike(forcing, "forcing")))

    @collective()
    def informed(self, prior: Gaussian, forcing: Gaussian, tests: Matrix = None) -> Gaussian:
        """A prior on u, conditioned on the equation's weak form and then averaged over f.

        The test functions are all the hat functions inside the domain, unless `tests` has the nodal
        values of others: one in each row of an array or a sparse matrix, or of a petsc4py Mat.
        """
        like = self._like
        rows = None if tests is None else library_matrix(tests, "tests", None, like._layout)
        return self._wrap(self._core.informed(like._core_of_alike(prior, "prior"),
                                              like._core_of_alike(forcing, "forcing"), rows))

    @collective()
    def finite_element_prior(self, variance: float = 1.0) -> Gaussian:
        """The boundary values, and independent values inside. Informed, it is `solution()`."""
        return self._wrap(self._core.finite_element_prior(variance))

    def _wrap(self, core: Any) -> Gaussian:
        return Gaussian(core, self._like._domain)
