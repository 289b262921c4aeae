"""The cost and accuracy of methods that the baseline does not have."""
import numpy as np

from default_job import graded_mesh
from measure import BUILD, HERE, baseline, heading, output_of, program, row, whittle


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
    heading("case", "method", "solves", "error, %", "reported, %", "largest, %", "reported, %")
    graded = BUILD / "bench" / "graded_small.msh"
    output_of("gmsh", "-3", "-setnumber", "size", 0.03, HERE / "graded.geo", "-o", graded)
    slab = "-dm_plex_dim 3 -dm_plex_box_faces 96,96,4 -dm_plex_box_upper 1,1,0.01"
    cases = {"cube:32, α = 25": "-mesh cube:32 -prior_alpha 25",
             "cube:32, α = 400": "-mesh cube:32 -prior_alpha 400",
             "cube:32, α = 1": "-mesh cube:32 -prior_alpha 1",
             "cube:32, ranges 1, 0.5 and 0.15, turned":
                 "-mesh cube:32 -prior_ranges 1,0.5,0.15 -prior_angles 30,20,0",
             "graded, α = 25": f"-mesh {graded} -prior_alpha 25",
             "slab of 100 to 1, α = 100": f"{slab} -prior_alpha 100",
             "square:256, α = 121": "-mesh square:256 -prior_alpha 121",
             "cube:64, α = 25": "-mesh cube:64 -prior_alpha 25",
             "graded, 300,000 vertices": f"-mesh {graded_mesh()} -prior_alpha 25"}
    for index, (name, prior) in enumerate(cases.items()):
        job = f"variance {prior} -prior_normalize false -prior_variance"
        exact = whittle(f"{job} exact", keep_fields=True)["fields"]
        for method in ["stochastic"] + (["diag++", "daon-stadler"] if index == 0 else []):
            run = whittle(f"{job} {method}", keep_fields=True)
            errors = 100 * np.abs(run["fields"] / exact - 1)
            row(name, method, run["solves"], float(np.sqrt(np.mean(errors**2))),
                100 * run["variance_error"], float(errors.max()),
                100 * run["variance_error_peak"] if method == "stochastic" else "")
