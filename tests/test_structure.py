"""The promises to users, and the direction of imports."""

import ast

from tests.helpers import ROOT
from tests.public_surface import RECORD, surface

# Each may import only from those after it.
LAYERS = (
    "cli",
    "report",
    "pipeline",
    "files",
    "expr",
    "totals",
    "frame",
    "reading",
    "engine",
    "model",
    "tracing",
    "physics",
    "catalog",
)
LAYERS += ("notes", "formula", "kernels", "errors", "text", "version")
KEPT_OUT = {
    "numba": {"kernels"},
    "polars": set(LAYERS[: LAYERS.index("engine")]),
    "matplotlib": {"report"},
    "jinja2": {"report"},
}


def test_nothing_public_has_gone_or_changed():
    assert set(RECORD.read_text().splitlines()) - set(surface()) == set()


def test_nothing_has_become_public_unrecorded():
    assert set(surface()) - set(RECORD.read_text().splitlines()) == set(), (
        "run: python -m tests.public_surface"
    )


def imports():
    for path in (ROOT / "natconv_batch").glob("*/**/*.py"):
        layer = path.relative_to(ROOT).parts[1]
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((layer, (start + alias.name).split(".")) for alias in node.names)


def test_imports_point_one_way():
    inner = {(layer, module[1]) for layer, module in imports() if module[0] == "natconv_batch"}
    assert {(layer, other) for layer, other in inner if LAYERS.index(other) < LAYERS.index(layer)} == set()
    assert {other for layer, other in inner if layer == "kernels"} == {"kernels"}


def test_libraries_stay_in_their_layers():
    strays = {
        (layer, module[0]) for layer, module in imports() if layer not in KEPT_OUT.get(module[0], [layer])
    }
    assert strays == set()
