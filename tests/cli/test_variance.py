"""Estimated variances, and saving the normalisation."""
from pathlib import Path

import numpy as np
import pytest

from support import ANTARCTICA, difference, fields, refused, report, run

HERE = Path(__file__).parent


def estimate_error(prior, method, ranks=1):
    exact = fields(f"variance {prior} -prior_normalize false -prior_variance exact")
    estimate = fields(f"variance {prior} -prior_normalize false -prior_variance {method}", ranks)
    return np.sqrt(np.mean((estimate[exact > 0] / exact[exact > 0] - 1) ** 2))


@pytest.mark.parametrize("prior", [
    "-mesh cube:16 -prior_alpha 25", "-mesh cube:16 -prior_alpha 100",
    "-mesh square:128 -prior_alpha 121 -prior_boundary dirichlet",
    "-mesh square:48 -prior_nu 0.6 -prior_boundary extension", "-mesh interval:500",
    f"-mesh {ANTARCTICA} -prior_alpha 1e-5", "-mesh square:40 -element p0",
    "-mesh square:20 -element p2", "-mesh cube:16 -prior_ranges 2,1,0.4 -prior_angles 30,20,0",
    "-dm_plex_dim 3 -dm_plex_box_faces 32,32,3 -dm_plex_box_upper 1,1,0.01"])
def test_the_stochastic_variance_meets_its_tolerance_and_knows_its_error(prior):
    error = estimate_error(prior, "stochastic", ranks=2)
    assert error < 0.01
    # On meshes so small, the error's own estimate has few degrees of freedom.
    slack = 1.4 if report()["dimension"] == 3 else 2
    assert 1 / slack < report()["variance_error"] / error < slack
    assert report()["solves"] <= 2100 * report().get("shifts", 1)


def test_it_is_the_same_on_any_ranks_and_by_either_solver():
    job = "variance -mesh cube:10 -prior_range 0.8 -prior_normalize false -prior_variance_solves 80"
    for method in ("stochastic", "daon-stadler", "diag++"):
        expected = fields(f"{job} -prior_variance {method}")
        assert difference(fields(f"{job} -prior_variance {method} -prior_solver amg", 3),
                          expected) < 1e-6


@pytest.mark.parametrize("method", ["daon-stadler", "diag++"])
def test_the_published_estimators_converge_but_more_slowly(method):
    prior = "-mesh square:64 -prior_alpha 121"
    few = estimate_error(f"{prior} -prior_variance_solves 250", method)
    many = estimate_error(prior, method)
    assert report()["solves"] <= 2000 and 0.5 < report()["variance_error"] / many < 2
    assert many < few / 2
    assert estimate_error(f"{prior} -prior_variance_solves 250 -prior_variance_tolerance 1e-6",
                          "stochastic") < few / 5


def test_auto_goes_by_the_problem():
    """A slab has a small factor, and a block of as many unknowns a large one."""
    slab = "-dm_plex_dim 3 -dm_plex_box_faces 160,160,3 -dm_plex_box_upper 1,1,0.02"
    quick = "-prior_boundary robin -prior_normalize false -prior_variance_solves 4"
    for mesh, ranks, method in [(slab, 1, "exact"), ("-mesh cube:47", 2, "stochastic")]:
        assert f"variance method {method}" in run(f"variance {mesh} {quick}", ranks).stdout


def test_few_poles_meet_their_tolerance():
    prior = "-mesh square:64 -prior_nu 0.5 -prior_range 0.4"
    exact = fields(f"variance {prior} -prior_normalize false")
    few = fields(f"variance {prior} -prior_normalize false -prior_variance few-poles", ranks=2)
    assert 1e-6 < np.abs(few / exact - 1).max() < report()["variance_error"] < 0.01
    assert report()["variance_method"] == "few-poles"


def test_auto_goes_over_when_the_factor_would_not_fit_in_the_memory_given():
    result = run("sample -mesh square:40 -prior_memory 1e-4 -report report.json")
    assert "stochastic" in result.stderr
    assert (report()["variance_method"], report()["solver"]) == ("stochastic", "amg")


@pytest.mark.parametrize("prior", ["-prior_variance stochastic", "-prior_boundary extension",
                                   "-prior_variance few-poles",
                                   "-prior_boundary left=dirichlet -prior_theta 2,0.5,1"])
def test_a_saved_prior_opens_on_any_ranks_without_the_work(prior):
    job = f"sample -mesh square:24 {prior}"
    expected = fields(f"{job} -prior_save saved.whittle", ranks=2)
    for ranks in (1, 3):
        assert difference(fields(f"{job} -prior_load saved.whittle", ranks), expected) < 1e-8
        assert report()["solves"] == 1 and "variance" not in report()["seconds"]


def test_a_file_of_format_1_still_opens():
    job = "sample -mesh parallelogram:3 -prior_range 1 -prior_sigma 2"
    assert difference(fields(f"{job} -prior_load {HERE / 'format_1.whittle'}"), fields(job)) < 1e-3


def test_a_foreign_or_damaged_file_is_refused():
    run("variance -mesh square:12 -prior_range 0.5 -prior_save saved.whittle")
    job = "sample -prior_load saved.whittle -prior_range 0.5 -mesh"
    refused(f"{job} parallelogram:12", "another mesh", ranks=2)
    for change in ("-prior_range 0.5001", "-prior_sigma 2", "-prior_boundary robin",
                   "-prior_nu 1.5", "-prior_theta 1,0.1,1", "-prior_beta_method centres"):
        refused(f"{job} square:12 {change}", "other parameters")

    whole = Path("saved.whittle").read_bytes()
    flipped = whole[:500] + bytes([whole[500] ^ 1]) + whole[501:]
    for content, cause in [(flipped, "damaged"), (whole[:-8], "damaged"), (whole[:13], "damaged"),
                           (b"text", "not a saved prior"), (whole[:8] + b"\2" + whole[9:], "2")]:
        Path("saved.whittle").write_bytes(content)
        refused(f"{job} square:12", cause)


def test_a_failed_run_keeps_the_prior_saved_before():
    job = "sample -mesh square:8 -prior_range 0.8 -prior_save saved.whittle"
    run(job)
    before = Path("saved.whittle").read_bytes()
    refused(f"{job} -prior_sigma 1e6 -lognormal", "overflows", ranks=2)
    assert Path("saved.whittle").read_bytes() == before
