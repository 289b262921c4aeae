"""Each element's speed and accuracy, beside linear elements with as many unknowns."""
import tempfile

import numpy as np
from scipy.special import gamma, kv

from measure import fastest, heading, row, whittle


def mesh_for(element: str, dimension: int, side: int) -> str:
    """With about `side` unknowns along each axis."""
    if element == "q1":
        faces = ",".join([str(side)] * dimension)
        return f"-dm_plex_dim {dimension} -dm_plex_simplex 0 -dm_plex_box_faces {faces}"
    cells_per_box = 2 if dimension == 2 else 6
    divisions = {"p1": side, "p2": side // 2,
                 "p0": round((side + 1) / cells_per_box ** (1 / dimension))}[element]
    return f"-mesh {'square' if dimension == 2 else 'cube'}:{divisions}"


def elements() -> None:
    heading("element", "dimension", "unknowns", "first sample, s", "times P1's, at most 3",
            "each further sample, ms", "times P1's, at most 3")
    for dimension, side, alpha in ((2, 512, 121), (3, 36, 25)):
        times = {}
        for element in ("p1", "p2", "q1", "p0"):
            job = f"sample {mesh_for(element, dimension, side)} -element {element} " \
                  f"-prior_alpha {alpha}"
            first = fastest(job, repeats=2)
            further = whittle(f"{job} -count 128")["seconds"]["sampling"] / 128
            times[element] = np.array([first["seconds"]["total"], 1e3 * further])
            ratios = times[element] / times["p1"]
            row(element, dimension, first.get("unknowns", first["vertices"]), times[element][0],
                ratios[0], times[element][1], ratios[1])


def cell_values() -> None:
    """The largest error of the covariance between centroids, from a corner, a side and within."""
    heading("mesh", "ν", "cells to a range", "covariance error over σ²")
    for dimension, divisions, nu in ((2, 64, 1.0), (2, 64, 0.5), (3, 20, 0.5), (3, 20, 1.5)):
        length = 20 / divisions
        mesh = f"{'square' if dimension == 2 else 'cube'}:{divisions}"
        prior = f"-mesh {mesh} -element p0 -prior_range {length} -prior_nu {nu}"
        with tempfile.TemporaryDirectory() as folder:
            whittle(f"sample {prior} -prior_normalize false -o {folder}/cells.csv")
            points = np.loadtxt(f"{folder}/cells.csv", delimiter=",", skiprows=1)[:, 1:-1]
        wanted = np.array([(0, 0, 0), (0.5, 0, 0.5), (0.5, 0.5, 0.5)])[:, :dimension]
        sources = points[np.linalg.norm(wanted[:, None] - points, axis=2).argmin(1)]
        found = whittle(f"covariance {prior} -prior_boundary extension -at "
                        + ",".join(map(str, sources.ravel())), keep_fields=True)["fields"]
        z = np.sqrt(8 * nu) / length * np.linalg.norm(sources[:, None] - points, axis=2) + 1e-12
        matern = 2 ** (1 - nu) / gamma(nu) * z**nu * kv(nu, z)
        row(mesh, nu, 20, float(np.abs(found - matern).max()))
