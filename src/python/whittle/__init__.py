"""Whittle-Matérn Gaussian priors on a mesh.

An array has a value for each vertex along its last axis, in the order of the points or of the mesh
file; for a DMPlex, in the order of its global vectors. Under MPI every call is collective, and
every rank gives and gets whole arrays.
"""
import os
from dataclasses import dataclass
from typing import Any, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._petsc import PETSc  # Before _core, which would start a PETSc of its own.
from . import _core  # type: ignore[attr-defined]

__all__ = ["Error", "Expansion", "Gaussian", "InputError", "Posterior", "Prior"]

Error: type[Exception] = _core.Error
InputError: type[Exception] = _core.InputError

Array = NDArray[np.float64]
Mesh = Union[str, "os.PathLike[str]", tuple[ArrayLike, ArrayLike], "PETSc.DMPlex"]

_FIELDS = ("sigma", "range", "mean", "beta")


@dataclass(frozen=True)
class Expansion:
    """Karhunen-Loève modes, one in each row, orthonormal in the mass matrix."""
    eigenvalues: Array
    modes: Array
    captured_variance: float


class Gaussian:
    """The distribution of a field's values at the vertices."""

    def __init__(self, core: Any) -> None:
        self._core = core

    @property
    def points(self) -> Array:
        return np.asarray(self._core.points())

    @property
    def mean(self) -> Array:
        return np.asarray(self._core.mean()[0])

    def variance(self) -> Array:
        return np.asarray(self._core.variance()[0])

    def sample(self, count: int | None = None, *, seed: int = 0, first: int = 0) -> Array:
        """One field, or `count` of them in rows."""
        fields = self._core.samples(seed, first, 1 if count is None else count)
        return np.asarray(fields[0] if count is None else fields)

    def apply_covariance(self, vectors: ArrayLike) -> Array:
        return self._apply("covariance", vectors)

    def apply_precision(self, vectors: ArrayLike) -> Array:
        return self._apply("precision", vectors)

    @property
    def covariance(self) -> "PETSc.Mat":
        """Like the other matrices, it takes PETSc's vectors, whose order is `petsc_order`."""
        return self._core.matrix("covariance")

    @property
    def precision(self) -> "PETSc.Mat":
        return self._core.matrix("precision")

    @property
    def square_root(self) -> "PETSc.Mat":
        return self._core.matrix("square_root")

    @property
    def mass(self) -> "PETSc.Mat":
        return self._core.matrix("mass")

    @property
    def petsc_order(self) -> NDArray[np.int64]:
        """`array[petsc_order]` is this rank's part of a PETSc vector."""
        return np.asarray(self._core.places(), dtype=np.int64)

    def karhunen_loeve(self, modes: int | None = None, *,
                       fraction: float | None = None) -> Expansion:
        eigenvalues, vectors, captured = self._core.karhunen_loeve(modes, fraction)
        return Expansion(np.asarray(eigenvalues), vectors, captured)

    def condition(self, points: ArrayLike, values: ArrayLike, noise: ArrayLike = 0, *,
                  estimate_mean: bool = False) -> "Posterior":
        """On values at points. `noise` is one standard deviation, or one for each value."""
        rows = np.asarray(points, dtype=float).reshape(np.size(values), -1)
        return Posterior(*self._core.condition(rows, np.ravel(values), np.ravel(noise),
                                               estimate_mean))

    def _apply(self, name: str, vectors: ArrayLike) -> Array:
        return np.reshape(self._core.apply(name, np.atleast_2d(vectors)), np.shape(vectors))


class Posterior(Gaussian):
    def __init__(self, core: Any, log_likelihood: float) -> None:
        super().__init__(core)
        self.log_likelihood = log_likelihood


class Prior(Gaussian):
    """On a mesh file or a name such as "square:64", a pair (points, cells), or a petsc4py DMPlex.

    The keywords are the -prior_ options without that prefix, such as sigma=2, nu=1.5,
    boundary="extension" or theta=(2, 0, 1). Sigma, range, mean and beta may also be arrays.
    `dimension` is needed only to tell quadrilaterals in space from tetrahedra.
    """

    def __init__(self, mesh: Mesh, *, dimension: int | None = None,
                 **parameters: float | str | bool | Sequence[float] | Array) -> None:
        arrays = {name: np.atleast_2d(value) for name, value in parameters.items()
                  if name in _FIELDS and np.ndim(value) > 0}
        options = {name: ",".join(map(str, np.ravel(value)))
                   for name, value in parameters.items() if name not in arrays}
        source: Any = os.fspath(mesh) if isinstance(mesh, os.PathLike) else mesh
        if isinstance(mesh, tuple):
            points = np.asarray(mesh[0], dtype=float)
            points, cells = points.reshape(len(points), -1), np.atleast_2d(mesh[1])
            source = (points, cells, dimension or min(points.shape[1], cells.shape[1] - 1))
        super().__init__(_core.make_prior(source, options, arrays))
