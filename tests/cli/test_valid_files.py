"""Files that their formats' specifications allow, each against a plainer file of the same thing."""
import functools
import json
import shlex
import struct
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from support import ROOT, difference, fields, gmsh, grid, points_of, refused, report, run, table

VALID = ROOT / "tests" / "io" / "valid"
CASES = json.loads((VALID / "cases.json").read_text())


def spelt(words):
    return shlex.join(word.replace("{dir}", str(VALID)) for word in words)


def in_order_of_place(rows):
    rows = rows[np.lexsort(points_of(rows).round(5).T)]
    return np.array([rows[name] for name in rows.dtype.names if name != "node"])


@functools.cache
def twin(arguments):
    return in_order_of_place(table(arguments))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_valid_file_gives_what_its_twin_does(case):
    if "refuse" in case:
        return refused(spelt(case["command"]), case["refuse"])
    ranks = 2 if case["name"][:2] in ("05", "09", "12", "13") else 1
    found = in_order_of_place(table(spelt(case["command"]), ranks))
    for actual, expected in zip(found, twin(spelt(case["same_as"])), strict=True):
        assert difference(actual, expected) < 1e-6


def described(mesh):
    run(f"mesh -mesh {mesh} -report report.json")
    return report()


@pytest.mark.parametrize("options", ["-format msh41 -bin", "-format msh40", "-format msh22"])
def test_the_interface_of_two_partitions_is_no_boundary_label(options):
    gmsh('Box(1) = {0, 0, 0, 1, 1, 1}; Physical Volume("rock", 3) = {1};'
         'Physical Surface("west", 7) = {-1}; Mesh.MeshSizeMax = 0.5;',
         "parts.msh", "-part", "3", "-part_ghosts", *options.split())
    facts = described("parts.msh")
    assert (facts["cell_labels"], facts["boundary_labels"]) == ("'rock' = 3", "'west' = 7")
    assert facts["measure"] == pytest.approx(1)


@pytest.mark.parametrize("order, incomplete", [(5, 0), (6, 1)])
def test_gmsh_cells_of_high_order(order, incomplete):
    """A recent Gmsh reports an error about these prisms' faces, but writes the mesh."""
    gmsh("Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {2, 0, 0, 1, 1};"
         "Box(9) = {4, 0, 0, 1, 1, 1};"
         "Transfinite Curve{:} = 2; Transfinite Surface{:}; Recombine Surface{1, 3};"
         "Extrude{0, 0, 1}{Surface{1, 2}; Layers{1}; Recombine;}"
         f"Mesh.ElementOrder = {order}; Mesh.SecondOrderIncomplete = {incomplete};", "high.msh",
         check=False)
    facts = described("high.msh")
    assert len(facts["shapes"].split("+")) == 4 and facts["measure"] == pytest.approx(3)


def write_exodus(points, blocks, side_set):
    """Blocks are pairs of a type and cells. Blocks and the side set "wall" are numbered from 1."""
    with netCDF4.Dataset("mesh.exo", "w", format="NETCDF3_CLASSIC") as file:
        def add(name, values):
            values = np.asarray(values)
            axes = [file.createDimension(f"{name}_{i}", n).name for i, n in enumerate(values.shape)]
            variable = file.createVariable(name, "S1" if values.dtype == "S1" else "f8", axes)
            variable[:] = values
            return variable

        add("coord", points.T)
        for index, (shape, cells) in enumerate(blocks, 1):
            add(f"connect{index}", np.array(cells) + 1).elem_type = shape
        add("elem_ss1", [cell + 1 for cell, _ in side_set])
        add("side_ss1", [side for _, side in side_set])
        add("ss_names", np.array([list("wall")], "S1"))


POINTS, TRIANGLES = grid(2)
IN_SPACE = np.column_stack([POINTS, 0 * POINTS[:, 0]])


