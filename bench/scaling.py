"""More ranks, and more vertices."""
import re
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measure import ALPHAS, PLAIN, Report, fastest, heading, prior_of, row, whittle

AMG = "-prior_solver amg -prior_normalize false"


def compare(title: str, case: str, options: str, phase: str) -> None:
    """Two separate runs at once share the caches and the memory bus, and so show the limit."""
    def seconds(count: int) -> float:
        return float(whittle(f"sample {prior_of(case)} {PLAIN} {options}", count)["seconds"][phase])

    def separately() -> float:
        with ThreadPoolExecutor(2) as pool:
            return sum(pool.map(seconds, (1, 1))) / 2

    rounds = [(seconds(1), seconds(2), separately()) for _ in range(2)]
    one, two, both = (min(times[i] for times in rounds) for i in range(3))
    row(title, case, one, two, one / two, 2 * one / both)


def ranks() -> None:
    heading("job", "mesh", "one rank, s", "two ranks, s", "times as fast", "two separate runs")
    for case in ALPHAS:
        compare("256 direct samples, once set up", case, "-prior_solver direct -count 256",
                "sampling")
    for count in (1, 16, 256):
        compare(f"AMG, set-up and {count}", "cube:64", f"-prior_solver amg -count {count}", "total")


def growth() -> None:
    heading("meshes", "vertices", "s", "times", "GB", "times", "iterations")
    for meshes, alpha in [(("square:512", "square:1621"), 121), (("cube:64", "cube:139"), 25)]:
        small, large = (fastest(f"sample -mesh {mesh} -prior_alpha {alpha} {AMG} "
                                "-prior_boundary robin") for mesh in meshes)
        seconds = [run["seconds"]["total"] for run in (small, large)]
        sizes = [run["peak_memory_gb"] for run in (small, large)]
        row(", ".join(meshes), f"{small['vertices']}, {large['vertices']}",
            f"{seconds[0]:.2f}, {seconds[1]:.2f}", seconds[1] / seconds[0],
            f"{sizes[0]:.2f}, {sizes[1]:.2f}", sizes[1] / sizes[0],
            f"{small['solver_iterations']}, {large['solver_iterations']}")


def largest() -> None:
    heading("cube:160 on two ranks", "s", "GB, at most 12", "iterations")
    run = whittle(f"sample -mesh cube:160 -prior_alpha 25 {AMG}", 2)
    row(", ".join(f"{phase} {seconds:.2g}" for phase, seconds in run["seconds"].items()),
        run["wall"], run["peak_memory_gb"], run["solver_iterations"])


def monitored(arguments: str, count: int, folder: str) -> tuple[Report, int, int]:
    """The report, and the most messages and bytes that a rank sent, by Open MPI's own count."""
    mpi = ("--mca pml_monitoring_enable 1 --mca pml_monitoring_enable_output 3 "
           f"--mca pml_monitoring_filename {folder}/sent")
    run = whittle(arguments, count, mpi=mpi)
    sent = [re.findall(r"^E\t\d+\t\d+\t(\d+) bytes\t(\d+) msgs",
                       Path(f"{folder}/sent.{rank}.prof").read_text(), re.MULTILINE)
            for rank in range(count)]
    return (run, max(sum(int(messages) for _, messages in lines) for lines in sent),
            max(sum(int(size) for size, _ in lines) for lines in sent))


def traffic() -> None:
    heading("mesh", "ranks", "largest rank, MB", "mean, MB", "messages", "MB sent", "iterations")
    with tempfile.TemporaryDirectory() as folder:
        whittle(f"mesh -mesh cube:96 -o {folder}/cube.xdmf")
        for name, mesh in [("cube:8", "cube:8"), ("cube:96", "cube:96"),
                           ("cube:96 from XDMF", f"{folder}/cube.xdmf")]:
            for count in (1, 2, 4, 8):
                job = f"sample -mesh {mesh} -prior_alpha 25 {AMG} -o {folder}/sample.xdmf"
                run, messages, size = monitored(job, count, folder)
                row(name, count, round(1e3 * run["peak_rank_memory_gb"]),
                    round(1e3 * run["peak_memory_gb"] / count), messages, size / 1e6,
                    run["solver_iterations"])
