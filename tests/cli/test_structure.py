"""The rules that keep the code's parts apart."""
import re

from support import ROOT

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