@pytest.mark.parametrize("points, blocks, side_set", [
    (POINTS, [("TRI3", TRIANGLES)], [(0, 1), (2, 1)]),
    (POINTS, [("TRISHELL3", TRIANGLES)], [(0, 3), (2, 3)]),
    (IN_SPACE, [("TRI3", TRIANGLES)], [(0, 3), (2, 3)]),
    (IN_SPACE, [("TRI3", TRIANGLES)], [(0, 1), (2, 1)]),
    (IN_SPACE, [("TRI3", np.roll(TRIANGLES, -1, axis=1))], [(0, 3), (2, 3)]),
    (POINTS, [("BAR2", [(6, 7)]), ("TRI3", TRIANGLES)], [(1, 1), (3, 1)]),
    (POINTS, [("SHELL3", [(0, 1, 3), (1, 2, 4)]), ("TRI3", TRIANGLES)], [(0, 1), (1, 2)])])
def test_exodus_numbers_sides_by_the_kind_of_element(points, blocks, side_set):
    write_exodus(points, blocks, side_set)
    rows = table("variance -mesh mesh.exo -prior_range 2 -prior_boundary wall=dirichlet")
    assert np.array_equal(rows["variance"] == 0, rows["y"] == 0)


def test_an_exodus_side_that_is_not_there_is_refused():
    write_exodus(POINTS, [("TRI3", TRIANGLES)], [(0, 4)])
    refused("mesh -mesh mesh.exo", "side 4", "no such side")


def test_a_dolfin_marker_at_the_end_of_an_interval():
    Path("line.xml").write_text(
        '<dolfin><mesh celltype="interval" dim="1"><vertices size="3"><vertex index="0" x="0"/>'
        '<vertex index="1" x="1"/><vertex index="2" x="2"/></vertices><cells size="2">'
        '<interval index="0" v0="0" v1="1"/><interval index="1" v0="1" v1="2"/></cells><domains>'
        '<mesh_value_collection dim="0"><value cell_index="0" local_entity="0" value="5"/>'
        '</mesh_value_collection></domains></mesh></dolfin>')
    variance = fields("variance -mesh line.xml -prior_range 4 -prior_boundary 5=dirichlet")[0]
    assert list(variance == 0) == [True, False, False]


def test_an_xdmf_grid_that_is_left_out_is_named():
    text = (VALID / "05_spatial_collection.xdmf").read_text()
    grids = text[text.index('<Grid Name="part_0"'):].replace("</Grid>\n</Grid>", "</Grid>")
    Path("two.xdmf").write_text("<Xdmf><Domain>" + grids)
    assert "'part_1'" in run("mesh -mesh two.xdmf").stderr


def test_numpy_arrays_of_measurements():
    rows = np.array([(0.25, 0.5, 3), (0.75, 0.5, -2), (0.5, 0.125, 7), (1, 1, 0)])
    job = "condition -mesh square:4 -prior_range 1 -noise 0.1 -data"
    np.savetxt("data.csv", rows)
    expected = fields(f"{job} data.csv")
    records = np.rec.fromarrays([rows[:, 2], list("abcd"), rows[:, 1], rows[:, 0]],
                                dtype=[("v", ">i2"), ("site", "U3"), ("Y", "f4"), ("X", "f8")])
    for array in (rows.T, np.asfortranarray(rows), rows.astype("f2")[None], records):
        np.save("data.npy", array)
        assert np.array_equal(fields(f"{job} data.npy"), expected)
    np.save("data.npy", rows.astype(complex))
    refused(f"{job} data.npy", "complex")


def test_petsc_matrices_of_any_precision_and_with_more_after_them():
    matrix = np.arange(18).reshape(2, 9) / 8
    Path("data.csv").write_text("value\n1\n2\n")
    job = "invert -mesh square:2 -prior_range 2 -noise 0.1 -data data.csv -forward"
    Path("a.mtx").write_text("%%MatrixMarket matrix array real general\n2 9\n"
                             + "\n".join(f"{x:E}".replace("E", "D") for x in matrix.T.flat))
    expected = fields(f"{job} a.mtx")
    for kind in (">f8", ">f4", ">c16"):
        dense = struct.pack(">4i", 1211216, 2, 9, -1) + matrix.astype(kind).tobytes()
        vector = struct.pack(">2i", 1211214, 40) + np.ones(40, kind).tobytes()
        Path("a.petsc").write_bytes(dense + vector)
        if "c" in kind:
            refused(f"{job} a.petsc", "complex")
        else:
            assert np.array_equal(fields(f"{job} a.petsc"), expected)
