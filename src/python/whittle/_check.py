"""What Prior.check() finds."""
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class CheckedSource:
    """An unknown whose correlation with all the others was measured.

    `range_ratio` is the range achieved around it over the range asked for. `correlations` are
    averages over the directions, at `distances` in ranges.
    """
    point: Array
    reason: str
    correlation_error: float | None
    worst_target: Array
    range_ratio: float | None
    distances: Array
    correlations: Array


@dataclass(frozen=True)
class PriorCheck:
    """How close a prior is to the Matérn field. What has no meaning for the prior is None.

    `variance_error` is the largest of |variance / sigma^2 - 1|, and `correlation_error` is the
    largest difference from Matérn's, which `sources[worst_source]` has. `raw_variance` is the least
    and the greatest variance over sigma^2 before normalisation. `range_achieved` is that of the
    first source, which is the farthest from the boundary. The cells are counted along each axis.
    """
    sources: list[CheckedSource]
    variance_error: float | None
    worst_variance_at: Array
    raw_variance: tuple[float, float] | None
    correlation_error: float | None
    worst_source: int
    range_achieved: float | None
    cells_to_a_range: Array
    fewest_cells_to_a_range: Array
    advice: list[str]


def check_from(found: dict[str, Any]) -> PriorCheck:
    found["sources"] = [CheckedSource(**source) for source in found["sources"]]
    found["raw_variance"] = found["raw_variance"] and tuple(found["raw_variance"])
    return PriorCheck(**found)
