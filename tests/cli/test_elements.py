"""-element, against an assembly that shares nothing with the program's."""
import itertools
from pathlib import Path

import meshio
import numpy as np
import pytest

from support import (difference, fields, gmsh, listed, matern, points_of, read_csv, refused, report,
                     run, table)

SHAPES = {
    ("p2", 2): ("triangle", "line", "Disk(1) = {0, 0, 0, 1, 0.7};"),
    ("p2", 3): ("tetra", "triangle", "Box(1) = {0, 0, 0, 1, 0.8, 0.6};"),
    ("q1", 2): ("quad", "line", "Disk(1) = {0, 0, 0, 1, 0.7}; Mesh.SubdivisionAlgorithm = 1;"),
    ("q1", 3): ("hexahedron", "quad", "Box(1) = {0, 0, 0, 1, 0.8, 0.6};"
                "Mesh.SubdivisionAlgorithm = 2; Mesh.MeshSizeFactor = 4;")}
UNIT_BOX = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0),
                     (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)], float)


def graded_mesh(element, dimension):
    """Unstructured, finer on one side, and far from the origin."""
    cell, facet, script = SHAPES[element, dimension]
    gmsh(script + 'Field[1] = MathEval; Field[1].F = "0.3 + 0.15 * x"; Background Field = 1;'
         "Mesh.MeshSizeFromPoints = 0; Mesh.MeshSizeExtendFromBoundary = 0;", "near.msh")
    mesh = meshio.read("near.msh", "gmsh")
    mesh.points[:, 0] += 1000
    meshio.write_points_cells("mesh.vtu", mesh.points, [(cell, mesh.cells_dict[cell])])
    return mesh.points[:, :dimension], mesh.cells_dict[cell], mesh.cells_dict[facet]


class Reference:
    """Lagrange functions from a Vandermonde matrix, and a Gauss rule, on a simplex or a box."""

    def __init__(self, dimension, degree, simplex):
        powers = np.array(list(itertools.product(range(degree + 1), repeat=dimension)))
        self.powers = powers[powers.sum(1) <= degree] if simplex else powers
        self.nodes = self.powers / degree if simplex else UNIT_BOX[:2**dimension, :dimension]
        self.inverse = np.linalg.inv(np.prod(self.nodes[:, None] ** self.powers, 2))
        places, weights = np.polynomial.legendre.leggauss(4 if simplex else 14)
        self.places = np.array(list(itertools.product((places + 1) / 2, repeat=dimension)))
        self.weights = np.prod(list(itertools.product(weights / 2, repeat=dimension)), 1)
        for axis in range(1, dimension if simplex else 0):
            room = 1 - self.places[:, :axis].sum(1)
            self.places[:, axis] *= room
            self.weights *= room
        self.values = self.at(self.places)
        self.slopes = np.stack([self.at(self.places + 1e-20j * step).imag * 1e20
                                for step in np.eye(dimension)], 1)

    def at(self, places):
        monomials = np.ones((len(places), len(self.powers)), places.dtype)
        for axis, powers in enumerate(self.powers.T):
            column = places[:, axis, None]
            monomials *= np.where(powers > 0, column, 1) * np.where(powers > 1, column, 1)
        return monomials @ self.inverse


def assembled(element, points, cells, unknowns, theta):
    """The mass and diffusion matrices of cells of any dimension, on the given nodes."""
    simplex = element == "p2"
    dimension = cells.shape[1] - 1 if simplex else int(np.log2(cells.shape[1]))
    reference = Reference(dimension, 2 if simplex else 1, simplex)
    mass, diffusion = np.zeros((2, len(unknowns), len(unknowns)))
    for corners in points[cells]:
        nodes = corners[0] + reference.nodes @ (corners[1:] - corners[0]) if simplex else corners
        distances = np.linalg.norm(nodes[:, None] - unknowns, axis=2)
        assert distances.min(1).max() < 1e-9
        block = np.ix_(*[distances.argmin(1)] * 2)
        tangents = reference.slopes @ (nodes - nodes[0])
        weights = reference.weights * np.sqrt(np.linalg.det(tangents @ tangents.swapaxes(1, 2)))
        gradients = np.linalg.pinv(tangents) @ reference.slopes
        mass[block] += reference.values.T * weights @ reference.values
        diffusion[block] += np.einsum("q,qai,qaj->ij", weights, gradients, theta @ gradients)
    return mass, diffusion


