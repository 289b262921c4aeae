"""What the Python examples share: running whittle, and drawing its fields."""
import argparse
import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import meshio
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.special import gamma, kv

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = os.environ.get("WHITTLE", str(ROOT / "build" / "whittle"))
ANTARCTICA = str(ROOT / "share" / "meshes" / "antarctica.msh")

Array = NDArray[Any]
Settings = argparse.Namespace


@dataclass
class Result:
    points: Array
    cells: Array
    fields: list[Array]
    report: dict[str, Any]


def whittle(command: str, mesh: str, options: str) -> Result:
    """For `beta`, the points are the facets' centroids."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([PROGRAM, command, "-mesh", mesh, *options.split(), "-o", f"{folder}/f.vtu",
                        "-report", f"{folder}/r.json"], check=True, stdout=subprocess.DEVNULL)
        grid = meshio.read(f"{folder}/f.vtu")
        report = json.loads(Path(f"{folder}/r.json").read_text())
    points, cells = grid.points[:, :report["dimension"]], grid.cells[0].data
    if command == "beta":
        return Result(points[cells].mean(axis=1), cells, grid.cell_data["beta"], report)
    return Result(points, cells, list(grid.point_data.values()), report)


def at(points: Any) -> str:
    return "-at " + ",".join(repr(float(x)) for x in np.ravel(points))


def matern(distance: Array, report: dict[str, Any]) -> Array:
    """The free-space covariance of the prior that a report describes."""
    nu, z = report["nu"], np.maximum(report["kappa"] * distance, 1e-12)
    return np.asarray(report["sigma"] ** 2 * 2 ** (1 - nu) / gamma(nu) * z**nu * kv(nu, z))


def panels(rows: int, columns: int) -> tuple[Figure, list[Any]]:
    figure = Figure(figsize=(4.2 * columns, 3.4 * rows), layout="constrained")
    return figure, list(np.ravel(figure.subplots(rows, columns)))


def draw(axes: Any, result: Result, values: Array, title: str, **style: Any) -> None:
    image = axes.tripcolor(*result.points.T, result.cells, values, shading="gouraud", **style)
    axes.set(title=title, aspect="equal")
    axes.figure.colorbar(image, ax=axes, shrink=0.85)


def main(purpose: str | None, *figures: Callable[[Settings], Figure]) -> None:
    by_name = {figure.__name__: figure for figure in figures}
    parser = argparse.ArgumentParser(description=purpose)
    parser.add_argument("figures", nargs="*", help=f"any of {', '.join(by_name)}; all by default")
    parser.add_argument("--small", action="store_true", help="coarse meshes, for a quick look")
    parser.add_argument("--antarctica", default=ANTARCTICA, help="another mesh of it, in km")
    parser.add_argument("--sinogram", help="measured X-ray data, in place of the phantom")
    parser.add_argument("--folder", type=Path, default=Path(), help="where the pictures go")
    settings = parser.parse_args()
    for name in settings.figures or by_name:
        if name not in by_name:
            parser.error(f"there is no figure {name}")
        path = settings.folder / f"{name}.png"
        by_name[name](settings).savefig(path, dpi=80)
        print(f"wrote {path}")
