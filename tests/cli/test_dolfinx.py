"""Priors on DOLFINx's spaces, against its own assembly on graded, unstructured meshes."""
from importlib.util import find_spec

import numpy as np
import pytest
from scipy.spatial import Delaunay

from python_support import dense, gathered, needs_package, on_ranks, python
from support import ROOT, difference

pytestmark = pytest.mark.skipif(find_spec("dolfinx") is None, reason="DOLFINx is missing")

DEGREES = {"interval": (0, 1, 2), "triangle": (0, 1, 2), "tetrahedron": (0, 1, 2),
           "quadrilateral": (0, 1), "hexahedron": (0, 1)}
ALPHA, GAMMA, BETA = 6.0, 1.5, 0.8


def mesh_arrays(cell):
    """In DOLFINx's order of corners, with each cell turned at random."""
    from dolfinx import mesh
    from mpi4py import MPI
    random = np.random.default_rng(0)
    if cell == "triangle":
        points = np.vstack([[(0, 0), (0, 1), (1, 0), (1, 1)], random.uniform(0.1, 0.9, (26, 2))])
        points = points ** [1.6, 1]
        return points, Delaunay(points).simplices
    kind = mesh.CellType[cell]
    box = (mesh.create_unit_interval(MPI.COMM_SELF, 12) if cell == "interval" else
           mesh.create_unit_square(MPI.COMM_SELF, 6, 5, kind) if cell == "quadrilateral" else
           mesh.create_unit_cube(MPI.COMM_SELF, 3, 2, 2, kind))
    points = box.geometry.x[:, :box.geometry.dim]
    points = points**1.4 + random.uniform(-0.01, 0.01, points.shape)
    turn = {"quadrilateral": [1, 3, 0, 2], "hexahedron": [0, 2, 4, 6, 1, 3, 5, 7]}.get(cell)
    cells = [corners[turn or random.permutation(len(corners))] if random.random() < 0.5 else corners
             for corners in box.geometry.dofmaps[0]]
    return points, random.permutation(cells)


def space_on(cell, degree, comm=None):
    import basix.ufl
    from dolfinx import fem, mesh
    from mpi4py import MPI
    comm = comm or MPI.COMM_WORLD
    points, cells = mesh_arrays(cell)
    own = slice(None if comm.rank == 0 else 0)
    geometry = basix.ufl.element("Lagrange", cell, 1, shape=points.shape[1:])
    partitioner = mesh.create_cell_partitioner(mesh.GhostMode.shared_facet, 2)
    domain = mesh.create_mesh(comm, cells[own].astype(np.int64), geometry, points[own], partitioner)
    return fem.functionspace(domain, ("Lagrange" if degree > 0 else "DG", degree))


def assembled(space, alpha, gamma=0, beta=0):
    """The matrix of alpha - gamma laplace, with a Robin boundary."""
    import ufl
    from dolfinx import fem
    from dolfinx.fem.petsc import assemble_matrix
    alpha, gamma, beta = (fem.Constant(space.mesh, float(x)) for x in (alpha, gamma, beta))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    rule = {"quadrature_degree": 4 if space.mesh.ufl_cell().is_simplex else 17}
    form = ((alpha * u * v + gamma * ufl.dot(ufl.grad(u), ufl.grad(v))) * ufl.dx(metadata=rule)
            + gamma * beta * u * v * ufl.ds(metadata=rule))
    matrix = assemble_matrix(fem.form(form))
    matrix.assemble()
    return matrix


def sandwich(stiffness, mass):
    return np.linalg.solve(stiffness, np.linalg.solve(stiffness, mass).T)


def function_of(space, expression):
    from dolfinx import fem
    function = fem.Function(space)
    function.interpolate(expression)
    return function


