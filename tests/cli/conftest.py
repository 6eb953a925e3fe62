import json

import pytest

from tests.drivers.conftest import no_broadcast as no_broadcast
from tests.lab.conftest import cheap_passwords as cheap_passwords
from tests.lab.conftest import lab as lab
from ui.cli.main import main


def _no_nan(name):
    pytest.fail(f"{name} in the JSON")


class CommandLine:
    """The command, in this process: a new one would spend most of its time on imports."""

    def __init__(self, capsys):
        self._capsys = capsys

    def call(self, *arguments):
        try:
            code = main([*map(str, arguments), *(() if "--lang" in arguments else ("--lang", "en"))])
        except SystemExit as ending:
            code = ending.code
        return code, *self._capsys.readouterr()

    def text(self, *arguments):
        code, out, errors = self.call(*arguments)
        assert code == 0, errors
        return out

    def json(self, *arguments):
        return json.loads(self.text(*arguments, "--json"), parse_constant=_no_nan)

    def refusal(self, *arguments, code=2):
        found, out, errors = self.call(*arguments, "--json")
        assert (found, out, len(errors.splitlines())) == (code, "", 1), errors
        assert "unexpected error" not in errors
        return errors


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("KELVINBENCH_PASSWORD", raising=False)
    return CommandLine(capsys)
