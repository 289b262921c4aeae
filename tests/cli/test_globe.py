"""-geographic, against great-circle distances and under turns of the globe."""
import json
from pathlib import Path

import meshio
import numpy as np
import pytest
from numpy.polynomial.legendre import legval
from PIL import Image

from globe import RADIUS, box, box_area, distances, draw, krige, moved, places, save
from support import difference, fields, matern, read_csv, refused, report, run, table, write_msh

ON_BOX = "-geographic -dm_plex_box_lower 0,65 -dm_plex_box_upper 20,75 -dm_plex_box_faces 24,36"


def test_east_is_as_far_as_north():
    save("outline.csv", [(0, 65), (20, 65), (20, 75), (0, 75)])
    save("data.csv", [(10, 70)], [1])
    save("points.csv", [(12.924, 70), (10, 71)])
    assert run("mesh -geographic -outline outline.csv -size 15 -o m.msh").stderr == ""
    job = "condition -mesh m.msh -data data.csv -noise 0 -mean 0 -predict points.csv"
    rows = table(f"{job} -geographic -prior_range 300")
    assert rows.dtype.names == ("node", "lon", "lat", "mean", "sd")
    assert places(rows).tolist() == [[12.924, 70], [10, 71]]
    assert rows["mean"] == pytest.approx(matern(distances((10, 70), places(rows))[0], 300, 1),
                                         abs=0.01)
    for flat in (f"{job} -prior_range 3", "mesh -outline outline.csv -size 2"):
        assert "add -geographic" in run(flat).stderr


@pytest.mark.parametrize("lon, lat, nu, ranks", [(180, -60, 1, 1), (30, 89, 0.5, 3)])
def test_kriging_is_that_of_great_circles(lon, lat, nu, ranks):
    generator = np.random.default_rng(1)
    points, cells = box(-10, -10, 10, 10, 56)
    write_msh("m.msh", moved(points, lon, lat), cells)
    sites, targets = (moved(generator.uniform(-5, 5, (40, 2)), lon, lat) for _ in range(2))
    values = draw(generator, sites, 600, nu)
    save("data.csv", sites, values)
    save("points.csv", targets % [360, np.inf] if lat > 0 else targets)
    rows = table("condition -geographic -mesh m.msh -data data.csv -noise 0.1 -mean 0 "
                 f"-prior_range 600 -prior_nu {nu} -predict points.csv", ranks)
    mean, sd = krige(sites, values, targets, 600, nu, 0.1)
    assert np.array_equal(places(rows), places(read_csv("points.csv")))
    assert np.sqrt(np.mean((rows["mean"] - mean)**2)) < 0.06
    assert np.all((0.8 * sd < rows["sd"]) & (rows["sd"] < 1.25 * sd))  # As in the plane.


def test_turning_the_globe_changes_nothing():
    generator = np.random.default_rng(2)
    points, cells = box(-6, -4, 6, 4, 12)
    points += generator.uniform(-0.1, 0.1, points.shape)
    sites = generator.uniform(-3.5, 3.5, (9, 2))
    results = []
    for lon, lat, west, ranks in [(0, 0, -180, 1), (179, 50, -180, 2), (1, -30, 0, 1),
                                  (77, -89, -180, 3)]:
        write_msh("m.msh", moved(points, lon, lat, west), cells)
        save("data.csv", moved(sites, lon, lat), np.arange(9))
        rows = table("condition -geographic -mesh m.msh -data data.csv -noise 0.3 -count 1 "
                     "-prior_range 400", ranks)
        assert np.abs(places(rows) - moved(points, lon, lat, west)).max() < 1e-11
        results.append(np.array([rows[name] for name in ("mean", "sd", "sample_0")]))
        assert difference(results[-1], results[0]) < 1e-5


def correlation_on_sphere(distance, length):
    """For nu = 1, from the Laplacian's eigenvalues l (l + 1) / R^2."""
    degrees = np.arange(2000)
    weights = (2 * degrees + 1) / (8 * (RADIUS / length)**2 + degrees * (degrees + 1))**2
    return legval(np.cos(distance / RADIUS), weights / weights.sum())


@pytest.mark.parametrize("mesh, vertices, ranks", [
    ("-mesh globe:20", 4002, 1), ("-mesh globe:10 -dm_refine 1", 4002, 2),
    ("-mesh world.msh", 72 * 71 + 2, 3),
    ("-dm_plex_box_lower 0,-90 -dm_plex_box_upper 360,90 -dm_plex_box_faces 90,45 "
     "-dm_plex_simplex 0", 90 * 44 + 2, 2)])
def test_the_whole_globe_has_the_correlation_of_spherical_harmonics(mesh, vertices, ranks):
    write_msh("world.msh", *box(-180, -90, 180, 90, 72))
    sources = [(180, 11), (0, -13), (40, 90)]
    rows = table(f"covariance -geographic {mesh} -prior_range 8000 -at 180,11,0,-13,40,90", ranks)
    assert len(rows) == vertices
    assert rows["lon"].min() == (0 if "box" in mesh else -180)
    for i, source in enumerate(sources):
        expected = correlation_on_sphere(distances(source, places(rows))[0], 8000)
        assert np.abs(rows[f"covariance_{i}"] - expected).max() < 0.015


