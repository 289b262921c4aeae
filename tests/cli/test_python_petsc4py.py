"""A petsc4py that comes from another PETSc is refused when the package is imported."""
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import PROGRAM


def import_whittle(first):
    package = Path(PROGRAM).parent / "python"
    return subprocess.run([sys.executable, "-c", f"{first}\nimport whittle"], text=True,
                          env={**os.environ, "PYTHONPATH": str(package)},
                          capture_output=True, timeout=120, stdin=subprocess.DEVNULL)


def assert_refused(result):
    assert result.returncode == 1
    assert "ImportError: petsc4py comes from another PETSc" in result.stderr


@pytest.mark.parametrize("change", [
    "PETSc.ScalarType = complex",
    "PETSc.IntType = 'int64' if PETSc.IntType(0).itemsize == 4 else 'int32'",
    "PETSc.Sys = type('Sys', (), {'getVersion': lambda: (3, 17, 5)})"])
def test_another_kind_of_petsc_is_refused(change):
    assert_refused(import_whittle(f"from petsc4py import PETSc\n{change}"))


def test_another_copy_of_the_same_petsc_is_refused():
    loaded = subprocess.check_output(
        [sys.executable, "-c", "from petsc4py import PETSc; print(open('/proc/self/maps').read())"],
        text=True)
    shutil.copy(next(word for word in loaded.split() if "/libpetsc" in word), "other.so")
    assert_refused(import_whittle("from petsc4py import PETSc\nPETSc.__file__ = './other.so'"))


def test_the_package_works_without_petsc4py():
    result = import_whittle("import sys; sys.modules['petsc4py'] = None\n"
                            "import whittle; print(whittle.Prior('square:4', sigma=3).variance())")
    assert "9." in result.stdout, result.stderr


@pytest.mark.skipif("WHITTLE_OTHER_STACK" not in os.environ, reason="there is only one PETSc")
def test_the_petsc4py_of_a_conda_environment_is_refused():
    libraries = Path(os.environ["WHITTLE_OTHER_STACK"]) / "lib"
    packages = next(libraries.glob("python3.*/site-packages"))
    assert_refused(import_whittle(f"import ctypes; ctypes.CDLL('{libraries}/libpetsc.so')\n"
                                  f"import numpy, sys; sys.path.insert(0, '{packages}')"))
