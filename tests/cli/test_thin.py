"""Thin domains against the Matérn correlation, and bulky ones against the optimal beta."""
import subprocess
from itertools import permutations, product

import numpy as np
import pytest
from numpy import cos, pi, sin

from support import (ROOT, difference, fields, gmsh, listed, matern, read_csv, refused, report, run,
                     table, write_msh)


def block(divisions, place, closed=False, keep=None):
    """The simplices of a grid on the unit box, moved by `place`. Its first axis may be closed."""
    dimension, shape = len(divisions), np.add(divisions, 1)
    points = np.column_stack(place(*(np.indices(shape).reshape(dimension, -1).T / divisions).T))
    boxes = np.indices(divisions).reshape(dimension, -1).T
    if keep:
        boxes = boxes[keep(*((boxes + 0.5) / divisions).T)]
    corners = np.vstack([boxes[:, None] + np.cumsum([0 * steps[0], *steps], axis=0)
                         for steps in permutations(np.eye(dimension, dtype=int))])
    if closed:
        corners[..., 0] %= divisions[0]
    used, cells = np.unique(np.ravel_multi_index(tuple(corners.T), shape).T, return_inverse=True)
    return points[used], cells.reshape(-1, dimension + 1)


def layers(t):
    return max(1, round(t / 0.25))


# Of thickness t, for kappa = 1.
SHAPES = {
    "strip": lambda t: block((80, layers(t)), lambda x, y: (14 * x, t * y)),
    "short strip": lambda t: block((20, 1), lambda x, y: (x, t * y)),
    "ring": lambda t: block((120, layers(t)), lambda x, y: (
        (4 + t * y) * cos(2 * pi * x), (4 + t * y) * sin(2 * pi * x)), closed=True),
    "meander": lambda t: block((200, layers(t)), lambda x, y: (
        20 * x, 1.2 * sin(4 * pi * x) + t * y)),
    "wedge": lambda t: block((80, layers(t)), lambda x, y: (14 * x, t * y * (x + 0.001))),
    "horn": lambda t: block((120, layers(t)), lambda x, y: (14 * x, t * y * 1000**-x)),
    "band": lambda t: block((80, 1), lambda x, y: (4 * cos(3 * x), 4 * sin(3 * x), t * y)),
    "slab": lambda t: block((16, 16, 1), lambda x, y, z: (4 * x, 4 * y, t * z)),
    "fold": lambda t: block((16, 16, 1), lambda x, y, z: (
        4 * x, 4 * y, t * z + 0.3 * sin(4 * x + 1) * cos(4 * y))),
    "shell": lambda t: block((16, 14, 1), lambda x, y, z: (
        (3 + t * z) * cos(1.3 * x), (3 + t * z) * sin(1.3 * x), 3.5 * y)),
    "lens": lambda t: block((16, 16, 1), lambda x, y, z: (
        4 * x, 4 * y, t * (z - 0.5) * (0.02 + sin(pi * x) * sin(pi * y)))),
    "rod": lambda t: block((50, layers(t), layers(t)), lambda x, y, z: (10 * x, t * y, t * z)),
}


def correlation_error(points, cells, options="", nu=None, stretch=1):
    """From the extreme vertices and some others to every vertex."""
    write_msh("thin.msh", points, cells)
    nu = nu or 2 - (cells.shape[1] - 1) / 2
    length = np.sqrt(8 * nu)
    extremes = [np.argmax(points @ way) for way in product((-1, 0.01, 1), repeat=points.shape[1])]
    sources = points[np.unique([*extremes, *np.random.default_rng(0).choice(len(points), 20)])]
    options += "" if "range" in options else f" -prior_range {length}"
    actual = fields(f"covariance -mesh thin.msh -prior_nu {nu} {options} -at {listed(sources)}")
    distances = np.linalg.norm((sources[:, None] - points) * stretch, axis=2)
    return np.abs(actual - matern(distances, length, nu)).max()


def limited_and_optimal(arguments, ranks=1):
    return (table(f"beta {arguments}", ranks),
            table(f"beta {arguments} -prior_boundary optimal", ranks)["beta"])


@pytest.mark.parametrize("shape, thickness", [
    *[("strip", t) for t in (0.014, 0.2, 0.5, 1, 2)], ("short strip", 0.01), ("ring", 0.01),
    ("ring", 0.5), ("meander", 0.02), ("meander", 0.3), ("wedge", 0.014), ("wedge", 1),
    ("horn", 0.5), ("band", 0.02), ("slab", 0.004), ("slab", 0.1), ("fold", 0.02),
    ("shell", 0.02), ("lens", 0.1), ("rod", 0.01), ("rod", 1)])
