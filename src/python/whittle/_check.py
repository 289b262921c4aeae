"""What Prior.check() finds."""
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class CheckedSource:
    """An unknown whose correlation with all the others was measured."""
    point: Array  #: Where it lies.
    reason: str  #: Why it was chosen, such as "on the boundary".
    correlation_error: float | None  #: The largest difference from Matérn's correlation.
    worst_target: Array  #: The unknown that has that difference.
    range_ratio: float | None  #: The range achieved around it, over the range asked for.
    distances: Array  #: In ranges.
    correlations: Array  #: At those distances, averaged over the directions.


@dataclass(frozen=True)
class PriorCheck:
    """How close a prior is to the Matérn field. What has no meaning for the prior is None."""
    sources: list[CheckedSource]  #: The first is the farthest from the boundary.
    variance_error: float | None  #: The largest relative error of the variance.
    worst_variance_at: Array  #: The unknown that has that error.
    raw_variance: tuple[float, float] | None  #: The range of variance / sigma^2, unnormalised.
    correlation_error: float | None  #: The largest of the sources' errors.
    worst_source: int  #: The index of the source that has it.
    range_achieved: float | None  #: The range at the first source.
    cells_to_a_range: Array  #: How many cells a range spans along each axis, on average.
    fewest_cells_to_a_range: Array  #: The same at the coarsest place.
    advice: list[str]  #: What could not be compared, and what would help.


def check_from(found: dict[str, Any]) -> PriorCheck:
    found["sources"] = [CheckedSource(**source) for source in found["sources"]]
    found["raw_variance"] = found["raw_variance"] and tuple(found["raw_variance"])
    return PriorCheck(**found)
