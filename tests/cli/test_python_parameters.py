"""The kinds of value that a prior's keywords take, and the kinds of mesh."""
from pathlib import Path

import numpy as np
import pytest

from python_support import dense, gathered, on_ranks
from support import difference, grid, write_msh


def vector_of(prior, array):
    vector = prior.covariance.createVecRight()
    vector.array[:] = array[prior.petsc_order]
    return vector


@on_ranks(1, 3)
def test_values_and_text_give_one_prior(whittle, PETSc):
    points, cells = grid(6)
    x = points[:, 0]
    PETSc.Options()["prior_sigma"] = 7  # The package does not read these.
    plain = whittle.Prior((points, cells), range=0.6)
    assert difference(plain.variance(), np.ones(49)) < 1e-10

    def assert_alike(*keyword_sets):
        first, *others = [whittle.Prior((points, cells), **keywords).sample(seed=3)
                          for keywords in keyword_sets]
        assert difference(first, plain.sample(seed=3)) > 1e-3
        for other in others:
            assert difference(other, first) < 1e-9

    assert_alike(dict(sigma="2", range="0.7", nu="1.5", normalize="no", theta="2,0.5,1"),
                 dict(sigma=2, range=np.float64(0.7), nu=1.5, normalize=False, theta=(2, 0.5, 1)),
                 dict(sigma=2, range=0.7, nu=[1.5], normalize=0, theta=["2", 0.5, 1], mean=None))
    assert_alike(*(dict(sigma=value, range=0.6, mean=value) for value in (
        1 + x, list(1 + x), vector_of(plain, 1 + x), lambda point: 1 + point[0])))
    assert_alike(dict(ranges=(0.6 + x, 0.5), angles=30 * x),
                 dict(ranges=np.array([0.6 + x, 0.5 + 0 * x]), angles=[30 * x]),
                 dict(ranges=(lambda point: 0.6 + point[0], 0.5), angles=vector_of(plain, 30 * x)))

    for keywords, cause in [(dict(sigma=2, alpha="3"), "two ways"),
                            (dict(sigma="2", alpha=3), "two ways"),
                            (dict(range=0.5 + x, ranges="1,2"), "two ways"),
                            (dict(nu=1, exponent=2), "two ways"),
                            (dict(beta=1, boundary="neumann"), "Robin"),
                            (dict(nu=np.nan), "nu must be a finite number"),
                            (dict(sigma=True), "sigma must be"),
                            (dict(sigma=1j + x), "sigma must be real"),
                            (dict(sigma=-x), "sigma must be positive"),
                            (dict(theta=()), "theta needs a value"),
                            (dict(normalize=2), "True or False"),
                            (dict(variance_solves=0), "whole number from 1"),
                            (dict(range=np.ones(5)), "49 vertices, or for each of the 72 cells"),
                            (dict(element="p3"), "one of p1, p2, q1, p0"),
                            (dict(bcs=[]), "DOLFINx")]:
        with pytest.raises(whittle.InputError, match=cause):
            whittle.Prior((points, cells), **keywords)
    with pytest.raises(ZeroDivisionError):
        whittle.Prior((points, cells), sigma=lambda point: 1 / int(point.sum() > 0))


@on_ranks(1, 3)
def test_arrays_by_cell_and_other_elements(whittle, PETSc):
    points, cells = grid(6)
    cells = np.random.default_rng(0).permutation(cells)
    centroids = points[cells].mean(axis=1)
    groups = np.where(centroids[:, 0] < 0.5, 1, 2)
    rank = PETSc.COMM_WORLD.rank
    write_msh(f"{rank}.msh", points, cells, groups, ("soft", "hard"))
    for element, count in [("p1", 49), ("p2", 169), ("p0", 72)]:
        by_cell = whittle.Prior((points, cells), element=element, range=0.4 * groups)
        by_label = whittle.Prior(Path("0.msh"), element=element, range="soft=0.4,hard=0.8")
        assert by_cell.sample().shape == (count,)
        assert difference(by_cell.sample(), by_label.sample()) < 1e-9
        # A parameter at the vertices serves every element.
        sloping = whittle.Prior((points, cells), element=element, range=1, mean=points[:, 1])
        assert difference(sloping.mean, sloping.points[:, 1]) < 1e-12
    assert difference(by_cell.points, centroids) < 1e-12
    on_cells = whittle.Prior((points, cells), element="p0", sigma=groups, range=1)
    assert difference(on_cells.variance(), groups**2) < 1e-10
    inner = whittle.Prior("0.msh", inner="soft", range=0.5, mean=points[:, 1])
    assert difference(inner.points, points[points[:, 0] <= 0.5]) < 1e-12
    assert difference(inner.mean, inner.points[:, 1]) < 1e-12


