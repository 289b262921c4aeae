"""The manual and the help, against the program."""
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from support import PROGRAM, ROOT, run

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def as_in_the_top_folder(in_own_folder):
    for folder in ("share", "examples"):
        Path(folder).symlink_to(ROOT / folder)


def found_in(text, pattern):
    return re.findall(pattern, text, re.MULTILINE)


def helps():
    commands = found_in(run("-help").stdout, r"^  (?!whittle)(\w+)  ")
    assert len(commands) == 10
    return {command: run(f"{command} -help").stdout for command in commands}


def test_the_bare_help_fits_on_a_screen():
    lines = run("-help").stdout.splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 80


def test_each_commands_help_has_an_example_that_runs_and_no_empty_heading():
    for command, text in helps().items():
        example, = found_in(text, rf"^  whittle ({command} .*)")
        run(example)
        assert Path(example.split()[-1]).exists()
        sections = dict(found_in(text, r"^(Every command|The prior|This command)\n((?:  .*\n)*)"))
        assert all(sections.values())
        assert "-mesh" in sections["Every command"]
        assert found_in(sections["The prior"], r"^  -(?!prior_)") == []


def test_the_documented_options_are_those_of_help():
    documented = found_in((ROOT / "docs" / "options.md").read_text(), r"^\| `(-\w+)")
    assert set(documented) == set(found_in("".join(helps().values()), r"^  (-\w+)"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_documented_commands_run(page):
    text = page.read_text().replace("\\\n", "")
    for line in found_in(text, r"^(?:mpiexec -n \d+ )?build/(?:whittle|examples/\w+)\b.*"):
        words = [re.sub("^build(?=/)", str(Path(PROGRAM).parent), word)
                 for word in shlex.split(line, True)]
        subprocess.run(words, check=True, stdin=subprocess.DEVNULL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_the_paths_that_are_named_exist(page):
    text = page.read_text()
    for path, section in found_in(text, r"\]\((?!http)([^)# ]*)#?([^) ]*)\)"):
        target = page.parent / path if path else page
        assert target.exists()
        if section:
            headings = found_in(target.read_text(), r"^#+ (.*)")
            assert section in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
                               for title in headings]
    for path in found_in(text, r"`((?:src|include|tests|examples|bench|scripts)/[\w/.]+)"):
        assert (ROOT / path).exists(), path


def test_the_page_on_trouble_quotes_the_programs_own_words():
    code = "".join(path.read_text() for path in (ROOT / "src").rglob("*.cpp"))
    code = re.sub(r'"\s+"', "", code)
    messages = found_in((ROOT / "docs" / "troubleshooting.md").read_text(), r'^\| "(.*?)" \|')
    assert len(messages) > 40
    assert [part for message in messages for part in message.split("…")
            if part.strip() not in code] == []
