"""Parameters from files and labels."""
from pathlib import Path

import numpy as np
import pytest

from support import difference, fields, grid, refused, table, write_msh

POINTS, CELLS = grid(10)
SIGMA = 1.25 + POINTS[:, 0] + POINTS[:, 1] ** 2
DEVIATION = "variance -sd -mesh square:10 -prior_range 0.5 -prior_sigma"


def csv_text(separator=",", end="\n", decimal="."):
    rows = [f"{i + 1}{separator}{value}".replace(".", decimal) for i, value in enumerate(SIGMA)]
    return end.join([f'"Node"{separator}Sigma', *reversed(rows), ""])


@pytest.mark.parametrize("content", [
    csv_text().encode(), csv_text(";", "\r\n", ",").encode("utf-8-sig"),
    csv_text("\t").encode("utf-16"), ("My field\n\n" + csv_text("  ")).encode(),
    "\n".join(map(str, SIGMA)).encode()])
def test_a_field_file_as_people_save_it(content):
    Path("sigma.csv").write_bytes(content)
    assert difference(fields(f"{DEVIATION} sigma.csv", ranks=2)[0], SIGMA) < 1e-14


def test_output_can_be_given_back_as_a_mean():
    job = "sample -mesh square:10 -prior_range 0.5 -count 2"
    first = fields(job)
    table(job)
    Path("out.csv").rename("mean.csv")
    assert difference(fields(f"{job} -prior_mean mean.csv:sample_1"), first + first[1]) < 1e-12
    refused(f"{job} -prior_mean mean.csv", "'sample_0', 'sample_1'")


def test_bad_field_files():
    np.save("short.npy", SIGMA[:-1])
    refused(f"{DEVIATION} short.npy", "120 values", "121 vertices", ranks=2)
    np.save("nan.npy", np.where(np.arange(121) == 7, np.nan, SIGMA))
    refused(f"{DEVIATION} nan.npy", "entry 7", "finite")
    np.save("negative.npy", SIGMA - 1.3)
    refused(f"{DEVIATION} negative.npy", "positive", ranks=3)
    Path("text.csv").write_text(csv_text().replace("\n1,1.25", "\n1,NA"))
    refused(f"{DEVIATION} text.csv", "line 122", "'NA'")


def test_values_by_label():
    left = POINTS[CELLS].mean(axis=1)[:, 0] < 0.5
    write_msh("two.msh", POINTS, CELLS, 2 - left, ["sea", "dry land"])
    deviation = fields("variance -sd -mesh two.msh -prior_range 1=0.4,0.9 "
                       "-prior_sigma 'sea=2,dry land=4'", ranks=3)[0]
    assert deviation[POINTS[:, 0] < 0.5] == pytest.approx(2)
    assert deviation[POINTS[:, 0] > 0.5] == pytest.approx(4)
    refused("sample -mesh two.msh -prior_range ocean=1", "'ocean'", "'dry land'", ranks=2)
    refused("sample -mesh two.msh -prior_range sea=1", "without a value")


def test_theta_is_the_same_however_it_is_given():
    write_msh("one.msh", POINTS, CELLS, np.ones(len(CELLS), int), ["all"])
    np.save("theta.npy", np.tile([1.25, 0.75, 1.25], (121, 1)))
    expected = fields("sample -mesh one.msh -prior_range 0.5 -prior_theta 1.25,0.75,1.25")
    for options in ["-prior_range 0.5 -prior_theta theta.npy",
                    "-prior_range 0.5 -prior_theta all=1.25,0.75,1.25",
                    f"-prior_ranges {0.5 * 2**0.5},{0.5 / 2**0.5} -prior_angles 45"]:
        assert difference(fields(f"sample -mesh one.msh {options}", ranks=2), expected) < 1e-7


def test_each_label_has_its_own_condition():
    rows = table("beta -mesh square:10 -prior_alpha 100 -prior_beta top=3 "
                 "-prior_boundary left=dirichlet,right=neumann,top=robin", ranks=2)
    optimal = table("beta -mesh square:10 -prior_alpha 100")["beta"]
    sides = [rows["x"] == 0, rows["x"] == 1, rows["y"] == 1]
    assert rows["beta"] == pytest.approx(np.select(sides, [np.inf, 0, 3], optimal))


def test_beta_from_a_file():
    prior = "-mesh square:10 -prior_range 0.5"
    rows = table(f"beta {prior}")
    Path("out.csv").rename("beta.csv")
    assert difference(fields(f"sample {prior} -prior_beta beta.csv", ranks=3),
                      fields(f"sample {prior}")) < 1e-7
    np.save("linear.npy", POINTS[:, 0])
    assert table(f"beta {prior} -prior_beta linear.npy")["beta"] == pytest.approx(rows["x"])
