"""Covariates, known means, log-normal data and cross-validation, against dense Matérn kriging."""
import json
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from kriging import draw, save
from support import difference, fields, matern, points_of, refused, report, run, table

PRIOR = "-mesh square:24 -prior_range 0.4 -noise 0.2"


def height(points):
    return 500 + 300 * np.sin(25 * points[:, 0]) * np.cos(19 * points[:, 1])


def write(name, **columns):
    np.savetxt(name, np.column_stack(list(columns.values())), "%.17g", ",",
               header=",".join(columns), comments="")


@pytest.fixture
def survey():
    """Data with a trend in the height and in x, and other points to predict at."""
    generator = np.random.default_rng(0)
    points, targets = generator.uniform(0.2, 0.8, (2, 80, 2))
    values = (20 - 0.006 * height(points) + 2 * points[:, 0] + draw(generator, points, 0.4, 1)
              + 0.2 * generator.standard_normal(80))
    write("data.csv", east=points[:, 0], north=points[:, 1], v=values, height=height(points))
    write("targets.csv", height=height(targets), x=targets[:, 0], y=targets[:, 1])
    return points, values, targets


@pytest.mark.parametrize("route, ranks", [("covariance", 1), ("precision", 3)])
def test_covariates_give_universal_kriging(survey, route, ranks):
    points, values, targets = survey
    trend, at_targets = (np.column_stack([np.ones(80), height(p), p[:, 0]])
                         for p in (points, targets))
    system = np.block([[matern(cdist(points, points), 0.4, 1) + 0.04 * np.eye(80), trend],
                       [trend.T, np.zeros((3, 3))]])
    cross = np.vstack([matern(cdist(points, targets), 0.4, 1), at_targets.T])
    inverse = np.linalg.inv(system)
    solution, errors = inverse[:, :80] @ values, np.sqrt(-np.diag(inverse)[80:])

    mean, sd = fields("condition -mesh square:80 -prior_range 0.4 -noise 0.2 -data data.csv "
                      f"-value v -covariates height,east -predict targets.csv -route {route}",
                      ranks)
    exact_sd = np.sqrt(1 - np.sum(cross * (inverse @ cross), axis=0))
    assert np.abs((mean - solution @ cross) / exact_sd).max() < 0.25
    assert sd == pytest.approx(exact_sd, rel=0.1)
    found = report()
    assert (found["covariates"], found["route"]) == ("height,east", route)
    assert np.abs(([found["mean"], *found["coefficients"]] - solution[80:]) / errors).max() < 0.2
    assert [found["mean_se"], *found["coefficients_se"]] == pytest.approx(errors, rel=0.05)


def test_a_fit_carries_its_covariates_to_a_map(survey):
    vertices = points_of(table("sample -mesh square:24"))
    write("heights.csv", x=vertices[:, 0], y=vertices[:, 1], height=height(vertices))
    data = "-mesh square:24 -data data.csv"  # The one column left has the values.
    direct = fields(f"fit {data} -covariates height,x -covariate_fields heights.csv -validate 5")
    fit = report()
    Path("fit.json").write_text(json.dumps(fit))
    assert abs(fit["coefficients"][0] + 0.006) < 3 * fit["coefficients_se"][0] < 0.003
    assert 0.2 < fit["rmse"] < 0.6 and 0.85 < fit["coverage"] and fit["crps"] < fit["rmse"]

    job = f"condition {data} -fit fit.json -count 2"
    carried = fields(f"{job} -validate 5", ranks=2)
    assert difference(carried[:2], direct) < 1e-6
    assert report()["rmse"] == pytest.approx(fit["rmse"])
    assert difference(fields(f"{job} -predict heights.csv"), carried) < 1e-6
    assert difference(fields(f"{job} -covariate_fields height=heights.csv:height"), carried) < 1e-6


def test_coordinates_far_from_the_origin_are_good_covariates(survey):
    points, values, _ = survey
    job = "condition -prior_range 0.4 -noise 0.2 -data moved.csv -covariates x,y -dm_plex_dim 2 " \
          "-dm_plex_simplex 0 -dm_plex_box_faces 12,12 -route precision"
    maps = []
    for origin in (0, 5_000_000):
        save("moved.csv", points + origin, values)
        maps.append(fields(f"{job} -dm_plex_box_lower {origin},{origin} "
                           f"-dm_plex_box_upper {origin + 1},{origin + 1}"))
    assert difference(*maps) < 1e-6


def test_a_covariate_that_cannot_be_used_gets_its_cause(survey):
    points, values, targets = survey
    job = f"condition {PRIOR} -data data.csv -value v -covariates"
    refused(f"{job} depth", "no column for the covariate 'depth'", "height")
    refused(f"{job} v", "the measured value itself")
    refused(f"{job} east,x", "'x' is collinear with constant, east")
    refused(f"{job} height -o map.csv", "-covariate_fields height=FILE")
    save("bare.csv", targets)
    refused(f"{job} height -predict bare.csv", "bare.csv", "covariate 'height'", ranks=2)
    write("data.csv", x=points[:, 0], y=points[:, 1], v=values, one=np.full(80, 0.1),
          gappy=np.where(np.arange(80) == 5, np.nan, values**2))
    refused(f"{job} one", "'one' is the same at every observation")
    refused(f"{job} gappy", "line 7", "'gappy' is missing")
    refused(f"{job} x -validate 81", "at most the number of measurements, 80")


def test_a_known_mean_may_vary_and_is_carried_over(survey):
    points, values, _ = survey
    vertices = points_of(table("sample -mesh square:24"))
    save("mean.csv", vertices, 17 + 2 * vertices[:, 0])
    save("data.csv", points, values - 17 - 2 * points[:, 0])
    centred = fields("fit -mesh square:24 -data data.csv -mean 0")
    expected = report()
    save("data.csv", points, values)
    run("fit -mesh square:24 -data data.csv -prior_mean mean.csv:v -report fit.json")
    found = fields("condition -mesh square:24 -data data.csv -fit fit.json")
    for name in ("sigma", "range", "noise", "log_likelihood"):
        assert report()[name] == pytest.approx(expected[name], rel=1e-5)
    assert difference(found, centred + [17 + 2 * vertices[:, 0], 0 * vertices[:, 0]]) < 1e-5


def test_lognormal_results_are_in_the_units_of_the_data(survey):
    points, values, targets = survey
    logs = (values - values.mean()) / 2 - 9
    save("logs.csv", points, logs)
    save("data.csv", points, np.exp(logs))
    run("fit -mesh square:12 -data logs.csv -report logs.json")
    run("fit -mesh square:12 -data data.csv -lognormal -report fit.json")
    job = "condition -mesh square:12 -predict targets.csv -count 2000"
    gaussian = fields(f"{job} -data logs.csv -fit logs.json")
    log_likelihood = report()["log_likelihood"]
    mean, sd, *samples = fields(f"{job} -data data.csv -fit fit.json")
    assert report()["log_likelihood"] == pytest.approx(log_likelihood - logs.sum())
    assert difference(np.log(samples), gaussian[2:]) < 1e-6
    assert np.mean(np.mean(samples, axis=0) / mean) == pytest.approx(1, abs=0.01)
    assert np.mean(np.std(samples, axis=0) / sd) == pytest.approx(1, abs=0.02)
    assert np.mean(mean / np.exp(gaussian[0])) > 1.03

    refused(f"{job} -data data.csv -fit logs.json -lognormal", "without -lognormal")
    save("data.csv", points, np.where(np.arange(80) == 3, 0, np.exp(logs)))
    refused("fit -mesh square:12 -data data.csv -lognormal", "line 5", "positive")
