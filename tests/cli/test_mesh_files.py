import random
from pathlib import Path

import numpy as np
import pytest

from support import attempt, difference, fields, gmsh, measure_from_variance, table

PLATE = """Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {0.25, 0.25, 0, 0.5, 0.25};
BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}
Physical Surface("plate") = {1}; Physical Surface("again") = {1};
Physical Curve("hole") = Curve In BoundingBox{0.2, 0.2, -1, 0.8, 0.6, 1};
Mesh.MeshSizeMax = 0.2;
"""


@pytest.mark.parametrize("options", ["-format msh22", "-format msh22 -bin", "-format msh40",
                                     "-format msh41 -bin", "-order 2", "-save_all",
                                     "-save_parametric"])
def test_every_gmsh_format_gives_the_same_prior(options):
    gmsh(PLATE, "plain.msh")
    gmsh(PLATE, "other.msh", *options.split())
    assert measure_from_variance("other.msh") == pytest.approx(0.875, rel=1e-5)
    job = "variance -prior_range 0.8 -prior_boundary hole=dirichlet -mesh"
    expected = np.sort(fields(f"{job} plain.msh"))
    assert np.sum(expected == 0) == 12
    assert difference(np.sort(fields(f"{job} other.msh", ranks=2)), expected) < 1e-6


def test_a_flat_mesh_may_lie_in_any_plane():
    gmsh(PLATE, "plain.msh", "-format", "msh22")
    lines = Path("plain.msh").read_text().splitlines()
    for i in range(lines.index("$Nodes") + 2, lines.index("$EndNodes")):
        tag, x, y, _ = lines[i].split()
        lines[i] = f"{tag} {0.6 * float(x)} {y} {0.8 * float(x) + 3}"
    Path("tilted.msh").write_text("\r\n".join(lines))
    expected = table("beta -prior_range 0.8 -mesh plain.msh")["beta"]
    assert difference(table("beta -prior_range 0.8 -mesh tilted.msh")["beta"], expected) < 2e-3


@pytest.mark.parametrize("options", ["-format msh22", "-format msh41 -bin"])
def test_a_damaged_file_never_crashes(options):
    gmsh(PLATE, "whole.msh", *options.split())
    whole = Path("whole.msh").read_bytes()
    generator = random.Random(1)
    for _ in range(25):
        damaged = bytearray(whole)
        at = generator.randrange(len(whole))
        damaged[at:at + generator.randrange(4)] = generator.choice(
            [b"", b"9999999999", b"-1", b"nan", b"\xff\xff\xff\x7f", b" "])
        Path("damaged.msh").write_bytes(damaged)
        assert attempt("sample -mesh damaged.msh").returncode in (0, 2)
