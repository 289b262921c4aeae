"""Laplace approximations of rank k for Poisson counts: Whittle's, and the two-pass randomized one.

The error is the largest relative error of the variance of any linear functional, against dense
algebra. Usage: two_pass.py FOLDER_OF_THE_PACKAGE
"""
import importlib
import json
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

OVERSAMPLING = 20


class Counts:
    def __init__(self, truth: Array, exposure: float) -> None:
        self.exposure = exposure
        self.counts = np.random.default_rng(0).poisson(exposure * np.exp(truth))

    def value_and_gradient(self, field: Array) -> tuple[float, Array]:
        self.rates = self.exposure * np.exp(field)
        return self.rates.sum() - self.counts @ field, self.rates - self.counts

    def hessian_product(self, direction: Array) -> Array:
        return np.asarray(self.rates * direction)


def two_pass(hessian: Array, rank: int, seed: int) -> tuple[Array, Array]:
    noise = np.random.default_rng(seed).standard_normal((len(hessian), rank + OVERSAMPLING))
    basis = np.linalg.qr(hessian @ noise)[0]
    values, vectors = np.linalg.eigh(basis.T @ hessian @ basis)
    return values[-rank:], basis @ vectors[:, -rank:]


def compare(whittle: Any, nu: float, exposure: float, limits: list[int | None]) -> None:
    prior = whittle.Prior("square:30", range=0.5, nu=nu)
    misfit = Counts(prior.sample(seed=1), exposure)
    mode = whittle.map_estimate(prior, misfit).field
    # In coordinates in which the prior is white noise.
    root = np.linalg.cholesky(prior.apply_covariance(np.eye(len(mode))))
    hessian = root.T * (exposure * np.exp(mode)) @ root
    exact_values, exact_vectors = np.linalg.eigh(hessian)
    whitening = exact_vectors * np.sqrt(1 + exact_values)

    def error(values: Array, vectors: Array) -> float:
        images = whitening.T @ vectors
        ratio = np.diag(1 + exact_values) - images * (values / (1 + values)) @ images.T
        return float(np.abs(np.linalg.eigvalsh(ratio) - 1).max())

    def two_pass_error(rank: int) -> float:
        return float(np.median([error(*two_pass(hessian, rank, seed)) for seed in range(3)]))

    for limit in limits:
        options = {} if limit is None else {"most_rank": limit, "tolerance": 1e-9}
        laplace = whittle.laplace(prior, misfit, **options)
        rank = len(laplace.eigenvalues)
        own = error(laplace.eigenvalues, np.linalg.solve(root, laplace.eigenvectors.T))
        enough = rank
        while two_pass_error(enough) > 1.05 * own:
            enough += 1 + enough // 20
        print(json.dumps([nu, exposure, limit or "default", rank, laplace.hessian_products, own,
                          error(exact_values[-rank:], exact_vectors[:, -rank:]),
                          2 * (rank + OVERSAMPLING), two_pass_error(rank),
                          2 * (enough + OVERSAMPLING)]))


if __name__ == "__main__":
    sys.path.insert(0, sys.argv[1])
    package = importlib.import_module("whittle")
    compare(package, 3, 5, [20, 50, None])
    compare(package, 1, 0.2, [20, 50, None])
