#!/usr/bin/python3
"""The inverse problems of Antil and Saibaba (2024), sections 5.4 and 5.5, on our own images."""
import tempfile
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sparse
from matplotlib.figure import Figure
from scipy.sparse.linalg import splu

from common import Array, Result, Settings, draw, main, panels, whittle

NEUMANN = "-prior_boundary neumann -prior_normalize false"


def vertices(cells: int) -> tuple[Array, Array]:
    """Of square:CELLS, in its order."""
    x, y = np.meshgrid(*[np.linspace(0, 1, cells + 1)] * 2)
    return x.ravel(), y.ravel()


def point_values(cells: int, points: Array, rows: Array, weight: Any = 1.0) -> Any:
    """Sums the field's weighted values at points into rows. Points outside count for nothing."""
    inside = ((points >= 0) & (points <= 1)).all(axis=1)
    box = np.clip(points * cells, 0, cells - 1).astype(int)
    s, t = (points * cells - box).T
    low = box[:, 0] + (cells + 1) * box[:, 1]
    columns = [low, low + np.where(s > t, 1, cells + 1), low + cells + 2]
    weights = [1 - np.maximum(s, t), np.abs(s - t), np.minimum(s, t)]
    return sum(sparse.csr_matrix(((w * weight)[inside], (rows[inside], c[inside])),
                                 shape=(rows.max() + 1, (cells + 1) ** 2))
               for w, c in zip(weights, columns))


def line_integrals(cells: int, starts: Array, ends: Array) -> Any:
    steps = 3 * cells
    along = (np.arange(steps)[:, None] + 0.5) / steps
    blocks = []
    for first in range(0, len(starts), 1000):
        start, end = starts[first:first + 1000, None], ends[first:first + 1000, None]
        lengths = np.linalg.norm(end - start, axis=2).repeat(steps) / steps
        blocks.append(point_values(cells, (start + along * (end - start)).reshape(-1, 2),
                                   np.arange(len(start)).repeat(steps), lengths))
    return sparse.vstack(blocks).tocsr()


def invert(cells: int, forward: Any, data: Array, noise: float, options: str) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        with open(f"{folder}/forward.petsc", "wb") as file:
            for part in ([1211216, *forward.shape, forward.nnz], np.diff(forward.indptr),
                         forward.indices):
                file.write(np.asarray(part, ">i4").tobytes())
            file.write(forward.data.astype(">f8").tobytes())
        np.save(f"{folder}/data.npy", data)
        return whittle("invert", f"square:{cells}", f"-forward {folder}/forward.petsc "
                       f"-data {folder}/data.npy -noise {noise} -tolerance 0.03 {options}")


def reconstruct(axes: Any, title: str, forward: Any, truth: Array, options: str) -> Result:
    """From data with 2% noise."""
    exact = forward @ truth
    noise = 0.02 * float(np.sqrt(np.mean(exact**2)))
    data = exact + noise * np.random.default_rng(0).standard_normal(len(exact))
    result = invert(round(len(truth) ** 0.5) - 1, forward, data, noise, options)
    error = np.linalg.norm(result.fields[0] - truth) / np.linalg.norm(truth)
    print(f"| {title} | {len(data)} | {result.report['iterations']} | {error:.3f} |", flush=True)
    draw(axes, result, result.fields[0], f"{title}: error {error:.3f}")
    return result


def bumps(x: Array, y: Array) -> Array:
    centres = [(0.3, 0.65, 0.16, 1.0), (0.7, 0.35, 0.2, 0.7), (0.75, 0.8, 0.1, -0.6)]
    return np.asarray(sum(height * np.exp(-((x - a) ** 2 + (y - b) ** 2) / width**2)
                          for a, b, width, height in centres))


def seismic(settings: Settings) -> Figure:
    """Sources on the right; receivers on the left and the top."""
    cells = 23 if settings.small else 127
    sources = [(1, y) for y in np.linspace(0, 1, int(0.41 * (cells + 1)))]
    receivers = [(max(s - 1, 0), min(s, 1)) for s in np.linspace(0, 1.99, int(0.602 * (cells + 1)))]
    forward = line_integrals(cells, np.repeat(sources, len(receivers), axis=0),
                             np.tile(receivers, (len(sources), 1)))
    x, y = vertices(cells)
    figure, axes = panels(2, 4)
    for panel, exponent in zip(axes[1:], (1.5, 2.5, 3.5)):
        result = reconstruct(panel, f"p = {exponent}", forward, bumps(x, y),
                             f"-prior_alpha 80 -prior_exponent {exponent} {NEUMANN}")
    draw(axes[0], result, bumps(x, y), "truth")

    layers = np.sin(14 * (x + y)) * np.exp(-3 * (x - y) ** 2)
    draw(axes[4], result, layers, "truth")
    tilted = "-prior_theta 8.5,-7.5,8.5"
    for panel, (title, options) in zip(axes[5:], [("isotropic", NEUMANN),
                                                  ("anisotropic", f"{NEUMANN} {tilted}"),
                                                  ("anisotropic, corrected", tilted)]):
        reconstruct(panel, title, forward, layers, f"-prior_alpha 80 -prior_exponent 2.5 {options}")
    return figure


