"""docs/validation.md names only what exists."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs/validation.md").read_text(encoding="utf-8")


def defines(file, name):
    if not (ROOT / file).is_file():
        return False
    nodes = ast.walk(ast.parse((ROOT / file).read_text(encoding="utf-8")))
    return not name or any(isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name == name for node in nodes)


def test_every_file_function_and_test_exists():
    named = set(re.findall(r"`([\w/]+\.py)(?:::(\w+))?`", PAGE))
    assert len(named) > 100
    assert sorted(each for each in named if not defines(*each)) == []


def test_every_linked_page_exists():
    links = re.findall(r"\]\(([\w/-]+\.md)", PAGE)
    assert links
    assert [link for link in links if not (ROOT / "docs" / link).is_file()] == []
