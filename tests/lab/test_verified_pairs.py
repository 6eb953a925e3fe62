"""A pair that comes back: its certificate or notice, its record, a spare, and its curves in direct ΔT."""

import io

import pytest
from pypdf import PdfReader

from app import review
from app.documents.issuing import make_document
from app.importing.save import import_table
from app.lab.benches import Bench
from app.runs.finding import load_run
from app.runs.spares import find_spares, find_survivor, proposed_survivor, take_spare
from app.runs.traceability import promote
from app.tables.grid import load_file
from methods.curves.callendar import TYPES, relative_resistance
from methods.frame.equipment import Equipment
from methods.registry import load_method
from resources.errors import InputError
from tests.exports.test_arshin import SCHEME, exported, said
from tests.lab.making import COMPLETE, from_file

A, B, _C = TYPES["pt385"]
PARTICULARS = {name: value for name, value in COMPLETE.items() if name != "systematic_mk"} | {
    "model": "КТПТР-01",
    "type_number": "46156-10",
    "owner": "Теплосеть",
}
STANDARDS = {"reference": Equipment(name="ЭТС-100", serial="5", registration="19916-10")}


@pytest.fixture
def table(tmp_path):
    def table(heading, *sensors):
        rows = [
            f"{names},{t_c},{r0_ohm * relative_resistance(t_c, a, B):.6f}"
            for names, r0_ohm, a in sensors
            for t_c in (0, 60, 100)
        ]
        (path := tmp_path / "sensors.csv").write_text("\n".join([f"{heading},t_c,r_ohm", *rows]), encoding="utf-8")
        return path

    return table


@pytest.fixture
def verified(lab, table):
    good = (("6499,1,hot", 100.01, A), ("6499А,1,cold", 100.012, A))
    drifted = (("6500,2,г", 100.08, A), ("6500А,2,х", 100.0, A))
    path = table("serial,pair,pipe", *good, *drifted)
    return from_file(lab, "pair-verification", path, STANDARDS, **PARTICULARS, procedure="МП 46156-10")


def words(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())


def test_each_pair_is_one_instrument_on_paper_and_in_the_state_register(lab, verified, tmp_path):
    lab.user = "Supervisor"
    lab.save_details(SCHEME)  # under which a thermometer would go in as a standard
    review.approve(lab, verified)
    run = load_run(lab, verified)
    assert [(each.kind, each.serial) for each in run.documents[1:]] == [
        ("certificate", "6499/6499А"),
        ("notice", "6500/6500А"),
    ]
    assert "МП 46156-10" in words(make_document(lab, run, "certificate"))
    fit, unfit = exported(lab, tmp_path, run)
    assert [said(each, "miInfo/singleMI/manufactureNum") for each in (fit, unfit)] == ["6499/6499А", "6500/6500А"]
    assert (said(fit, "docTitle"), said(fit, "type"), said(unfit, "validDate")) == ("МП 46156-10", "2", None)
    with pytest.raises(InputError, match="Only a thermometer"):
        promote(lab, run, "6499/6499А")


def test_a_failed_pair_leads_to_a_spare_for_its_sounder_sensor(lab, verified, table):
    from_file(lab, "pairing", table("serial", ("S", 100.004, A)))
    serial, pipe = proposed_survivor(load_run(lab, verified).item("6500/6500А"))
    assert (serial, pipe) == ("6500А", "cold")
    survivor = find_survivor(lab, serial, pipe)
    (offer,) = find_spares(lab, survivor, pipe)
    run = load_run(lab, take_spare(lab, survivor, pipe, offer.spare))
    assert run.result.extras["pairs"] == [{"hot": "S", "cold": "6500А", "usage": pytest.approx(offer.usage)}]
    assert (run.method.info.id, run.settings.owner) == ("pairing", "Теплосеть")


def test_a_spare_from_a_coarse_calibration_is_not_offered(lab, table):
    from_file(lab, "pairing", table("serial", ("A", 100, A)))
    from_file(lab, "pairing", table("serial", ("COARSE", 100, A)), self_heating_mk=60)
    from_file(lab, "pairing", table("serial", ("FINE", 100.01, A)), self_heating_mk=5)
    survivor = find_survivor(lab, "A")
    (offer,) = find_spares(lab, survivor, "hot")
    (pair,) = load_run(lab, take_spare(lab, survivor, "hot", offer.spare)).result.extras["pairs"]
    assert (pair["cold"], pair["measurement_share"]) == ("FINE", pytest.approx(0.1, abs=0.02))


def test_two_sensors_under_one_number_are_told_apart_by_their_pipes(lab, table):
    from_file(lab, "pair-verification", table("serial,pipe", ("77,hot", 100.05, A), ("77,cold", 100, A)))
    assert find_survivor(lab, "77", "hot").item.values["r0_ohm"] == pytest.approx(100.05)
    with pytest.raises(InputError, match="choose the pipe"):
        find_survivor(lab, "77")


def test_direct_dt_takes_the_sensors_own_curves_from_the_archive(lab, table, tmp_path):
    steep = A + 1.1e-5
    calibration = from_file(lab, "pairing", table("serial", ("H", 100, steep), ("C", 100, A)))
    hot_w, cold_w = relative_resistance(70, steep, B), relative_resistance(67, A, B)
    rows = [f"{name},{r0},100,{r0 * hot_w},{100 * cold_w}" for name, r0 in (("H/C", 100), ("H/X", 100), ("H/C", 100.2))]
    path = tmp_path / "direct.csv"
    path.write_text("\n".join(["serial,r0_hot_ohm,r0_cold_ohm,r_hot_ohm,r_cold_ohm", *rows]), encoding="utf-8")
    method = load_method("direct-dt")
    run = load_run(lab, import_table(lab, method, method.parse_settings({}), load_file(path), {}, Bench()))
    found = [
        (item.values["dt_exact_by"], round(item.values["dt_exact_k"], 2), item.verdict) for item in run.result.items
    ]
    assert found == [("own", 3.0, "fail"), ("type", 3.2, "pass"), ("type", 3.2, "pass")]
    assert "R0 differs" in str(run.result.warnings[0])
    assert f"from run {calibration} (hot)" in method.report_run(run.settings, run.result).notes[0]

    for old, new, curves in (("H/C", "H/Y", ["type"] * 3), ("H/X", "H/C", ["type", "own", "type"])):
        review.correct_serial(lab, run.id, old, new, "Misread")
        assert [item.values["dt_exact_by"] for item in load_run(lab, run.id).result.items] == curves
    assert run.evaluate().to_stored() == run.result.to_stored()
    assert "H/C" in words(make_document(lab, run))
