"""The extended prior, not normalised, against the free-space Matérn covariance."""
import os

import numpy as np
import pytest

from support import (ANTARCTICA, difference, fields, gmsh, grid, listed, matern, points_of,
                     refused, report, run, table, write_msh)


def covariance_error(mesh, length, options="", stretch=1, ranks=1):
    prior = f"-mesh {mesh} -prior_normalize false {options or f'-prior_range {length}'}"
    prior += "" if "inner" in options else " -prior_boundary extension"
    rows = table(f"variance {prior}", ranks)
    points = points_of(rows)
    extremes = [np.argmin(rows["variance"]), np.argmax(rows["variance"])]
    sources = points[[*extremes, *np.random.default_rng(0).choice(len(points), 30)]]
    actual = fields(f"covariance {prior} -at {listed(sources)}", ranks)
    distances = np.linalg.norm((sources[:, None] - points) * stretch, axis=2)
    return np.abs(actual - matern(distances, length, report()["nu"])).max()


@pytest.mark.parametrize("mesh, length, bound, growth", [
    (ANTARCTICA, 894, 0.015, 1.7), ("square:128", 0.257, 0.015, 1.7),
    ("parallelogram:128", 0.257, 0.03, 1.7), ("interval:200", 0.3, 0.002, 1.7),
    ("cube:32", 0.4, 0.1, 3)])
def test_the_covariance_is_the_free_space_one(mesh, length, bound, growth):
    assert covariance_error(mesh, length, ranks=2) < bound
    assert report()["extended_vertices"] < growth * report()["vertices"]


def test_islands_holes_and_pieces_that_touch_at_a_vertex():
    def keep(x, y):
        in_lake = 0.1 < x < 0.4 and 0.1 < y < 0.4 and not (0.2 < x < 0.3 and 0.2 < y < 0.3)
        return (x < 0.5) == (y < 0.5) and not in_lake or (x > 0.8 and y < 0.2)
    write_msh("pieces.msh", *grid(60, keep))
    assert covariance_error("pieces.msh", 0.5, ranks=3) < 0.015


def test_a_solid_with_a_cavity_and_a_second_piece():
    gmsh("Box(1) = {0, 0, 0, 1, 1, 1}; Sphere(2) = {0.5, 0.5, 0.5, 0.25};\n"
         "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}\n"
         "Sphere(3) = {1.4, 0.5, 0.5, 0.2}; Mesh.MeshSizeMax = 0.15;", "solid.msh")
    assert covariance_error("solid.msh", 4) < 0.1


def test_pieces_of_a_line():
    points = np.linspace(0, 1, 201)[:, None]
    write_msh("line.msh", points, [(i, i + 1) for i in range(200) if not 80 <= i < 110])
    assert covariance_error("line.msh", 0.4, ranks=2) < 0.002


def test_a_crack_stays_a_boundary():
    points, cells = grid(40)
    on_crack = np.flatnonzero((points[:, 1] == 0.5) & (points[:, 0] < 0.5))
    twins = np.arange(len(points))
    twins[on_crack] = len(points) + np.arange(len(on_crack))
    above = points[cells].mean(axis=1)[:, 1] > 0.5
    cells[above] = twins[cells[above]]
    write_msh("crack.msh", np.vstack([points, points[on_crack]]), cells)
    variance = fields("variance -mesh crack.msh -prior_range 0.25 -prior_boundary extension "
                      "-prior_normalize false")[0]
    assert variance[on_crack[10]] == pytest.approx(2, rel=0.1)
    assert variance[-len(on_crack) - 1] == pytest.approx(1, rel=0.05)


@pytest.mark.parametrize("options, stretch", [("-prior_ranges 0.8,0.4", [0.5, 1]),
                                              ("-prior_range 0.4 -prior_nu 2.5", 1)])
def test_anisotropy_and_smoothness(options, stretch):
    assert covariance_error("square:64", 0.4, options, np.array(stretch)) < 0.015


def test_a_larger_mesh_with_a_named_inner_region():
    points, cells = grid(120)
    inner = (np.abs(points[cells].mean(axis=1) - 0.5) < 0.25).all(axis=1)
    write_msh("large.msh", points, cells, 2 - inner, ["sea", "margin"])
    options = "-prior_range 0.25 -prior_inner sea"
    assert covariance_error("large.msh", 0.25, options, ranks=3) < 0.015
    assert report()["vertices"] == 61**2
    assert difference(fields(f"sample -mesh large.msh {options}", ranks=2),
                      fields(f"sample -mesh large.msh {options}")) < 1e-7


def test_without_gmsh_only_the_extension_is_refused():
    bare = {**os.environ, "PATH": "/nowhere", "OMPI_MCA_plm_rsh_agent": ""}
    refused("sample -mesh square:20 -prior_boundary extension", "install gmsh", env=bare)
    run("sample -mesh square:20", env=bare)
