"""The library's exceptions. An InputError is also a ValueError."""
from . import _core

Error: type[Exception] = _core.Error
InputError: type[Exception] = _core.InputError

# A misfit raises this where its model has no solution. A chain then rejects the proposal, and the
# search for the MAP point takes a shorter step.
ModelFailure: type[Exception] = _core.ModelFailure
