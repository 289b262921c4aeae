"""-mesh auto, against dense kriging, which has no mesh and no boundary."""
from pathlib import Path

import netCDF4
import numpy as np
import pytest

import globe
from kriging import clustered, draw, krige, maximum_likelihood, save
from support import difference, fields, points_of, refused, report, run, table

KRIGING = "condition -mesh auto -data data.csv -predict points.csv -noise 0.1 -mean 0"


def assert_close(rows, mean, sd, tolerance):
    assert np.sqrt(np.mean((rows["mean"] - mean)**2)) < tolerance
    assert np.abs(rows["sd"] - sd).max() < 2 * tolerance


@pytest.mark.parametrize("sides, length, ranks", [
    ((1,), 0.2, 1), ((1, 0.6), 0.3, 3), ((1, 0), 0.3, 1), ((0.1, 0.1), 3, 1)])
def test_kriging_is_the_dense_one_up_to_the_edge(sides, length, ranks):
    generator = np.random.default_rng(1)
    sites = 4e6 + generator.uniform(0, sides, (30, len(sides)))
    targets = 4e6 + generator.uniform(-0.1, 1.3, (40, len(sides))) * sides
    nu = 2 - len(sides) / 2
    values = draw(generator, sites, length, nu)
    save("data.csv", sites, values)
    save("points.csv", targets)
    rows = table(f"{KRIGING} -prior_range {length}", ranks)
    assert_close(rows, *krige(sites, values, targets, length, nu, 0.1), 0.02)


def test_the_cells_of_a_thin_layer_are_stretched_like_its_field():
    generator = np.random.default_rng(2)
    ranges = np.array([900, 900, 9])
    sites, targets = generator.uniform(0, [1000, 600, 4], (2, 20, 3))
    values = draw(generator, sites / ranges, 1, 0.5)
    save("data.csv", sites, values)
    save("points.csv", targets)
    refused(f"{KRIGING} -prior_ranges 900,900,9", "third coordinate")
    rows = table(f"{KRIGING} -prior_range 9 -prior_theta 1e4,0,0,1e4,0,1 -coordinates x,y,z")
    assert_close(rows, *krige(sites / ranges, values, targets / ranges, 1, 0.5, 0.1), 0.06)


@pytest.mark.parametrize("lon, lat, spread, length, ranks", [
    (180, 60, 4, 400, 2), (0, -90, 8, 900, 1), (0, 0, 89, 4000, 1)])
def test_kriging_on_the_globe(lon, lat, spread, length, ranks):
    generator = np.random.default_rng(3)
    sites, targets = (globe.moved(generator.uniform(-spread, spread, (30, 2)), lon, lat)
                      for _ in range(2))
    values = globe.draw(generator, sites, length, 1)
    globe.save("data.csv", sites, values)
    globe.save("points.csv", targets)
    rows = table(f"{KRIGING} -geographic -prior_range {length}", ranks)
    assert_close(rows, *globe.krige(sites, values, targets, length, 1, 0.1), 0.02)


def test_a_table_becomes_a_map_with_the_dense_fit():
    generator = np.random.default_rng(4)
    sites = clustered(generator, 80, spread=0.04)
    values = draw(generator, sites, 0.3, 1) + 0.2 * generator.standard_normal(80)
    save("data.csv", sites, values)
    fitted = table("fit -mesh auto -data data.csv")
    expected, likelihood = maximum_likelihood(sites, values, 1, (1, 0.3, 0.2))
    assert [report()[name] for name in ("sigma", "range", "noise")] == pytest.approx(expected,
                                                                                     rel=0.1)
    assert report()["log_likelihood"] == pytest.approx(likelihood, abs=0.5)
    vertices = points_of(fitted)
    assert np.all(vertices.min(axis=0) < sites.min(axis=0)) and vertices.min() > -0.05
    Path("report.json").rename("fit.json")
    assert difference(fields("condition -mesh auto -data data.csv -fit fit.json", 2)[0],
                      fitted["mean"]) < 1e-3


def test_a_map_across_the_date_line_is_in_one_piece():
    globe.save("data.csv", [(178, -16), (-179, -18), (179, -19)], [1, 2, 3])
    run("condition -geographic -mesh auto:20 -dm_refine 1 -data data.csv -noise 0 "
        "-prior_range 9000 -o map.nc -report report.json")
    assert report()["size"] == 10
    with netCDF4.Dataset("map.nc") as file:
        assert 177.5 < file["lon"][0] < 178 and 181 < file["lon"][-1] < 181.5
        assert (file["mean"][:].min(), file["mean"][:].max()) == pytest.approx((1, 3), abs=0.3)


def test_samples_at_points_and_what_cannot_be_meshed():
    save("points.csv", [(3, 4)])
    assert fields("sample -mesh auto:0.2 -predict points.csv -prior_range 2 -count 400").std() \
        == pytest.approx(1, abs=0.12)
    assert "too large for the range" in run(
        "sample -mesh auto:1 -predict points.csv -prior_range 2").stderr
    refused("sample -mesh auto -predict points.csv", "more than one place", ranks=2)
    refused("sample -mesh auto", "around points")
    refused("sample -mesh auto:fine -predict points.csv", "auto:SIZE")
    refused("sample -mesh auto:1e-7 -predict points.csv -prior_range 2", "larger")
    refused("sample -mesh auto -predict points.csv -prior_range points.csv", "takes numbers")
