"""The library's exceptions. An InputError is also a ValueError."""
from . import _core

Error: type[Exception] = _core.Error
InputError: type[Exception] = _core.InputError