@pytest.mark.parametrize("element, dimension", SHAPES)
def test_the_covariance_is_that_of_an_independent_assembly(element, dimension):
    points, cells, facets = graded_mesh(element, dimension)
    theta = np.array([[1.5, 0.4, 0.1], [0.4, 0.8, 0], [0.1, 0, 1]])[:dimension, :dimension]
    prior = (f"-mesh mesh.vtu -element {element} -prior_alpha 20 -prior_beta 3 "
             f"-prior_normalize false -prior_theta {listed(theta[np.triu_indices(dimension)])}")
    rows = table(f"variance {prior}")
    unknowns = points_of(rows)
    assert np.array_equal(unknowns[:len(points)], points)
    mass, diffusion = assembled(element, points, cells, unknowns, theta)
    inverse = np.linalg.inv(
        20 * mass + diffusion + 3 * assembled(element, points, facets, unknowns, theta)[0])
    expected = inverse @ mass @ inverse
    assert difference(rows["variance"], np.diag(expected)) < 1e-6
    sources = [0, len(unknowns) // 2, len(unknowns) - 1]
    for ranks in (1, 3):
        found = fields(f"covariance {prior} -at {listed(unknowns[sources])}", ranks)
        assert difference(found, expected[sources]) < 1e-8


def test_cell_values_have_a_row_and_a_cell_array_for_each_cell_of_the_file():
    points, cells, _ = graded_mesh("q1", 2)
    sample = "sample -mesh mesh.vtu -element p0 -prior_range 1 -seed 3"
    rows = table(sample)
    assert rows.dtype.names == ("cell", "x", "y", "sample_0")
    assert np.array_equal(rows["cell"], np.arange(len(cells)) + 1)
    assert difference(points_of(rows), points[cells].mean(1)) < 1e-14
    assert (report()["element"], report()["unknowns"]) == ("p0", len(cells))
    for name in ("out.vtu", "out.xdmf"):
        run(f"{sample} -o {name}", ranks=3)
        written = meshio.read(name)
        centroids = written.points[written.cells_dict["quad"]].mean(1)[:, :2]
        assert difference(centroids, points_of(rows)) < 1e-14
        assert difference(written.cell_data["sample_0"][0].ravel(), rows["sample_0"]) < 1e-7
    run(f"{sample} -o out.png")


@pytest.mark.parametrize("element, dimension", [("p2", 2), ("q1", 2), ("p0", 2)])
def test_an_output_serves_as_a_mean_and_is_interpolated_by_the_element(element, dimension):
    graded_mesh("q1" if element == "q1" else "p2", dimension)
    mesh = f"-mesh mesh.vtu -element {element} -prior_range 1"
    rows = table(f"sample {mesh}")

    def exact(x, y):
        return 2 * (x - 1000) - y + (element == "p2") * y * (x - 1000 + y)
    rows["sample_0"] = exact(rows["x"], rows["y"])
    np.savetxt("mean.csv", rows, "%.17g", ",", header=",".join(rows.dtype.names), comments="")
    targets = points_of(rows)[::7] if element == "p0" else np.array([(1000.3, 0.1), (999.4, -0.2)])
    np.savetxt("points.csv", targets, "%.17g", ",", header="x,y", comments="")
    run(f"sample {mesh} -prior_mean mean.csv -prior_sigma 1e-12 -predict points.csv -o at.csv", 3)
    assert difference(read_csv("at.csv")["sample_0"], exact(*targets.T)) < 1e-9


@pytest.mark.parametrize("element, mesh, error", [
    ("p2", "-mesh square:12", 0.02), ("p0", "-mesh square:24", 0.05),
    ("q1", "-dm_plex_simplex 0 -dm_plex_box_faces 24,24", 0.02),
    ("q1", "-dm_plex_simplex 0 -dm_plex_dim 3 -dm_plex_box_faces 8,8,8", 0.06)])
def test_the_extension_gives_the_matern_covariance(element, mesh, error):
    nu = 1.5 if "dim 3" in mesh else 1
    prior = f"{mesh} -element {element} -prior_range 0.7 -prior_nu {nu} -prior_boundary extension"
    points = points_of(table(f"variance {prior} -prior_save saved"))
    sources = points[[0, len(points) // 2, -1]]
    found = fields(f"covariance {prior} -prior_load saved -at {listed(sources)}", ranks=2)
    distances = np.linalg.norm(sources[:, None] - points, axis=2)
    assert difference(found, matern(distances, 0.7, nu)) < error


@pytest.mark.parametrize("element", ["p2", "p0"])
def test_an_inner_region_is_a_block_of_the_whole(element):
    gmsh("Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.5, 0.5, 0, 0.3};"
         "BooleanFragments{Surface{1, 2}; Delete;}{}"
         'Physical Surface("lake") = {2}; Physical Surface("land") = {3}; Mesh.MeshSizeMax = 0.12;',
         "lake.msh")
    job = f"covariance -mesh lake.msh -element {element} -prior_range .4 -prior_beta 2 -at .51,.47"
    whole, inner = table(job), table(f"{job} -prior_inner lake", ranks=3)
    distances = np.linalg.norm(points_of(inner)[:, None] - points_of(whole), axis=2)
    assert len(inner) < len(whole) / 2 and distances.min(1).max() < 1e-12
    assert difference(inner["covariance_0"], whole["covariance_0"][distances.argmin(1)]) < 1e-6


def test_a_fit_hands_its_element_on():
    points = np.random.default_rng(2).uniform(size=(25, 2))
    np.savetxt("data.csv", np.column_stack([points, np.sin(4 * points).sum(1)]), delimiter=",")
    run("fit -mesh square:8 -element p2 -data data.csv -noise 0.05 -report fit.json -o fit.csv")
    rows = table("condition -mesh square:8 -data data.csv -fit fit.json")
    assert len(rows) == 17**2
    assert difference(rows["mean"], read_csv("fit.csv")["mean"]) < 1e-7


def test_an_element_that_does_not_suit_the_mesh_is_refused():
    refused("sample -mesh square:4 -element q1 -o out.csv", "(q1) need", "use p1")
    refused("sample -dm_plex_simplex 0 -element p2", "(p2) need", ranks=2)
    refused("sample -mesh square:4 -element p3", "one of p1, p2, q1, p0")
    dart = np.array([(0, 0, 0), (1, 0, 0), (0.2, 0.2, 0), (0, 1, 0)], float)
    meshio.write_points_cells(Path("dart.vtu"), dart, [("quad", [[0, 1, 2, 3]])])
    refused("sample -mesh dart.vtu -element q1", "need convex cells")
