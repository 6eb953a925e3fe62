import shlex
import subprocess
import sys

import pytest

from tests.cli.calling import SCRIPT

FIELD_GROUPS = ("verdict-", "pairs-", "file-", "curve-")


def check_cases(shared, *arguments):
    command = [sys.executable, shared / "check_cases.py", "--command", shlex.quote(SCRIPT), *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert " 0 failed" in done.stdout


def test_the_acceptance_cases_pass(shared):
    check_cases(shared)


@pytest.mark.parametrize("group", FIELD_GROUPS)
def test_the_field_cases_pass(shared, group):
    check_cases(shared, "--cases", shared / "field-cases", group)
