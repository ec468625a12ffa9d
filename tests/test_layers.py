"""Imports run one way, as docs/architecture.md lists them, and the general code names no form."""

import ast
import re
from pathlib import Path

import pytest

from formcalc.methods import form_ids

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "formcalc"
SECTION = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8").split("## Layers")[1].split("##")[0]
LAYERS = [re.findall(r"`(\w+)`", line.split("|")[1]) for line in SECTION.splitlines() if line.startswith("| `")]
# Within a row, too, a module may import only those after it.
DEPTH = {name: depth for depth, name in enumerate(name for layer in LAYERS for name in layer)}
FILES = [path for path in sorted(PACKAGE.rglob("*.py")) if not path.relative_to(PACKAGE).parts[0].startswith("__")]


def top(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def test_imports_run_one_way():
    upward = []
    for path in FILES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "formcalc":
                imported = node.module.split(".")[1:2] or [alias.name for alias in node.names]
                upward += [(path.name, name) for name in imported if DEPTH[name] < DEPTH[top(path)]]
    assert upward == []


@pytest.mark.parametrize("package", ["engine", "auditing", "pdf", "conformance"])
def test_general_code_names_no_form(package):
    for path in (PACKAGE / package).rglob("*.py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        named = {node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)} & set(form_ids())
        # The sketch marks stations by kind, and one kind is called "traverse".
        assert named == ({"traverse"} if path.name == "sketch.py" else set()), path
