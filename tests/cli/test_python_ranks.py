"""Ranks that disagree, or of which one alone is wrong, all get an error and can carry on."""
import numpy as np
import pytest
import scipy.sparse

from python_support import on_ranks
from support import difference, grid
from test_python_matrices import NODES, bar, shared_unevenly


@on_ranks(3)
def test_arguments_that_differ_between_ranks_are_refused(whittle, PETSc):
    odd = int(PETSc.COMM_WORLD.rank == 2)
    points, cells = grid(5)
    nudged = np.ones(36)
    nudged[17] += 1e-12 * odd
    stiffness, mass = bar()
    shared = [shared_unevenly(matrix, PETSc) for matrix in (stiffness, mass)]
    prior = whittle.Prior("square:5", range=0.6)
    before = prior.sample()

    def on_square(**keywords):
        return lambda: whittle.Prior("square:5", **{"range": 0.6, **keywords})

    for name, call in [
            ("sigma", on_square(sigma=1 + odd)),
            ("sigma", on_square(sigma=nudged)),
            ("sigma", on_square(sigma=np.ones(36 - odd))),
            ("sigma", on_square(sigma=lambda point: 1 + odd)),
            ("theta", on_square(theta=(nudged, 0, 1))),
            ("nu", on_square(**{"nu": 2} if odd else {})),
            ("rnage", on_square(**{"rnage": 2} if odd else {})),
            ("boundary", on_square(boundary=["neumann", "robin"][odd])),
            ("element", on_square(element=["p1", "p2"][odd])),
            ("mesh", lambda: whittle.Prior(f"square:{5 + odd}")),
            ("mesh", lambda: whittle.Prior(None if odd else "square:5")),
            ("mesh", lambda: whittle.Prior((points + odd, cells))),
            ("mesh", lambda: whittle.Prior((points, np.roll(cells, odd, axis=0)))),
            ("seed", lambda: prior.sample(seed=2**63 + odd)),
            ("seed", lambda: prior.sample(seed=-odd)),
            ("first", lambda: prior.sample(first=odd)),
            ("count", lambda: prior.sample(1 + odd)),
            ("vectors", lambda: prior.apply_covariance(nudged)),
            ("vectors", lambda: prior.apply_precision(np.ones((1 + odd, 36)))),
            ("modes", lambda: prior.karhunen_loeve(2 + odd)),
            ("fraction", lambda: prior.karhunen_loeve(fraction=0.5 + odd / 10)),
            ("points", lambda: prior.condition([(0.5, odd)], [1])),
            ("points", lambda: prior.condition(scipy.sparse.eye(1, 36, odd), [1])),
            ("values", lambda: prior.condition([(0.5, 0.5)], [odd])),
            ("noise", lambda: prior.condition([(0.5, 0.5)], [1], odd)),
            ("estimate_mean", lambda: prior.condition([(0.5, 0.5)], [1], estimate_mean=odd > 0)),
            ("path", lambda: prior.save(f"{odd}.whittle")),
            ("stiffness", lambda: whittle.Prior.from_matrices((1 + odd) * stiffness, mass)),
            ("mass", lambda: whittle.Prior.from_matrices(shared[0], None if odd else shared[1])),
            ("fixed", lambda: whittle.Prior.from_matrices(*shared, fixed=[odd])),
            ("points", lambda: whittle.Prior.from_matrices(*shared, points=NODES + odd)),
            ("mean", lambda: whittle.Gaussian.from_matrices(NODES + odd, mass))]:
        with pytest.raises(whittle.InputError, match=f"^{name} differs between ranks 0 and 2"):
            call()

    short = PETSc.Vec().createMPI((len(prior.petsc_order) - odd, None))
    for kind, call in [(TypeError, lambda: prior.sample(**{"sede" if odd else "seed": 1})),
                       (whittle.InputError, prior.variance if odd else prior.sample),
                       (whittle.InputError, lambda: prior.sample(out=short)),
                       (whittle.InputError, on_square(mean=short)),
                       (IndexError, on_square(mean=lambda point: point[3 * odd]))]:
        with pytest.raises(kind):
            call()

    tao = PETSc.TAO().create()
    prior.set_up_map_estimate(tao, lambda field, gradient: odd, print)
    with pytest.raises((whittle.InputError, PETSc.Error)) as caught:
        tao.solve(prior.copy_mean(prior.mass.createVecRight()))
    assert "the misfit differs" in str(caught.value.__cause__ or caught.value)

    # Equal values of different types are alike.
    again = whittle.Prior((points.tolist() if odd else points, cells), range=0.6,
                          sigma=[1, 1.0][odd], theta=[(1, 0, 1), np.array([1.0, -0.0, 1])][odd])
    assert difference(again.sample(seed=[0, np.uint8(0)][odd]), before) < 1e-9