@on_ranks(2)
def test_merged_vertices_close_a_seam(whittle, PETSc):
    seamed = ([0, 1, 2, 2, 3, 4], [(0, 1), (1, 2), (3, 4), (4, 5)])
    whole = (np.arange(5), [(0, 1), (1, 2), (2, 3), (3, 4)])
    merged = whittle.Prior(seamed, range=4, merge_vertices=True)
    assert difference(merged.sample(), whittle.Prior(whole, range=4).sample()) < 1e-12


@on_ranks(1, 3)
def test_a_users_dm_keeps_its_vectors(whittle, PETSc):
    array = PETSc.DMDA().create([7, 6], dof=2, stencil_width=1)
    array.setUniformCoordinates(0, 2, 0, 1)
    with pytest.raises(whittle.InputError, match="choose the prior's field"):
        whittle.Prior(array)
    prior = whittle.Prior(array, field=1, range=1, sigma=lambda point: 1 + point[0])
    variance = prior.variance(out=array.createGlobalVec()).array.reshape(-1, 2)
    assert not variance[:, 0].any()
    assert difference(variance[:, 1], (1 + array.getCoordinates().array[::2]) ** 2) < 1e-10

    points, cells = grid(4)
    for degree, element, count in [(0, "p0", 32), (1, "p1", 25), (2, "p2", 81)]:
        own = slice(None if PETSc.COMM_WORLD.rank == 0 else 0)
        plex = PETSc.DMPlex().createFromCellList(2, cells[own].astype(PETSc.IntType), points[own])
        plex.distribute()
        plex.setField(0, PETSc.FE().createLagrange(2, 1, True, degree, -1, PETSc.COMM_SELF))
        plex.createDS()
        prior = whittle.Prior(plex, range=1.2)
        sample = prior.sample(seed=2, out=plex.createGlobalVec())
        assert sample.size == count and prior.facts.get("element", "p1") == element
        assert difference(gathered(sample), prior.sample(seed=2)) < 1e-14
        from_arrays = whittle.Prior((points, cells), element=element, range=1.2)
        here, there = (np.lexsort(each.points.round(9).T) for each in (prior, from_arrays))
        assert difference(prior.apply_covariance(np.eye(count))[np.ix_(here, here)],
                          from_arrays.apply_covariance(np.eye(count))[np.ix_(there, there)]) < 1e-9


@on_ranks(1, 3)
def test_saving_the_solver_and_the_sparse_precision(whittle, PETSc):
    prior = whittle.Prior("square:6", range=0.6, sigma=2, solver="amg")
    prior.save(Path("saved.whittle"))
    loaded = whittle.Prior("square:6", range=0.6, sigma=2, load=Path("saved.whittle"))
    assert difference(loaded.sample(), prior.sample()) < 1e-7
    assert (loaded.facts["range"], loaded.facts["vertices"]) == (pytest.approx(0.6), 49)

    sparse = prior.sparse_precision()
    ratios = np.linalg.eigvals(dense(prior.covariance) @ dense(sparse.matrix)).real
    assert (ratios.min(), ratios.max()) == pytest.approx(
        (sparse.least_ratio, sparse.greatest_ratio), rel=0.1)

    prior.ksp.setTolerances(rtol=1e-14, max_it=1)
    with pytest.raises(whittle.Error, match="solve failed"):
        prior.sample()
