#!/usr/bin/python3
"""The cost of the Laplace approximation and of chains, in the user's PDE solves."""
import json
import sys

from measure import BUILD, HERE, heading, numbers_in, output_of, row

STEP_SIZES = "-pcn_step 0.007 -gpcn_step 0.25"


def refinement() -> None:
    heading("cells", "Newton steps", "their products", "rank", "its products", "information, nats",
            "accepted by pCN, %", "by generalised pCN, %")
    for cells, burn_in, steps in [(24, 500, 4000), (48, 500, 4000), (96, 500, 4000),
                                  (192, 300, 1200)]:
        options = f"-cells {cells} -burn_in {burn_in} -steps {steps} {STEP_SIZES}"
        run = numbers_in(output_of(BUILD / "examples" / "example_permeability", *options.split()))
        counts = ("newton_steps", "newton_products", "rank", "eigenpair_products")
        row(f"{cells}²", *(int(run[name]) for name in counts), run["information_gain"],
            *(round(100 * run[f"{chain}_acceptance_rate"]) for chain in ("pcn", "gpcn")))


def eigenpairs() -> None:
    heading("ν", "exposure", "most_rank", "k", "products", "error", "of exact pairs",
            "two-pass products", "its error", "its products for an equal error")
    for line in output_of(sys.executable, HERE / "two_pass.py", BUILD / "python").splitlines():
        row(*json.loads(line))


if __name__ == "__main__":
    refinement()
    eigenpairs()
