#!/usr/bin/python3
"""Figures 1 to 6 of Daon and Stadler (2018), with the extension added where it compares."""
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.tri import LinearTriInterpolator, Triangulation

from common import Array, Result, Settings, at, draw, main, matern, panels, whittle

RAW = "-prior_normalize false -prior_boundary"
TREATMENTS = {"Dirichlet": f"{RAW} dirichlet", "Neumann": f"{RAW} neumann",
              "constant Robin": f"{RAW} robin", "optimal Robin": f"{RAW} optimal",
              "Neumann, normalised": "-prior_boundary neumann",
              "optimal, normalised": "-prior_boundary optimal",
              "extension": f"{RAW} extension"}
ANTARCTIC_SOURCES = at([(700, 500), (-1500, 600)])


def draw_sections(axes: Any, mesh: str, source: Array, line: Array, names: list[str]) -> None:
    for name in names:
        result = whittle("covariance", mesh, f"-prior_alpha 121 {at(source)} {TREATMENTS[name]}")
        values = LinearTriInterpolator(Triangulation(*result.points.T, result.cells),
                                       result.fields[0])(*line.T)
        axes.plot(line[:, 0], values, label=name)
    free = matern(np.linalg.norm(line - source, axis=1), result.report)
    axes.plot(line[:, 0], free, "k:", label="free space")
    axes.set(title=mesh, xlabel="s", ylabel="covariance")
    axes.legend(fontsize=8)


def figure_1(settings: Settings) -> Figure:
    figure, (left, right) = panels(1, 2)
    s = np.linspace(0, 0.5, 200)
    draw_sections(left, f"square:{32 if settings.small else 256}", np.array([0.05, 0.5]),
                  np.column_stack([s, 0 * s + 0.5]), ["Dirichlet", "Neumann"])
    result = whittle("covariance", settings.antarctica,
                     f"-prior_alpha 1e-5 {ANTARCTIC_SOURCES} {RAW} neumann")
    draw(right, result, np.maximum(*result.fields), "Neumann: two covariance functions")
    return figure


def figure_2(settings: Settings) -> Figure:
    figure, all_axes = panels(2, 2)
    cases = [("square", 121, (16, 32) if settings.small else (32, 64, 128), 256),
             ("cube", 25, (4, 8) if settings.small else (8, 16, 24), 16 if settings.small else 48)]

    def along_side(mesh: str, options: str) -> tuple[Array, Array]:
        result = whittle("beta", mesh, options)
        on_line = result.points[:, 0] == 0
        if mesh.startswith("cube"):
            offset = np.abs(result.points[:, 2] - 0.501)
            on_line &= offset < offset[on_line].min() + 1e-9
        return result.points[on_line, 1], result.fields[0][on_line]

    for column, (shape, alpha, sizes, finest) in enumerate(cases):
        exact = along_side(f"{shape}:{finest}", f"-prior_alpha {alpha}")
        for axes, method in zip(all_axes[column::2], ("radial", "centres")):
            for size in sizes:
                options = f"-prior_alpha {alpha} -prior_beta_method {method}"
                axes.plot(*along_side(f"{shape}:{size}", options), label=f"n = {size}")
            axes.plot(*exact, "k:", label="boundary integrals")
            axes.set(title=f"{shape}, {method}", xlabel="y", ylabel="β")
            axes.legend(fontsize=8)
    return figure


def figure_3(settings: Settings) -> Figure:
    figure, (axes,) = panels(1, 1)
    figure.set_size_inches(7, 4.5)
    s = np.linspace(0.01, 0.5, 200)
    draw_sections(axes, f"parallelogram:{32 if settings.small else 128}", np.array([0.025, 0.025]),
                  np.column_stack([s, 0.6 * s + 0.01]), list(TREATMENTS))
    axes.set(ylim=(0, 1.5e-3))
    return figure


def figure_4(settings: Settings) -> Figure:
    figure, all_axes = panels(2, 3)
    names = ["optimal, normalised", "Neumann, normalised", "optimal Robin", "constant Robin",
             "Neumann", "extension"]
    for axes, name in zip(all_axes, names):
        result = whittle("covariance", settings.antarctica,
                         f"-prior_alpha 1e-5 {ANTARCTIC_SOURCES} {TREATMENTS[name]}")
        draw(axes, result, np.maximum(*result.fields), name, vmax=result.report["sigma"] ** 2)
        if name != names[0]:
            axes.set(xlim=(-2600, -500), ylim=(-200, 1700))
    return figure


def figure_5(settings: Settings) -> Figure:
    figure, all_axes = panels(2, 2)
    for axes, name in zip(all_axes, TREATMENTS):
        result = whittle("variance", settings.antarctica,
                         f"-sd -prior_alpha 1e-5 {TREATMENTS[name]}")
        draw(axes, result, result.fields[0], f"{name}: standard deviation", vmin=0, vmax=180)
    return figure


def figure_6(settings: Settings) -> Figure:
    figure, all_axes = panels(2, 2)
    source = np.array([0.05, 0.5, 0.5])
    names = ["Neumann, normalised", "optimal Robin", "optimal, normalised"]
    for axes, name in zip(all_axes[1:], names):
        cube = whittle("covariance", f"cube:{10 if settings.small else 64}",
                       f"-prior_alpha 25 {at(source)} {TREATMENTS[name]}")
        middle = cube.points[:, 2] == 0.5
        points = cube.points[middle, :2]
        plane = Result(points, Triangulation(*points.T).triangles, [], cube.report)
        scale = {"vmin": 0, "vmax": cube.report["sigma"] ** 2}
        draw(axes, plane, cube.fields[0][middle], name, **scale)
    free = matern(np.linalg.norm(points - source[:2], axis=1), cube.report)
    draw(all_axes[0], plane, free, "free space", **scale)
    return figure


if __name__ == "__main__":
    main(__doc__, figure_1, figure_2, figure_3, figure_4, figure_5, figure_6)
