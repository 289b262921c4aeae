#!/usr/bin/python3
"""The samples and spectra of Antil and Saibaba (2024), sections 5.2 and 5.3."""
import numpy as np
from matplotlib.figure import Figure

from common import Settings, draw, main, panels, whittle

NEUMANN = "-prior_boundary neumann -prior_normalize false"


def theta(along: float, sign: int) -> str:
    """With the eigenvalue `along` at 45 degrees times the sign, and 1 across."""
    return f"-prior_theta {(along + 1) / 2},{sign * (along - 1) / 2},{(along + 1) / 2}"


def smoothness_samples(settings: Settings) -> Figure:
    figure, axes = panels(2, 3)
    cases = [(nu, shape) for shape in ("", theta(10, 1)) for nu in (0.25, 0.5, 0.75)]
    for panel, (nu, shape) in zip(axes, cases):
        result = whittle("sample", f"square:{24 if settings.small else 128}",
                         f"-prior_alpha 100 -prior_nu {nu} {NEUMANN} {shape}")
        draw(panel, result, result.fields[0], f"ν = {nu}" + (", anisotropic" if shape else ""))
    return figure


def spectra(settings: Settings) -> Figure:
    figure, (left, *others) = panels(1, 3)
    mesh, modes = ("square:20", 20) if settings.small else ("square:128", 200)
    for exponent in (1.5, 2.5, 3.5):
        options = (f"-prior_alpha 80 -prior_exponent {exponent} {NEUMANN} {theta(4, -1)} "
                   f"-modes {modes} -method randomized")
        result = whittle("kl", mesh, options)
        left.semilogy(1 + np.arange(modes), result.report["eigenvalues"], label=f"p = {exponent}")
    left.set(title="eigenvalues", xlabel="index")
    left.legend()
    for panel, index in zip(others, (3, 15)):
        draw(panel, result, result.fields[index], f"mode {index + 1}")
    return figure


if __name__ == "__main__":
    main(__doc__, smoothness_samples, spectra)
