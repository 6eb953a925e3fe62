import importlib
import re
import shutil
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return importlib.import_module


def test_the_install_is_repeated_only_after_a_change(script, tmp_path, monkeypatch):
    environment, installs = script("environment"), []
    monkeypatch.setattr(environment, "VENV", tmp_path)
    monkeypatch.setattr(environment, "CONSTRAINTS", Path(shutil.copy(environment.CONSTRAINTS, tmp_path)))
    monkeypatch.setattr(environment, "program", lambda name: Path(sys.executable))
    monkeypatch.setattr(environment, "_has_pip", lambda: True)
    monkeypatch.setattr(environment, "pip", lambda *arguments: installs.append(arguments[-1]))
    for extra in ("", "", "dev", "dev", ""):
        environment.prepare(extra)
    assert installs == [".", ".[dev]"]
    environment.CONSTRAINTS.write_text("numpy==2.0.0\n", encoding="utf-8")
    environment.prepare()
    assert installs == [".", ".[dev]", "."]


def test_a_python_without_venv_is_explained(script, tmp_path, monkeypatch):
    monkeypatch.setattr(script("environment"), "can_make_environments", lambda: False)
    with pytest.raises(SystemExit, match=r"apt install python3\.\d+-venv"):
        script("environment").create(tmp_path)


@pytest.mark.parametrize(
    ("has_display", "given", "expected"),
    [
        (True, [], []),
        (False, ["--lang", "ru"], ["demo", "--out", str(Path("data/demo")), "--lang", "ru"]),
        (False, ["runs", "--db", "a b"], ["runs", "--db", "a b"]),
        (False, ["--help"], ["--help"]),
    ],
)
def test_start_runs_the_demo_only_in_place_of_the_window(script, monkeypatch, has_display, given, expected):
    start, commands = script("start"), []
    monkeypatch.setattr("ui.desktop.system.has_display", lambda: has_display)
    monkeypatch.setattr(start, "prepare", lambda: None)
    monkeypatch.setattr(start, "data_folder", lambda: Path("data"))
    monkeypatch.setattr(start, "run", lambda arguments: commands.append(arguments) or 2)
    monkeypatch.setattr(sys, "argv", ["start.py", *given])
    assert start.main() == 2
    assert commands == [expected]


def test_every_requirement_is_pinned():
    def names(lines):
        return {re.match(r"[\w-]+", line)[0].lower().replace("_", "-") for line in lines}

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = [line for line in (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines() if line[0] != "#"]
    assert all(re.fullmatch(r'[\w-]+==[\w.]+(; python_version [<>=]+ "[\d.]+")?', pin) for pin in pins)
    assert names(project["dependencies"] + project["optional-dependencies"]["dev"]) - names(pins) == set()


@pytest.mark.skipif(sys.platform != "linux", reason="apt is Linux's")
@pytest.mark.parametrize(("user_id", "ci", "first_word"), [(0, "", "env"), (1000, "true", "sudo"), (1000, "", None)])
def test_check_installs_system_packages_only_as_root_or_in_ci(script, monkeypatch, capsys, user_id, ci, first_word):
    commands = []
    monkeypatch.setenv("CI", ci)
    monkeypatch.setattr("os.geteuid", lambda: user_id)
    monkeypatch.setattr("shutil.which", lambda name: name)
    monkeypatch.setattr("subprocess.call", lambda command: commands.append(command) or 0)
    script("check").provide(["libegl1"])
    assert [(each[0], each[-1]) for each in commands] == (
        [(first_word, "update"), (first_word, "libegl1")] if first_word else []
    )
    assert ("sudo apt install libegl1" in capsys.readouterr().out) is (first_word is None)
