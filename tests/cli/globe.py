"""Points on a sphere of radius 6371 km, by formulas that the program does not use."""
import numpy as np
from scipy.spatial.transform import Rotation

from support import grid, matern

RADIUS = 6371.0


def distances(a, b):
    """Along great circles, by the haversine formula."""
    (lon_a, lat_a), (lon_b, lat_b) = np.radians(np.atleast_2d(a)).T, np.radians(np.atleast_2d(b)).T
    haversine = (np.sin(np.subtract.outer(lat_a, lat_b) / 2)**2
                 + np.outer(np.cos(lat_a), np.cos(lat_b))
                 * np.sin(np.subtract.outer(lon_a, lon_b) / 2)**2)
    return 2 * RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def moved(points, lon, lat, west=-180):
    """Turns the globe so that (0, 0) goes to (lon, lat)."""
    x, y = np.radians(points).T
    turn = Rotation.from_euler("yz", [-lat, lon], degrees=True)
    x, y, z = turn.apply(np.column_stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x),
                                          np.sin(y)])).T
    return np.column_stack([(np.degrees(np.arctan2(y, x)) - west) % 360 + west,
                            np.degrees(np.arctan2(z, np.hypot(x, y)))])


def box(west, south, east, north, divisions):
    points, cells = grid(divisions)
    return [west, south] + points * [east - west, north - south], cells


def box_area(west, south, east, north):
    return RADIUS**2 * np.radians(east - west) * np.diff(np.sin(np.radians([south, north])))[0]


def places(rows):
    return np.column_stack([rows["lon"], rows["lat"]])


def save(name, points, values=None, header="lon,lat"):
    np.savetxt(name, points if values is None else np.column_stack([points, values]), "%.17g", ",",
               header=header + ("" if values is None else ",v"), comments="")


def draw(generator, points, length, nu):
    covariance = matern(distances(points, points), length, nu) + 1e-10 * np.eye(len(points))
    return np.linalg.cholesky(covariance) @ generator.standard_normal(len(points))


def krige(points, values, targets, length, nu, noise):
    """The mean and sd, for sigma 1 and a known mean of 0."""
    cross = matern(distances(points, targets), length, nu)
    weights = np.linalg.solve(
        matern(distances(points, points), length, nu) + noise**2 * np.eye(len(points)), cross)
    return values @ weights, np.sqrt(1 - np.sum(weights * cross, axis=0))
