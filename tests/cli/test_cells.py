"""Cells that are not simplices, periodic meshes, and curves and surfaces."""
import meshio
import numpy as np
import pytest
from scipy.special import eval_legendre

from support import (difference, fields, gmsh, grid, listed, matern, measure_from_variance,
                     points_of, refused, report, run, table, write_msh)

SQUARE = "Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMax = 0.19;\n"
LABELS = ('Physical Volume("all") = Volume{:};\n'
          'Physical Surface("floor") = Surface In BoundingBox{-1, -1, -0.01, 2, 2, 0.01};\n')
LAYERS = "Extrude {0, 0, 1} {Surface{1}; Layers{5}; Recombine;}\n"
SHAPES = {
    "quad": SQUARE + "Recombine Surface{1};",
    "quad triangle": SQUARE + "Recombine Surface{1}; Mesh.RecombinationAlgorithm = 0;",
    "hexahedron": SQUARE + "Recombine Surface{1};" + LAYERS + LABELS,
    "wedge": SQUARE + LAYERS + LABELS,
    "pyramid tetra": "Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMax = 0.2;\n" + LABELS
    + "Transfinite Curve{:} = 6; Transfinite Surface{5}; Recombine Surface{5};"}
PERIODIC = ("Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMax = 0.02;\n"
            "Periodic Curve{2} = {4} Translate{1, 0, 0};\n")


@pytest.mark.parametrize("shapes", SHAPES)
def test_every_shape_of_cell(shapes):
    gmsh(SHAPES[shapes], "mesh.msh")
    solid = "Volume" in SHAPES[shapes]
    assert measure_from_variance("mesh.msh", ranks=2) == pytest.approx(1, rel=1e-5)
    assert measure_from_variance("mesh.msh -dm_refine 1", ranks=2) == pytest.approx(1, rel=1e-5)
    facets = table("beta -mesh mesh.msh -prior_range 0.7", ranks=3)
    assert (np.abs(np.abs(points_of(facets) - 0.5).max(axis=1) - 0.5) < 1e-12).all()

    job = "sample -mesh mesh.msh -prior_range 0.7" + " -prior_boundary floor=dirichlet" * solid
    run(f"{job} -o out.vtu", ranks=3)
    written = meshio.read("out.vtu")
    assert set(written.cells_dict) == set(shapes.split())
    assert difference(written.point_data["sample_0"], fields(job)[0]) < 1e-7
    assert np.array_equal(written.point_data["sample_0"] == 0, solid & (written.points[:, 2] == 0))
    run(f"{job} -o out.png")

    rows = table("covariance -mesh mesh.msh -prior_range 3 -prior_nu 1.5 -prior_boundary extension "
                 f"-at {listed(np.zeros(2 + solid))}", ranks=2)
    exact = matern(np.linalg.norm(points_of(rows), axis=1), 3, 1.5)
    assert np.abs(rows["covariance_0"] - exact).max() < 0.02


def test_a_twisted_quadrilateral_is_refused():
    meshio.write_points_cells("bow.vtu", np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0.0)]),
                              [("quad", [(0, 1, 2, 3)])])
    refused("sample -mesh bow.vtu", "twisted quadrilateral")


@pytest.mark.parametrize("options", ["-format msh22", "-format msh41", "-format msh41 -bin"])
def test_a_periodic_square_has_no_seam(options):
    gmsh(PERIODIC + "Periodic Curve{3} = {1} Translate{0, 1, 0};", "torus.msh", *options.split())
    prior = "-mesh torus.msh -prior_range 0.3 -prior_normalize false"
    assert np.abs(fields(f"variance {prior}", ranks=3) - 1).max() < 0.02
    assert report()["boundary_facets"] == 0
    rows = table(f"covariance {prior} -at 0,0", ranks=2)
    distance = np.linalg.norm(0.5 - np.abs(points_of(rows) - 0.5), axis=1)
    assert np.abs(rows["covariance_0"] - matern(distance, 0.3, 1)).max() < 0.03
    np.save("mean.npy", rows["covariance_0"])
    assert difference(fields(f"sample {prior} -prior_mean mean.npy", ranks=3),
                      fields(f"sample {prior}") + rows["covariance_0"]) < 1e-7
    refused(f"sample {prior} -prior_boundary extension", "periodic")


def test_a_periodic_channel_has_the_beta_of_an_endless_one():
    gmsh(PERIODIC, "channel.msh")
    beta = fields("beta -mesh channel.msh -prior_alpha 100", ranks=2)
    assert beta == pytest.approx(np.full((1, 100), 10 * np.pi / 4), abs=0.01)


@pytest.mark.parametrize("box", ["-dm_plex_box_faces 24,24 -dm_plex_box_bd periodic,periodic",
                                 "-dm_plex_dim 1 -dm_plex_box_faces 30 -dm_plex_box_bd periodic"])
def test_petscs_periodic_boxes_have_one_variance(box):
    variance = fields(f"variance {box} -prior_range 0.3 -prior_normalize false", ranks=2)
    assert np.ptp(variance) < 1e-7 and variance.mean() == pytest.approx(1, abs=0.03)


def test_the_sphere_has_its_legendre_series():
    gmsh("Sphere(1) = {0, 0, 0, 1}; Delete{Volume{1};} Mesh.MeshSizeMax = 0.05;", "sphere.msh")
    rows = table("covariance -mesh sphere.msh -prior_alpha 9 -prior_normalize false -at 0.6,0,0.8",
                 ranks=2)
    degree = np.arange(400)[:, None]
    series = np.sum((2 * degree + 1) / (4 * np.pi * (9 + degree * (degree + 1)) ** 2)
                    * eval_legendre(degree, points_of(rows) @ (0.6, 0, 0.8)), axis=0)
    assert difference(rows["covariance_0"], series) < 0.01
    refused("sample -mesh sphere.msh -prior_boundary extension", "curved")


def test_a_circle_has_its_fourier_series():
    angles = np.arange(400) * np.pi / 200
    points = np.column_stack([np.cos(angles), 0.6 * np.sin(angles), 0.8 * np.sin(angles)])
    write_msh("circle.msh", points, [(i, (i + 1) % 400) for i in range(400)])
    k = np.arange(-500, 501)[:, None]
    assert difference(fields("covariance -mesh circle.msh -prior_alpha 4 -prior_normalize false "
                             "-at 1,0,0")[0],
                      np.sum(np.cos(k * angles) / (4 + k**2) ** 2, axis=0) / (2 * np.pi)) < 1e-3


def test_a_flat_surface_in_space_can_be_extended():
    points, cells = grid(40)
    write_msh("tilted.msh", points @ [(0.6, 0, 0.8), (0, 1, 0)] + 7, cells)
    variance = fields("variance -mesh tilted.msh -prior_range 0.5 -prior_boundary extension "
                      "-prior_normalize false", ranks=2)
    assert np.abs(variance - 1).max() < 0.015
