"""Markers of missing values, and outlines from the file to the mesh."""
import json
from pathlib import Path

import numpy as np
import pytest

from support import fields, refused, report, run

CONDITION = "condition -mesh square:6 -prior_range 0.7 -noise 0.3 -data data.csv"
ROWS = "0.1,0.2,18.5\n0.7,0.3,22.25\n0.5,0.9,14\n"
OUTER = [(0, 0), (10, 0), (10, 10), (0, 10)]
HOLE = [(3, 3), (3, 6), (6, 6), (6, 3)]


def listed(*rings):
    return "\n".join("".join(f"{x} {y}\n" for x, y in ring) for ring in rings)


def test_a_geo_eas_table_with_its_marker():
    Path("data.csv").write_text(f"x,y,v\n{ROWS}")
    expected = fields(CONDITION)
    Path("data.csv").write_text("Survey\n3\nXlocation\nYlocation\nporosity\n"
                                + f"{ROWS}0.2,0.2,-999.00\n".replace(",", " "))
    assert fields(f"{CONDITION} -missing -999", ranks=2) == pytest.approx(expected)
    Path("places.csv").write_text("x,y\n-999,-999\n0.5,0.5\n")
    assert fields(f"{CONDITION} -missing -999 -predict places.csv")[0] == expected[0, 24]


@pytest.mark.parametrize("marker", ["-999", "-9999.9", "-99", "99999", "1e+31"])
def test_a_likely_marker_is_named(marker):
    Path("data.csv").write_text(f"x,y,v\n{ROWS}0.2,0.2,{marker}\n")
    assert f"add -missing {marker}\n" in run(CONDITION).stderr


@pytest.mark.parametrize("values", [(-950, -1200, -999), (870, 940, 999), (-60, 20, -99)])
def test_nines_among_their_like_are_no_marker(values):
    Path("data.csv").write_text("0.1,0.2,{}\n0.7,0.3,{}\n0.5,0.9,{}\n".format(*values))
    assert "marker" not in run(CONDITION).stderr


def test_a_repeated_marker_among_depths_is_named():
    rows = np.random.default_rng(0).uniform((0, 0, -3000), (1, 1, 0), (30, 3))
    rows[:4, 2] = -999
    np.save("data.npy", rows)
    assert "-999 in 4 row(s)" in run(CONDITION.replace("csv", "npy")).stderr


def test_a_likely_marker_in_a_field_is_named():
    np.save("mean.npy", np.where(np.arange(49) == 5, -9999, np.linspace(0, 1, 49)))
    warnings = run("sample -mesh square:6 -prior_range 0.7 -prior_mean mean.npy", ranks=2).stderr
    assert warnings.count("has -9999 in 1 row") == 1


def test_thousands_that_nothing_confirms_get_a_warning():
    Path("data.csv").write_text('x,y,v\n0.1,0.2,"1,014"\n0.7,0.3,"2,500"\n')
    assert "separator of thousands" in run(CONDITION).stderr


@pytest.mark.parametrize("text, options, area", [
    (listed(OUTER, HOLE), "", 91),
    (listed([*OUTER, (-999, -999), *HOLE]), "-missing -999", 91),
    (json.dumps({"type": "MultiPolygon",
                 "coordinates": [[OUTER, HOLE], [[(11, 0), (13, 0), (13, 2)]]]}), "", 93),
    (listed([*OUTER, (0, 0), (0, 5), (3, 7), (3, 3), (0, 5)]), "", 94),
    (listed(OUTER, [(0, 5), (5, 7), (10, 5), (5, 3)], [(10, 10), (12, 10), (12, 12)]), "", 82),
    (listed(OUTER, HOLE, [(6, 6), (8, 6), (8, 8)], [(3, 3), (5, 4), (4, 5)]), "", 90.5)])
def test_an_outline_is_meshed_and_takes_a_prior(text, options, area):
    Path("outline.txt").write_text(text)
    run(f"mesh -outline outline.txt {options} -size 0.5 -o land.msh", ranks=2)
    run("mesh -mesh land.msh -report report.json")
    assert report()["measure"] == pytest.approx(area)
    assert fields("variance -mesh land.msh -prior_range 3") == pytest.approx(1, abs=1e-6)


def test_a_column_that_may_number_the_rings_is_named():
    rings = {"land": OUTER, "lake": HOLE}
    rows = [f"{x},{y},{name}\n" for name, ring in rings.items() for x, y in ring]
    Path("outline.csv").write_text("x,y,kind\n" + "".join(rows))
    job = "mesh -outline outline.csv -size 2 -o land.msh -report report.json"
    assert "add -ring kind" in run(job).stderr
    run(f"{job} -ring kind")
    assert (report()["measure"], report()["parts"], report()["holes"]) == (91, 1, 1)


def test_a_fault_in_an_outline_is_one_message_on_several_ranks():
    Path("outline.wkt").write_text("POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))")
    refused("mesh -outline outline.wkt -o land.msh", "crosses", "(0, 0) and from (1, 0)", ranks=3)
