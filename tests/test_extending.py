"""The developer's guide's example is a whole sixth method: one sub-package and one line."""

import json
import re
import sys
from pathlib import Path

import pytest

import methods
from app.workstation import preferences
from methods import registry
from tests.desktop.driving import Person
from ui.cli.main import main

GUIDE = Path(__file__).parents[1] / "docs" / "extending.md"


@pytest.fixture(autouse=True)
def sixth_method(tmp_path, monkeypatch):
    package = tmp_path / "added" / "resistor"
    package.mkdir(parents=True)
    listings = re.findall(r"```python\n(.*?)```", GUIDE.read_text(encoding="utf-8"), re.DOTALL)
    for name, listing in zip(("__init__.py", "definition.py"), listings, strict=True):
        (package / name).write_text(listing, encoding="utf-8")
    monkeypatch.setattr(methods, "__path__", [*methods.__path__, str(package.parent)])
    monkeypatch.setattr(registry, "PACKAGES", [*registry.PACKAGES, "methods.resistor"])
    yield
    registry.load_method.cache_clear()
    for name in ("methods.resistor", "methods.resistor.definition"):
        sys.modules.pop(name, None)


def test_it_is_simulated_evaluated_and_printed_from_the_command_line(tmp_path, capsys):
    def run(*arguments):
        assert main([*map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    (item,) = run("simulate", "resistor", "--set", "resistance_ohm_max=102")["items"]
    assert item["verdict"] == "pass"
    assert item["values"] == pytest.approx(item["truth"], rel=1e-3)
    (tmp_path / "two.csv").write_text("serial;R, кОм\n1;0,1\n1;0,102\n", encoding="utf-8")
    assert run("evaluate", "resistor", tmp_path / "two.csv")["items"][0]["values"] == {"resistance_ohm": 101}
    run("document", 1, "--out", tmp_path / "protocol.pdf")
    assert (tmp_path / "protocol.pdf").read_bytes().startswith(b"%PDF")


def test_it_has_a_wizard(qtbot):
    preferences.remember(speed="fastest")
    person = Person(hands=qtbot)
    try:
        person.begin("resistor", "simulated", repeats="4")
        person.click("Start")
        assert person.follow().reading_count == 4
    finally:
        person.leave()
