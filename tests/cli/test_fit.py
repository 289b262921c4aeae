"""fit, on data drawn from the dense Matérn model. WHITTLE_FITS is the number of sets of a kind."""
import json
import os
import re
from pathlib import Path

import numpy as np
import pytest

from kriging import clustered, draw, log_likelihood, maximum_likelihood, save
from support import fields, listed, refused, report, run

SEEDS = range(int(os.environ.get("WHITTLE_FITS", 3)))
SIGMA, RANGE, MEAN = 3, 0.3, 100
# The data keep most of a range away from the boundary, where the prior is not Matérn's.
LOW, HIGH = 0.2, 0.8


def fitted(points, values, options, mesh="square:32", ranks=1):
    save("data.csv", points, values)
    result = run(f"fit -mesh {mesh} -data data.csv {options} -report report.json", ranks)
    answer = [report()[name] for name in ("sigma", "range", "noise")]
    assert np.isfinite([*answer, report()["mean"], report()["log_likelihood"]]).all()
    return answer, re.findall("warning: (.*)", result.stderr)


def measured(generator, points, nu, noise):
    return (MEAN + SIGMA * draw(generator, points, RANGE, nu)
            + noise * generator.standard_normal(len(points)))


@pytest.mark.parametrize("nu, noise, is_known, layout", [
    (0.5, 0, True, "clustered"), (0.5, 0.03, True, "uniform"), (1, 0.5, False, "clustered"),
    (1, 0.3, True, "repeated"), (2, 0.3, False, "uniform")])
def test_a_fit_is_dense_maximum_likelihood_and_finds_the_truth(nu, noise, is_known, layout):
    errors = []
    for seed in SEEDS:
        generator = np.random.default_rng(seed)
        points = {"clustered": clustered(generator, 100, LOW, HIGH, 0.02),
                  "uniform": generator.uniform(LOW, HIGH, (100, 2)),
                  "repeated": np.repeat(generator.uniform(LOW, HIGH, (50, 2)), 2, axis=0)}[layout]
        values = measured(generator, points, nu, noise)
        # Smooth data tell the range so sharply that the error of a coarser mesh would show.
        answer, _ = fitted(points, values, f"-prior_nu {nu}" + f" -noise {noise}" * is_known,
                           "square:64" if nu > 1 else "square:32")
        truth = (SIGMA, RANGE, noise)
        _, best = maximum_likelihood(points, values, nu, truth, noise if is_known else None)
        # Within one standard error of the dense estimate, for two parameters.
        assert best - log_likelihood(points, values, nu, *answer) < 1.15, seed
        errors.append([np.log(found / true) for found, true in zip(answer, truth) if true > 0])
    assert np.abs(np.median(errors, axis=0)).max() < np.log(1.6)


@pytest.mark.parametrize("options", ["", "-noise 0", "-noise 0.01", "-prior_sigma 1"])
def test_awkward_data_always_get_an_answer(options):
    for seed in SEEDS:
        generator = np.random.default_rng([seed, len(options)])
        nu = generator.choice([0.3, 0.5, 1, 2, 3])
        count = generator.choice([2, 3, 5, 12, 40])
        points = clustered(generator, count, spread=generator.choice([0, 1e-6, 0.01, 0.3]))
        values = measured(generator, points, nu, generator.choice([0, 0.01, 3]))
        fitted(points, values, f"-prior_nu {nu} {options}", "square:10")
        if seed % 3 == 0:
            fitted(points, values, f"-prior_nu {nu} {options} -route precision", "square:10")


def test_a_tiny_known_noise_is_like_none():
    generator = np.random.default_rng(0)
    points = clustered(generator, 40)
    values = measured(generator, points, 1, 0)
    # Their dense estimate of the range is 0.13, which square:16 would not resolve.
    exact, _ = fitted(points, values, "-noise 0")
    nearly, warnings = fitted(points, values, "-noise 1e-9", ranks=3)
    assert nearly[:2] == pytest.approx(exact[:2], rel=0.01)
    assert not warnings


@pytest.mark.parametrize("noise", [0, 1e-6])
def test_repeats_that_should_be_exact_count_as_their_average(noise):
    generator = np.random.default_rng(0)
    points = generator.uniform(0, 1, (40, 2))
    values = measured(generator, points, 1, 0)
    once, _ = fitted(points, values, f"-noise {noise}", "square:16")
    twice, warnings = fitted(np.vstack([points, points]), np.append(values - 0.1, values + 0.1),
                             f"-noise {noise}", "square:16")
    assert twice == pytest.approx(once, rel=0.01)
    assert len(warnings) == 1 and "differ by about 0.14" in warnings[0]


