"""Meshes as they come: unjoined, with hanging nodes, pinched out, warped, or standing upright."""
import itertools

import meshio
import numpy as np
import pytest

from support import (difference, fields, grid, listed, measure_from_variance, points_of, refused,
                     run, table, write_msh)

SHAPES = {(2, 3): "triangle", (2, 4): "quad", (3, 4): "tetra", (3, 8): "hexahedron"}
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
CORNERS = {2: np.array(SQUARE), 3: np.array([(*corner, z) for z in (0, 1) for corner in SQUARE])}


def write(path, points, cells, dimension=2, **data):
    points = np.pad(points, [(0, 0), (0, 3 - points.shape[1])]).astype(float)
    meshio.write_points_cells(path, points, [(SHAPES[dimension, len(cells[0])], cells)], **data)


def joined(corners):
    """Points and cells, from the coordinates of each cell's corners."""
    points, numbers = np.unique(corners.reshape(-1, corners.shape[2]), axis=0, return_inverse=True)
    return points.astype(float), numbers.reshape(corners.shape[:2])


def boxes(*counts):
    """The corners of a grid's unit boxes."""
    return np.array([low + CORNERS[len(counts)] for low in itertools.product(*map(range, counts))])


def by_place(rows, name):
    return rows[name][np.lexsort(np.round(points_of(rows), 6).T)]


def covariance(mesh, options="-prior_range 0.5 -at 0.4,0.4", ranks=1):
    return by_place(table(f"covariance -mesh {mesh} {options}", ranks), "covariance_0")


@pytest.mark.parametrize("name, ranks", [("apart.vtu", 1), ("apart.xdmf", 3)])
def test_cells_with_their_own_points_are_joined(name, ranks):
    points, cells = grid(8)
    write("joined.vtu", points, cells)
    apart = points[cells.ravel()]
    apart += 1e-9 * np.random.default_rng(0).normal(size=apart.shape)
    write(name, apart, np.arange(cells.size).reshape(-1, 3),
          point_data={"range": 0.3 + apart[:, 0]})
    assert "384 points become 81 vertices" in run(f"mesh -mesh {name}", ranks).stderr
    np.save("range.npy", 0.3 + points[:, 0])
    assert difference(covariance(name, f"-prior_range {name} -at 0.4,0.4", ranks),
                      covariance("joined.vtu", "-prior_range range.npy -at 0.4,0.4")) < 1e-6


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_seam_is_reported_and_can_be_joined(ranks):
    points, cells = grid(8)
    write_msh("whole.msh", points, cells)
    on_seam = np.flatnonzero(points[:, 0] == 0.5)
    twins = np.arange(len(points))
    twins[on_seam] = len(points) + np.arange(9)
    right = points[cells].mean(axis=1)[:, 0] > 0.5
    write_msh("seam.msh", np.vstack([points, points[on_seam]]),
              np.where(right[:, None], twins[cells], cells), groups=1 + right, names=["a", "b"])
    warning = run("mesh -mesh seam.msh", ranks).stderr
    assert "18 vertices lie at 9 places" in warning and "-merge_vertices" in warning
    assert "hanging" not in warning and run("mesh -mesh whole.msh", ranks).stderr == ""

    job = "-prior_range a=0.5,b=0.5 -at 0.4,0.4"
    assert np.count_nonzero(np.abs(covariance("seam.msh", job, ranks)) < 1e-12) == 45
    assert difference(covariance("seam.msh -merge_vertices", job, ranks),
                      covariance("whole.msh")) < 1e-7
    run("mesh -mesh seam.msh -merge_vertices -o mended.msh", ranks)
    assert len(meshio.read("mended.msh").points) == 81


@pytest.mark.parametrize("dimension, count, name, ranks", [
    (2, 4, "mesh.vtu", 1), (2, 4, "mesh.xdmf", 3), (3, 18, "mesh.vtu", 1), (3, 18, "mesh.xdmf", 4)])
def test_hanging_nodes_are_counted(dimension, count, name, ranks):
    # One inner box is halved. In 3D its 12 edges and 6 warped faces each get a node.
    coarse = boxes(*[3] * dimension)
    middle = (coarse[:, 0] == 1).all(axis=1)
    points, cells = joined(np.vstack([coarse[~middle], 1 + boxes(*[2] * dimension) / 2]))
    points[:, -1] += 0.05 * points.prod(axis=1) if dimension == 3 else 0.3 * points[:, 0]
    write(name, points + 1e5, cells, dimension)
    warning = run(f"mesh -mesh {name}", ranks).stderr
    assert f"{count} hanging nodes" in warning and "seam" not in warning
    refused(f"sample -mesh {name} -prior_range 2 -prior_boundary extension",
            f"{count} hanging nodes", "extend", ranks=ranks)


