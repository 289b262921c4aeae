"""Speed on one core, against the baseline and against the machine's limits."""
import numpy as np
from matplotlib.figure import Figure

from measure import (ALPHAS, BUILD, HERE, PLAIN, baseline, fastest, heading, mesh_of, prior_of,
                     program, row, whittle)

TARGETS = {"sample": 15, "first_sample": 2.5, "covariance": 2, "column": 12, "precision": 1.5}
TITLES = {"sample": "each further direct sample", "first_sample": "first sample",
          "covariance": "one covariance product", "column": "each column of 64",
          "precision": "one precision product"}


def draw(ratios: dict[str, dict[str, float]]) -> None:
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    places = np.arange(len(TARGETS))
    for index, (case, ratio) in enumerate(ratios.items()):
        bars = axes.barh(places + 0.27 * (index - 1), [ratio[job] for job in TARGETS], 0.25,
                         label=case)
        axes.bar_label(bars, fmt="%.1f", padding=2, fontsize=8)
    axes.vlines(list(TARGETS.values()), places - 0.45, places + 0.45, "black", label="target")
    axes.set_yticks(places, [TITLES[job] for job in TARGETS])
    axes.set_xlabel("times as fast as the FEniCS baseline, on one core")
    axes.invert_yaxis()
    axes.margins(x=0.08)
    axes.legend(frameon=False, loc="center right", bbox_to_anchor=(1, 0.6))
    figure.savefig(BUILD / "bench" / "speed.png", dpi=110)


def speed() -> None:
    heading("job", "mesh", "Whittle, ms", "baseline, ms", "times as fast", "target")
    ratios = {}
    for case, alpha in ALPHAS.items():
        theirs = baseline(mesh_of(case), alpha)
        theirs = {**theirs, "column": theirs["covariance"]}
        prior = f"{prior_of(case)} {PLAIN}"
        first = fastest(f"sample {prior}")
        bulk = [whittle(f"sample {prior} -prior_solver direct -count 256") for _ in range(3)]
        ours = {"sample": min(run["seconds"]["sampling"] for run in bulk) / 256,
                "first_sample": first["seconds"]["total"], **program("products", prior)}
        ratios[case] = {job: theirs[job] / ours[job] for job in TARGETS}
        for job, target in TARGETS.items():
            row(TITLES[job], case, 1e3 * ours[job], 1e3 * theirs[job], ratios[case][job], target)
        row("first sample, with the process's start", case, 1e3 * first["wall"], "", "", "")
        row("precision, the baseline's M⁻¹ to 1e-8", case, "", 1e3 * theirs["loose_precision"],
            theirs["loose_precision"] / ours["precision"], "")
    draw(ratios)


def beta() -> None:
    public = HERE.parents[1] / "shared" / "data" / "meshes"
    meshes = {"Antarctica, shipped": HERE.parent / "share" / "meshes" / "antarctica.msh",
              "Antarctica, Daon and Stadler's": public / "antarctica.msh"}
    priors = {name: f"-mesh {path} -prior_alpha 1e-5" for name, path in meshes.items()
              if path.exists()}
    heading("mesh", "β, s", "default set-up, s", "share, at most 0.2")
    for name, prior in {**priors, "cube:64": prior_of("cube:64")}.items():
        seconds = fastest(f"sample {prior}", repeats=5 if name in priors else 1)["seconds"]
        set_up = seconds["total"] - seconds["sampling"] - seconds["output"]
        row(name, seconds["beta"], set_up, seconds["beta"] / set_up)

    heading("mesh", "facets", "β, s", "µs for each facet")
    for side in (16, 32, 64, 128):
        seconds = whittle(f"beta -mesh cube:{side} -prior_alpha 25")["seconds"]["beta"]
        row(f"cube:{side}", 12 * side**2, seconds, 1e6 * seconds / (12 * side**2))


def kernels() -> None:
    heading("kernel", "mesh", "ms, for each vector", "rate", "share of the limit")
    for case in ALPHAS:
        found = program("kernels", f"-mesh {mesh_of(case)}")
        bandwidth, gemm = found["bandwidth"], found["gemm"]
        # A solve reads each of the factor's entries twice, and does two operations with it.
        factor, products = found["factor_entries"], found["root_steps"] * found["matrix_entries"]
        # On the finest level alone, a cycle moves 11 floats for each row, and reads its matrix
        # twice for 16 vectors. CG adds 14 doubles, 3 floats and a matrix in double precision.
        cycle = 44 * found["rows"] + 2 * 8 * found["matrix_entries"] / 16
        iteration = cycle + 124 * found["rows"] + 12 * found["matrix_entries"] / 16
        for name, job, amount, unit, limit in [
                ("multigrid cycle, 16 vectors", "cycle", cycle, "GB/s", bandwidth),
                ("iteration of CG with it", "iteration", iteration, "GB/s", bandwidth),
                ("factorisation", "factorisation", found["factor_flops"], "Gflop/s", gemm),
                ("selected inversion", "inversion", 2 * found["factor_flops"], "Gflop/s", gemm),
                ("solve, one vector", "solve_vector", 16 * factor, "GB/s", bandwidth),
                ("solve, 32 vectors", "solve_block", 4 * factor, "Gflop/s", gemm),
                ("root of M, one vector", "root_vector", 12 * products, "GB/s", bandwidth),
                ("root of M, 32 vectors", "root_block", 2 * products, "Gflop/s", gemm),
                ("noise, 32 vectors", "noise_block", 8 * found["rows"], "GB/s", bandwidth)]:
            rate = amount / found[job]
            row(name, case, 1e3 * found[job], f"{rate / 1e9:.1f} {unit}", f"{rate / limit:.0%}")
        row("the limits", case, "", f"{bandwidth / 1e9:.0f} GB/s, {gemm / 1e9:.0f} Gflop/s", "")