def test_data_that_the_model_cannot_hold_get_their_cause():
    points = [(0.51, 0.52), (0.510001, 0.52), (0.2, 0.3), (0.8, 0.2), (0.3, 0.8)]
    _, warnings = fitted(points, [0, 1, 0.5, 0.2, 0.7], "-noise 0", "square:10")
    assert any("fit the noise too" in warning for warning in warnings)
    save("data.csv", points, 1e200 * np.arange(5))
    refused("fit -mesh square:10 -data data.csv", "check the units")


def dense_errors(likelihood, logs, step=0.02):
    """The standard errors of some logarithms, from the Hessian of a dense log-likelihood."""
    steps = step * np.eye(len(logs))
    hessian = [[likelihood(logs + a + b) - likelihood(logs + a - b) - likelihood(logs - a + b)
                + likelihood(logs - a - b) for a in steps] for b in steps]
    return 2 * step * np.sqrt(np.diag(np.linalg.inv(-np.array(hessian))))


def test_sigma_alone_has_the_standard_error_of_a_sample_deviation():
    generator = np.random.default_rng(0)
    points = generator.uniform(LOW, HIGH, (50, 2))
    (sigma, _, _), _ = fitted(points, measured(generator, points, 1, 0),
                              f"-prior_range {RANGE} -noise 0", "square:16")
    assert report()["sigma_se"] == pytest.approx(sigma / np.sqrt(2 * 50), rel=1e-3)


def test_both_routes_find_one_fit_with_the_dense_standard_errors():
    generator = np.random.default_rng(1)
    points = generator.uniform(LOW, HIGH, (300, 2))
    values = measured(generator, points, 1, 0.5)
    fits = []
    for route, ranks in (("covariance", 1), ("precision", 2)):
        answer, warnings = fitted(points, values, f"-route {route}", "square:48", ranks)
        errors = dense_errors(lambda logs: log_likelihood(points, values, 1, *np.exp(logs)),
                              np.log(answer))
        found = [report()[f"{name}_se"] for name in ("sigma", "range", "noise")]
        assert found == pytest.approx(errors * answer, rel=0.2) and not warnings
        fits.append(report()["log_likelihood"])
    assert fits[0] == pytest.approx(fits[1], abs=0.01)


def test_many_data_take_the_precision_route_and_tell_nu_and_the_anisotropy():
    def condition(prior):
        run(f"condition -mesh square:24 -data data.csv {prior} -report again.json")
        return json.loads(Path("again.json").read_text())["log_likelihood"]

    generator = np.random.default_rng(0)
    points = generator.uniform(0, 1, (2100, 2))
    save("points.csv", points)
    save("data.csv", points[:1], [0])
    truth = "-prior_ranges 0.5,0.25 -prior_angles 30 -prior_nu 0.8"
    # Given next to nothing, this is a sample of the prior with its variance within a cell.
    field = fields(f"condition -mesh square:24 {truth} -data data.csv -noise 1e9 -mean 0 -count 1 "
                   "-predict points.csv")[2]
    fitted(points, field + 0.3 * generator.standard_normal(2100), "-estimate nu,anisotropy",
           "square:24")
    fit = report()
    assert fit["route"] == "precision"
    # The truth lies in the 99.9% region of the likelihood ratio, for six parameters.
    assert 0 < fit["log_likelihood"] - condition(f"{truth} -noise 0.3") < 11.2
    for name, true, largest_error in (("nu", 0.8, 0.2), ("angles", 30, 6), ("noise", 0.3, 0.02)):
        assert abs(np.subtract(fit[name], true)) / 3 < fit[f"{name}_se"] < np.array(largest_error)

    # The ranges and the angles mean what they do as options.
    for prior in ("-fit report.json",
                  f"-prior_ranges {listed(fit['ranges'])} -prior_angles {listed(fit['angles'])} "
                  f"-prior_nu {fit['nu']} -prior_sigma {fit['sigma']} -noise {fit['noise']}"):
        assert condition(prior) == pytest.approx(fit["log_likelihood"], abs=1e-4)
