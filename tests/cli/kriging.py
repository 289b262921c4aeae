"""Dense Matérn kriging and maximum likelihood, and data drawn from that model."""
import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from support import matern


def save(name, points, values=None):
    columns = [*"xyz"[:np.shape(points)[1]], *([] if values is None else ["v"])]
    np.savetxt(name, points if values is None else np.column_stack([points, values]), "%.17g", ",",
               header=",".join(columns), comments="")


def clustered(generator, count, low=0.0, high=1.0, spread=0.01):
    """Points in the square, about four to a cluster."""
    centres = generator.uniform(low, high, (max(count // 4, 1), 2))
    points = generator.choice(centres, count) + spread * generator.standard_normal((count, 2))
    return np.clip(points, low, high)


def draw(generator, points, length, nu):
    values, vectors = np.linalg.eigh(matern(cdist(points, points), length, nu))
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    return root @ generator.standard_normal(len(points))


def krige(points, values, targets, length, nu, noise=0.0):
    """The mean and sd, for sigma 1 and a known mean of 0."""
    cross = matern(cdist(points, targets), length, nu)
    weights = np.linalg.solve(
        matern(cdist(points, points), length, nu) + noise**2 * np.eye(len(points)), cross)
    return values @ weights, np.sqrt(np.maximum(1 - np.sum(weights * cross, axis=0), 0))


def log_likelihood(points, values, nu, sigma, length, noise):
    """With the best constant mean."""
    factor = cho_factor(sigma**2 * matern(cdist(points, points), length, nu)
                        + (noise**2 + 1e-11 * sigma**2) * np.eye(len(points)))
    weights = cho_solve(factor, np.ones(len(points)))
    rest = values - weights @ values / weights.sum()
    return (-rest @ cho_solve(factor, rest) / 2
            - np.sum(np.log(np.sqrt(2 * np.pi) * np.diag(factor[0]))))


def maximum_likelihood(points, values, nu, start, noise=None):
    """Sigma, the range and the noise, from a start for all three; and their log-likelihood."""
    def parameters(logs):
        return (*np.exp(logs), noise)[:3]

    logs = np.log(start if noise is None else start[:2])
    best = minimize(lambda x: -log_likelihood(points, values, nu, *parameters(x)), logs,
                    method="L-BFGS-B", bounds=[(x - 7, x + 4) for x in logs],
                    options={"eps": 1e-5, "ftol": 1e-6})
    return parameters(best.x), -best.fun
