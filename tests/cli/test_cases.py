"""The reference cases, judged by their own checker."""

import runpy
import shlex
import subprocess
import sys
from json import loads

import pytest

from tests.cli.calling import SCRIPT

FIELD_GROUPS = ("verdict-", "pairs-", "file-", "curve-")


@pytest.fixture
def check_cases(shared, cli, monkeypatch):
    """The checker's command runs in this process: a new one for each case would spend most of its time on imports."""
    faults = runpy.run_path(str(shared / "check_cases.py"))["faults"]

    def check(folder, prefix=""):
        cases = loads((shared / folder / "cases.json").read_text(encoding="utf-8"))
        monkeypatch.chdir(shared / folder)
        with monkeypatch.context() as patch:
            patch.setattr("subprocess.run", lambda words, **_how: subprocess.CompletedProcess(words, *cli.call(*words)))
            found = {
                case["name"]: faults(case, [], shared / folder) for case in cases if case["name"].startswith(prefix)
            }
        assert found
        assert {name: each for name, each in found.items() if each} == {}

    return check


def test_the_acceptance_cases_pass(check_cases):
    check_cases("cases")


@pytest.mark.parametrize("group", FIELD_GROUPS)
def test_the_field_cases_pass(check_cases, group):
    check_cases("field-cases", group)


def test_the_installed_command_passes_a_case_of_each_kind(shared):
    """A fresh process shows what a command forgets to import."""
    cases = loads((shared / "cases" / "cases.json").read_text(encoding="utf-8"))
    kinds = {("refuse",) if "refuse" in case else kind_of(case["args"]): case["name"] for case in cases}
    command = [sys.executable, shared / "check_cases.py", "--command", shlex.quote(SCRIPT), *kinds.values()]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert " 0 failed" in done.stdout


def kind_of(arguments):
    return tuple(arguments[:2] if arguments[0] == "evaluate" else arguments[:1])
