from dataclasses import replace

import pytest

from app.documents import blocks, protocol
from app.documents.issuing import available_documents, make_document
from methods.frame.report import Report, explain
from methods.registry import method_infos
from resources.i18n import _, language
from resources.numbers import exact
from tests.documents.making import cold_lot, holds, pages, simulate, thermometers, with_superseded


@pytest.mark.parametrize("method_id", method_infos())
def test_every_method_prints_and_says_simulated_on_every_page(lab, method_id):
    run = simulate(lab, method_id)
    for kind in available_documents(run):
        printed = pages(make_document(lab, run, kind, None, "ru"))
        with language("ru"):
            assert all(holds(page, _("SIMULATED: no real part was measured")) for page in printed)
            assert holds(printed[-1], _("End of document"))


def test_a_protocol_holds_all_that_an_auditor_asks_for(lab):
    run = simulate(lab, "power-sensitivity", power_mw_max=0.001)
    item, printed = run.item(None), pages(make_document(lab, run, None, None, "en"))
    report = run.method.report_item(run.settings, run.result, item)
    wanted = [
        "Parameters",
        "Air temperature",
        "Equipment",
        "Decision rule",
        *(label + value for label, value in report.lines),
        *(figure.title for figure in report.figures),
        *(f"{check.title} {check.clause}" for check in item.checks),
        *(explain(check) for check in item.checks if check.status == "fail"),
        *(str(label) for budget in item.budgets for label, _share in budget.terms),
        *(exact(reading.values["u_v"]) for reading in run.readings if "u_v" in reading.values),
    ]
    assert item.verdict == "fail" and report.figures and item.budgets
    assert [each for each in wanted if not holds(printed, each)] == []


def test_superseded_readings_are_shown_with_their_reason(lab):
    run = with_superseded(lab, "Ice mantle melted")
    text = " ".join(pages(make_document(lab, run, "protocol", None, "en")))
    breaks, superseded = text.split("Breaks, repeats and amendments")[1].split("Superseded readings")
    assert holds(breaks, "Ice mantle melted") and holds(superseded, "Ice mantle melted")
    assert all(holds(superseded, exact(r.values["r_ohm"])) for r in run.readings if r.number in run.superseded)


def test_a_lot_gets_one_compact_protocol_that_names_each_failure(lab):
    run = cold_lot(lab, [f"S{index:03}" for index in range(100)], resistance_ohm_max=2031.5)
    printed = pages(make_document(lab, run, None, None, "en"))
    failed = [item for item in run.result.items if item.verdict == "fail"]
    assert len(printed) <= 5 and all(holds(printed, item.serial) for item in run.result.items)
    assert failed and all(holds(printed, item.serial + explain(item.checks[-1])) for item in failed)


def test_a_huge_lot_is_cut_short_and_says_so(lab, monkeypatch):
    monkeypatch.setattr(protocol, "MOST_READINGS", 40)
    monkeypatch.setattr(blocks, "MOST_TABLE_ROWS", 50)
    printed = pages(make_document(lab, cold_lot(lab, map(str, range(3000))), None, None, "en"))
    assert len(printed) <= 4
    assert holds(printed, "The first 50 of 3000") and holds(printed, "The first 40 of 3000")


def test_a_method_with_no_table_of_its_own_still_lists_its_parts(lab):
    run = cold_lot(lab, ["A1", "B2"])
    run.method = replace(run.method, report_run=lambda settings, result: Report())
    assert holds(pages(make_document(lab, run, None, None, "en")), "B2 2000.333")


def test_an_extract_holds_one_part_only(lab):
    printed = pages(make_document(lab, thermometers(lab, "insulation", ("BAD", "G-1", "G-2")), "protocol", "G-1", "en"))
    assert holds(printed, "Extract for the part G-1") and not holds(printed, "G-2")
