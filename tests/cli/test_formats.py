"""Meshes as other programs write them, and Whittle's own output given back to it."""
import gzip
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest

from support import SHARED_DATA, difference, fields, gmsh, grid, refused, report, run, table

POINTS, CELLS = grid(6)
POINTS = np.column_stack([POINTS, 0 * POINTS[:, 0]])
JOB = "sample -prior_range 0.7 -mesh"
WRITERS = {
    "text.vtu": {"binary": False}, "zlib.vtu": {}, "plain.vtu": {"compression": None},
    "wide.vtu": {"header_type": "UInt64"}, "heavy.xdmf": {}, "light.xdmf": {"data_format": "XML"},
    "dolfin.xml": {}, "exodus.exo": {}}


def write(name, cells=None, **data):
    meshio.write_points_cells(name, POINTS, cells or [("triangle", CELLS)], **WRITERS[name], **data)


def described(mesh, ranks=1):
    run(f"mesh -mesh {mesh} -report report.json", ranks)
    return report()


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_same_field(name):
    write(name)
    assert difference(fields(f"{JOB} {name}", ranks=2), fields(f"{JOB} square:6")) < 1e-7
    whole = Path(name).read_bytes()
    Path(name).write_bytes(whole[:len(whole) // 2])
    refused(f"{JOB} {name}", name)


def test_a_compressed_dolfin_file():
    write("dolfin.xml")
    Path("mesh.xml.gz").write_bytes(gzip.compress(Path("dolfin.xml").read_bytes()))
    assert described("mesh.xml.gz")["cells"] == 72


@pytest.mark.parametrize("name", ["zlib.vtu", "heavy.xdmf", "exodus.exo"])
def test_mixed_cells_and_labels(name):
    quads = np.column_stack([CELLS[:24:2], CELLS[1:24:2, 2]])
    labels = {} if "exo" in name else {"cell_data": {"gmsh:physical": [[0] * 12, [1] * 48]}}
    write(name, [("quad", quads), ("triangle", CELLS[24:])], **labels)
    facts = described(name, ranks=2)
    assert (facts["cells"], facts["measure"]) == (60, pytest.approx(1))
    assert facts["cell_labels"] == "0; 1"


def test_petscs_own_files():
    run("mesh -mesh cube:2 -dm_refine 1 -dm_view vtk:petsc.vtu:vtk_vtu", ranks=2)
    facts = described("petsc.vtu")
    assert (facts["vertices"], facts["measure"]) == (125, pytest.approx(1))


@pytest.mark.parametrize("name", ["text.vtu", "light.xdmf", "heavy.xdmf", "dolfin.xml"])
def test_an_index_out_of_range_is_refused(name):
    write(name, [("triangle", np.vstack([CELLS, [(0, 1, 4999)]]))])
    refused(f"{JOB} {name}", name, "4999")


def test_a_claim_of_billions_is_refused_at_once():
    write("heavy.xdmf")
    with h5py.File("heavy.h5", "r+") as file:
        del file["data0"]
        file.create_dataset("data0", (4 * 10**9, 3), float, chunks=(1000, 3))
    Path("huge.msh").write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9000000000\n")
    for name, count in [("dolfin.xml", 'size="'), ("light.xdmf", 'Dimensions="'),
                        ("text.vtu", 'NumberOfPoints="')]:
        write(name)
        Path(name).write_text(Path(name).read_text().replace(count, count + "30000000", 1))
    for name in ("heavy.xdmf", "huge.msh", "dolfin.xml", "light.xdmf", "text.vtu"):
        refused(f"{JOB} {name}", name[:4])


@pytest.mark.parametrize("mesh", ["interval:5", "square:5", "cube:2", "mixed.msh"])
def test_xdmf_is_the_same_on_any_ranks_and_can_be_given_back(mesh):
    gmsh("Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMax = 0.2; Recombine Surface{1};\n"
         "Mesh.RecombinationAlgorithm = 0;", "mixed.msh")
    job = f"sample -prior_range 2 -count 2 -mesh {mesh}"
    expected = fields(job)
    run(f"{job} -o 'a&b.xdmf'", ranks=3)
    run(f"{job} -o out.vtu")
    parallel, serial = meshio.read("a&b.xdmf"), meshio.read("out.vtu")
    assert difference(parallel.point_data["sample_1"], expected[1]) < 1e-7
    assert np.array_equal(parallel.points[:, :2], serial.points[:, :2])
    for shape, cells in serial.cells_dict.items():
        assert np.array_equal(parallel.cells_dict[shape], cells)
    for source in ("'a&b.xdmf:sample_1'", "out.vtu:sample_1"):
        assert difference(fields(f"{job} -prior_mean {source}"), expected + expected[1]) < 1e-7


def test_beta_and_predictions_as_xdmf():
    run("beta -mesh cube:3 -prior_range 1 -o beta.xdmf", ranks=2)
    with h5py.File("beta.h5") as file:
        assert difference(file["beta"][:], fields("beta -mesh cube:3 -prior_range 1")[0]) < 1e-9
    Path("data.csv").write_text("x,y,v\n0.2,0.3,1\n0.8,0.8,-2\n")
    run("condition -mesh square:9 -data data.csv -noise 0 -predict data.csv -o at.xdmf", ranks=2)
    assert meshio.read("at.xdmf").point_data["mean"] == pytest.approx([1, -2])


def test_lognormal_samples():
    assert difference(np.log(fields(f"{JOB} square:6 -lognormal")),
                      fields(f"{JOB} square:6")) < 1e-12


def test_converting_keeps_the_mesh_and_its_labels():
    before = described("cube:3")
    for name in ("cube.msh", "cube.vtu", "cube.xdmf"):
        run(f"mesh -mesh cube:3 -o {name}", ranks=2)
        assert np.array_equal(meshio.read(name).points, meshio.read("cube.msh").points)
        assert described(name)["shapes"] == "162 tetrahedron"
    assert described("cube.msh")["boundary_labels"] == before["boundary_labels"]
    assert (before["measure"], before["shortest_range"]) == pytest.approx((1, 2 / 3))


@pytest.mark.parametrize("name, cells, measure", [
    ("antarctica.msh", 29749, 1.19488e7), ("thetis_north_sea.msh", 10920, 1.79806e12),
    ("fluidity_med.msh", 5533, 2.55203e12), ("elmer_teterousse.msh", 702, 78359.4),
    ("elmer_hinge.msh", 1138, 18.4393), ("elmer_horseshoe.msh", 5030, 28.2227),
    ("firedrake_t11_quad.msh", 650, 4.375), ("firedrake_cube_hex.msh", 768, 1),
    ("skfem_mixedtriquad.msh", 52, 0.386444), ("skfem_quadratic_tri.msh", 119, 0.775666),
    ("skfem_cylinder_stokes.msh", 293, 48.4505), ("flow123d_line_x_200el.msh", 200, 1),
    ("petsc_surfacesphere_bin.msh", 396, 12.3528), ("petsc_square_periodic_bin.msh", 180, 100),
    ("petsc_hybrid_tetwedge.msh", 198, 1.81242), ("petsc_sevenside-quad-15.exo", 184, 4.4),
    ("blockcylinder-50.xmf", 56, None), ("hippylib_ad_20.xml", 954, 0.9)])
def test_public_meshes(name, cells, measure):
    path = SHARED_DATA / "meshes" / name
    if not path.exists():
        pytest.skip("the public meshes are not here")
    facts = described(path, ranks=2)
    assert facts["cells"] == cells
    assert measure is None or facts["measure"] == pytest.approx(measure, rel=1e-5)
    assert np.isfinite(fields(f"sample -mesh {path}")).all()


@pytest.mark.parametrize("flaw", ["none", "unused vertices", "repeated cells"])
def test_xdmf_read_in_shares_is_the_mesh_read_whole(flaw):
    generator = np.random.default_rng(3)
    points, cells = grid(12, lambda x, y: flaw != "unused vertices" or x + y < 1.2)
    order = generator.permutation(len(points))
    points = np.column_stack([points, 0 * points[:, 0]])[order]
    cells = np.argsort(order)[generator.permutation(cells)]
    if flaw == "repeated cells":
        cells = np.vstack([cells, cells[:9, ::-1]])
    for name in ("shared.xdmf", "whole.vtu"):
        meshio.write_points_cells(name, points, [("triangle", cells)])
    run(f"{JOB} whole.vtu -seed 1 -o mean.xdmf")
    expected = fields(f"{JOB} whole.vtu") + fields(f"{JOB} whole.vtu -seed 1")
    for ranks in (1, 4):
        actual = fields(f"{JOB} shared.xdmf -prior_mean mean.xdmf", ranks)
        assert difference(actual, expected) < 1e-7


def test_an_inputs_heavy_file_is_not_overwritten():
    write("heavy.xdmf")
    Path("heavy.xdmf").rename("input.xdmf")
    refused(f"{JOB} input.xdmf -o heavy.xdmf", "heavy.h5")


@pytest.mark.parametrize("recombine", ["", "Recombine Surface{:};"])
def test_a_refined_mesh_keeps_its_labels(recombine):
    gmsh("Box(1) = {0, 0, 0, 1, 1, 1}; Transfinite Curve{:} = 3; Transfinite Surface{:};"
         f'Transfinite Volume{{1}}; {recombine} Physical Volume("rock") = {{1}};'
         'Physical Surface("west") = {1};', "coarse.msh")
    run("mesh -mesh coarse.msh -dm_refine 1 -o fine.msh")
    rows = table("variance -mesh fine.msh -prior_range 2 -prior_boundary west=dirichlet")
    assert len(rows) == 125 and np.array_equal(rows["variance"] == 0, rows["x"] < 1e-9)
    assert "rock" in described("fine.msh")["cell_labels"]
    fine = meshio.read("fine.msh")
    corners = fine.points[fine.cells_dict["quad" if recombine else "triangle"]]
    area = np.cross(corners, np.roll(corners, 1, axis=1)).sum(axis=1) / 2
    assert np.linalg.norm(area, axis=1).sum() == pytest.approx(1)
