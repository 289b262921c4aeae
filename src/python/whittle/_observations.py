"""Observations as the library takes them, and what is learnt from them. All is collective."""
from dataclasses import dataclass
from typing import Any, Literal, Mapping, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._collective import require_alike
from ._domain import Domain
from ._errors import InputError
from ._matrices import is_matrix, library_matrix
from ._values import Array, Indices, flag, real_array

Route = Literal["automatic", "covariance", "precision"]
Covariates = Mapping[str, ArrayLike]


class Coefficient(NamedTuple):
    """The estimate for a covariate, or for the "constant"."""
    value: float  #: The estimate, by generalised least squares.
    standard_error: float  #: Of the estimate.


@dataclass(frozen=True)
class Prediction:
    """The distribution of the field at some points, without noise."""
    mean: Array  #: At each point.
    variance: Array  #: At each point.
    samples: Array  #: One in each row.


@dataclass(frozen=True)
class Validation:
    """How well the observations are predicted from the others, noise included."""
    rmse: float  #: The root of the mean squared error.
    crps: float  #: The mean continuous ranked probability score; lower is better.
    coverage: float  #: The share of the values that lie within their 95% intervals.
    folds: Indices  #: The fold of each observation, from 0.
    mean: Array  #: Each observation's, as the other folds predict it.
    variance: Array  #: That prediction's variance.


def map_values_and_noise(domain: Domain, points: Any, values: ArrayLike,
                         noise: ArrayLike) -> tuple[Any, Array, Array]:
    values, noise = real_array(values, "values").ravel(), real_array(noise, "noise").ravel()
    require_alike(domain.layout.comm, {"values": values, "noise": noise})  # They may be Vecs.
    if is_matrix(points):
        return library_matrix(points, "the observation matrix", None, domain.layout), values, noise
    coordinates = real_array(points, "points")
    if len(values) == 0 or coordinates.size % len(values) != 0:
        raise InputError("there must be some values, and a point for each")
    return domain.point_values(coordinates.reshape(len(values), -1)), values, noise


def library_covariates(domain: Domain, covariates: Covariates | None,
                       fields: Mapping[str, Any] | None = None) -> list[tuple[str, Array, Any]]:
    """`fields` has the library's vectors."""
    if not (covariates is None or hasattr(covariates, "items")):
        raise InputError("covariates must be a dict, with the values under each name")
    columns = {str(name): real_array(values, f"the covariate {name!r}").ravel()
               for name, values in (covariates.items() if covariates is not None else ())}
    require_alike(domain.layout.comm, {"covariates": list(columns.items())})
    for name in fields or ():
        if name not in columns:
            raise InputError(f"covariate_fields has {name!r}, and covariates does not")
    return [(name, values, (fields or {}).get(name)) for name, values in columns.items()]


def library_observations(measured: tuple[Any, Array, Array], covariates: list[Any],
                         within_cell: bool, lognormal: bool, route: Route) -> Any:
    if route not in _core.Route.__members__:
        raise InputError(f'route must be "automatic", "covariance" or "precision", not {route!r}')
    return _core.Observations(*measured, flag(within_cell, "within_cell"), covariates,
                              flag(lognormal, "lognormal"), _core.Route.__members__[route])


def map_to(domain: Domain, points: Any) -> Any:
    """From a matrix, or from points in rows. On a line they may be a plain list."""
    if is_matrix(points):
        return library_matrix(points, "the matrix", None, domain.layout)
    coordinates = real_array(points, "points")
    if coordinates.size == 0 or coordinates.ndim > 2:
        raise InputError("there must be some points, one in each row")
    if coordinates.ndim < 2:
        coordinates = coordinates.reshape(-1, domain.points().shape[1])
    return domain.point_values(np.ascontiguousarray(coordinates))


def coefficients_from(pairs: Mapping[str, tuple[float, float]]) -> dict[str, Coefficient]:
    return {name: Coefficient(*pair) for name, pair in pairs.items()}
