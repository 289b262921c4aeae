"""`whittle check`, against the whole covariance matrix and the Matérn formula."""
import numpy as np
import pytest
from PIL import Image
from scipy.optimize import brentq
from scipy.spatial.distance import cdist

from python_support import script
from support import (fields, grid, listed, matern, points_of, refused, report, run, table,
                     write_msh)


def checked(arguments, ranks=1):
    run(f"check {arguments} -report report.json", ranks)
    return report()


def whole_covariance(arguments):
    points = points_of(table(f"variance {arguments}"))
    return points, fields(f"covariance {arguments} -at {listed(points)}")


def place_of(points, point):
    return np.argmin(np.linalg.norm(points - point, axis=1))


def write_fjord():
    points, cells = grid(20, lambda x, y: abs(x - 0.5) > 0.05 or y < 0.4)
    write_msh("fjord.msh", points + 1e6, cells)


@pytest.mark.parametrize("arguments, stretch, nu", [
    ("-mesh parallelogram:20 -prior_range 0.4", [1 / 0.4] * 2, 1),
    ("-mesh square:20 -prior_range 0.4 -prior_boundary neumann -prior_normalize false "
     "-prior_sigma 3", [1 / 0.4] * 2, 1),
    ("-mesh fjord.msh -prior_ranges 0.6,0.3 -prior_nu 0.7", [1 / 0.6, 1 / 0.3], 0.7),
    ("-mesh cube:7 -prior_range 0.8", [1 / 0.8] * 3, 0.5),
    ("-mesh square:9 -prior_range 0.4 -element p2", [1 / 0.4] * 2, 1),
    ("-mesh square:14 -prior_range 0.5 -element p0 -prior_boundary extension", [1 / 0.5] * 2, 1),
])
def test_errors_are_those_of_the_whole_matrix(arguments, stretch, nu):
    write_fjord()
    points, covariance = whole_covariance(arguments)
    found = checked(arguments, ranks=2)
    deviation = np.sqrt(np.diag(covariance))
    errors = np.abs(covariance / np.outer(deviation, deviation) -
                    matern(cdist(points * stretch, points * stretch), 1, nu))
    source, target = (place_of(points, found[name]) for name in ("worst_source", "worst_target"))
    assert found["largest_correlation_error"] == pytest.approx(errors[source, target], abs=1e-6)
    assert errors[source].max() == pytest.approx(errors[source, target], abs=1e-6)
    assert found["largest_correlation_error"] > 0.7 * errors.max()

    variance_errors = np.abs(deviation**2 / found["sigma"]**2 - 1)
    assert found["largest_variance_error"] == pytest.approx(variance_errors.max(), abs=1e-5)
    assert variance_errors[place_of(points, found["worst_variance_at"])] == \
        pytest.approx(variance_errors.max(), abs=1e-5)


def test_raw_variance_is_that_without_normalisation():
    prior = "-mesh square:24 -prior_range 0.3 -prior_sigma 2 -prior_boundary neumann"
    raw = fields(f"variance {prior} -prior_normalize false") / 4
    found = checked(prior)
    assert [found["raw_variance_min"], found["raw_variance_max"]] == \
        pytest.approx([raw.min(), raw.max()], rel=1e-5)


def test_a_good_prior():
    found = checked("-mesh square:60 -prior_ranges 0.4,0.2 -prior_boundary extension")
    assert found["largest_correlation_error"] < 0.03
    assert found["range_achieved"] == pytest.approx(found["range"], rel=0.02)
    assert found["cells_to_a_range"] == pytest.approx([24, 12])
    assert "Nothing needs changing" in found["advice"]
    assert found["solves"] <= 2 * found["sources"] + 20


def test_the_picture():
    run("check -mesh square:40 -prior_range 0.3 -o out.png")
    # The blue curve passes Matérn's value at one range, in the frame of png_graph.cpp.
    pixels = np.asarray(Image.open("out.png").convert("RGB")).astype(int)
    column = pixels[200:508, 100 + 720 // 2]
    height = 1 - (150 + np.flatnonzero(column[:, 2] - column[:, 0] > 60).mean()) / 460
    assert height == pytest.approx(matern(1, 1, 1), abs=0.015)


def test_the_range_that_a_thin_strip_loses():
    """Across a strip of thickness t, Robin faces add 2 beta / t to kappa^2, and nu is 3/2."""
    found = checked("-dm_plex_box_faces 800,2 -dm_plex_box_upper 4,0.01 -prior_range 1 "
                    "-prior_beta 2")
    length = np.sqrt(12 / (8 + 2 * 2 / 0.01))
    expected = brentq(lambda r: matern(r, length, 1.5) - matern(1, 1, 1), 0.01, 1)
    assert found["range_achieved"] == pytest.approx(expected, rel=0.03)
    assert "-prior_boundary extension" in found["advice"] and "default" in found["advice"]


def test_coarse_cells_are_named():
    found = checked("-dm_plex_box_faces 40,10 -prior_range 0.3")
    assert "3 along y" in found["advice"] and "along x" not in found["advice"]


def test_distances_go_round_a_periodic_mesh():
    found = checked("-dm_plex_box_faces 48,48 -dm_plex_box_bd periodic,periodic -prior_range 0.25")
    assert found["largest_correlation_error"] < 0.03


def test_a_varying_range_has_no_formula():
    points, _ = grid(48)
    np.save("range.npy", 0.15 + 0.1 * points[:, 0])
    arguments = "-mesh square:48 -prior_range range.npy"
    assert "No formula" in run(f"check {arguments} -o out.png").stdout
    found = checked(arguments)
    assert "largest_correlation_error" not in found and found["largest_variance_error"] < 1e-5
    assert found["range_achieved"] == pytest.approx(0.2, rel=0.1)


def test_an_estimated_variance_is_held_to_account():
    arguments = "-mesh square:20 -prior_variance daon_stadler -prior_variance_solves 40"
    assert "-prior_variance exact" in checked(arguments)["advice"]


def test_ranks_agree():
    write_fjord()
    alone, shared = (checked("-mesh fjord.msh -prior_range 0.3", ranks) for ranks in (1, 3))
    for name in ("largest_correlation_error", "worst_source", "range_achieved", "range_ratio_min"):
        assert shared[name] == pytest.approx(alone[name], rel=1e-8)


def test_what_cannot_be_checked():
    refused("check -mesh square:8 -o out.vtu", ".png")
    refused("check -mesh square:1 -prior_range 3 -prior_boundary dirichlet", "fixed")


def test_in_python():
    found = checked("-mesh square:16 -prior_range 0.4")
    script(f"""
import scipy.sparse
check = whittle.Prior("square:16", range=0.4).check()
assert np.isclose(check.correlation_error, {found["largest_correlation_error"]})
assert np.allclose(check.sources[check.worst_source].point[:2], {found["worst_source"]})
assert np.isclose(check.sources[0].correlations[0], 1) and len(check.raw_variance) == 2

mass = scipy.sparse.identity(30, format="csr")
stiffness = scipy.sparse.diags([-1, 3, -1], [-1, 0, 1], (30, 30), format="csr", dtype=float)
check = whittle.Prior.from_matrices(stiffness, mass, sigma=2).check()
assert check.correlation_error is None and check.variance_error < 1e-6
assert "No formula" in check.advice[0]
""", ranks=2)
