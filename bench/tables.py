#!/usr/bin/python3
"""Print the tables of docs/performance.md. Usage: bench/run [TABLE ...]"""
import sys

import numpy as np

from measure import baseline, heading, power, row, whittle

CASES = {"square:512": (2, 512, 121), "cube:64": (3, 64, 25)}
PLAIN = "-prior_boundary robin -prior_normalize false"


def speed() -> None:
    heading("job", "mesh", "Whittle, s", "baseline, s", "ratio", "target", "GB")
    for mesh, (dimension, cells, alpha) in CASES.items():
        theirs = baseline(dimension, cells, alpha)
        prior = f"-mesh {mesh} -prior_alpha {alpha}"

        bulk = whittle(f"sample {prior} {PLAIN} -count 256")
        each = bulk["seconds"]["sampling"] / 256
        row("each further sample of 256", mesh, each, theirs["sample"],
            f"{theirs['sample'] / each:.1f} × as fast", "5", bulk["peak_memory_gb"])

        runs = [whittle(f"sample {prior} {PLAIN}") for _ in range(3)]
        first = min(runs, key=lambda run: float(run["wall"]))
        row("first sample, whole process", mesh, first["wall"], theirs["first_sample"],
            f"{theirs['first_sample'] / first['wall']:.2f} × as fast", "1", first["peak_memory_gb"])

        exact = whittle(f"variance {prior} -prior_variance exact")
        row("exact variance, whole process", mesh, exact["wall"], theirs["sample"],
            f"{exact['wall'] / theirs['sample']:.0f} samples",
            "200; 1.5 GB" if dimension == 2 else "500; 8 GB", exact["peak_memory_gb"])
        if dimension == 3:
            beta = whittle(f"beta {prior}")
            row("optimal β, whole process", mesh, beta["wall"], theirs["first_sample"],
                f"{beta['wall'] / theirs['first_sample']:.2f} first samples", "1",
                beta["peak_memory_gb"])

    modes = whittle("kl -mesh square:256 -prior_alpha 121 -modes 200")
    product = baseline(2, 256, 121)["covariance"]
    row("200 modes, whole process", "square:256", modes["wall"], product,
        f"{modes['wall'] / product:.0f} products", "1,000", modes["peak_memory_gb"])


def fractional() -> None:
    heading("job on square:512", "set-up, s", "each, s", "GB")
    for method in ("rational", "sinc"):
        result = power(f"-mesh square:512 -power 0.5 -prior_fractional {method}")
        each = min(float(result["second"]), float(result["third"]))
        row(f"L^−½, {method} ({result['shifts']} shifts)", float(result["first"]) - each, each,
            float(result["gigabytes"]))
    for nu in (1, 0.5):
        run = whittle(f"sample -mesh square:512 -prior_range 0.257 -prior_nu {nu} -count 64")
        sampling = run["seconds"]["sampling"]
        row(f"a sample of 64, ν = {nu}", run["wall"] - sampling, sampling / 64,
            run["peak_memory_gb"])


def gmres() -> None:
    heading("grid", "s", "shifts", "iterations, noise", "iterations, cosine", "the paper's")
    cases = [(32, 0.5, 9), (64, 0.5, 10), (128, 0.5, 11), (256, 0.5, 16), (512, 0.5, 22)]
    for side, s, published in cases + [(256, k / 10, 16) for k in (1, 2, 3, 4, 6, 7, 8, 9)]:
        job = f"-mesh square:{side} -power {s} -prior_fractional sinc"
        noise, cosine = power(job), power(f"{job} -smooth")
        row(f"{side + 1}²", s, noise["shifts"], noise["gmres_iterations"],
            cosine["gmres_iterations"], published)


def estimators() -> None:
    heading("mesh", "α", "method", "solves", "error, %", "reported, %")
    for mesh, alpha in [("cube:32", 25), ("cube:32", 400), ("square:256", 121)]:
        job = f"variance -mesh {mesh} -prior_alpha {alpha} -prior_normalize false -prior_variance"
        exact = whittle(f"{job} exact", keep_fields=True)["fields"]
        for method in ("stochastic", "diag++", "daon-stadler"):
            run = whittle(f"{job} {method}", keep_fields=True)
            error = float(np.sqrt(np.mean((run["fields"] / exact - 1) ** 2)))
            row(mesh, alpha, method, run["solves"], 100 * error, 100 * run["variance_error"])


def ranks() -> None:
    heading("64 samples on two ranks", "factor", "set-up, s", "each, s")
    for mesh in ("square:512", "cube:40"):
        for name, option in [("CHOLMOD on each", ""), ("MUMPS", "-prior_pc_type cholesky")]:
            run = whittle(f"sample -mesh {mesh} {PLAIN} -count 64 -prior_solver direct {option}", 2)
            row(mesh, name, run["seconds"]["solver_set_up"], run["seconds"]["sampling"] / 64)


if __name__ == "__main__":
    TABLES = {table.__name__: table for table in (speed, fractional, gmres, estimators, ranks)}
    if not set(sys.argv[1:]) <= set(TABLES):
        sys.exit(f"The tables are: {', '.join(TABLES)}")
    for chosen in sys.argv[1:] or TABLES:
        TABLES[chosen]()