def test_the_correlation_is_near_materns(shape, thickness):
    assert correlation_error(*SHAPES[shape](thickness)) < 0.18


def test_the_optimal_beta_stays_the_papers():
    assert correlation_error(*SHAPES["strip"](0.02), "-prior_boundary optimal") > 0.7


@pytest.mark.parametrize("nu", [0.5, 2, 4])
def test_other_smoothness(nu):
    assert correlation_error(*SHAPES["strip"](0.02), nu=nu) < 0.12


def test_a_square_is_thin_for_a_range_that_is_long_one_way():
    points, cells = block((80, 3), lambda x, y: (14 * x, 14 * y))
    ranges = f"-prior_ranges {8**0.5},{500 * 8**0.5}"
    assert correlation_error(points, cells, ranges, stretch=[1, 1 / 500]) < 0.12


def test_a_turned_strip_far_from_the_origin():
    points, cells = SHAPES["strip"](0.014)
    assert correlation_error(points @ [[0.8, 0.6], [-0.6, 0.8]] + [5e5, 4e6], cells) < 0.12


def test_each_facet_follows_its_own_range():
    points, cells = SHAPES["strip"](0.01)
    write_msh("strip.msh", points, cells, 1 + (points[cells].mean(axis=1)[:, 0] > 7), ["a", "b"])
    prior = "beta -mesh strip.msh -prior_range"
    mixed = table(f"{prior} a=1,b=3")
    expected = np.where(mixed["x"] < 7, table(f"{prior} 1")["beta"], table(f"{prior} 3")["beta"])
    assert mixed["beta"] == pytest.approx(expected, rel=1e-9)


def test_a_periodic_channel_has_no_ends():
    gmsh("Rectangle(1) = {0, 0, 0, 1, 0.002}; Mesh.MeshSizeMax = 0.02;\n"
         "Periodic Curve{2} = {4} Translate{1, 0, 0};", "channel.msh")
    beta = table("beta -mesh channel.msh -prior_alpha 64", ranks=2)["beta"]
    assert beta == pytest.approx(0.4 * 64 * 0.002, rel=0.06)


def test_a_river_is_limited_and_its_lake_is_not():
    write_msh("river.msh", *block((150, 50), lambda x, y: (3 * x, y),
                                  keep=lambda x, y: (x < 1 / 3) | (abs(y - 0.51) < 0.005)))
    rows, optimal = limited_and_optimal("-mesh river.msh -prior_range 0.7", ranks=2)
    lake = rows["x"] < 1.001
    assert np.array_equal(rows["beta"][lake], optimal[lake])
    river = (rows["x"] > 1.05) & (rows["x"] < 2.9)
    assert (rows["beta"][river] < 0.2 * optimal[river]).all()


def test_conditions_by_label():
    prior = "-mesh square:12 -prior_ranges 0.3,30"
    rows, optimal = limited_and_optimal(prior)
    assert (rows["beta"] < optimal).all()
    mixed = table(f"beta {prior} -prior_boundary top=optimal,left=neumann,limited")["beta"]
    expected = np.select([rows["y"] == 1, rows["x"] == 0], [optimal, 0], rows["beta"])
    assert np.array_equal(mixed, expected)


@pytest.mark.parametrize("shape", ["meander", "band", "rod", "fold"])
def test_the_ranks_do_not_matter(shape):
    write_msh("thin.msh", *SHAPES[shape](0.2))
    beta = "beta -mesh thin.msh -prior_range 2.5"
    assert difference(table(beta, ranks=3)["beta"], table(beta)["beta"]) < 1e-9


@pytest.mark.parametrize("mesh", ["interval:9", "square:40", "parallelogram:150", "cube:6"])
@pytest.mark.parametrize("options", ["", "-prior_range 1", "-prior_range 100"])
def test_a_bulky_domain_keeps_the_optimal_beta_at_any_range(mesh, options):
    rows, optimal = limited_and_optimal(f"-mesh {mesh} {options}")
    assert np.array_equal(rows["beta"], optimal)