def test_hanging_nodes_among_simplices():
    write("t.vtu", np.array([(0, 0), (3, 0), (1, 2), (1, 0), (1, -2)]), [(0, 1, 2), (0, 4, 3),
                                                                         (3, 4, 1)])
    assert "1 hanging nodes, the first at (1, 0)" in run("mesh -mesh t.vtu", 2).stderr


def layers(thickness, count=2, size=6):
    """Hexahedra over the unit square, with a node for each layer even where they meet."""
    points, cells = joined(boxes(size, size, count))
    points /= [size, size, count]
    points[:, 2] *= thickness(points[:, 0], points[:, 1])
    return points, cells


@pytest.mark.parametrize("form, name", [("two nodes", "mesh.vtu"), ("two nodes", "mesh.xdmf"),
                                        ("one node", "mesh.vtu")])
def test_hexahedra_that_pinch_out_are_wedges(form, name):
    points, cells = layers(lambda x, y: np.maximum(x - 1 / 3, 0))
    if form == "one node":
        points, cells = joined(points[cells])
    write(name, points, cells, 3, cell_data={"mean": [points[cells][:, :, 1].mean(axis=1)]})
    assert "pinches out" in run(f"mesh -mesh {name} -o out.vtu", 2).stderr
    shapes = {shape: len(block) for shape, block in meshio.read("out.vtu").cells_dict.items()}
    assert shapes == {"wedge": 12, "hexahedron": 36}
    for options in ("", "-dm_refine 1"):
        assert measure_from_variance(f"{name} {options}", ranks=2) == pytest.approx(2 / 9, rel=1e-5)
    rows = table(f"sample -mesh {name} -prior_range 1 -prior_sigma 1e-9 -prior_mean {name}", 3)
    assert np.abs(rows["sample_0"] - rows["y"]).max() < 1 / 12 + 1e-6


@pytest.mark.parametrize("count, ranks", [(1, 1), (3, 3)])
@pytest.mark.parametrize("flip", [1, -1])
def test_a_pinch_out_may_run_across_the_cells(count, ranks, flip):
    def thickness(x, y):
        return np.maximum(np.round(flip * (x - 0.5) + y - 0.5, 12), 0)

    points, cells = layers(thickness, count)
    floor = cells[::count, :4]
    meshio.write_points_cells(
        "lens.msh", points, [("quad", floor), ("hexahedron", cells)], file_format="gmsh22",
        cell_data={name: [[1] * len(floor), [2] * len(cells)]
                   for name in ("gmsh:physical", "gmsh:geometrical")})
    job = "-mesh lens.msh -prior_range 2=0.7"
    assert "warning" not in run(f"sample {job}", ranks).stderr
    # Each cell on the edge has one thick corner. It is cut there, into two tetrahedra.
    assert measure_from_variance("lens.msh", ranks=ranks) == pytest.approx(1 / 6, rel=0.03)
    facets = table(f"beta {job} -prior_boundary 1=dirichlet", ranks)
    x, y, z = points_of(facets).T
    on_top = z > 0.999 * thickness(x, y)
    assert (on_top | (z == 0) | np.isin(x, [0, 1]) | (y == 1)).all()
    assert np.array_equal(np.isinf(facets["beta"]), z == 0)
    assert difference(fields(f"sample {job}", ranks), fields(f"sample {job}", 2)) < 1e-7


def test_a_section_that_pinches_out_has_triangles():
    points, cells = joined(boxes(4, 2))
    points[:, 1] *= points[:, 0]
    write("wedge.vtu", points, cells)
    assert measure_from_variance("wedge.vtu", 4) == pytest.approx(16, rel=1e-5)
    write("folded.vtu", points, [(3, 6, 3, 7)])
    refused("sample -mesh folded.vtu", "twisted quadrilateral")


@pytest.mark.parametrize("origin, rounding", [(0, 1e-6), (5e6, 0.2)])
def test_a_point_outside_by_rounding_is_on_the_boundary(origin, rounding):
    size = 1e3 if origin else 1
    points, cells = grid(20)
    write("mesh.vtu", origin + size * points, cells)
    job = f"covariance -mesh mesh.vtu -prior_range {size} -at"
    edge = origin + size * np.array([(1, 0.52), (0, 0)])
    outward = np.array([(1, 0), (-1, -1)])
    assert difference(fields(f"{job} {listed(edge + rounding * outward)}", 2),
                      fields(f"{job} {listed(edge)}")) < 1e-7
    refused(f"{job} {listed(edge + 30 * rounding * outward)}", "outside the mesh")


