"""The cost and accuracy of methods that the baseline does not have."""
import numpy as np

from measure import baseline, heading, program, row, whittle


def fractional() -> None:
    heading("job on square:512", "set-up, s", "each, s", "GB")
    for method in ("rational", "sinc"):
        result = program("power", f"-mesh square:512 -power 0.5 -prior_fractional {method}")
        each = min(result["second"], result["third"])
        row(f"L^−½, {method} ({result['shifts']:.0f} shifts)", result["first"] - each, each,
            result["gigabytes"])
    for nu in (1, 0.5):
        run = whittle(f"sample -mesh square:512 -prior_range 0.257 -prior_nu {nu} -count 64")
        sampling = run["seconds"]["sampling"]
        row(f"a sample of 64, ν = {nu}", run["wall"] - sampling, sampling / 64,
            run["peak_memory_gb"])


def modes() -> None:
    heading("200 modes of square:256, s", "the baseline's covariance products", "GB")
    run = whittle("kl -mesh square:256 -prior_alpha 121 -modes 200")
    row(run["wall"], run["wall"] / baseline("square:256", 121)["covariance"], run["peak_memory_gb"])


def gmres() -> None:
    heading("grid", "s", "shifts", "iterations, noise", "iterations, cosine", "the paper's")
    cases = [(32, 0.5, 9), (64, 0.5, 10), (128, 0.5, 11), (256, 0.5, 16), (512, 0.5, 22)]
    for side, s, published in cases + [(256, k / 10, 16) for k in (1, 2, 3, 4, 6, 7, 8, 9)]:
        job = f"-mesh square:{side} -power {s} -prior_fractional sinc"
        noise, cosine = program("power", job), program("power", f"{job} -smooth")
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