def test_a_crack_does_not_make_a_domain_thin():
    points, cells = block((8, 8), lambda x, y: (x, y))
    on_crack = np.flatnonzero((points[:, 1] == 0.5) & (points[:, 0] < 0.5))
    twins = np.arange(len(points))
    twins[on_crack] = len(points) + np.arange(len(on_crack))
    above = points[cells].mean(axis=1)[:, 1] > 0.5
    cells[above] = twins[cells[above]]
    write_msh("crack.msh", np.vstack([points, points[on_crack]]), cells)
    rows, optimal = limited_and_optimal("-mesh crack.msh -prior_range 1")
    assert np.array_equal(rows["beta"], optimal)


def test_a_thin_prior_that_is_not_normalised_gets_a_warning():
    write_msh("thin.msh", *SHAPES["strip"](0.02))
    sample = "sample -mesh thin.msh -prior_range 3"
    assert "thin" in run(f"{sample} -prior_normalize false", ranks=2).stderr
    assert run(sample).stderr == ""
    assert run(f"{sample} -prior_normalize false -prior_boundary optimal").stderr == ""


# Whittle 0.1 wrote the files that start with this, with no choice of boundary.
RELEASED = ROOT / "tests" / "cli" / "released" / "strip"


def test_a_prior_saved_under_the_former_default_keeps_its_fields():
    sample = f"sample -mesh {RELEASED}.msh -prior_range 2"
    former = np.load(f"{RELEASED}_sample.npy")
    for options in (f"{RELEASED}.prior -prior_save again.prior", "again.prior",
                    f"{RELEASED}.prior -prior_boundary optimal"):
        assert difference(fields(f"{sample} -prior_load {options}", ranks=2), former) < 1e-7
        assert report()["boundary"] == "optimal"
    refused(f"{sample} -prior_load {RELEASED}.prior -prior_boundary limited", "other parameters")

    limited = fields(f"{sample} -prior_save new.prior")
    assert difference(limited, former) > 0.1
    assert difference(fields(f"{sample} -prior_load new.prior", ranks=2), limited) < 1e-7
    assert report()["boundary"] == "limited"
    refused(f"{sample} -prior_load new.prior -prior_boundary optimal", "other parameters")


def test_a_fit_under_the_former_default_keeps_its_results():
    problem = f"-mesh {RELEASED}.msh -data {RELEASED}_data.csv"
    former = read_csv(f"{RELEASED}_condition.csv")
    rows = table(f"condition {problem} -fit {RELEASED}_fit.json")
    assert report()["boundary"] == "optimal"
    assert difference(rows["mean"], former["mean"]) < 1e-6
    assert difference(rows["sd"], former["sd"]) < 1e-5

    run(f"fit {problem} -report fit.json")
    table(f"condition {problem} -fit fit.json")
    assert report()["boundary"] == "limited"
    assert report()["range"] < 6  # The former default needed 60 for these waves of length 4.


EXTENDED = "-mesh thin.msh -prior_boundary extension -prior_normalize false"


def test_the_exterior_of_a_thin_slab_is_small():
    write_msh("thin.msh", *block((8, 8, 1), lambda x, y, z: (x, y, z / 1000)))
    assert fields(f"variance {EXTENDED} -prior_range 1") == pytest.approx(1, abs=0.15)
    assert report()["extended_vertices"] < 8000


def test_the_exterior_fills_a_thin_ring():
    write_msh("thin.msh", *SHAPES["ring"](0.004))
    assert fields(f"variance {EXTENDED} -prior_range 3") == pytest.approx(1, abs=0.015)


def test_an_exterior_that_would_dwarf_the_mesh_is_refused():
    write_msh("thin.msh", *block((500, 1, 1), lambda x, y, z: (x, y / 1000, z / 1000)))
    refused(f"sample {EXTENDED}", "too thin", "limited", ranks=2)


def test_a_prior_saved_with_the_former_exterior_keeps_its_fields():
    if "4.8.4" not in subprocess.getoutput("gmsh --version"):
        pytest.skip("another Gmsh makes another exterior")
    # The exterior turns on the mesh's last bits, and NumPy's sines vary with the processor.
    ring = RELEASED.with_name("ring.msh")
    sample = f"sample -mesh {ring} -prior_range 2.8 -prior_boundary extension"
    former = np.load(RELEASED.with_name("ring_sample.npy"))
    assert difference(fields(f"{sample} -prior_load {RELEASED.with_name('ring.prior')}"),
                      former) < 1e-7
    assert difference(fields(sample), former) > 0.1
    refused(f"{sample} -prior_nu 2 -prior_load {ring.with_suffix('.prior')}", "another exterior")
