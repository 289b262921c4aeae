"""The examples on small meshes, and the documents against the program."""
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import PROGRAM, ROOT, run


@pytest.mark.parametrize("script, pictures", [("daon_stadler", 6), ("villa_oleary_roseberry", 3),
                                              ("antil_saibaba", 2), ("compare_boundaries", 2),
                                              ("inverse_problems", 3), ("permeability", 1)])
def test_an_example_draws_its_figures(script, pictures):
    subprocess.run([sys.executable, ROOT / "examples" / f"{script}.py", "--small"], check=True)
    paths = list(Path().glob("*.png"))
    assert len(paths) == pictures
    for path in paths:
        assert np.asarray(Image.open(path).convert("L")).std() > 10


def test_the_documented_options_are_those_of_help():
    def options_in(text, pattern):
        return set(re.findall(pattern, text, re.MULTILINE))
    documented = options_in((ROOT / "docs" / "options.md").read_text(), r"^\| `(-\w+)")
    assert documented == options_in(run("-help").stdout, r"^  (-\w+)")


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))],
                         ids=lambda page: page.name)
def test_the_documented_commands_and_links_work(page):
    for folder in ("share", "examples"):
        Path(folder).symlink_to(ROOT / folder)
    text = page.read_text()
    for link in re.findall(r"\]\((?!http)([^)# ]+)[)#]", text):
        assert (page.parent / link).exists()
    for line in re.findall(r"^(?:mpiexec -n \d+ )?build/whittle .*", text.replace("\\\n", ""),
                           re.MULTILINE):
        words = [PROGRAM if word == "build/whittle" else word for word in shlex.split(line, True)]
        subprocess.run(words, check=True, stdin=subprocess.DEVNULL)
