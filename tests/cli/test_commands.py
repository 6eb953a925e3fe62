"""The JSON that docs/command-line.md promises."""

import argparse
import re
from pathlib import Path

import pytest

from app.running.starting import resume_run
from methods.registry import method_infos
from resources import FOLDER, __version__
from tests.drivers.backing import Dial
from tests.lab.making import COMPLETE, EXAMPLES, PASSWORD, STAFF, from_file, simulation, turn_accounts_on, verification
from tests.mocks import Keysight3446x, serve
from tests.storage.outside import execute
from ui.cli.arguments import build_parser

RESULT = {"method", "verdict", "warnings", "items"}
STORED = RESULT | {"run", "status", "readings", "review", "simulated", "documents"}
EXTRAS = {"pairs", "unpaired", "budget", "worst_usage", "best_eta_mid", "best_worst_usage"}
ITEM = {"serial", "verdict", "values", "checks"}
COLD = EXAMPLES / "cold-resistance.csv"
MANUAL = (FOLDER.parent / "docs" / "command-line.md").read_text(encoding="utf-8")


def is_pdf(path):
    return Path(path).read_bytes().startswith(b"%PDF-")


def test_the_manual_names_every_command_and_option():
    [commands] = [each for each in build_parser()._actions if isinstance(each, argparse._SubParsersAction)]
    options = {name for own in commands.choices.values() for each in own._actions for name in each.option_strings}
    names = {*(f"`{command}" for command in commands.choices), *options - {"-h"}, *STORED, *ITEM, *EXTRAS}
    assert [name for name in names if not re.search(re.escape(name) + r"\b", MANUAL)] == []


def test_version_and_help(cli):
    assert cli.text("--version") == f"kelvinbench {__version__}\n"
    assert "simulate" in cli.text("--help")


@pytest.mark.parametrize("method_id", method_infos())
def test_evaluate_simulate_and_show(cli, method_id):
    evaluated = cli.json("evaluate", method_id, EXAMPLES / f"{method_id}.csv")
    assert evaluated.keys() - EXTRAS == RESULT
    assert all(item.keys() == ITEM and isinstance(item["serial"], str) for item in evaluated["items"])
    assert cli.json("runs") == []

    saved = cli.json("evaluate", method_id, EXAMPLES / f"{method_id}.csv", "--save")
    assert saved == cli.json("show", 1)
    assert {key: saved[key] for key in evaluated} == evaluated
    assert (saved["run"], saved["status"], saved["review"], saved["simulated"]) == (1, "finished", "pending", False)

    found = cli.json("simulate", method_id, "--seed", 7)
    assert found.keys() - EXTRAS - {"nulls"} == STORED
    assert (found["method"], found["status"], found["simulated"]) == (method_id, "finished", True)
    assert found["verdict"] in ("pass", "measured")
    assert all(item.pop("truth") for item in found["items"])
    assert all(check.keys() >= {"id", "clause", "value", "limit", "status"} for check in found["items"][0]["checks"])
    nulls = found.pop("nulls", [])
    assert all(each.keys() == {"settlings", "peak_power_ratio"} for each in nulls)
    assert bool(nulls) == (method_id in ("power-sensitivity", "thermal-coupling", "cold-resistance"))
    assert found == cli.json("show", 2)
    assert [name for name in found["items"][0]["values"] if f"`{name}`" not in MANUAL] == []
    assert "Simulated" in cli.text("show", 2)


def test_a_seed_repeats_and_a_verdict_is_no_error(cli):
    def items(*arguments):
        return cli.json("simulate", "cold-resistance", *arguments)["items"]

    assert items("--seed", 2) == items("--seed", 2) != items("--seed", 3)
    assert items("--defect", "open")[0]["verdict"] == "incomplete"
    assert items("--set", "resistance_ohm_max=10,5")[0]["verdict"] == "fail"
    assert items("--set", "part_type=bead, 1 to 3 kΩ (example)")[0]["verdict"] == "pass"


def test_resume(cli, lab):
    (runner := simulation(lab)).stop()
    runner.drive()
    assert [run["status"] for run in cli.json("runs")] == ["stopped"]
    owner = resume_run(lab, 1)
    assert "another window or process" in cli.refusal("resume", 1)
    owner._ownership.release()
    assert cli.json("show", 1)["status"] == "interrupted"
    resumed = cli.json("resume", 1, "--speed", "1e6")
    assert (resumed.keys(), resumed["status"], resumed["readings"]) == (STORED | {"nulls"}, "finished", 1)
    assert "is finished" in cli.refusal("resume", 1)


def test_runs(cli, lab):
    assert cli.text("runs") == "No runs were found.\n"
    lab.user = "Technician\x1b[2J"
    from_file(lab, owner="Завод", date="2025-01-31"), verification(lab)
    assert [run["run"] for run in cli.json("runs")] == [2, 1]
    [found] = cli.json("runs", "--search", "ZAVOD")
    assert found == {
        **{"run": 1, "method": "cold-resistance", "status": "finished", "verdict": "measured", "review": "pending"},
        **{"serials": "001; 002; 003", "model": "", "owner": "Завод", "operator": lab.user},
        **{"date": "2025-01-31", "simulated": False},
    }
    assert "\x1b" not in cli.text("runs")
    assert cli.json("runs", "--db", "other.sqlite") == []


