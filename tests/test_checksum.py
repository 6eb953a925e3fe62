"""The checksum on every document covers all the code that decides a result."""

import shutil
import tomllib
from pathlib import Path

import pytest

from app.workstation.software import CALCULATING_PACKAGES, calculating_files, checksum, software

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def copy(tmp_path):
    for package in CALCULATING_PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / "copy" / package, ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path / "copy"


def test_only_the_faces_are_left_out():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    shipped = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    assert set(CALCULATING_PACKAGES) == set(shipped) - {"ui"}


def test_editing_any_file_changes_it(copy, monkeypatch):
    files, sums = list(copy.rglob("*.py")), {checksum(copy)}
    assert sums == {software()["checksum"]}
    listed = calculating_files(copy)  # no edit changes the list, and making it takes most of the time
    monkeypatch.setattr("app.workstation.software.calculating_files", lambda root: listed)
    for file in files:
        file.write_bytes(file.read_bytes() + b"#")
        sums.add(checksum(copy))
    assert len(sums) == len(files) + 1 > 100


def test_line_ends_do_not_change_it(copy):
    for file in copy.rglob("*.py"):
        file.write_bytes(file.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    assert checksum(copy) == software()["checksum"]
