"""Parameters from files: values on cells, and rows that are matched by their coordinates."""
import meshio
import numpy as np
import pytest

from support import difference, fields, grid, refused, run, write_msh

POINTS, CELLS = grid(8)
CELLS = np.random.default_rng(0).permutation(CELLS)
CENTRES = POINTS[CELLS].mean(axis=1)
GROUPS = 1 + (CENTRES[:, 0] + 2 * CENTRES[:, 1] > 1.4)
JOB = "sample -mesh mesh.msh"


@pytest.fixture(autouse=True)
def mesh(in_own_folder):
    write_msh("mesh.msh", POINTS, CELLS, GROUPS, ["a", "b"])


def write(path, points=POINTS, cells=CELLS, **data):
    meshio.write_points_cells(path, np.pad(points, [(0, 0), (0, 1)]), [("triangle", cells)], **data)


def write_csv(path, header, *columns, order=slice(None), digits=17):
    np.savetxt(path, np.column_stack(columns)[order], f"%.{digits}g", ",", header=header,
               comments="")


def test_a_value_for_each_cell_in_every_form():
    ranges = 0.3 * GROUPS
    shuffled = np.random.default_rng(1).permutation(len(CELLS))
    for name in ("cells.vtu", "cells.xdmf"):
        write(name, cell_data={"range": [ranges]})
    write("both.vtu", cells=CELLS[shuffled], cell_data={"range": [ranges[shuffled]]},
          point_data={"depth": POINTS[:, 0]})
    np.save("cells.npy", ranges)
    write_csv("keyed.csv", "cell,range", 1 + np.arange(len(CELLS)), ranges, order=shuffled)
    write_csv("placed.csv", "x,y,range", CENTRES, ranges, order=shuffled, digits=4)
    expected = fields(f"{JOB} -prior_range a=0.3,b=0.6")
    for ranks, source in [(1, "cells.vtu"), (3, "cells.xdmf:range"), (2, "both.vtu:range"),
                          (3, "cells.npy"), (2, "keyed.csv"), (1, "placed.csv")]:
        assert difference(fields(f"{JOB} -prior_range {source}", ranks), expected) < 1e-7
    assert difference(fields("sample -mesh cells.xdmf -prior_range cells.npy", 3), expected) < 1e-7
    refused(f"{JOB} -prior_range both.vtu:rang", "'depth'", "on its cells 'range'")
    np.save("short.npy", ranges[1:])
    refused(f"{JOB} -prior_range short.npy", "127 values", "81 vertices and 128 cells", ranks=2)


@pytest.mark.parametrize("option, a, b", [
    ("-prior_range 0.5 -prior_sigma", [1], [2]), ("-prior_range 0.5 -prior_mean", [-1], [3]),
    ("-prior_ranges", [0.6, 0.2], [0.3, 0.4]), ("-prior_ranges 0.6,0.2 -prior_angles", [10], [70]),
    ("-prior_range 0.5 -prior_theta", [2, 0.5, 1], [1, 0, 3])])
def test_every_parameter_may_be_by_cell(option, a, b):
    values = np.array([a, b])[GROUPS - 1]
    write_csv("cells.csv", ",".join(["cell", "x", "y", *"pqr"[:len(a)]]),
              1 + np.arange(len(CELLS)), CENTRES, values)
    by_label = f"a={','.join(map(str, a))},b={','.join(map(str, b))}"
    assert difference(fields(f"{JOB} {option} cells.csv", 2),
                      fields(f"{JOB} {option} {by_label}")) < 1e-7


def test_as_many_cells_as_vertices():
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    numbers = np.arange(12)
    write_msh("ring.msh", np.column_stack([np.cos(angles), np.sin(angles)]),
              np.column_stack([numbers, np.roll(numbers, -1)]))
    job = "sample -mesh ring.msh -prior_range 3 -prior_sigma 1e-12 -prior_mean"
    values = numbers**2.0
    for key, expected in (("node", values), ("cell", (values + np.roll(values, 1)) / 2)):
        write_csv("mean.csv", f"{key},mean", 1 + numbers, values)
        assert run(f"{job} mean.csv -o out.npy", 2).stderr == ""
        assert difference(np.load("out.npy")[0], expected) < 1e-9
    np.save("mean.npy", values)
    assert "as many cells as vertices" in run(f"{job} mean.npy -o out.npy", 2).stderr
    assert difference(np.load("out.npy")[0], values) < 1e-9


def test_rows_are_matched_by_their_coordinates():
    def mean(points):
        return points[:, 0] + 3 * points[:, 1] ** 2

    job = f"{JOB} -prior_range 0.5 -prior_sigma 1e-12 -o out.npy -prior_mean"
    order = np.random.default_rng(2).permutation(len(POINTS))
    for name in ("shuffled.vtu", "shuffled.xdmf"):
        write(name, POINTS[order], np.argsort(order)[CELLS], point_data={"m": mean(POINTS[order])})
    write_csv("shuffled.csv", "x,y,m", POINTS, mean(POINTS), order=order)
    write_csv("renumbered.csv", "node,x,y,m", 1 + order, POINTS, mean(POINTS))
    write_csv("finer.csv", "x,y,m", grid(16)[0], mean(grid(16)[0]))
    for ranks, name in [(1, "shuffled.vtu"), (3, "shuffled.xdmf"), (2, "shuffled.csv"),
                        (1, "renumbered.csv"), (1, "finer.csv")]:
        assert run(f"{job} {name}", ranks).stderr == ""
        assert difference(np.load("out.npy")[0], mean(POINTS)) < 1e-9

    write_csv("in_km.csv", "x,y,m", POINTS / 1000, mean(POINTS))
    assert "coordinates are ignored" in run(f"{job} in_km.csv", 2).stderr
    assert difference(np.load("out.npy")[0], mean(POINTS)) < 1e-9
    write_csv("gap.csv", "x,y,m", POINTS, mean(POINTS), order=slice(1, None))
    refused(f"{job} gap.csv", "80 values", "no row at (0, 0)")


def test_the_sides_of_a_crack_keep_their_own_values():
    points = np.array([(0, 0), (1, 0), (0, 1), (1, 0), (1, 1)], float)
    write_msh("crack.msh", points, [(0, 1, 2), (3, 4, 2)])
    job = "sample -mesh crack.msh -prior_range 1 -prior_sigma 1e-12 -prior_mean mean.csv"
    write_csv("mean.csv", "x,y,m", points, np.arange(5))
    assert difference(fields(job)[0], np.arange(5)) < 1e-9
    write_csv("mean.csv", "x,y,m", points, np.arange(5), order=slice(None, None, -1))
    refused(job, "two sides of the crack at (1, 0)")