@on_ranks(1, 3)
def test_the_matrices_are_those_of_dolfinxs_assembly(whittle, PETSc):
    from dolfinx import fem
    for cell, degrees in DEGREES.items():
        for degree in degrees[1:]:
            space = space_on(cell, degree)
            prior = whittle.Prior(space, alpha=ALPHA, gamma=GAMMA, beta=BETA, normalize=False)
            mass = dense(assembled(space, 1))
            covariance = sandwich(dense(assembled(space, ALPHA, GAMMA, BETA)), mass)
            assert difference(dense(prior.mass), mass) < 1e-8, (cell, degree)
            assert difference(prior.apply_covariance(np.eye(len(mass))), covariance) < 1e-8
            # DOLFINx destroys a Vec with its Function.
            functions = function_of(space, lambda x: np.sin(9 * x[0]) + x[1]), fem.Function(space)
            field, product = (function.x.petsc_vec for function in functions)
            prior.precision.mult(field, product)
            expected = np.linalg.solve(covariance, gathered(field))
            assert difference(gathered(product), expected) < 1e-8


@on_ranks(1, 3)
def test_values_on_cells_are_the_linear_field_at_the_centroids(whittle, PETSc):
    from dolfinx import fem
    from dolfinx.fem.petsc import interpolation_matrix
    for cell in ["interval", "triangle", "tetrahedron"]:
        cells = space_on(cell, 0)
        linear = fem.functionspace(cells.mesh, ("Lagrange", 1))
        at_centroids = interpolation_matrix(linear, cells)
        at_centroids.assemble()
        weights = dense(at_centroids)
        expected = weights @ sandwich(dense(assembled(linear, ALPHA, GAMMA, BETA)),
                                      dense(assembled(linear, 1))) @ weights.T
        prior = whittle.Prior(cells, alpha=ALPHA, gamma=GAMMA, beta=BETA, normalize=False)
        covariance = prior.apply_covariance(np.eye(len(expected)))
        # Each cell also has a variance of its own, for what the linear field cannot show.
        own = np.diag(covariance - expected)
        assert own.min() > 0 and difference(covariance - np.diag(own), expected) < 1e-8


@on_ranks(3)
def test_a_seed_fills_a_function_alike_on_any_number_of_ranks(whittle, PETSc):
    from dolfinx import fem
    from mpi4py import MPI
    for cell, degrees in DEGREES.items():
        for degree in degrees:
            results = []
            for comm in (MPI.COMM_SELF, MPI.COMM_WORLD):
                space = space_on(cell, degree, comm)
                sigma = function_of(space, lambda x: 1 + x[0])
                prior = whittle.Prior(space, sigma=sigma, range=1.5)
                points = space.tabulate_dof_coordinates()
                results += [points, prior.sample(seed=7, out=fem.Function(space)).x.array]
                variance = fem.Function(space)
                prior.variance(out=variance.x.petsc_vec)
                assert np.allclose(variance.x.array, (1 + points[:, 0]) ** 2, rtol=1e-9)
            all_points, whole, points, with_ghosts = results
            same = np.linalg.norm(points[:, None] - all_points, axis=2).argmin(axis=1)
            assert np.allclose(with_ghosts, whole[same], rtol=0, atol=1e-8), (cell, degree)


