"""Rules of the layout and the style that neither ruff nor import-linter holds."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("app", "instruments", "methods", "resources", "storage", "ui")


def nodes(kind):
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, kind):
                yield f"{path.relative_to(ROOT)}:{node.lineno}", node


def test_no_files_import_each_other_even_late_or_for_types():
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)  # a cycle raises, and is named


def test_public_classes_say_what_they_are():
    public = [(place, node) for place, node in nodes(ast.ClassDef) if not node.name.startswith("_")]
    assert [place for place, node in public if not ast.get_docstring(node)] == []


def test_no_conditional_expression_is_nested():
    branches = [(place, branch) for place, node in nodes(ast.IfExp) for branch in (node.body, node.orelse)]
    assert [place for place, branch in branches if isinstance(branch, ast.IfExp)] == []


def test_settings_are_typed():
    typed = [(place, node.annotation) for place, node in nodes(ast.arg) if node.arg == "settings" and node.annotation]
    assert [place for place, annotation in typed if ast.unparse(annotation) == "Any"] == []
