"""Whittle-Matérn Gaussian priors on a mesh, on your own space, or from two matrices.

An array has a value for each unknown along its last axis, in the order of the points or of the mesh
file; for a DM, a DOLFINx space or PETSc's matrices, in the order of their global vectors. Under MPI
every call is collective, and every rank gives and gets the same whole arrays. A petsc4py Vec or a
DOLFINx Function may take an array's place, and then nothing is gathered.
"""
from . import _petsc  # noqa: F401  Before _core, which would start a PETSc of its own.
from ._check import PriorCheck
from ._errors import Error, InputError
from ._gaussian import Expansion, Gaussian, Posterior
from ._prior import Prior, SparsePrecision

__all__ = ["Error", "Expansion", "Gaussian", "InputError", "Posterior", "Prior", "PriorCheck",
           "SparsePrecision"]