@on_ranks(1, 3)
def test_parameters_conditions_and_refusals(whittle, PETSc):
    import basix.ufl
    from dolfinx import fem, mesh
    from mpi4py import MPI
    space = space_on("triangle", 2)
    domain = space.mesh

    def stepped(x):
        return np.where(x[0] < 0.3, 0.8, 1.6)

    by_cell = function_of(fem.functionspace(domain, ("DG", 0)), stepped)
    linear = function_of(fem.functionspace(domain, ("Lagrange", 1)), lambda x: 2 + x[1])
    expected = whittle.Prior(space, range=stepped, sigma=3, mean=lambda x: 2 + x[1]).sample()
    for ranges in (by_cell, gathered(by_cell.x.petsc_vec)):
        prior = whittle.Prior(space, range=ranges, sigma=fem.Constant(domain, 3.0), mean=linear)
        assert difference(prior.sample(), expected) < 1e-9

    node = prior.points[len(expected) // 2]
    posterior = prior.condition([node], [5.0])
    assert posterior.mean[len(expected) // 2] == pytest.approx(5)

    left = fem.locate_dofs_geometrical(space, lambda x: x[0] < 1e-12)
    held = whittle.Prior(space, bcs=[fem.dirichletbc(0.0, left, space)], alpha=ALPHA, gamma=GAMMA,
                         beta=BETA)
    is_free = held.points[:, 0] > 1e-12
    free = np.ix_(is_free, is_free)
    covariance = np.zeros((len(is_free), len(is_free)))
    covariance[free] = sandwich(dense(assembled(space, ALPHA, GAMMA, BETA))[free],
                                dense(assembled(space, 1))[free])
    assert not is_free.all()
    assert difference(held.apply_covariance(np.eye(len(is_free))), covariance) < 1e-8

    from_matrices = whittle.Prior.from_matrices(assembled(space, ALPHA, GAMMA, BETA),
                                                assembled(space, 1), fixed=~is_free)
    variance = from_matrices.variance(out=fem.Function(space))
    assert difference(gathered(variance.x.petsc_vec), covariance.diagonal()) < 1e-8

    def on(element, cells=domain):
        return lambda: whittle.Prior(fem.functionspace(cells, element))

    scalar = basix.ufl.element("Lagrange", "triangle", 1)
    mixed = fem.functionspace(domain, basix.ufl.mixed_element([scalar, scalar]))
    bent = np.array([(0, 0), (1, 0), (0, 1), (0.6, 0.6), (0, 0.5), (0.5, 0)])
    curved = mesh.create_mesh(MPI.COMM_SELF, np.arange(6)[None],
                              basix.ufl.element("Lagrange", "triangle", 2, shape=(2,)), bent)
    prisms = mesh.create_unit_cube(MPI.COMM_SELF, 1, 1, 1, mesh.CellType.prism)
    for call, cause in [
            (on(("Lagrange", 1, (2,))), "vector-valued"), (on(("RT", 1)), "vector-valued"),
            (lambda: whittle.Prior(mixed), "mixed"),
            (lambda: whittle.Prior(mixed.sub(0)), "collapse"),
            (on(("Lagrange", 3)), "is P3"), (on(("DG", 1)), "is DG1"), (on(("CR", 1)), "family"),
            (on(basix.ufl.quadrature_element("triangle", degree=1)), "family"),
            (on(basix.ufl.element("Lagrange", "triangle", 2, basix.LagrangeVariant.bernstein)),
             "bernstein"),
            (lambda: whittle.Prior(space_on("quadrilateral", 2)), "is Q2"),
            (on(("Lagrange", 2), curved), "curved"), (on(("Lagrange", 1), prisms), "prism"),
            (lambda: whittle.Prior(space, element="p1"), "element is not for"),
            (lambda: whittle.Prior(space, bcs=[fem.dirichletbc(1.0, left, space)]), "at zero"),
            (lambda: whittle.Prior(space, boundary="left=neumann"), "label"),
            (lambda: whittle.Prior(space_on("triangle", 1), mean=linear), "own mesh"),
            (lambda: prior.sample(out=linear), "own space"),
            (lambda: whittle.Prior("square:4", range=1, mean=linear), "on its space")]:
        with pytest.raises(whittle.InputError, match=cause):
            call()
    collapsed = mixed.sub(1).collapse()[0]
    assert whittle.Prior(collapsed, range=1).variance() == pytest.approx(np.ones(30))


@needs_package
@pytest.mark.parametrize("ranks", [1, 3])
def test_the_example_recovers_its_source(ranks):
    python(ROOT / "examples" / "dolfinx_inverse.py", ranks=ranks)


@needs_package
def test_the_readmes_program_draws_a_sample():
    program = (ROOT / "README.md").read_text().split("```py\n")[1].split("```")[0]
    python("-c", program + "assert 0.5 < u.x.array.std() < 1.5")
