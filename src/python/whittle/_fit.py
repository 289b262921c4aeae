"""Maximum likelihood."""
import functools
from dataclasses import dataclass
from typing import Any, Literal, Sequence

from numpy.typing import ArrayLike

from . import _core
from ._collective import collective
from ._errors import InputError
from ._gaussian import Matrix
from ._observations import (Coefficient, Covariates, Route, coefficients_from, library_covariates,
                            library_observations, map_values_and_noise)
from ._parameters import Parameters
from ._prior import Mesh, domain_of


@dataclass(frozen=True)
class Fit:
    """The likeliest parameters for some observations."""
    sigma: float  #: The field's standard deviation.
    range: float  #: With estimated anisotropy, the geometric mean of `ranges`.
    nu: float  #: The smoothness, as given or as estimated.
    noise: float  #: The standard deviation of the observations' errors.
    ranges: list[float]  #: Along the axes of the anisotropy, if that was estimated.
    angles: list[float]  #: The degrees by which those axes are turned.
    log_likelihood: float  #: Of the observed values, at these parameters.
    coefficients: dict[str, Coefficient]  #: The estimated "constant", and the covariates.
    standard_errors: dict[str, Any]  #: Of each estimate that is not at a bound, by its name.
    route: Route  #: How the likelihood was computed.
    parameters: dict[str, Any]  #: `Prior(mesh, **parameters)` is the fitted prior.


@collective()
def fit(mesh: Mesh, points: ArrayLike | Matrix, values: ArrayLike, noise: float | None = None, *,
        estimate: Sequence[Literal["nu", "anisotropy"]] = (), covariates: Covariates | None = None,
        lognormal: bool = False, within_cell: bool = True, route: Route = "automatic",
        **parameters: Any) -> Fit:
    """The likeliest sigma, range, noise, constant mean and coefficients; those given are held.

    The mesh and the parameters are as for `Prior`, and the rest as for `Gaussian.condition`.
    """
    wanted: set[str] = {estimate} if isinstance(estimate, str) else set(estimate)
    if not wanted <= {"nu", "anisotropy"}:
        raise InputError(f'estimate may list "nu" and "anisotropy", not {estimate!r}')
    of_prior = dict(parameters)
    of_space = {name: of_prior.pop(name) for name in parameters
                if name in ("dimension", "element", "field", "merge_vertices", "bcs")}
    given = Parameters(of_prior)
    whole = domain_of(mesh, given, **of_space)
    domain = whole.region(given.core.inner) if given.core.inner else whole
    observations = library_observations(
        map_values_and_noise(domain, points, values, () if noise is None else noise),
        library_covariates(domain, covariates), within_cell, lognormal, route)
    found = given.make_prior(whole, functools.partial(
        _core.fit, whole.space, observations, "nu" in wanted, "anisotropy" in wanted))

    fitted = {**parameters, **{name: found[name] for name in ("sigma", "range", "nu")}}
    fitted.pop("exponent", None)
    if theta := found.pop("theta"):
        fitted["theta"] = tuple(theta)
    found.update(
        coefficients=coefficients_from(found["coefficients"]), route=found["route"].name,
        standard_errors={name: error for name, error in found["standard_errors"].items() if error})
    return Fit(**found, parameters=fitted)
