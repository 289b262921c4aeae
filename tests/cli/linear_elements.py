"""The prior on linear elements, assembled with NumPy and SciPy alone."""
from collections import Counter
from itertools import combinations
from math import factorial

import numpy as np
import scipy.linalg
import scipy.sparse as sparse
from scipy.sparse.linalg import splu


def measures(points, simplices):
    edges = points[simplices[:, 1:]] - points[simplices[:, :1]]
    return np.sqrt(np.linalg.det(edges @ edges.transpose(0, 2, 1))) / factorial(edges.shape[1])


def assemble(count, simplices, blocks):
    rows, columns = np.broadcast_arrays(simplices[:, :, None], simplices[:, None, :])
    return sparse.csc_matrix((blocks.ravel(), (rows.ravel(), columns.ravel())), (count, count))


def mass_matrix(points, simplices):
    corners = simplices.shape[1]
    pattern = (1 + np.eye(corners)) / (corners * (corners + 1))
    return assemble(len(points), simplices, measures(points, simplices)[:, None, None] * pattern)


class Operator:
    """alpha - div(theta grad), with a constant beta; infinity means a Dirichlet condition."""

    def __init__(self, points, cells, alpha, beta=0.0, theta=None):
        dimension = points.shape[1]
        theta = np.eye(dimension) if theta is None else np.asarray(theta)
        gradients = np.linalg.inv(np.dstack([np.ones(cells.shape), points[cells]]))[:, 1:]
        blocks = gradients.transpose(0, 2, 1) @ theta @ gradients
        self.mass = mass_matrix(points, cells)
        self.stiffness = alpha * self.mass + assemble(
            len(points), cells, measures(points, cells)[:, None, None] * blocks)
        self.free = np.ones(len(points), bool)
        if beta == 0:
            return
        uses = Counter(facet for cell in np.sort(cells).tolist()
                       for facet in combinations(cell, dimension))
        facets = np.array([facet for facet, count in uses.items() if count == 1])
        if np.isinf(beta):
            self.free[facets] = False
        else:
            self.stiffness += beta * mass_matrix(points, facets)

    def covariance_times(self, loads):
        """For the exponent 2."""
        stiffness, mass = (whole[self.free][:, self.free] for whole in (self.stiffness, self.mass))
        solver = splu(stiffness)
        result = np.zeros(loads.shape)
        result[self.free] = solver.solve(mass @ solver.solve(loads[self.free]))
        return result

    def variance_at(self, vertices):
        units = np.zeros((len(self.free), len(vertices)))
        units[vertices, np.arange(len(vertices))] = 1
        return self.covariance_times(units)[vertices, np.arange(len(vertices))]

    def eigenpairs(self):
        return scipy.linalg.eigh(self.stiffness.toarray(), self.mass.toarray())

    def covariance(self, exponent):
        values, vectors = self.eigenpairs()
        return (vectors * values**-exponent) @ vectors.T


def weights_at(points, cells, place):
    """The vector whose product with a field is its value at a place."""
    weights = np.r_[1, place] @ np.linalg.inv(np.dstack([np.ones(cells.shape), points[cells]]))
    holder = weights.min(axis=1).argmax()
    result = np.zeros(len(points))
    result[cells[holder]] = weights[holder]
    return result
