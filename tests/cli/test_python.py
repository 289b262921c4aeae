"""The Python package, each script in a process of its own so that it can run under MPI."""
import textwrap
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from python_support import needs_package, python, script
from support import ROOT, difference, fields, grid, measure_from_variance, report

pytestmark = needs_package
needs_fenics = pytest.mark.skipif(find_spec("dolfin") is None, reason="FEniCS is missing")


@pytest.mark.parametrize("ranks", [1, 3])
def test_arrays_give_what_the_program_gives(ranks):
    points, cells = grid(12)
    np.save("sigma.npy", 1 + points[:, 0])
    Path("data.csv").write_text("x,y,v\n0.2,0.3,1\n0.8,0.8,-2\n")
    prior = "-mesh square:12 -prior_sigma sigma.npy -prior_range 0.5 -prior_theta 2,0.5,1"
    samples = fields(f"sample {prior} -count 3 -seed 4")
    kriged = fields(f"condition {prior} -data data.csv -noise 0.1")
    likelihood = report()["log_likelihood"]
    np.savez("in.npz", points=points, cells=cells, samples=samples, kriged=kriged,
             modes=fields(f"kl {prior} -modes 4"))
    script(f"""
        given = np.load("in.npz")
        close = lambda a, b: np.testing.assert_allclose(a, b, atol=1e-6)
        for mesh in [(given["points"], given["cells"]), "square:12"]:
            prior = whittle.Prior(mesh, sigma=np.load("sigma.npy"), range=0.5, theta=(2, 0.5, 1))
            close(prior.points, given["points"])
            close(prior.sample(3, seed=4), given["samples"])
            close(prior.sample(seed=4, first=2), given["samples"][2])
            close(prior.apply_precision(prior.apply_covariance(given["samples"])), given["samples"])
            close(prior.karhunen_loeve(4).modes, given["modes"])
            posterior = prior.condition([(0.2, 0.3), (0.8, 0.8)], [1, -2], 0.1, estimate_mean=True)
            close([posterior.mean, posterior.variance() ** 0.5], given["kriged"])
            close(posterior.log_likelihood, {likelihood})
            x, y = prior.covariance.createVecs()
            x.array[:] = given["samples"][0, prior.petsc_order]
            prior.covariance.mult(x, y)
            close(y.array, prior.apply_covariance(given["samples"][0])[prior.petsc_order])
        """, ranks)


def test_a_petsc4py_mesh_of_quadrilaterals():
    script("""
        from petsc4py import PETSc
        dm = PETSc.DMPlex().createBoxMesh([6, 5], simplex=False)
        dm.distribute()
        covariance = whittle.Prior(dm, sigma=3, range=0.8).covariance
        variance = dm.createGlobalVec()
        covariance.getDiagonal(variance)
        assert variance.size == 42 and np.allclose(variance.array, 9)
        """, ranks=2)


def test_errors_are_exceptions_and_petsc4py_is_optional():
    script("""
        for mesh, keywords, cause in [("square:9", {"rnage": 1}, "did you mean 'range'"),
                                      ("square:9", {"sigma": np.ones(3)}, "100 vertices"),
                                      ("square:9", {"boundary": "open"}, "^boundary must be"),
                                      ("missing.msh", {}, "missing.msh"),
                                      (([0, 1], [(0, 2)]), {}, "node 2")]:
            with pytest.raises(ValueError, match=cause):
                whittle.Prior(mesh, **keywords)
        assert whittle.Prior("square:20", normalize=False).variance().std() > 0
        """, first="import sys; sys.modules['petsc4py'] = None")


@needs_fenics
def test_hippylibs_parameters_give_its_operator():
    script("""
        gamma, delta, theta = 0.3, 7, (1.25, 0.75, 1.25)
        mesh = dl.UnitSquareMesh(7, 6, "crossed")
        space = dl.FunctionSpace(mesh, "CG", 1)
        u, v = dl.TrialFunction(space), dl.TestFunction(space)
        tensor = dl.as_matrix([theta[:2], theta[1:]])
        operator = dl.assemble((gamma * dl.inner(tensor * dl.grad(u), dl.grad(v)) + delta * u * v)
                               * dl.dx + np.sqrt(gamma * delta) / 1.42 * u * v * dl.ds).array()
        order = np.ix_(*[dl.vertex_to_dof_map(space)] * 2)
        np.save("fenics.npy", (operator @ np.linalg.solve(dl.assemble(u * v * dl.dx).array(),
                                                          operator))[order])
        prior = whittle.Prior((mesh.coordinates(), mesh.cells()), alpha=delta, gamma=gamma,
                              theta=theta, beta=np.sqrt(delta / gamma) / 1.42, normalize=False)
        np.save("whittle.npy", prior.apply_precision(np.eye(space.dim())))
        """, first="import dolfin as dl")
    assert difference(np.load("whittle.npy"), np.load("fenics.npy")) < 1e-10
    python(ROOT / "examples" / "fenics_inverse.py")


@needs_fenics
def test_meshes_as_fenics_writes_them():
    python("-c", textwrap.dedent("""
        import dolfin as dl
        quadrilateral = dl.CellType.Type.quadrilateral
        for name, mesh in [("line", dl.UnitIntervalMesh(5)), ("cube", dl.UnitCubeMesh(2, 2, 2)),
                           ("quads", dl.UnitSquareMesh.create(3, 3, quadrilateral))]:
            dl.XDMFFile(name + ".xdmf").write(mesh)
            field = dl.Function(dl.FunctionSpace(mesh, "CG", 1))
            dl.XDMFFile(name + "_series.xdmf").write(field, 0)
            dl.File(name + ".pvd", "compressed") << mesh
            if name != "quads":
                dl.File(name + ".xml") << mesh
        """))
    paths = [path for path in Path().iterdir() if path.suffix in (".xdmf", ".vtu", ".xml")]
    assert len(paths) == 11
    for path in paths:
        assert measure_from_variance(path) == pytest.approx(1, rel=1e-5)


def test_the_manuals_python_runs():
    for page in (ROOT / "docs").glob("*.md"):
        for block in page.read_text().split("```python\n")[1:]:
            python("-c", block.split("```")[0])
