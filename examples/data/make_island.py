#!/usr/bin/python3
"""Make up an island's coast and 120 rain gauges on it, for the kriging example."""
from pathlib import Path

import numpy as np
from scipy.special import kv

HERE = Path(__file__).resolve().parent
SIGMA, RANGE, NOISE, MEAN = 60, 40, 10, 800


def main() -> None:
    random = np.random.default_rng(3)
    angles = np.concatenate([np.linspace(0, 2 * np.pi, 90, endpoint=False),
                             random.uniform(0, 2 * np.pi, 120)])
    radii = 50 + 12 * np.sin(2 * angles + 1) + 7 * np.cos(3 * angles) + 3 * np.sin(7 * angles)
    radii[90:] *= 0.97 * np.sqrt(random.uniform(size=120))
    points = np.round(radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]), 2)
    coast, gauges = points[:90], points[90:]

    z = np.sqrt(8) / RANGE * np.linalg.norm(gauges[:, None] - gauges, axis=2) + 1e-12
    covariance = SIGMA**2 * z * kv(1, z) + NOISE**2 * np.eye(120)
    rain = MEAN + np.linalg.cholesky(covariance) @ random.standard_normal(120)
    for name, rows, header in [("coast", coast, "x_km,y_km"),
                               ("rain", np.column_stack([gauges, rain]), "x_km,y_km,rain_mm")]:
        np.savetxt(HERE / f"{name}.csv", rows, fmt="%.2f", delimiter=",", header=header,
                   comments="")


if __name__ == "__main__":
    main()
