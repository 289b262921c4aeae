"""What a Gaussian lives on. Every method is collective."""
from typing import Any

import numpy as np

from ._errors import InputError
from ._layout import Layout
from ._values import Array


class Domain:
    """The rows of some matrices, with no mesh."""

    def __init__(self, layout: Layout, points: Array | None = None) -> None:
        self.layout = layout
        self._points = points

    def points(self) -> Array:
        """This rank's."""
        if self._points is None:
            raise InputError("a Gaussian from matrices has no points, unless it was given them")
        return self._points

    def point_values(self, points: Array) -> Any:
        raise InputError("conditioning at points needs a mesh, and this Gaussian has only "
                         "matrices; give a sparse observation matrix in place of the points")

    def parameter(self, field: Any, name: str) -> Array:
        """This rank's values of a parameter that is an array, a Vec or a Function."""
        return self.layout.own(field, name)


class SpaceDomain(Domain):
    """The unknowns of one of the library's spaces."""

    def __init__(self, space: Any, layout: Layout) -> None:
        super().__init__(layout)
        self.space = space

    def points(self) -> Array:
        return np.asarray(self.space.points())

    def point_values(self, points: Array) -> Any:
        return self.space.point_values(points)

    def region(self, label: str) -> "SpaceDomain":
        raise InputError("inner needs a mesh with labels")
