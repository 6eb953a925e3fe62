import shlex
import subprocess
import sys

from tests.cli.calling import SCRIPT


def test_the_acceptance_cases_pass(shared):
    command = [sys.executable, shared / "check_cases.py", "--command", shlex.quote(SCRIPT)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert " 0 failed" in done.stdout