@pytest.mark.parametrize("output, element", [("vtu", "p1"), ("xdmf", "p2"), ("vtu", "p0")])
def test_a_joined_mesh_is_written_as_a_map_and_read_back(output, element):
    write_msh("world.msh", *box(-180, -90, 180, 90, 12))
    job = f"sample -geographic -mesh world.msh -element {element} -prior_range 20000"
    assert "169 points become 134 vertices" in run(f"{job} -o field.{output}", 2).stderr
    written = meshio.read(f"field.{output}")
    corners = written.points[written.cells[0].data]
    assert np.ptp(corners[:, :, 0], axis=1).max() <= 30
    assert np.abs(written.points).max(axis=0)[:2].tolist() == [180, 90]
    assert difference(fields(f"{job} -prior_mean field.{output}"), 2 * fields(job)) < 1e-9


def test_fields_and_saved_priors_go_by_longitude_and_latitude():
    rows = table(f"sample {ON_BOX} -prior_range 300 -prior_save prior.bin")
    assert np.array_equal(places(rows), np.round(places(rows), 12))
    assert np.array_equal(fields(f"sample {ON_BOX} -prior_range 300 -prior_load prior.bin")[0],
                          rows["sample_0"])
    refused(f"sample {ON_BOX.replace('-geographic', '')} -prior_range 300 -prior_load prior.bin",
            "another mesh")
    order = np.random.default_rng(3).permutation(len(rows))
    save("mean.csv", places(rows)[order] + [360, 0], rows["lat"][order], "Longitude,Latitude")
    shifted = table(f"sample {ON_BOX} -prior_range 300 -prior_mean mean.csv", 2)
    assert difference(shifted["sample_0"] - rows["sample_0"], rows["lat"]) < 1e-9

    facets = table(f"beta {ON_BOX} -prior_range 300")
    assert np.isin(facets["lon"], [0, 20]).sum() == 72
    Path("out.csv").rename("beta.csv")
    assert difference(fields(f"sample {ON_BOX} -prior_range 300 -prior_beta beta.csv")[0],
                      rows["sample_0"]) < 1e-9
    fixed = table(f"variance {ON_BOX} -prior_range 300 -prior_boundary top=dirichlet", 2)
    assert np.array_equal(fixed["variance"] == 0, fixed["lat"] == 75)


@pytest.mark.parametrize("west", [-100, 170])
def test_anisotropy_turns_from_east_towards_north(west):
    rows = table(f"covariance -geographic -dm_plex_box_lower {west},38 -dm_plex_box_faces 48,48 "
                 f"-dm_plex_box_upper {west + 6},42 -prior_ranges 160,80 -prior_angles 30 "
                 f"-at {west + 3},40")
    east, north = (RADIUS * np.radians(places(rows) - [west + 3, 40])
                   * [np.cos(np.radians(40)), 1]).T
    turned = (east + 1j * north) * np.exp(-1j * np.radians(30))
    expected = matern(np.hypot(turned.real / 160, turned.imag / 80), 1, 1)
    assert np.abs(rows["covariance_0"] - expected).max() < 0.03


def test_the_extension_mends_a_corner():
    rows = table(f"covariance {ON_BOX} -prior_range 400 -prior_boundary extension -at 0,65", 2)
    expected = matern(distances((0, 65), places(rows))[0], 400, 1)
    assert np.abs(rows["covariance_0"] - expected).max() < 0.03
    run(f"check {ON_BOX} -prior_range 400 -report report.json")
    assert report()["largest_correlation_error"] > 0.06
    lon, lat = report()["worst_source"]
    assert 0 <= lon <= 20 and 65 <= lat <= 75
    refused("sample -geographic -mesh globe:9 -prior_boundary extension", "hemisphere")


def test_a_fit_is_in_km_and_condition_follows_it():
    generator = np.random.default_rng(4)
    sites = generator.uniform([2, 66], [18, 74], (120, 2))
    save("data.csv", sites, draw(generator, sites, 300, 1) + 0.1 * generator.normal(size=120))
    fitted = fields(f"fit {ON_BOX} -data data.csv")
    Path("report.json").rename("fit.json")
    assert 200 < json.loads(Path("fit.json").read_text())["range"] < 450
    job = f"condition {ON_BOX.replace('-geographic', '')} -data data.csv -fit fit.json"
    assert difference(fields(job), fitted) < 1e-6
    refused(f"{job} -geographic false", "fitted with -geographic")
    Path("fit.json").write_text(Path("fit.json").read_text().replace('"geographic": true,', ""))
    refused(f"{job} -geographic", "fitted without -geographic")


