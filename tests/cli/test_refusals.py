"""One message, the right exit code, and no traceback."""

import shlex
from pathlib import Path

import pytest

from app.workstation.folders import log_path
from tests.lab.making import EXAMPLES, from_file

BAD_INPUT = {
    "frobnicate": "frobnicate",
    "show": "RUN",
    "show one": "one",
    "show 99": "no run 99",
    "show 99999999999999999999999": "no run",
    "resume 1": "not measured here",
    "runs --set a=1": "“a”",
    "runs --lang de": "de",
    "runs --db plain.csv": "plain.csv is not a Kelvinbench archive",
    "runs --db ://": "neither a path",
    "evaluate alchemy plain.csv": "alchemy",
    "evaluate pairing absent.csv": "absent.csv",
    "evaluate pairing plain.csv": "plain.csv",
    "evaluate cold-resistance plain.csv --set famly=tos": "famly",
    "evaluate cold-resistance plain.csv --set family": "KEY=VALUE",
    "evaluate cold-resistance plain.csv --set part_type=none": "none",
    "evaluate cold-resistance plain.csv --save --set owner=\udcff": "encoding",
    "simulate pairing --speed 0": "above zero",
    "simulate pairing --defect rust": "rust",
    "simulate pairing --set 'serial=1;1'": "twice",
    "simulate cold-resistance --set chamber_c=nan": "chamber_c",
    "curve its90 --set subrange=Xx": "Xx",
    "document 1 --out a.pdf --kind poem": "poem",
    "document 1 --out a.pdf --serial 9": "001, 002, 003",
    "document 1 --out plain.csv/a.pdf": "cannot be written",
    "document 1 --out home/archive.sqlite": "will not be overwritten",
    "export csv 99 --out a.csv": "no run 99",
    "export arshin 1 --out a.xml": "1",
    "template pairing --out blank.txt": "blank.txt",
    "backup --out home/archive.sqlite": "the archive itself",
    "backup --out home": "folder",
    "backup --out plain.csv/copy.sqlite": "cannot be written",
    "restore plain.csv": "plain.csv",
    "return 1 --comment ' '": "reason",
    "demo --out plain.csv": "cannot be written",
    "probe nonsense": "not a VISA address",
    "probe nonsense --count -1": "negative",
}


@pytest.mark.parametrize(("command", "words"), BAD_INPUT.items(), ids=[ascii(each)[1:-1] for each in BAD_INPUT])
def test_bad_input_exits_with_2(cli, lab, command, words):
    from_file(lab)
    Path("plain.csv").write_bytes((EXAMPLES / "cold-resistance.csv").read_bytes())
    assert words in cli.refusal(*shlex.split(command))


def test_an_archive_that_cannot_be_opened_exits_with_1(cli, tmp_path):
    assert "cannot be used" in cli.refusal("runs", "--db", tmp_path, code=1)


def test_a_port_that_is_not_there_exits_with_1(cli):
    assert "no connection" in cli.refusal("probe", "ASRLabsent-port::INSTR", code=1)


def test_evaluate_needs_no_home_folder(cli, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("KELVINBENCH_HOME", str(tmp_path / "file" / "home"))
    assert cli.json("evaluate", "pairing", EXAMPLES / "pairing.csv")["items"]
    assert "cannot be used" in cli.refusal("runs", code=1)


def test_an_unexpected_error_goes_to_the_log(cli, monkeypatch):
    monkeypatch.setattr("ui.cli.listing.find_runs", lambda *given: 1 / 0)
    code, out, errors = cli.call("runs")
    assert (code, out, len(errors.splitlines())) == (1, "", 1)
    assert str(log_path()) in errors
    assert "Traceback" in log_path().read_text(encoding="utf-8")


def test_a_file_damaged_on_the_disk_fails_the_check(cli, lab):
    from_file(lab)
    cli.text("backup", "--out", "copy.sqlite")
    content = bytearray(Path("copy.sqlite").read_bytes())
    page_start = content.index(b'"decades_ohm":2184.6') // 4096 * 4096
    content[page_start : page_start + 64] = b"\xff" * 64
    Path("copy.sqlite").write_bytes(content)
    code, out, errors = cli.call("check", "--db", "copy.sqlite")
    assert (code, "damaged" in out or "malformed" in errors) == (1, True)
    assert cli.call("restore", "copy.sqlite")[0] != 0
    assert cli.json("show", 1)["readings"] == 3
