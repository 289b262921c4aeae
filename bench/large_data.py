"""fit and condition on the simulated temperatures of Heaton et al. (2019).

WHITTLE_HEATON names a folder with heaton_simulated_train.csv and heaton_simulated_test.csv, whose
columns are x, y and the value. Times are of the processor, and include reading and writing.
"""
import json
import os
import resource
import sys
import tempfile
from pathlib import Path

import meshio
import numpy as np
from numpy.typing import NDArray

from measure import BUILD, HERE, Report, heading, output_of, row

COLUMNS, ROWS = 500, 300
Table = NDArray[np.float64]


def seconds_so_far() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def write_grid(path: Path, points: Table) -> None:
    """The baseline's mesh."""
    low, high = points.min(axis=0), points.max(axis=0)
    x, y = np.meshgrid(np.linspace(low[0], high[0], COLUMNS), np.linspace(low[1], high[1], ROWS))
    corners = np.arange(COLUMNS * ROWS).reshape(ROWS, COLUMNS)[:-1, :-1].reshape(-1, 1)
    cells = np.vstack([corners + [0, 1, COLUMNS + 1], corners + [0, COLUMNS + 1, COLUMNS]])
    meshio.write_points_cells(path, np.column_stack([x.ravel(), y.ravel()]), [("triangle", cells)],
                              compression=None)


def write_table(path: Path, rows: Table) -> None:
    np.savetxt(path, rows, "%.10g", ",", header="x,y,value", comments="")


def fit_and_predict(train: Table, test: Table, mesh: Path, nu: float) -> Report:
    folder = mesh.parent
    write_table(folder / "train.csv", train)
    write_table(folder / "test.csv", test)
    common = ["-mesh", mesh, "-data", folder / "train.csv"]
    start = seconds_so_far()
    output_of(BUILD / "whittle", "fit", *common, "-covariates", "x,y", "-prior_nu", nu, "-report",
              folder / "fit.json")
    output_of(BUILD / "whittle", "condition", *common, "-fit", folder / "fit.json", "-predict",
              folder / "test.csv", "-o", folder / "map.npy", "-report", folder / "map.json")
    seconds = seconds_so_far() - start
    fit, last = (json.loads((folder / name).read_text()) for name in ("fit.json", "map.json"))
    mean, sd = np.load(folder / "map.npy")
    errors = mean - test[:, 2]
    return {"seconds": seconds, "trials": fit["trials"], "rmse": float(np.sqrt(np.mean(errors**2))),
            "coverage": float(np.mean(np.abs(errors) < 1.96 * np.hypot(sd, fit["noise"]))),
            "memory": max(fit["peak_memory_gb"], last["peak_memory_gb"])}


def large_data() -> None:
    if "WHITTLE_HEATON" not in os.environ:
        print("\nThe table large_data needs WHITTLE_HEATON; see bench/large_data.py.")
        return
    paths = [Path(os.environ["WHITTLE_HEATON"]) / f"heaton_simulated_{part}.csv"
             for part in ("train", "test")]
    train, test = (np.loadtxt(path, delimiter=",", skiprows=1) for path in paths)
    heading("job", "measurements", "seconds", "over the baseline's", "trials", "GB", "RMSE",
            "coverage")
    start = seconds_so_far()
    usual = json.loads(output_of(sys.executable, HERE / "sparse_kriging.py", *paths, COLUMNS, ROWS))
    unit = seconds_so_far() - start
    row("baseline", len(train), unit, 1.0, usual["evaluations"], "", usual["rmse"], "")
    tenth = np.random.default_rng(0).permutation(train)[:len(train) // 10]
    with tempfile.TemporaryDirectory() as folder:
        mesh = Path(folder) / "grid.xdmf"
        write_grid(mesh, np.vstack([train, test])[:, :2])
        for job, data, nu in (("ν = 1", train, 1), ("ν = ½", train, 0.5), ("ν = 1", tenth, 1)):
            found = fit_and_predict(data, test, mesh, nu)
            row(job, len(data), found["seconds"], found["seconds"] / unit, found["trials"],
                found["memory"], found["rmse"], found["coverage"])
