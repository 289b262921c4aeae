"""The rules that keep the code's parts apart."""
import re
import subprocess
from pathlib import Path

from support import PROGRAM, ROOT

LAYERS = ["support", "petsc", "algebra", "solve", "matern", "mesh", "io", "boundary", "space",
          "prior", "infer"]
FRONT_ENDS = ["cli", "c", "python"]


def sources(*folders):
    for folder in folders:
        paths = sorted((ROOT / folder).rglob("*.[ch]*"))
        assert paths
        for path in paths:
            if path.suffix in (".c", ".h", ".cpp", ".hpp"):
                yield str(path.relative_to(ROOT)), path.read_text()


def includes_outside(folder, allowed):
    return [f"{path} includes {name}" for path, text in sources(folder)
            for name in re.findall(r'^#include "(.*)"', text, re.MULTILINE)
            if name.split("/")[0] not in [*allowed, "whittle"]]


def test_every_folder_has_its_place():
    assert {path.name for path in (ROOT / "src").iterdir() if path.is_dir()} == {
        *LAYERS, *FRONT_ENDS}


def test_a_layer_includes_only_those_before_it():
    assert includes_outside("include", []) == []
    for place, layer in enumerate(LAYERS):
        assert includes_outside(f"src/{layer}", LAYERS[:place + 1]) == []


def test_petscs_versions_are_told_apart_in_one_place():
    assert {path for path, text in sources("include", "src")
            if re.search("PETSC_VERSION_|SLEPC_VERSION_|petsc/private", text)} == {
        "src/petsc/versions.hpp"}


def test_a_front_end_includes_only_public_headers_and_the_lower_layers():
    for name in ("cli", "python"):
        allowed = ["support", "petsc", "algebra", "mesh", "io", name]
        assert includes_outside(f"src/{name}", allowed) == []


def test_the_library_exports_only_public_names():
    public = {word for _, text in sources("include") for word in re.findall(r"\w+", text)}
    listing = subprocess.check_output(["nm", "--dynamic", "--defined-only", "--demangle",
                                       Path(PROGRAM).with_name("libwhittle.so")], text=True)
    symbols = [line.split(" ", 2)[2] for line in listing.splitlines()]
    assert "WhittlePriorCreate" in symbols
    names = {re.sub(r"^\w+( name)? for |\[abi:\w+\]|[(<].*|(?<=::operator).*|~", "", symbol)
             for symbol in symbols}
    assert [name for name in names if not set(name.split("::")) <= public] == []


def test_a_header_with_fixed_width_integers_includes_cstdint():
    """From g++ 15, the other standard headers no longer do."""
    assert [path for path, text in sources("include", "src")
            if path.endswith(".hpp") and re.search(r"std::u?int\d+_t", text)
            and "#include <cstdint>" not in text] == []
