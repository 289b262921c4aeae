"""Running one job and reading its figures."""
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import Any

import meshio
import numpy as np

HERE = Path(__file__).resolve().parent
BUILD = HERE.parent / "build"
PLAIN = "-prior_boundary robin -prior_normalize false"
ALPHAS = {"square:512": 121, "cube:64": 25, "plate": 121}
ENVIRONMENT = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1",
               "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
               "OMPI_MCA_rmaps_base_oversubscribe": "1"}

Report = dict[str, Any]


def output_of(*command: object) -> str:
    return subprocess.run([str(word) for word in command], env=ENVIRONMENT, check=True,
                          stdout=subprocess.PIPE, text=True).stdout


def mesh_of(case: str) -> str:
    """The plate is meshed once, and kept as XDMF, which the baseline reads too."""
    if case != "plate":
        return case
    path = BUILD / "bench" / "plate.xdmf"
    if not path.exists():
        output_of("gmsh", "-2", HERE / "plate.geo", "-o", path.with_suffix(".msh"))
        mesh = meshio.read(path.with_suffix(".msh"), "gmsh")
        meshio.write_points_cells(path, mesh.points[:, :2],
                                  [("triangle", mesh.cells_dict["triangle"])], compression=None)
    return str(path)


def prior_of(case: str) -> str:
    return f"-mesh {mesh_of(case)} -prior_alpha {ALPHAS[case]}"


def whittle(arguments: str, ranks: int = 1, keep_fields: bool = False, mpi: str = "") -> Report:
    """The report, with the whole process's time as "wall", and the "fields" if they are kept."""
    with tempfile.TemporaryDirectory() as folder:
        launcher = ["mpiexec", "-n", str(ranks), *mpi.split()] if ranks > 1 or mpi else []
        files = ["-report", f"{folder}/r.json"] + (["-o", f"{folder}/f.npy"] if keep_fields else [])
        start = time.perf_counter()
        output_of(*launcher, BUILD / "whittle", *arguments.split(), *files)
        wall = time.perf_counter() - start
        fields = np.load(f"{folder}/f.npy") if keep_fields else None
        return {**json.loads(Path(f"{folder}/r.json").read_text()), "wall": wall, "fields": fields}


def fastest(arguments: str, ranks: int = 1, repeats: int = 3) -> Report:
    runs = [whittle(arguments, ranks) for _ in range(repeats)]
    return min(runs, key=lambda run: float(run["seconds"]["total"]))


def numbers_in(text: str) -> dict[str, float]:
    """From its lines of the form "name: number"."""
    return {key: float(value)
            for key, value in re.findall(r"^ *(\w+): *(\d[\d.e+-]*)$", text, re.MULTILINE)}


@cache
def program(name: str, arguments: str) -> dict[str, float]:
    """The numbers that one of the programs in this folder prints."""
    return numbers_in(output_of(BUILD / "bench" / f"bench_{name}", *arguments.split()))


@cache
def baseline_with(solver: str, mesh: str, alpha: float) -> dict[str, float]:
    output = output_of(sys.executable, HERE / "baseline.py", mesh, alpha, solver)
    return dict(json.loads(output.splitlines()[-1]))


def baseline(mesh: str, alpha: float, solvers: tuple[str, ...] | None = None) -> dict[str, float]:
    """The fastest solver's seconds for each job. UMFPACK runs out of memory on cube:64."""
    solvers = solvers or ("petsc_amg", "hypre_amg", "mumps", *["umfpack"] * ("cube:" not in mesh))
    runs = [baseline_with(solver, mesh, alpha) for solver in solvers]
    return {job: min(run[job] for run in runs) for job in runs[0]}


def heading(*columns: str) -> None:
    print()
    row(*columns)
    print("|" + "---|" * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(f"{x:.3g}" if isinstance(x, float) else str(x) for x in cells) + " |",
          flush=True)
