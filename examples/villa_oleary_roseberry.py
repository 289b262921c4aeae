#!/usr/bin/python3
"""The figures of Villa and O'Leary-Roseberry's note: variance 4, range 0.25, not normalised."""
import numpy as np
from matplotlib.figure import Figure

from common import Settings, draw, main, matern, panels, whittle

PRIOR = "-prior_sigma 2 -prior_range 0.25 -prior_normalize false"
BOUNDARIES = ("robin", "neumann")


def note_1d(_: Settings) -> Figure:
    figure, axes = panels(2, 2)
    for left, right, boundary in zip(axes[::2], axes[1::2], BOUNDARIES):
        options = f"{PRIOR} -prior_boundary {boundary}"
        variance = whittle("variance", "interval:100", options)
        x = variance.points[:, 0]
        left.plot(x, variance.fields[0], x, 4 + 0 * x, "k:")
        left.set(title=f"{boundary}: variance", ylim=(0, 8.5))
        covariance = whittle("covariance", "interval:100", f"{options} -at 0.5,0.75")
        for source, field in zip((0.5, 0.75), covariance.fields):
            right.plot(x, field, x, matern(np.abs(x - source), covariance.report), "k:")
        right.set(title=f"{boundary}: covariance")
    return figure


def comparison(priors: dict[str, str], source: str) -> Figure:
    """A row of variance, covariance and sample for each titled set of options."""
    figure, axes = panels(2, 3)
    for row, (title, options) in zip((axes[:3], axes[3:]), priors.items()):
        for panel, command, own in zip(row, ("variance", "covariance", "sample"),
                                       ("", f"-at {source}", "")):
            result = whittle(command, "square:64", f"{PRIOR} {options} {own}")
            draw(panel, result, result.fields[0], f"{title}: {command}")
    return figure


def note_2d(_: Settings) -> Figure:
    return comparison({name: f"-prior_boundary {name}" for name in BOUNDARIES}, "0.75,0.75")


def note_anisotropic(_: Settings) -> Figure:
    """Theta has the eigenvalues 2 and 0.5."""
    return comparison({f"{sign}45°": f"-prior_boundary robin -prior_theta 1.25,{sign}0.75,1.25"
                       for sign in "+-"}, "0.5,0.5")


if __name__ == "__main__":
    main(__doc__, note_1d, note_2d, note_anisotropic)
