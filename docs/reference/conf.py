"""Sphinx's settings for the reference. scripts/reference builds it."""
import os
import subprocess
import sys
from pathlib import Path
from typing import Any
from unittest import mock

from sphinx import addnodes
from sphinx.errors import SphinxError
from sphinx.util import logging

HERE = Path(__file__).resolve().parent
LOG = logging.getLogger(__name__)

project = "Whittle"
extensions = ["breathe", "sphinx.ext.autodoc"]
html_theme = "sphinx_rtd_theme"
html_show_copyright = False
default_role = "code"
breathe_default_project = "whittle"
breathe_domain_by_extension = {"h": "c"}
autodoc_member_order = "bysource"


def stand_in_for_compiled_module() -> None:
    """The Python package's comments can then be read without building Whittle."""
    errors = {name: type(name, (Exception,), {"__module__": "whittle"})
              for name in ("Error", "InputError", "ModelFailure")}
    sys.modules["whittle._core"] = mock.MagicMock(**errors)
    sys.modules["whittle._petsc"] = mock.MagicMock(PETSc=None)
    sys.path.insert(0, str(HERE.parents[1] / "src" / "python"))


def read_headers(app: Any) -> None:
    output = Path(app.doctreedir).resolve()
    output.mkdir(parents=True, exist_ok=True)
    environment = {**os.environ, "WHITTLE_DOXYGEN_OUTPUT": str(output)}
    if subprocess.run(["doxygen"], cwd=HERE, env=environment).returncode != 0:
        raise SphinxError("Doxygen found a public name without a comment, or a broken comment")
    app.config.breathe_projects = {"whittle": str(output / "xml")}


def require_descriptions(app: Any, page: Any) -> None:
    """Doxygen passes over an enumeration's values, and autodoc over a class's attributes."""
    for entry in page.findall(addnodes.desc):
        signature, *_, description = entry.children
        if not description.astext() and not signature.astext().endswith("= delete"):
            LOG.warning(f"{signature.astext()} is not documented")


def require_docstring(app: Any, kind: str, name: str, member: Any, options: Any,
                      lines: list[str]) -> None:
    # A dataclass without a docstring gets its signature as one.
    if not lines or lines[0].startswith(f"{name.rpartition('.')[2]}("):
        LOG.warning(f"the {kind} {name} is not documented")


def setup(app: Any) -> None:
    stand_in_for_compiled_module()
    app.connect("builder-inited", read_headers)
    app.connect("doctree-read", require_descriptions)
    app.connect("autodoc-process-docstring", require_docstring)
