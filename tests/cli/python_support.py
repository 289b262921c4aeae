"""Running the Python package in processes of its own, so that a test can use MPI."""
import os
import subprocess
import sys
import textwrap
import traceback
from pathlib import Path

import numpy as np
import pytest

from support import PROGRAM

PACKAGE = Path(PROGRAM).parent / "python"
needs_package = pytest.mark.skipif(not PACKAGE.exists(), reason="the package was not built")


def python(*arguments, ranks=1):
    launcher = [os.environ.get("MPIEXEC", "mpiexec"), "-n", str(ranks)] if ranks > 1 else []
    path = os.pathsep.join([str(PACKAGE), str(Path(__file__).parent)])
    subprocess.run([*launcher, sys.executable, *arguments], check=True, timeout=300,
                   stdin=subprocess.DEVNULL, env={**os.environ, "PYTHONPATH": path})


def script(text, ranks=1, first=""):
    python("-c", f"{first}\nimport numpy as np, pytest, whittle\n{textwrap.dedent(text)}",
           ranks=ranks)


def on_ranks(*counts):
    """Makes a test of a function, which is given the modules whittle and petsc4py.PETSc."""
    def decorate(function):
        def body():
            import whittle
            from petsc4py import PETSc
            try:
                function(whittle, PETSc)
            except BaseException:
                traceback.print_exc()
                os._exit(1)  # An orderly exit would wait for the other ranks.

        @needs_package
        @pytest.mark.parametrize("ranks", counts)
        def test(ranks):
            python("-c", f"from {function.__module__} import {function.__name__} as test\n"
                   "test.body()", ranks=ranks)

        test.body = body
        return test

    return decorate


def gathered(vector):
    """A petsc4py Vec, whole on every rank."""
    from petsc4py import PETSc
    scatter, whole = PETSc.Scatter.toAll(vector)
    scatter.scatter(vector, whole)
    return whole.array.copy()


def dense(matrix):
    """A petsc4py Mat, whole on every rank, by its products with vectors."""
    unit, image = matrix.createVecs()
    columns = []
    for column in range(unit.size):
        unit.array[:] = np.arange(*unit.owner_range) == column
        matrix.mult(unit, image)
        columns.append(gathered(image))
    return np.column_stack(columns)
