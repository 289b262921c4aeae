#!/usr/bin/python3
"""The table and the pictures of docs/boundaries.md and docs/coefficients.md."""
import tempfile
from collections import Counter
from itertools import combinations

import numpy as np
from matplotlib.figure import Figure

from common import Array, Result, Settings, at, draw, main, matern, panels, whittle

TREATMENTS = ("limited", "extension", "robin", "optimal", "neumann")


def choose_sources(neumann: Result) -> Array:
    """The 10 sharpest corners, 60 vertices on the boundary, and 120 anywhere."""
    size = neumann.cells.shape[1] - 1
    uses = Counter(facet for cell in np.sort(neumann.cells).tolist()
                   for facet in combinations(cell, size))
    boundary = np.unique([facet for facet, count in uses.items() if count == 1])
    random = np.random.default_rng(0)
    return np.concatenate([np.argsort(neumann.fields[0])[-10:], random.choice(boundary, 60),
                           random.choice(len(neumann.points), 120)])


def boundary_table(settings: Settings) -> Figure:
    """Prints each treatment's covariance error, its range of variance, and its seconds."""
    cases = [("square:128", 121), ("parallelogram:128", 121), (settings.antarctica, 1e-5),
             ("cube:32", 25)]
    cases = [("square:32", 25)] if settings.small else cases
    figure, all_axes = panels(min(len(cases), 3), len(TREATMENTS))
    print("| mesh | treatment | error | variance | seconds | vertices |\n" + "|---" * 6 + "|")
    for row, (mesh, alpha) in enumerate(cases):
        priors = {name: f"-prior_alpha {alpha} -prior_boundary {name} -prior_normalize false"
                  for name in TREATMENTS}
        variances = {name: whittle("variance", mesh, prior) for name, prior in priors.items()}
        sources = choose_sources(variances["neumann"])
        for column, (name, variance) in enumerate(variances.items()):
            points, report = variance.points, variance.report
            ratio = variance.fields[0] / report["sigma"] ** 2
            options = f"{priors[name]} {at(points[sources])}"
            actual = np.array(whittle("covariance", mesh, options).fields)
            if name != "extension":
                actual /= np.sqrt(np.outer(ratio[sources], ratio))
            free = matern(np.linalg.norm(points[sources, None] - points, axis=2), report)
            error = np.abs(actual - free).max() / report["sigma"] ** 2
            seconds = report["seconds"]["total"] - report["seconds"]["output"]
            print(f"| {mesh.split('/')[-1]} | {name} | {error:.3f} | {ratio.min():.2f}–"
                  f"{ratio.max():.2f} | {seconds:.2g} | "
                  f"{report.get('extended_vertices', len(points))} |", flush=True)
            if report["dimension"] == 2:
                draw(all_axes[len(TREATMENTS) * row + column], variance, ratio,
                     f"{name}: variance / σ²", vmin=0.5, vmax=1.5, cmap="RdBu_r")
    return figure


def coefficients(settings: Settings) -> Figure:
    figure, (left, middle, right) = panels(1, 3)
    mesh = f"square:{40 if settings.small else 160}"
    result = whittle("covariance", mesh, "-prior_ranges 0.4,0.15 -prior_angles 30 -at 0.5,0.5")
    draw(left, result, result.fields[0], "-prior_ranges 0.4,0.15 -prior_angles 30")
    left.plot([0.5, 0.95], [0.5, 0.5], "w:")
    left.text(0.7, 0.53, "30°", color="white")
    for name, length, angle in [("first range", 0.4, np.pi / 6), ("second", 0.15, 2 * np.pi / 3)]:
        tip = 0.5 + length * np.array([np.cos(angle), np.sin(angle)])
        left.annotate("", tip, (0.5, 0.5), arrowprops={"arrowstyle": "->", "color": "white"})
        left.text(tip[0] - 0.15, tip[1] + 0.03, name, color="white")

    x, y = result.points.T
    with tempfile.TemporaryDirectory() as folder:
        np.save(f"{folder}/range.npy", np.where((np.abs(x - 0.55) < 0.04) & (y < 0.7), 0.01, 0.6))
        result = whittle("covariance", mesh, f"-prior_range {folder}/range.npy -at 0.4,0.45")
        draw(middle, result, result.fields[0], "a strip of short range is a barrier")
        np.save(f"{folder}/angle.npy", 90 + np.degrees(np.arctan2(y + 0.01, x + 0.01)))
        result = whittle("sample", mesh, f"-prior_ranges 0.5,0.08 -prior_angles {folder}/angle.npy")
        draw(right, result, result.fields[0], "a sample with a varying angle")
    return figure


if __name__ == "__main__":
    main(__doc__, boundary_table, coefficients)