def ring(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


WORLD = box_area(-180, -90, 180, 90)
PARALLEL = [[lon, -70] for lon in range(-180, 181, 60)]
OUTLINES = {
    "across the date line": ([[ring(170, 50, -170, 60), ring(-178, 52, -175, 55)]],
                             box_area(170, 50, 190, 60) - box_area(2, 52, 5, 55), 1),
    "from 0": ([[ring(350, 50, 10, 60)]], box_area(-10, 50, 10, 60), 0),
    "beyond 180": ([[ring(170, 50, 190, 60)]], box_area(170, 50, 190, 60), 0),
    "cut at the date line": ([[ring(170, 50, 180, 60)], [ring(-180, 53.3, -170, 62)]],
                             box_area(0, 50, 10, 60) + box_area(0, 53.3, 10, 62), 0),
    "round a pole": ([[PARALLEL]], box_area(0, 70, 360, 90), 0),
    "through a pole": ([[PARALLEL + [[180, -90], [-180, -90]]]], box_area(0, 70, 360, 90), 0),
    "a band": ([[ring(-180, -20, 180, 30)]], box_area(0, -20, 360, 30), 1),
    "an ocean": ([[ring(-180, -90, 180, 90), ring(0, 0, 60, 40)]],
                 WORLD - box_area(0, 0, 60, 40), 0),
    "the world": ([[ring(0, -90, 360, 90)]], WORLD, 0)}


@pytest.mark.parametrize("name", OUTLINES)
def test_an_outline_is_filled_evenly(name):
    polygons, area, holes = OUTLINES[name]
    Path("o.geojson").write_text(json.dumps({"type": "MultiPolygon", "coordinates": polygons}))
    size = np.sqrt(area) / 30
    run(f"mesh -geographic -outline o.geojson -size {size} -o m.msh -report report.json")
    assert report()["measure"] == pytest.approx(area, rel=2e-3)
    assert (report()["parts"], report()["holes"]) == (1, holes)
    mesh = meshio.read("m.msh")
    west = -180 if np.max([corner[0] for corner in polygons[0][0]]) <= 180 else 0
    assert west <= mesh.points[:, 0].min() and mesh.points[:, 0].max() <= west + 360
    triangles = mesh.cells_dict["triangle"]
    edges = distances(*2 * [mesh.points[:, :2]])[triangles, np.roll(triangles, 1, axis=1)]
    assert 0.85 * size < np.median(edges) < 1.05 * size and edges.max() < 1.5 * size
    assert run("mesh -geographic -mesh m.msh -report report.json").stderr == ""
    assert report()["measure"] == pytest.approx(area, rel=5e-3)


def test_a_doubtful_outline_is_not_passed_over():
    save("o.csv", [(-100, 0), (100, 0), (100, 10), (-100, 10)])
    assert "short way" in run("mesh -geographic -outline o.csv -size 500").stderr
    save("o.csv", [(0, 0), (10, 10), (10, 0), (0, 10)])
    refused("mesh -geographic -outline o.csv -size 400", "crosses itself", "lines 2 and 4")


def test_a_picture_across_the_date_line_is_in_one_piece():
    points, cells = box(-5, -4, 5, 4, 10)
    pictures = []
    for lon in (20, 180):
        write_msh("m.msh", moved(points, lon, 0), cells)
        run("sample -geographic -mesh m.msh -prior_range 400 -o map.png")
        pictures.append(np.asarray(Image.open("map.png"), float)[:-60])
    assert np.abs(pictures[0] - pictures[1]).mean() < 0.01


def test_what_is_not_in_degrees_is_refused():
    job = f"condition {ON_BOX} -noise 1 -data data.csv"
    Path("data.csv").write_text("70,10,1\n71,12,2\n")
    refused(job, "(0, 65) to (20, 75)", "swapped", ranks=2)
    Path("data.csv").write_text("x,y,v\n10,70,1\n45,-120,2\n")
    refused(job, "line 3", "longitude comes first")
    Path("data.csv").write_text("x,y,lat,lon,v\n500000,7000000,70,10,1\n")
    job += " -value v"
    run(job)
    refused(f"{job} -coordinates x,y", "in degrees")
    refused(f"{job} -coordinates lat,lon", "longitude comes first")
    refused(f"covariance {ON_BOX} -at 10,91", "-at", "latitude")
    refused(f"covariance {ON_BOX} -at 10,50", "(10, 50) is outside")
    refused("sample -geographic -mesh cube:2", "volume")
    refused("sample -mesh globe:2", "needs -geographic")
    refused("sample -geographic -dm_plex_box_upper 170,60", "too large")
    points, cells = box(-180, -60, 180, 60, 12)
    points[6 * 13, 1] += 2
    write_msh("m.msh", points, cells)
    refused("sample -geographic -mesh m.msh", "do not match")
    write_msh("m.msh", 1000 * points, cells)
    refused("sample -geographic -mesh m.msh", "m.msh", "in degrees", ranks=2)