def test_return_approve_and_document(cli):
    settings = [part for name, value in COMPLETE.items() for part in ("--set", f"{name}={value}")]
    assert "Stored as run 1" in cli.text("evaluate", "thermometer", EXAMPLES / "thermometer.csv", "--save", *settings)
    assert cli.json("document", 1, "--out", "draft.pdf") == {"files": ["draft.pdf"], "warnings": []}
    assert cli.json("return", 1, "--comment", "Look again")["review"] == "returned"
    approved = cli.json("approve", 1)
    assert (approved.keys(), approved["review"]) == (STORED | {"concerns"}, "approved")
    assert [(each["kind"], each["serial"]) for each in approved["documents"]] == [
        ("protocol", ""),
        ("certificate", "001"),
    ]
    for name in ("a.pdf", "b.pdf"):
        cli.text("document", 1, "--out", name, "--kind", "certificate", "--serial", "001")
    assert is_pdf("draft.pdf")
    assert Path("a.pdf").read_bytes() == Path("b.pdf").read_bytes() != Path("draft.pdf").read_bytes()
    assert "certificate" in cli.refusal("document", 1, "--out", "c.pdf", "--kind", "notice")


@pytest.mark.parametrize("kind", ["csv", "xlsx", "dcc", "340"])
def test_export(cli, lab, kind):
    found = cli.json("export", kind, verification(lab), "--out", f"out.{kind}")
    assert found.keys() == {"files", "warnings"}
    assert found["files"]
    assert all(Path(name).stat().st_size for name in found["files"])


def test_the_rules_of_accounts_hold_here_too(cli, lab, cheap_passwords, monkeypatch):
    from_file(lab)
    turn_accounts_on(lab)
    technician, supervisor = (("--user", STAFF[role]) for role in ("technician", "supervisor"))
    cli.text("backup", "--out", "copy.sqlite")
    assert len(cli.json("runs")) == 1
    for command in (("approve", 1), ("simulate", "pairing"), ("evaluate", "cold-resistance", COLD, "--save")):
        assert "--user" in cli.refusal(*command, code=1)
    assert "password is wrong" in cli.refusal("approve", 1, *supervisor, code=1)
    monkeypatch.setenv("KELVINBENCH_PASSWORD", PASSWORD)
    assert "Supervisor" in cli.refusal("approve", 1, *technician, code=1)
    assert "Administrator" in cli.refusal("restore", "copy.sqlite", *supervisor, code=1)
    cli.text("simulate", "direct-dt", *technician)
    assert cli.json("approve", 1, *supervisor)["review"] == "approved"
    assert cli.json("runs")[0]["operator"] == STAFF["technician"]


def test_check_backup_and_restore(cli, lab):
    from_file(lab)
    sound = cli.json("check")
    assert sound == {"intact": True, "problems": [], "accepted": [], "fingerprint": sound["fingerprint"]}
    assert cli.json("backup", "--out", "copy.sqlite") == {"files": ["copy.sqlite"], "warnings": []}
    assert cli.json("check", "--db", "copy.sqlite") == sound

    execute(str(lab.archive.path), "DELETE FROM readings WHERE number = 2")
    code, out, _errors = cli.call("check", "--json")
    assert (code, '"intact": false, "problems": [{"run": 1, "message": "Run 1: ' in out) == (1, True)
    assert cli.call("check")[:2] == (1, "Run 1: its readings were altered, added to or removed\n")
    assert "Run 1: its readings" in cli.json("show", 1)["warnings"][0]
    assert "altered" in cli.refusal("document", 1, "--out", "x.pdf", code=1)

    [saved] = cli.json("restore", "copy.sqlite")["files"]
    assert (cli.call("check")[0], cli.call("check", "--db", saved)[0]) == (0, 1)


def test_curve(cli):
    given = ("--set", "subrange=Ga", "--set", "rtpw_ohm=25", "--set", "a=0", "--set", "convert_ohm=25")
    found = cli.json("curve", "its90", *given)
    assert found.keys() == {"coefficients", "residuals_mk", "converted_k", "warnings"}
    assert found["converted_k"] == pytest.approx([273.16], abs=1e-5)
    Path("points.csv").write_text("t_k,r_ohm\n" + "".join(f"{10 + r},{r}\n" for r in range(1, 13)), encoding="utf-8")
    found = cli.json("curve", "polynomial", "points.csv", "--set", "form=linear", "--set", "convert_ohm=5,5")
    assert (found["converted_k"], len(found["residuals_mk"])) == (pytest.approx([15.5]), 12)
    assert cli.text("curve", "its90", *given)


def test_template_and_settings(cli):
    assert cli.json("template", "pairing", "--out", "new/blank.csv")["files"] == [str(Path("new/blank.csv"))]
    assert "Serial number" in Path("new/blank.csv").read_text(encoding="utf-8")
    assert {"name": "family", "default": "tos", "choices": ["tos", "tkp"]} in cli.json("settings", "cold-resistance")
    assert all(cli.json("settings", each) and cli.text("settings", each) for each in method_infos())


def test_probe(cli):
    values = iter([100.02, 9.9e37, -9.9e37, 1.5])
    meter = Dial()
    meter.read = lambda: next(values)
    with serve(Keysight3446x(meter)) as server:
        assert cli.json("probe", server.address, "--count", 3) == {
            "identity": Keysight3446x.identity,
            "readings": [{"status": "ok", "value": 100.02}, {"status": "overload"}, {"status": "overload"}],
        }
        assert cli.text("probe", server.address).splitlines() == [Keysight3446x.identity, "1.5"]
    assert set(server.commands) == {"*IDN?", "READ?"}


def test_demo(cli):
    summary = cli.json("demo", "--out", "demo")
    assert [each["method"] for each in summary] == list(method_infos())
    assert all(each["status"] == "finished" and each["verdict"] in ("pass", "measured") for each in summary)
    assert all(each["files"] and all(map(is_pdf, each["files"])) for each in summary)
    assert Path("demo/thermometer-certificate.pdf").exists()
    assert (cli.json("runs"), len(cli.json("runs", "--db", "demo/demo.sqlite"))) == ([], len(summary))
