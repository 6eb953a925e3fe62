"""A file's run takes its equipment from a saved bench, and its particulars can be put right."""

import datetime
import json
from contextlib import closing

import pytest

from app import review
from app.lab import equipment
from app.lab.benches import Bench, RoleAssignment, save_bench
from app.lab.lab import Lab
from app.runs.finding import find_runs, load_run
from app.runs.history import audit_table
from methods.frame.equipment import Equipment
from methods.frame.report import check_figures
from resources import FOLDER
from resources.errors import InputError
from storage.search import RunFilter
from tests.lab.making import COMPLETE, from_file
from ui.cli.main import main

EXAMPLE = str(FOLDER / "examples" / "power-sensitivity.csv")


@pytest.fixture
def own_lab():
    with closing(Lab.open()) as lab:
        yield lab


def bench_with_voltmeter(lab, **traits):
    voltmeter = equipment.save_equipment(lab, Equipment(name="Voltmeter", kind="meter", error_pct=0.01, **traits))
    save_bench(lab, Bench(name="Room 2", links={"voltmeter": RoleAssignment(standard=voltmeter.key)}))


def test_the_benchs_standards_enter_the_budget_and_the_run(own_lab, capsys):
    bench_with_voltmeter(own_lab)
    assert main(["evaluate", "power-sensitivity", EXAMPLE, "--bench", "Room 2", "--save", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["items"][0]["values"]["power_error_pct"] == pytest.approx(1.491, abs=0.001)
    assert load_run(own_lab, result["run"]).standards["voltmeter"].name == "Voltmeter"


@pytest.mark.parametrize(("name", "cause"), [("Room 2", "ran out"), ("Room 3", "Unknown bench")])
def test_an_overdue_or_unknown_bench_is_refused(own_lab, capsys, name, cause):
    bench_with_voltmeter(own_lab, due=datetime.date(2020, 1, 1))
    assert main(["evaluate", "power-sensitivity", EXAMPLE, "--bench", name, "--lang", "en"]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(("year", "certificate", "error_pct"), [(2021, "Old", 0.01), (2023, "New", 0.02)])
def test_a_file_goes_by_the_certificate_of_its_day(own_lab, year, certificate, error_pct):
    day = datetime.date(2020, 1, 1)
    bench_with_voltmeter(own_lab, certificate="Old", verified=day, due=day.replace(2022))
    renewed = {"certificate": "New", "verified": day.replace(2022), "due": day.replace(2024), "error_pct": 0.02}
    equipment.save_equipment(own_lab, equipment.list_equipment(own_lab)[0].model_copy(update=renewed))
    on_bench = ["--bench", "Room 2", "--save", "--set", f"date={year}-06-01"]
    assert main(["evaluate", "power-sensitivity", EXAMPLE, *on_bench]) == 0
    cited = load_run(own_lab, 1).standards["voltmeter"]
    assert (cited.certificate, cited.error_pct) == (certificate, error_pct)


def test_an_amendment_of_the_whole_run_overrides_an_earlier_one_of_a_part(own_lab):
    assert main(["evaluate", "power-sensitivity", EXAMPLE, "--save"]) == 0
    review.amend(own_lab, 1, "001", {"owner": "First"}, "A slip")
    review.amend(own_lab, 1, None, {"owner": "Second"}, "Another slip")
    review.amend(own_lab, 1, "002", {"owner": "Third"}, "One more")
    run = load_run(own_lab, 1)
    assert [run.settings_for(item).owner for item in run.result.items] == ["Second", "Third", "Second"]


def test_a_limit_with_two_ends_shows_both(own_lab):
    limits = ["--set", "power_mw_min=3", "--set", "power_mw_max=12.125"]
    assert main(["evaluate", "power-sensitivity", EXAMPLE, "--save", "--lang", "en", *limits]) == 0
    assert check_figures(load_run(own_lab, 1).item("001").checks[-1])[1] == "3 … 12.125 mW"


@pytest.mark.parametrize("command", [["check"], ["backup", "--out", "copy.sqlite"]])
def test_a_mistyped_path_is_not_taken_for_an_empty_archive(tmp_path, monkeypatch, capsys, command):
    monkeypatch.chdir(tmp_path)
    assert main([*command, "--db", "mistyped.sqlite", "--lang", "en"]) == 2
    assert "There is no archive" in capsys.readouterr().err
    assert not list(tmp_path.glob("*.sqlite"))


def test_a_serial_number_that_the_file_overrides_is_warned_of(capsys):
    assert main(["evaluate", "power-sensitivity", EXAMPLE, "--set", "serial=0421", "--json", "--lang", "en"]) == 0
    assert "“0421” was not used" in json.loads(capsys.readouterr().out)["warnings"][0]


def test_a_certificate_is_not_approved_without_the_fields_of_section_13(own_lab, tmp_path):
    rows = (FOLDER / "examples" / "thermometer.csv").read_text(encoding="utf-8").splitlines()
    (path := tmp_path / "no current.csv").write_text(
        "\n".join(row.rpartition(",")[0] for row in rows), encoding="utf-8"
    )
    run_id = from_file(own_lab, "thermometer", path, **COMPLETE | {"model": "", "manufacturer": "", "year": ""})
    assert review.obstacles(load_run(own_lab, run_id)) == [
        "001: not given: Type designation, Manufacturer, Year of manufacture, Measuring current."
    ]
    review.amend(
        own_lab, run_id, None, {"model": "Т", "manufacturer": "И", "year": "2020", "current_ma": "1"}, "Passport"
    )
    assert review.obstacles(load_run(own_lab, run_id)) == []


def test_the_audit_trail_speaks_in_the_forms_words(own_lab):
    saved = equipment.save_equipment(own_lab, Equipment(name="Bridge", kind="bridge", error_mk=2))
    equipment.save_equipment(own_lab, saved.model_copy(update={"due": datetime.date(2030, 1, 2), "kind": "meter"}))
    assert audit_table(own_lab).rows[0][-1] == "Bridge; Kind: Bridge or readout → Meter; Valid until: — → 2030-01-02"
    assert "Error bound in temperature: 2 mK" in audit_table(own_lab).rows[1][-1]


def test_a_file_of_too_many_parts_is_not_stored(own_lab, monkeypatch):
    monkeypatch.setattr("app.importing.save.MAX_STORED_PARTS", 2)
    with pytest.raises(InputError, match="at most 2 parts, and this file has 3"):
        from_file(own_lab, "power-sensitivity")
    assert find_runs(own_lab, RunFilter()) == []
