#!/usr/bin/python3
"""The truth and the posterior of examples/permeability.cpp, which must have been built."""
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from common import PROGRAM, Settings, main
from posterior_picture import draw_posterior

EXAMPLE = Path(PROGRAM).parent / "examples" / "example_permeability"


def permeability(settings: Settings) -> Figure:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([str(EXAMPLE), "-cells", "16" if settings.small else "96", "-steps", "0",
                        "-o", f"{folder}/fields.csv"], check=True)
        x, y, truth, mode, deviation, *samples = np.loadtxt(f"{folder}/fields.csv", delimiter=",",
                                                            skiprows=1, unpack=True)
    return draw_posterior(np.column_stack([x, y]), truth, mode, deviation, samples)


if __name__ == "__main__":
    main(__doc__, permeability)