@pytest.mark.parametrize("element, ranks", [("p1", 1), ("p1", 3), ("q1", 2)])
def test_a_warped_hexahedron_contains_its_own_points(element, ranks):
    points, cells = layers(lambda x, y: 0.003, count=3, size=4)
    layer = points[:, 2] / 0.001
    points[:, 2] += 0.2 * np.sin(5 * points[:, 0]) * np.cos(7 * points[:, 1])
    write("mesh.vtu", points, cells, 3, point_data={"layer": layer})
    places = np.vstack([np.full((len(cells), 3), 0.5),
                        np.random.default_rng(1).uniform(0.1, 0.9, (len(cells), 3))])
    weights = np.where(CORNERS[3], places[:, None], 1 - places[:, None]).prod(axis=2)
    own = np.vstack([cells, cells])
    np.savetxt("at.csv", np.einsum("ij,ijk->ik", weights, points[own]), delimiter=",")
    np.savetxt("data.csv", [[*points[0], 0]], delimiter=",")
    # The layers are numbered by the prior's mean, which so noisy a measurement leaves alone.
    rows = table("condition -mesh mesh.vtu -prior_range 1 -prior_mean mesh.vtu -data data.csv "
                 f"-noise 1e6 -predict at.csv -element {element}", ranks)
    assert np.array_equal(np.floor(rows["mean"]), np.round(layer[own[:, 0]]))
    assert rows["mean"][:len(cells)] % 1 == pytest.approx(0.5, abs=1e-6)
    if element == "q1":
        assert rows["mean"] % 1 == pytest.approx(places[:, 2], abs=1e-6)


@pytest.mark.parametrize("first, second, options", [
    ((1, 0, 0), (0, 0, 1), "-prior_ranges 0.6,0.2 -prior_angles 20"),
    ((0, 1, 0), (0, 0, 1), "-prior_range 0.4 -prior_theta 2,0.5,1"),
    ((0.6, -0.8, 0), (0.48, 0.36, 0.8), "-prior_ranges 0.6,0.2 -prior_angles 20"),
    ((0.6, -0.8, 0), (0, 0, 1),
     "-prior_ranges 0.6,0.15 -prior_angles 20 -prior_boundary extension")])
def test_a_flat_section_takes_anisotropy(first, second, options):
    points, cells = grid(24)
    axes = np.array([first, second])
    write("level.vtu", points, cells)
    write("section.vtu", points @ axes + 100, cells)
    at = np.array([0.25, 0.125])
    assert difference(
        fields(f"covariance -mesh section.vtu {options} -at {listed(at @ axes + 100)}", 2),
        fields(f"covariance -mesh level.vtu {options} -at {listed(at)}")
    ) < (5e-3 if "extension" in options else 1e-4)


def test_x_and_y_locate_a_point_on_a_surface():
    points, cells = grid(10)
    points = np.column_stack([points, 2 * np.abs(points[:, 0] - 0.5)])
    write("valley.vtu", points, cells)
    refused("sample -mesh valley.vtu -prior_ranges 1,2", "curved")
    data = np.array([(0.33, 0.21, 0.34, 1), (0.5, 1, 0, -1), (0.97, 0.5, 0.94, 2)])
    results = []
    for columns, header in (([0, 1, 2, 3], "x,y,z,v"), ([0, 1, 3], "x,y,v")):
        np.savetxt("data.csv", data[:, columns], delimiter=",", header=header, comments="")
        job = "condition -data data.csv -noise 0.1 -prior_range 1"
        rows = table(f"{job} -mesh valley.vtu -predict data.csv", ranks=2)
        results.append(np.column_stack([points_of(rows), rows["mean"], rows["sd"]]))
    assert difference(*results) < 1e-7
    assert difference(fields("covariance -mesh valley.vtu -at 0.33,0.21"),
                      fields("covariance -mesh valley.vtu -at 0.33,0.21,0.34")) < 1e-7
    write("fold.vtu", points[:, ::-1], cells)
    refused(f"{job} -mesh fold.vtu", "several heights", ranks=2)


def test_a_label_inside_the_mesh_is_no_boundary():
    points, cells = grid(4)
    meshio.write_points_cells(
        "fault.msh", np.pad(points, [(0, 0), (0, 1)]), [("line", [(6, 7)]), ("triangle", cells)],
        cell_data={name: [[5], [1] * len(cells)] for name in ("gmsh:physical", "gmsh:geometrical")},
        file_format="gmsh22")
    for options in ("-prior_boundary 5=dirichlet", "-prior_beta 5=2"):
        refused(f"sample -mesh fault.msh {options}", "'5'", "no part of the boundary", ranks=2)
