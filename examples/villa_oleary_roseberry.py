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


def note_2d(_: Settings) -> Figure:
    figure, axes = panels(2, 3)
    for row, boundary in zip((axes[:3], axes[3:]), BOUNDARIES):
        options = f"{PRIOR} -prior_boundary {boundary}"
        for panel, command, own in zip(row, ("variance", "covariance", "sample"),
                                       ("", "-at 0.75,0.75", "")):
            result = whittle(command, "square:64", f"{options} {own}")
            draw(panel, result, result.fields[0], f"{boundary}: {command}")
    return figure


def note_anisotropic(_: Settings) -> Figure:
    """Theta has the eigenvalues 2 and 0.5."""
    figure, axes = panels(2, 3)
    for row, sign in zip((axes[:3], axes[3:]), "+-"):
        options = f"{PRIOR} -prior_boundary robin -prior_theta 1.25,{sign}0.75,1.25"
        for panel, command, own in zip(row, ("variance", "covariance", "sample"),
                                       ("", "-at 0.5,0.5", "")):
            result = whittle(command, "square:64", f"{options} {own}")
            draw(panel, result, result.fields[0], f"{sign}45°: {command}")
    return figure


if __name__ == "__main__":
    main(__doc__, note_1d, note_2d, note_anisotropic)
