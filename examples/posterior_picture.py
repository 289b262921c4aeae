"""One picture of a posterior on a convex region of the plane."""
from typing import Any, Iterable

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

Array = NDArray[Any]


def draw_posterior(points: Array, truth: Array, mode: Array, deviation: Array,
                   samples: Iterable[Array]) -> Figure:
    """With three samples. Every field but the standard deviation is on one scale."""
    fields = {"the truth": truth, "the MAP point": mode, "sd": deviation,
              **{f"sample {number}": sample for number, sample in enumerate(samples, 1)}}
    limit = np.quantile(np.abs(list(fields.values())), 0.999)
    figure = Figure(figsize=(12, 6.8), layout="constrained")
    for axes, (title, values) in zip(np.ravel(figure.subplots(2, 3)), fields.items()):
        style = {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit} if title != "sd" else {}
        image = axes.tripcolor(*points.T, values, shading="gouraud", **style)
        axes.set(title=title, aspect="equal")
        axes.margins(0)
        figure.colorbar(image, ax=axes, shrink=0.85)
    return figure
