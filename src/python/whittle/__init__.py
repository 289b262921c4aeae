"""Whittle-Matérn Gaussian priors on a mesh, on your own space, or from two matrices.

An array has a value for each unknown along its last axis, in the order of the points or of the mesh
file; for a DM, a DOLFINx space or PETSc's matrices, in the order of their global vectors. Under MPI
every call is collective, and every rank gives and gets the same whole arrays. A petsc4py Vec or a
DOLFINx Function may take an array's place, and then nothing is gathered.
"""
from . import _petsc  # noqa: F401  Before _core, which would start a PETSc of its own.
from ._chain import Chain, Trace, generalised_pcn, pcn
from ._check import CheckedSource, PriorCheck
from ._errors import Error, InputError, ModelFailure
from ._fit import Fit, fit
from ._gaussian import Distance, Expansion, Gaussian, Inversion, Posterior, distance
from ._hippylib import HippylibPrior
from ._laplace import (DerivativeCheck, Laplace, MapEstimate, check_derivatives, laplace,
                       map_estimate)
from ._misfit import Misfit, VecMisfit
from ._observations import Coefficient, Prediction, Validation
from ._prior import Prior, SparsePrecision
from ._statfem import EllipticProblem

__all__ = ["Chain", "CheckedSource", "Coefficient", "DerivativeCheck", "Distance",
           "EllipticProblem", "Error", "Expansion", "Fit", "Gaussian", "HippylibPrior",
           "InputError", "Inversion", "Laplace", "MapEstimate", "Misfit", "ModelFailure",
           "Posterior", "Prediction", "Prior", "PriorCheck", "SparsePrecision", "Trace",
           "Validation", "VecMisfit", "check_derivatives", "distance", "fit", "generalised_pcn",
           "laplace", "map_estimate", "pcn"]
