"""Rasters, read back with GDAL and netCDF4."""
import json
import shutil
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from globe import box, distances, moved
from globe import save as save_in_degrees
from kriging import save
from support import difference, fields, grid, refused, run, write_msh

needs_gdal = pytest.mark.skipif(not shutil.which("gdal_translate"), reason="GDAL is not installed")


def read_with_gdal(name):
    """The cells' centres, their values or NaN, and what GDAL says of the file."""
    info = json.loads(subprocess.check_output(["gdalinfo", "-json", name]))
    subprocess.run(["gdal_translate", "-q", "-of", "XYZ", name, "cells.xyz"], check=True)
    cells = np.loadtxt("cells.xyz")
    is_empty = np.isclose(cells[:, 2], info["bands"][0]["noDataValue"])
    return cells[:, :2], np.where(is_empty, np.nan, cells[:, 2]), info


def read_netcdf(path, field):
    with netCDF4.Dataset(path) as file:
        assert file.Conventions.startswith("CF-")
        y, x = (file[name][:] for name in file[field].dimensions)
        centres = np.column_stack([np.ravel(axis) for axis in np.meshgrid(x, y)])
        return centres, file[field][:].filled(np.nan).ravel()


def plane(points):
    return (points - [500_000, 4_000_000]) @ [2, -30]


@pytest.fixture
def job_with_a_hole():
    """Its mean is a plane that passes through -9999, far from the origin."""
    points, cells = grid(10, lambda x, y: not (0.2 < x < 0.5 and 0.6 < y < 0.8))
    used = np.unique(cells)
    points = [500_010, 4_000_020] + points[used] * [1000, 500]
    write_msh("m.msh", points, np.searchsorted(used, cells))
    np.save("mean.npy", plane(points))
    return "sample -mesh m.msh -prior_range 400 -prior_mean mean.npy -prior_sigma 1e-9 -count 2"


def assert_is_the_plane(centres, values, tolerance):
    x, y = (centres - [500_010, 4_000_020]).T
    inside = ((0 < x) & (x < 1000) & (0 < y) & (y < 500)
              & ~((200 < x) & (x < 500) & (300 < y) & (y < 400)))
    assert len(centres) == 41 * 21 and np.all(centres % 25 == 12.5)
    assert np.array_equal(~np.isnan(values), inside)
    assert difference(values[inside], plane(centres[inside])) < tolerance


@needs_gdal
@pytest.mark.parametrize("output, second", [("map.asc", "map_sample_1.asc"),
                                            ("map.nc", "NETCDF:map.nc:sample_1")])
def test_gdal_finds_the_field_in_its_place(job_with_a_hole, output, second):
    run(f"{job_with_a_hole} -cell_size 25 -o {output}", 2)
    assert_is_the_plane(*read_with_gdal(second)[:2], 1e-6)
    assert not list(Path().glob("*.prj"))


def test_netcdf_has_the_field_in_its_place(job_with_a_hole):
    run(f"{job_with_a_hole} -cell_size 25 -o map.nc")
    assert_is_the_plane(*read_netcdf("map.nc", "sample_0"), 1e-10)


@needs_gdal
@pytest.mark.parametrize("output", ["map.asc", "map.nc"])
def test_gdal_knows_a_raster_in_degrees(output):
    points, cells = box(170, 60, 190, 70, 5)
    write_msh("m.msh", np.column_stack([(points[:, 0] + 180) % 360 - 180, points[:, 1]]), cells)
    np.save("mean.npy", points[:, 0] + points[:, 1])
    run("sample -geographic -mesh m.msh -prior_range 900 -prior_mean mean.npy -prior_sigma 1e-9 "
        f"-cell_size 0.1deg -o {output}")
    centres, values, info = read_with_gdal(output)
    assert info["geoTransform"] == pytest.approx([170, 0.1, 0, 70, 0, -0.1])
    assert "6378137" in info["coordinateSystem"]["wkt"]
    assert np.abs(values - centres.sum(axis=1)).max() < 0.1


@pytest.mark.parametrize("mesh, element, ranks", [
    ("-mesh square:7", "p0", 1), ("-dm_plex_simplex 0 -dm_plex_box_faces 5,3", "p1", 3)])
def test_a_raster_has_the_values_of_predict(mesh, element, ranks):
    job = f"sample {mesh} -element {element} -prior_range 1"
    run(f"{job} -cell_size 0.0437 -o map.nc", ranks)
    centres, values = read_netcdf("map.nc", "sample_0")
    apart = centres[:, 0] != centres[:, 1]  # A diagonal belongs to two cells.
    save("centres.csv", centres[apart])
    assert difference(values[apart], fields(f"{job} -predict centres.csv")[0]) < 1e-9


@pytest.mark.parametrize("mesh, size, ranks", [("globe:16", "4deg", 2), ("cap.msh", "111.1949", 1)])
def test_a_raster_goes_round_a_pole(mesh, size, ranks):
    points, cells = box(-9, -9, 9, 9, 15)
    write_msh("cap.msh", moved(points, 20, -88), cells)
    job = f"sample -geographic -mesh {mesh} -prior_range 5000"
    run(f"{job} -cell_size {size} -o map.nc", ranks)
    centres, values = read_netcdf("map.nc", "sample_0")
    assert np.ptp(centres[:, 0]) > 355 and centres[:, 1].min() < -87
    from_centre = distances((20, -88), centres)[0]
    covered = from_centre < (980 if mesh == "cap.msh" else np.inf)
    assert mesh != "cap.msh" or np.isnan(values[from_centre > 1420]).all()
    save_in_degrees("centres.csv", centres[covered])
    # -predict goes to the nearest point of a flat cell, and a raster towards the Earth's centre.
    assert difference(values[covered], fields(f"{job} -predict centres.csv")[0]) < 2e-3


def test_the_default_size_is_round_and_what_makes_no_raster_is_refused():
    run("variance -mesh parallelogram:8 -prior_range 1 -o map.nc")
    assert np.diff(read_netcdf("map.nc", "variance")[0][:2, 0]) == pytest.approx(0.005)
    save("points.csv", [(0.5, 0.5)])
    refused("sample -mesh cube:2 -o a.asc", "in a volume")
    refused("beta -mesh square:9 -prior_range 1 -o a.nc", "along a line")
    refused("sample -mesh square:4 -predict points.csv -o a.asc", "leave out -predict")
    refused("sample -mesh square:4 -cell_size 0.1 -o a.csv", "is for a raster")
    refused("sample -mesh square:4 -cell_size 1deg -o a.asc", "-geographic")
    refused("sample -mesh square:4 -cell_size 1e-7 -o a.nc", "raise -cell_size", ranks=2)
    refused("sample -mesh square:4 -cell_size 5 -count 2 -o a.asc", "lower -cell_size")