def fan_beam(cells: int, degrees: Array, offsets: Array, source: float) -> Any:
    """`offsets` are the detectors as seen at the centre. Lengths are in sides of the square."""
    angle, offset = (a.ravel()[:, None] for a in np.meshgrid(np.radians(degrees), offsets,
                                                             indexing="ij"))
    across = np.hstack([np.cos(angle), np.sin(angle)])
    ray = offset * across + source * np.hstack([-np.sin(angle), np.cos(angle)])
    ray *= 0.72 / np.linalg.norm(ray, axis=1, keepdims=True)
    return line_integrals(cells, 0.5 + offset * across - ray, 0.5 + offset * across + ray)


def x_ray(settings: Settings) -> Figure:
    """A phantom, or a file of the Helsinki Tomography Challenge 2022 with --sinogram."""
    cells = 23 if settings.small else 127
    figure, axes = panels(1, 4)
    priors = [(f"p = {p}", f"-prior_alpha 300 -prior_exponent {p} {NEUMANN}")
              for p in (1.1, 1.5, 1.9)]
    if settings.sinogram is None:
        x, y = vertices(cells)
        discs = [(0.5, 0.5, 0.42, 1), (0.35, 0.6, 0.12, -1), (0.65, 0.4, 0.08, 0.6)]
        truth = np.sum([v * (np.hypot(x - a, y - b) < r) for a, b, r, v in discs], axis=0)
        forward = fan_beam(cells, np.linspace(0, 348, 30 if settings.small else 115),
                           np.linspace(-0.5, 0.5, cells + 2), 5)
        for panel, (title, options) in zip(axes[1:], priors):
            result = reconstruct(panel, title, forward, truth, options)
        draw(axes[0], result, truth, "truth")
        return figure

    contents = scipy.io.loadmat(settings.sinogram, simplify_cells=True)
    scan = next(value for name, value in contents.items() if name.startswith("CtData"))
    geometry, binned = scan["parameters"], 4
    data = scan["sinogram"].reshape(len(geometry["angles"]), -1, binned).mean(axis=2)
    side = data.shape[1] * binned * geometry["effectivePixelSizePost"]
    forward = side * fan_beam(cells, geometry["angles"],
                              (np.arange(data.shape[1]) + 0.5) / data.shape[1] - 0.5,
                              geometry["distanceSourceOrigin"] / side)
    axes[0].imshow(data, aspect="auto")
    axes[0].set(title="sinogram")
    for panel, (title, options) in zip(axes[1:], priors):
        result = invert(cells, forward, data.ravel(), 0.02 * float(data.mean()),
                        f"{options} -regularization discrepancy")
        print(f"| {title} | {data.size} | {result.report['iterations']} | |", flush=True)
        draw(panel, result, result.fields[0], f"{title}: attenuation per mm")
    return figure


def heat_map(cells: int, sensors: Array) -> Any:
    """The temperature at sensors after 100 Crank-Nicolson steps to t = 0.01, insulated sides."""
    ends, shape = np.r_[1, np.full(cells - 1, 2), 1], (cells + 1, cells + 1)
    line_mass = sparse.diags([1, 2 * ends, 1], [-1, 0, 1], shape) / (6 * cells)
    line_stiffness = sparse.diags([-1, ends, -1], [-1, 0, 1], shape) * cells
    mass = sparse.kron(line_mass, line_mass)
    half_step = 5e-5 * (sparse.kron(line_mass, line_stiffness)
                        + sparse.kron(line_stiffness, line_mass))
    solver = splu((mass + half_step).tocsc())
    adjoint = point_values(cells, sensors, np.arange(len(sensors))).T.toarray()
    for _ in range(100):
        adjoint = (mass - half_step) @ solver.solve(adjoint)
    return sparse.csr_matrix(adjoint.T)


def heat(settings: Settings) -> Figure:
    cells, across = (16, 6) if settings.small else (64, 14)
    sensors = 0.1 + 0.8 * np.column_stack(vertices(across - 1))
    forward, truth = heat_map(cells, sensors), bumps(*vertices(cells))
    figure, axes = panels(2, 4)
    for row, (title, boundary) in zip((axes[:4], axes[4:]),
                                      [("Neumann", NEUMANN), ("corrected", "")]):
        prior = f"-prior_alpha 80 -prior_exponent 2.5 {boundary}"
        result = reconstruct(row[1], title, forward, truth, prior)
        draw(row[0], result, truth, "truth and sensors")
        row[0].plot(*sensors.T, "w.", markersize=2)
        before = whittle("variance", f"square:{cells}", prior).fields[0]
        before = before / result.report["lambda"] ** 2
        draw(row[2], result, before, f"{title}: prior variance", vmin=0)
        draw(row[3], result, result.fields[1] ** 2, f"{title}: posterior variance", vmin=0)
    return figure


if __name__ == "__main__":
    main(__doc__, seismic, x_ray, heat)
