"""From a misfit to the most probable field, and to the Gaussian around it."""
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from . import _core
from ._collective import collective
from ._domain import Domain
from ._gaussian import LAST_SEED, Gaussian, require_gaussian
from ._misfit import Callbacks, Misfit, VecMisfit
from ._values import Array, whole_number

Verdict = Literal["right", "wrong", "approximate", "unknown"]


@dataclass(frozen=True)
class DerivativeCheck:
    """How a misfit's derivatives compare with finite differences. Printed, it says so in words.

    An "approximate" Hessian product differs from them, but is symmetric and positive, as a
    Gauss-Newton one is. The errors are relative.
    """
    gradient: Verdict  #: "right", "wrong" or "unknown".
    hessian: Verdict  #: The same, or "approximate".
    gradient_error: float  #: Relative to the differences.
    hessian_error: float  #: Relative to the differences.
    text: str  #: The verdicts in plain words, with the likely cause of a fault.

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class MapEstimate:
    """The most probable field, and what it cost."""
    field: Any  #: A whole array, or what was given as `out`.
    misfit: float  #: The misfit's value there.
    newton_steps: int  #: The steps of the search.
    evaluations: int  #: The calls of `value_and_gradient`.
    hessian_products: int  #: The calls of `hessian_product`.


class Laplace(Gaussian):
    """What `laplace()` gives. Its mean is the MAP point."""

    def __init__(self, core: Any, domain: Domain) -> None:
        super().__init__(core, domain)
        #: Those of the misfit's Hessian against the prior's precision, largest first.
        self.eigenvalues: Array = np.asarray(core.eigenvalues(), dtype=float)
        self.hessian_products: int = core.hessian_products()  #: What the eigenpairs cost.
        self.cut_short: bool = core.cut_short()  #: Whether `most_rank` ended their search.
        #: The Kullback-Leibler divergence from the prior, in nats.
        self.information_gain: float = core.information_gain()

    @property
    def eigenvectors(self) -> Array:
        """One in each row, orthonormal in the prior's precision."""
        return self._layout.whole(self._core.eigenvectors())

    @property
    def map_estimate(self) -> MapEstimate:
        """The mean, and what it cost."""
        return MapEstimate(self.mean, *self._core.map_estimate()[1:])


def _map_options(prior: Gaussian, start: Any, tolerance: float, most_steps: int) -> Any:
    return _core.MapOptions(prior._vector_from(start, "start"), tolerance,
                            whole_number(most_steps, "most_steps", least=1))


@collective()
def check_derivatives(prior: Gaussian, misfit: Misfit | VecMisfit, field: Any = None, *,
                      seed: int = 0) -> DerivativeCheck:
    """Compares along two of the prior's samples, with about 30 evaluations.

    Without a field, it looks halfway from the prior's mean to a third sample.
    """
    require_gaussian(prior, "prior")
    return DerivativeCheck(*_core.check_derivatives(
        prior._core, Callbacks(misfit, prior._layout).core(), prior._vector_from(field, "field"),
        whole_number(seed, "seed", most=LAST_SEED)))


@collective()
def map_estimate(prior: Gaussian, misfit: Misfit | VecMisfit, *, start: Any = None,
                 tolerance: float = 1e-6, most_steps: int = 100, out: Any = None) -> MapEstimate:
    """Minimises the misfit plus the prior's negative log-density, by Newton-CG.

    It starts from the prior's mean unless given a `start`, and stops within `tolerance` posterior
    standard deviations of the mode. `out` is a Vec or a DOLFINx Function to fill with the field.
    """
    require_gaussian(prior, "prior")
    if out is not None:
        prior._layout.require_fits(out, "out")
    field, *rest = _core.map_estimate(prior._core, Callbacks(misfit, prior._layout).core(),
                                      _map_options(prior, start, tolerance, most_steps))
    return MapEstimate(prior._layout.result(field.entries, out), *rest)


@collective()
def laplace(prior: Gaussian, misfit: Misfit | VecMisfit, *, tolerance: float = 0.01,
            most_rank: int = 1000, start: Any = None, map_tolerance: float = 1e-6,
            most_steps: int = 100) -> Laplace:
    """The Gaussian at the MAP point, whose precision is the prior's plus the misfit's Hessian.

    Eigenvalues below `tolerance` are dropped, which changes no variance by more than about that
    fraction. The last three keywords are those of `map_estimate()`.
    """
    require_gaussian(prior, "prior")
    core = _core.Laplace(prior._core, Callbacks(misfit, prior._layout).core(), tolerance,
                         whole_number(most_rank, "most_rank", least=1),
                         _map_options(prior, start, map_tolerance, most_steps))
    return Laplace(core, prior._domain)
