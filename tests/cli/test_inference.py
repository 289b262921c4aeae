"""condition, fit, invert and mesh."""
import json
import os
import random
import shutil
from pathlib import Path

import meshio
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from support import (SHARED_DATA, attempt, difference, fields, grid, listed, measure_from_variance,
                     refused, report, run, table)

PRIOR = "-mesh square:10 -prior_range 0.5 -prior_sigma 2"
CONDITION = f"condition {PRIOR} -data data.csv -noise 0.3"
ROWS = [(0.1, 0.2, 1.5), (0.7, 0.3, -2.25), (0.5, 0.9, 4.0), (1.0, 1.0, 0.5), (0.3, 0.6, 3.0)]
VERTICES = [23, 40, 104, 120, 69]


def text(header="x,y,depth", line="{},{},{}", end="\n", rows=ROWS):
    return end.join([header, *(line.format(*row) for row in rows), ""])


def write(content, name="data.csv"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


def test_condition_is_dense_kriging():
    covariance = fields(f"covariance {PRIOR} -at {listed(np.array(ROWS)[:, :2])}")
    gain = np.linalg.solve(covariance[:, VERTICES] + 0.09 * np.eye(5), covariance)
    write(text())
    rows = table(f"{CONDITION} -mean 1 -count 2", ranks=2)
    assert rows.dtype.names == ("node", "x", "y", "mean", "sd", "sample_0", "sample_1")
    assert difference(rows["mean"], 1 + (np.array(ROWS)[:, 2] - 1) @ gain) < 1e-9
    assert difference(rows["sd"], np.sqrt(4 - np.sum(gain * covariance, axis=0))) < 1e-6


def test_predictions_interpolate_and_ranks_agree():
    write(text())
    write("Y;X\n0,4;0,2\n0,4;0,25\n", "places.csv")
    whole = fields(f"{CONDITION} -count 3")
    assert difference(fields(f"{CONDITION} -count 2 -prior_solver amg", ranks=3), whole[:4]) < 1e-6
    at = fields(f"{CONDITION} -count 3 -predict places.csv -within_cell false", ranks=3)
    assert difference(at[:, 0], whole[:, 46]) < 1e-6
    assert at[0, 1] == pytest.approx(whole[0, 46:48].mean())
    assert at[1, 1] < whole[1, 46:48].mean()
    run(f"{CONDITION} -predict places.csv -o out.vtu")
    assert meshio.read("out.vtu").points[1, 0] == 0.25


@pytest.mark.parametrize("content, options", [
    (text("X;Y;Depth", "{};{};{}", "\r\n").replace(".", ",").encode("utf-8-sig"), "-value DEPTH"),
    (text('"x"\t"y"\t"depth"', "{}\t{}\t{}").encode("utf-16"), ""),
    ("Survey of 1997, north\n\n" + text("x_km  y_km depth", " {}   {} {}", "\n\n"), ""),
    (text("x y depth", "{} {} {}").replace(".", ","), ""),
    (text("# x, y, depth", "{}, {}, {}"), ""),
    (text("", "{},{},{}"), ""),
    (text("name,depth,Northing,Easting,other", '"Ben,\nSgùrr",{2},{1},{0},7').encode("cp1252"),
     "-value depth"),
    (text("u,v,depth,sd", "{},{},{},0.3"), "-coordinates u,v -noise sd")])
def test_data_as_people_save_it(content, options):
    write(text())
    expected = fields(CONDITION)
    write(content)
    assert np.array_equal(fields(f"{CONDITION} {options}"), expected)


def test_missing_values_are_skipped_and_counted():
    write(text())
    expected = fields(CONDITION)
    write(text(rows=[(0.4, 0.4, "NA"), *ROWS, (0.2, 0.2, ""), ("", 0.1, 3)]))
    assert "skipped 3 row(s)" in run(CONDITION).stderr
    assert np.array_equal(fields(CONDITION), expected)


def test_points_outside_are_refused_or_dropped():
    write(text())
    expected = fields(CONDITION)
    write(text(rows=[*ROWS, (1500, 0.5, 1)]))
    refused(CONDITION, "line(s) 7", "(1500, 1)", "(0, 0) to (1, 1)", "-drop_outside", ranks=2)
    assert np.array_equal(fields(f"{CONDITION} -drop_outside"), expected)


@pytest.mark.parametrize("content, cause", [
    (text("a,b,depth"), "-coordinates"),
    (text("x,y,depth,age", "{},{},{},1"), "-value"),
    (text("x,y,depth,depth", "{},{},{},1"), "depth"),
    (text(rows=[*ROWS, (0.5, 0.5, "deep")]), "line 7"),
    (text(rows=[*ROWS, (0.5, 0.5, '"1,234"')]), "thousands"),
    (text(rows=[*ROWS, (0.5, 0.5, "1,2"), *ROWS]), "line 7"),
    ("x,y,depth\n", "no rows")])
def test_ambiguous_data_is_refused(content, cause):
    write(content)
    refused(CONDITION, cause)


def test_three_commands_make_a_map():
    ring = [(0, 0), (4, 0), (4, 3), (2, 2), (0, 3), (0, 0), (1, 0.5), (2, 0.5), (1, 1.5), (1, 0.5)]
    write(text("x,y", "{},{}", rows=np.array(ring) + 5e6), "border.csv")
    run("mesh -outline border.csv -size 0.15 -o land.msh", ranks=2)
    assert measure_from_variance("land.msh", 4) == pytest.approx(9.5, rel=1e-5)

    generator = np.random.default_rng(1)
    x, y = generator.uniform((2, 0), (4, 2), (60, 2)).T
    values = 100 + np.sin(3 * x) * np.cos(2 * y) + 0.1 * generator.standard_normal(60)
    write(text(rows=zip(x + 5e6, y + 5e6, values)))
    job = "-mesh land.msh -data data.csv"
    run(f"fit {job} -prior_nu 2 -prior_boundary robin -report fit.json", ranks=2)
    fitted = json.loads(Path("fit.json").read_text())
    assert 0.07 < fitted["noise"] < 0.13 and abs(fitted["mean"] - 100) < 1
    fields(f"condition {job} -fit fit.json")
    for name in ("sigma", "range", "nu", "noise", "mean", "log_likelihood"):
        assert report()[name] == pytest.approx(fitted[name])


def test_a_crossed_outline_is_refused():
    write("x,y\n0,0\n1,1\n1,0\n0,1\n", "bow.csv")
    refused("mesh -outline bow.csv -o bow.msh", "crosses", "2 and 4")


@pytest.mark.parametrize("value, warning", [(lambda x, y: 7, "flat"),
                                            (lambda x, y: 3 * x + y, "at a bound")])
def test_flat_data_or_a_bound_gives_a_warning(value, warning):
    write(text(rows=[(x, y, value(x, y)) for x, y in grid(4)[0]]))
    assert warning in run("fit -mesh square:10 -data data.csv -report report.json").stderr
    assert np.isfinite([report()[name] for name in ("sigma", "range", "log_likelihood")]).all()


@pytest.mark.parametrize("held", ["-prior_boundary robin -prior_beta 7", "-prior_theta 2,0.5,1",
                                  "-prior_boundary dirichlet", "-prior_normalize false"])
def test_condition_takes_what_the_fit_held_fixed(held):
    points = np.random.default_rng(0).uniform(0.05, 0.95, (25, 2))
    write(text(rows=[(x, y, np.sin(5 * x) * np.cos(4 * y)) for x, y in points]))
    problem = "-mesh square:10 -data data.csv"
    run(f"fit {problem} {held} -report fit.json")
    fit = json.loads(Path("fit.json").read_text())
    spelt = " ".join(f"-prior_{name} {fit[name]}" for name in ("sigma", "range", "nu"))
    assert difference(fields(f"condition {problem} -fit fit.json"),
                      fields(f"condition {problem} {spelt} -noise {fit['noise']} {held}")) < 1e-9


def test_the_davis_fit():
    data = SHARED_DATA / "observations" / "davis_elevation.csv"
    if not data.exists():
        pytest.skip("the public data are not here")
    run("fit -dm_plex_box_faces 66,66 -dm_plex_box_lower -0.1,-0.1 -dm_plex_box_upper 6.5,6.5 "
        f"-data {data} -prior_nu 1.5 -prior_boundary extension -report report.json")
    assert report()["log_likelihood"] == pytest.approx(-242.10, abs=0.2)
    assert (report()["sigma"], report()["range"]) == pytest.approx((3511**0.5, 4.152), rel=0.05)


def write_forward():
    forward = scipy.sparse.random(30, 121, 0.1, "csr", random_state=0)
    scipy.io.mmwrite("sparse.mtx", forward)
    scipy.io.mmwrite("dense.mtx", forward.toarray())
    integers = [1211216, 30, 121, forward.nnz, *np.diff(forward.indptr), *forward.indices]
    write(np.array(integers, ">i4").tobytes() + forward.data.astype(">f8").tobytes(), "f.petsc")
    return forward.toarray()


@pytest.mark.parametrize("name, ranks", [("sparse.mtx", 3), ("dense.mtx", 1), ("f.petsc", 2)])
def test_invert_is_the_dense_posterior(name, ranks):
    forward, data = write_forward()[1:], np.cos(np.arange(30))
    write("\n".join(["time", "NA", *map(str, data[1:])]))
    prior = fields(f"covariance {PRIOR} -at {listed(grid(10)[0])}")
    gain = np.linalg.solve(forward @ prior @ forward.T + 0.25 * np.eye(29), forward @ prior)
    mean, sd = fields(f"invert {PRIOR} -forward {name} -data data.csv -noise 0.5", ranks)
    assert difference(mean, data[1:] @ gain) < 1e-8
    assert difference(sd**2, np.diag(prior - prior @ forward.T @ gain)) < 1e-6


def test_a_matrix_of_the_wrong_shape_or_damaged_is_refused():
    write_forward()
    write("\n".join(["1"] * 30))
    job = "-data data.csv -noise 0.5 -forward"
    refused(f"invert -mesh square:9 {job} sparse.mtx", "30 by 121", "100 unknowns", ranks=2)
    generator = random.Random(2)
    for name in ("sparse.mtx", "f.petsc"):
        whole = Path(name).read_bytes()
        write(whole[:len(whole) // 2], "cut")
        refused(f"invert {PRIOR} {job} cut", "'cut'")
        for _ in range(12):
            at = generator.randrange(200)
            write(whole[:at] + generator.choice([b"\xff", b"99999", b"-", b"\x7f"])
                  + whole[at + 1:], "damaged")
            assert attempt(f"invert {PRIOR} {job} damaged").returncode in (0, 2)


@pytest.mark.parametrize("method, nu", [("stochastic -prior_variance_tolerance 0.03", 1),
                                        ("few-poles", 1.5)])
def test_an_estimated_variance_leaves_sd_sound_near_the_data(method, nu):
    """The prior is not normalised, so the estimate changes nothing else."""
    write(text())
    job = f"condition -mesh square:30 -prior_range 1 -prior_normalize false -prior_nu {nu} " \
          "-data data.csv -noise 0.01"
    exact = table(job)["sd"]
    ratios = table(f"{job} -prior_variance {method}", ranks=2)["sd"] / exact
    assert exact.min() < 0.02 * exact.max()
    assert 0.8 < ratios.min() and ratios.max() < 1.2


def test_the_trials_of_a_fit_share_their_exterior():
    """The result shares it too, and conditioning on the report meshes the same one."""
    wrapper = Path("bin/gmsh")
    wrapper.parent.mkdir()
    wrapper.write_text(f'#!/bin/sh\necho >> {Path("runs").resolve()}\n'
                       f'exec {shutil.which("gmsh")} "$@"\n')
    wrapper.chmod(0o755)
    x, y = np.random.default_rng(0).uniform(size=(2, 100))
    write(text(rows=zip(x, y, np.sin(14 * x) * np.cos(10 * y))))
    job = "-mesh square:24 -data data.csv"
    run(f"fit {job} -prior_boundary extension -prior_nu 1 -report fit.json",
        env={**os.environ, "PATH": f"{wrapper.parent.resolve()}:{os.environ['PATH']}"})
    assert len(Path("runs").read_text()) == 1
    fields(f"condition {job} -fit fit.json")
    fitted = json.loads(Path("fit.json").read_text())
    assert report()["log_likelihood"] == pytest.approx(fitted["log_likelihood"], abs=1e-6)
