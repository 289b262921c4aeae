"""Measurements closer than a cell."""
import json
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from kriging import clustered, draw, krige, save
from support import difference, fields, grid, matern, report, run, write_msh

CLOSE_PAIR = np.array([(0.51, 0.51), (0.511, 0.511), (0.2, 0.3), (0.8, 0.2), (0.3, 0.8)])
VALUES = [0, 1, 0.5, 0.2, 0.7]
ROUGH = "-data data.csv -prior_range 0.4 -prior_nu 0.5"


def test_a_close_pair_does_not_tilt_its_cell():
    save("data.csv", CLOSE_PAIR, VALUES)
    job = f"condition -mesh square:20 {ROUGH} -noise 0.001"
    mean = fields(job)[0]
    assert -0.1 < mean.min() and mean.max() < 1.1
    mean = fields(f"{job} -within_cell false")[0]
    assert (mean.min(), mean.max()) == pytest.approx((-10.5, 39.6), abs=0.1)


@pytest.mark.parametrize("mesh", ["square:30", "square:15 -element p2"])
def test_clustered_exact_data_are_kriged_as_by_the_matern_formula(mesh):
    generator = np.random.default_rng(3)
    points, targets = clustered(generator, 200), generator.uniform(0, 1, (100, 2))
    values = draw(generator, points, 0.4, 0.5)
    save("data.csv", points, values)
    save("targets.csv", np.vstack([targets, points]))
    mean, sd, sample = fields(f"condition -mesh {mesh} {ROUGH} -noise 0 -mean 0 -count 1 "
                              "-predict targets.csv")
    dense_mean, dense_sd = krige(points, values, targets, 0.4, 0.5)
    assert np.sqrt(np.mean((mean[:100] - dense_mean)**2)) < 0.12
    # Just across a facet from a datum, sd is too large: two cells' residuals are independent.
    ratios = sd[:100] / dense_sd
    is_clear = cdist(targets, points).min(axis=1) > 1 / 60
    assert 0.8 < ratios.min() and ratios[is_clear].max() < 1.25
    assert np.mean(ratios < 1.25) > 0.95
    assert mean[100:] == pytest.approx(values, abs=1e-7)
    assert sample[100:] == pytest.approx(values, abs=3e-5)
    assert sd[100:].max() < 1e-5


@pytest.mark.parametrize("mesh, dimension", [("square:4", 2), ("square:4 -element p0", 2),
                                             ("cube:4", 3)])
def test_points_on_facets_do_not_depend_on_the_ranks(mesh, dimension):
    generator = np.random.default_rng(0)
    points = generator.uniform(0, 1, (120, dimension))
    for row in points[::2]:
        row[generator.integers(dimension)] = generator.integers(5) / 4
    save("data.csv", points[:80], draw(generator, points[:80], 1, 0.5))
    save("targets.csv", points[80:])
    job = (f"condition -mesh {mesh} -data data.csv -prior_range 1 -noise 0.01 -count 2 "
           "-predict targets.csv")
    assert difference(fields(job, ranks=3), fields(job)) < 1e-6


def test_a_surface_is_kriged_as_the_plane_that_it_is():
    def tilted(points):
        return points @ np.array([(0.6, 0, 0.8), (0, 1, 0)])

    corners, cells = grid(6)
    targets = np.array([(0.52, 0.51), (0.3, 0.4)])
    results = []
    for place in (np.asarray, tilted):
        write_msh("mesh.msh", place(corners), cells)
        save("data.csv", place(CLOSE_PAIR + (0.02, 0)), VALUES)
        save("targets.csv", place(targets))
        results.append(fields(f"condition -mesh mesh.msh {ROUGH} -noise 0 -prior_boundary robin "
                              "-predict targets.csv"))
    assert difference(*results) < 1e-6


def test_the_cell_that_closes_a_periodic_mesh_is_like_any_other():
    results = []
    for x in (0.4, 0.9):
        save("data.csv", [(x, 0.53), (x + 0.01, 0.52)], [0, 1])
        save("targets.csv", [(x + 0.05, 0.55)])
        results.append(fields("condition -dm_plex_box_faces 8,8 -dm_plex_box_bd periodic,periodic "
                              f"{ROUGH} -noise 0 -predict targets.csv", ranks=2))
    assert difference(*results) < 1e-6


def test_on_a_line_the_exponential_field_is_exact_between_two_data():
    save("data.csv", [[0.52], [0.56]], [1, 2])
    save("targets.csv", [[0.53]])
    write_msh("line.msh", np.linspace(0, 1, 11)[:, None], [(i, i + 1) for i in range(10)])
    actual = fields("condition -mesh line.msh -data data.csv -prior_range 2 -prior_nu 0.5 -noise 0 "
                    "-mean 0 -predict targets.csv")
    expected = krige([[0.52], [0.56]], np.array([1, 2]), [[0.53]], 2, 0.5)
    assert actual == pytest.approx(np.array(expected), rel=2e-3)


@pytest.mark.parametrize("nu", [0.1, 2.5, 6])
def test_a_crowded_cell_works_at_any_smoothness(nu):
    generator = np.random.default_rng(1)
    points = generator.uniform(0.5, 0.6, (150, 2))
    values = np.sin(4 * points[:, 0]) + matern(points[:, 1], 1, 2)
    save("data.csv", points, values)
    save("targets.csv", np.vstack([points[:20], points[:20]]))
    mean, sd, sample = fields(f"condition -mesh square:8 -data data.csv -prior_range 0.5 "
                              f"-prior_nu {nu} -noise 0 -count 1 -predict targets.csv")
    assert mean[:20] == pytest.approx(values[:20], abs=1e-5)
    # The correlation's table is good to 1e-8, so a sample and sd are to the root of that.
    assert sample[20:] == pytest.approx(values[:20], abs=1e-4)
    assert sd.max() < 1e-4


def test_condition_follows_the_report_of_a_fit():
    save("data.csv", CLOSE_PAIR, VALUES)
    job = "-mesh square:10 -data data.csv"
    for option, expected in (("", True), ("-within_cell false", False)):
        run(f"fit {job} -prior_range 0.5 -noise 0.1 {option} -report fit.json")
        fitted = json.loads(Path("fit.json").read_text())
        result = fields(f"condition {job} -fit fit.json")
        assert report()["within_cell"] is expected
        assert report()["log_likelihood"] == pytest.approx(fitted["log_likelihood"])

    del fitted["within_cell"]  # As in the reports of Whittle 0.1.
    Path("fit.json").write_text(json.dumps(fitted))
    assert np.array_equal(fields(f"condition {job} -fit fit.json"), result)
    assert "-within_cell" in run(f"condition {job} -fit fit.json").stderr
    assert difference(fields(f"condition {job} -fit fit.json -within_cell"), result) > 1e-3
    assert report()["within_cell"] is True
