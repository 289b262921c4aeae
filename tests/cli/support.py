"""Running the program, making meshes for it, and references that share no code with it."""
import json
import os
import shlex
import subprocess
from pathlib import Path

import numpy as np
from scipy.special import gamma, kv

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("WHITTLE", str(ROOT / "build" / "whittle"))
ANTARCTICA = ROOT / "share" / "meshes" / "antarctica.msh"
SHARED_DATA = ROOT.parent / "shared" / "data"


def command(arguments, ranks=1):
    launcher = [os.environ.get("MPIEXEC", "mpiexec"), "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, PROGRAM, *shlex.split(arguments)]


def attempt(arguments, ranks=1, **options):
    return subprocess.run(command(arguments, ranks), capture_output=True, text=True, timeout=300,
                          stdin=subprocess.DEVNULL, **options)


def run(arguments, ranks=1, **options):
    result = attempt(arguments, ranks, **options)
    assert result.returncode == 0, result.stderr
    return result


def read_csv(path):
    return np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True))


def table(arguments, ranks=1):
    run(f"{arguments} -o out.csv -report report.json", ranks)
    return read_csv("out.csv")


def fields(arguments, ranks=1):
    run(f"{arguments} -o out.npy -report report.json", ranks)
    return np.load("out.npy")


def report():
    """Of the latest call of table() or fields()."""
    return json.loads(Path("report.json").read_text())


def refused(arguments, *causes, ranks=1, **options):
    before = set(Path().iterdir())
    result = attempt(arguments, ranks, **options)
    assert result.returncode == 2, result.stderr
    assert result.stderr.count("whittle: error:") == 1
    assert "PETSC ERROR" not in result.stderr
    for cause in causes:
        assert cause in result.stderr
    assert set(Path().iterdir()) == before


def difference(actual, expected):
    assert np.shape(actual) == np.shape(expected)
    return np.abs(actual - expected).max() / np.abs(expected).max()


def points_of(rows):
    return np.column_stack([rows[axis] for axis in "xyz" if axis in rows.dtype.names])


def listed(points):
    return ",".join(repr(float(x)) for x in np.ravel(points))


def matern(distance, length, nu):
    z = np.maximum(np.sqrt(8 * nu) / length * distance, 1e-12)
    return 2 ** (1 - nu) / gamma(nu) * z**nu * kv(nu, z)


def grid(divisions, keep=lambda x, y: True):
    """The points and triangles of the unit square's grid boxes whose centres are kept."""
    side = divisions + 1
    points = [(i / divisions, j / divisions) for j in range(side) for i in range(side)]
    cells = []
    for j in range(divisions):
        for i in range(divisions):
            if keep((i + 0.5) / divisions, (j + 0.5) / divisions):
                low = j * side + i
                cells += [(low, low + 1, low + side + 1), (low, low + side + 1, low + side)]
    return np.array(points), np.array(cells)


def write_msh(path, points, cells, groups=None, names=(), tags=None):
    """Gmsh 2.2. `groups` has a number for each cell, and `names` name the numbers from 1."""
    tags = np.arange(1, len(points) + 1) if tags is None else tags
    kind = {2: 1, 3: 2, 4: 4}[len(cells[0])]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", str(len(names))]
    lines += [f'{len(cells[0]) - 1} {i + 1} "{name}"' for i, name in enumerate(names)]
    lines += ["$EndPhysicalNames", "$Nodes", str(len(points))]
    for tag, point in zip(tags, points):
        lines.append(f"{tag} " + " ".join(repr(float(x)) for x in [*point, 0, 0][:3]))
    lines += ["$EndNodes", "$Elements", str(len(cells))]
    for i, cell in enumerate(cells):
        group = 0 if groups is None else groups[i]
        lines.append(f"{i + 1} {kind} 2 {group} 1 " + " ".join(str(tags[v]) for v in cell))
    Path(path).write_text("\n".join([*lines, "$EndElements", ""]))


def gmsh(script, output, *options, check=True):
    Path("shape.geo").write_text('SetFactory("OpenCASCADE");\n' + script + "\n")
    subprocess.run(["gmsh", "shape.geo", "-3", "-v", "1", "-o", output, *options], check=check)


def measure_from_variance(mesh, length=1.0, ranks=1):
    """A Neumann prior whose range dwarfs the mesh has the variance 1 / (alpha^2 measure)."""
    alpha = 1e-3 / length**2
    variance = fields(f"variance -mesh {mesh} -prior_alpha {alpha} -prior_boundary neumann "
                      "-prior_normalize false", ranks)
    return 1 / (alpha**2 * variance.mean())
