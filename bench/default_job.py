"""The job that users run: the whole process, with no options but the mesh and the parameters."""
import time

import meshio
import numpy as np
from scipy import fft
from scipy.special import kv

from measure import BUILD, HERE, baseline, fastest, heading, output_of, row, whittle

CUBE = "sample -mesh cube:64 -prior_alpha 25"


def graded_mesh() -> str:
    """About 300,000 vertices, kept as XDMF, which the baseline reads too."""
    path = BUILD / "bench" / "graded.xdmf"
    if not path.exists():
        output_of("gmsh", "-3", HERE / "graded.geo", "-o", path.with_suffix(".msh"))
        mesh = meshio.read(path.with_suffix(".msh"), "gmsh")
        meshio.write_points_cells(path, mesh.points, [("tetra", mesh.cells_dict["tetra"])],
                                  compression=None)
    return str(path)


def unit(mesh: str, alpha: float) -> float:
    """The baseline's first sample. In 3D a factorisation is never its fastest start."""
    solvers = None if mesh.startswith("square") else ("petsc_amg", "hypre_amg")
    return baseline(mesh, alpha, solvers)["first_sample"]


def default_job() -> None:
    heading("first sample", "variance", "its error, %", "solves", "s", "GB", "units", "target")
    for mesh, parameters, alpha, target in [
            ("cube:64", "-prior_alpha 25", 25, 3), (graded_mesh(), "-prior_alpha 25", 25, 3),
            ("square:512", "-prior_alpha 121", 121, 1),
            ("square:512", "-prior_range 0.25 -prior_nu 0.5", 121, 4)]:
        seconds = unit(mesh, alpha)
        run = fastest(f"sample -mesh {mesh} {parameters}", repeats=3 if "square" in mesh else 1)
        row(f"{mesh.split('/')[-1]} {parameters}", run["variance_method"],
            100 * run["variance_error"], run["solves"], run["wall"], run["peak_memory_gb"],
            run["wall"] / seconds, target)
        row(", ".join(f"{phase} {time:.2g}" for phase, time in run["seconds"].items()),
            *[""] * 7)

    heading("cube:64", "Whittle", "against", "times as fast", "target")
    further = whittle(f"{CUBE} -prior_solver amg -prior_normalize false -count 64")
    ours = further["seconds"]["sampling"] / 64
    theirs = baseline("cube:64", 25, ("petsc_amg", "hypre_amg"))["sample"]
    row("each further sample by multigrid, and the baseline's, s", ours, theirs, theirs / ours, 5)
    one, two = whittle(CUBE)["wall"], whittle(CUBE, 2)["wall"]
    row("the default job on two ranks, and on one, s", two, one, one / two, 1.7)


def default_growth() -> None:
    heading("mesh", "solves", "error, %", "s", "times cube:64's, at most 11", "GB, at most 8")
    runs = [whittle(f"sample -mesh cube:{side} -prior_alpha 25") for side in (64, 128)]
    for run in runs:
        row(run["mesh"], run["solves"], 100 * run["variance_error"], run["wall"],
            run["wall"] / runs[0]["wall"], run["peak_memory_gb"])
    row(", ".join(f"{phase} {time:.2g}" for phase, time in runs[1]["seconds"].items()), *[""] * 5)


def fit_with_extension() -> None:
    """On the Swiss rainfall of the Spatial Interpolation Comparison 97, if it is at hand."""
    data = HERE.parents[1] / "shared" / "data" / "observations"
    if not (data / "sic97_border.csv").exists():
        return
    heading("fit, default, s", "with the extension, s", "times as long", "target")
    mesh = BUILD / "bench" / "switzerland.msh"
    whittle(f"mesh -outline {data}/sic97_border.csv -size 4 -o {mesh}")
    job = f"fit -mesh {mesh} -data {data}/sic97_train100.csv -value rain -drop_outside"
    plain, extended = (min(whittle(f"{job} {option}")["wall"] for _ in range(3))
                       for option in ("", "-prior_boundary extension"))
    row(plain, extended, extended / plain, 3)


def circulant_seconds(dimension: int, divisions: int, kappa: float) -> tuple[float, float, int]:
    """For the first sample and each further one, and the side of the periodic grid.

    This is Dietrich and Newsam's method. The grid grows until the negative eigenvalues that must
    be dropped hold less than 1% of the variance. Only the last try is timed.
    """
    side = 2 * divisions
    while True:
        start = time.perf_counter()
        steps = np.minimum(np.arange(side), side - np.arange(side)) * kappa / divisions
        z = np.sqrt(sum(axis**2 for axis in np.ix_(*[steps] * dimension))) + 1e-12
        spectrum = fft.fftn(np.exp(-z) if dimension == 3 else z * kv(1, z)).real
        if -spectrum[spectrum < 0].sum() < 0.01 * spectrum.sum():
            break
        side += divisions
    root = np.sqrt(np.maximum(spectrum, 0) / spectrum.size)
    set_up = time.perf_counter() - start
    generator = np.random.default_rng(0)
    pairs = []
    for _ in range(3):  # One transform gives two samples.
        start = time.perf_counter()
        fft.fftn(root * generator.standard_normal((*root.shape, 2)).view(complex)[..., 0])
        pairs.append(time.perf_counter() - start)
    return set_up + pairs[0], min(pairs) / 2, side


def circulant() -> None:
    heading("grid", "periodic side", "FFT: first, s", "further, ms", "Whittle: first, s",
            "further, ms")
    for mesh, dimension, alpha in [("square:512", 2, 121), ("cube:64", 3, 25)]:
        first, further, side = circulant_seconds(dimension, int(mesh.split(":")[1]), alpha**0.5)
        job = f"sample -mesh {mesh} -prior_alpha {alpha}"
        bulk = whittle(f"{job} -prior_normalize false -count 128")
        row(mesh, side, first, 1e3 * further, whittle(job)["wall"],
            1e3 * bulk["seconds"]["sampling"] / 128)
