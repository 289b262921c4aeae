"""Running one job on one core and reading its figures."""
import json
import os
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

HERE = Path(__file__).resolve().parent
BUILD = HERE.parent / "build"
ONE_THREAD = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1",
              "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def output_of(*command: object) -> str:
    return subprocess.run([str(word) for word in command], env=ONE_THREAD, check=True,
                          stdout=subprocess.PIPE, text=True).stdout


def whittle(arguments: str, ranks: int = 1, keep_fields: bool = False) -> dict[str, Any]:
    """The report, with the whole process's time as "wall", and the "fields" if they are kept."""
    with tempfile.TemporaryDirectory() as folder:
        launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
        files = ["-report", f"{folder}/r.json"] + (["-o", f"{folder}/f.npy"] if keep_fields else [])
        start = time.perf_counter()
        output_of(*launcher, BUILD / "whittle", *arguments.split(), *files)
        wall = time.perf_counter() - start
        fields = np.load(f"{folder}/f.npy") if keep_fields else None
        return {**json.loads(Path(f"{folder}/r.json").read_text()), "wall": wall, "fields": fields}


def power(arguments: str) -> dict[str, str]:
    lines = output_of(BUILD / "bench" / "bench_power", *arguments.split()).splitlines()
    return {name.strip(): value.strip() for name, _, value in (x.partition(":") for x in lines)}


@cache
def baseline(dimension: int, cells: int, alpha: float) -> dict[str, float]:
    """The fastest solver's seconds for each job. UMFPACK runs out of memory on cube:64."""
    solvers = ["petsc_amg", "hypre_amg", "mumps"] + (["umfpack"] if dimension == 2 else [])
    runs = [json.loads(output_of(sys.executable, HERE / "baseline.py", dimension, cells, alpha,
                                 solver).splitlines()[-1]) for solver in solvers]
    return {job: min(run[job] for run in runs) for job in runs[0]}


def heading(*columns: str) -> None:
    print()
    row(*columns)
    print("|" + "---|" * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(f"{x:.3g}" if isinstance(x, float) else str(x) for x in cells) + " |",
          flush=True)
