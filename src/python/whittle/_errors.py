"""The library's exceptions."""
from . import _core

Error: type[Exception] = _core.Error
Error.__doc__ = "Any failure, such as a solve that does not converge."

InputError: type[Exception] = _core.InputError
InputError.__doc__ = "A mesh, file or argument that cannot be used. It is also a ValueError."

ModelFailure: type[Exception] = _core.ModelFailure
ModelFailure.__doc__ = """What a misfit raises where its model has no solution.

A chain then rejects the proposal, and the search for the MAP point takes a shorter step.
"""
