import hashlib

import pytest
from lxml import etree

from app.documents.issuing import make_document
from app.exports import dcc
from app.exports.exporting import export_runs
from app.lab.details import LabDetails
from app.runs.finding import load_run
from methods.registry import method_infos
from resources.errors import InputError
from tests.documents.making import approved, cold_lot, corrected, simulate, thermometers

SPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}


@pytest.fixture
def schema(shared):
    return etree.XMLSchema(etree.parse(shared / "schemas/dcc/v3.3.0/dcc.xsd"))


def exported(lab, tmp_path, *runs):
    paths, _warnings = export_runs(lab, "dcc", [run.id for run in runs], tmp_path / "x.xml")
    return [etree.fromstring(path.read_bytes()) for path in paths]


def said(root, path):
    return [each.text for each in root.xpath(f"//{path}", namespaces=SPACES)]


def figures(root, name, tag="value"):
    return said(root, f"dcc:quantity[dcc:name/dcc:content='{name}']/si:real//si:{tag}")


@pytest.mark.parametrize("method_id", method_infos())
def test_every_method_is_valid_with_blank_lab_details(lab, tmp_path, schema, method_id):
    lab.save_details(LabDetails())
    lab.user = ""
    (root,) = exported(lab, tmp_path, simulate(lab, method_id))
    schema.assertValid(root)


def test_it_states_the_scale_the_coverage_and_the_methods_own_rule(lab, tmp_path):
    thermometer, pairs = exported(lab, tmp_path, thermometers(lab), simulate(lab, "pair-verification"))
    assert said(thermometer, "dcc:statement/dcc:norm") == ["ITS-90"]
    assert any("P = 0.95" in each for each in said(thermometer, "dcc:statement/dcc:declaration/dcc:content"))
    assert figures(thermometer, "Confidence error at P = 0.95") and figures(thermometer, "Instability (TPW)")
    assert any("share of the limit" in each for each in said(pairs, "dcc:statement/dcc:declaration/dcc:content"))


def test_every_state_of_a_verification_is_valid(lab, tmp_path, schema):
    first = approved(lab, thermometers(lab, sensor="rhfe"))
    runs = [first, corrected(lab, first), thermometers(lab, "damaged"), thermometers(lab, without_point="54")]
    roots = exported(lab, tmp_path, *runs, thermometers(lab, serials=("",), stated={"owner": "<&\ufffe"}))
    assert len(roots) == 5
    for root in roots:
        schema.assertValid(root)


def test_it_holds_results_coefficients_conditions_equipment_and_conformity(lab, tmp_path):
    run = approved(lab, thermometers(lab))
    (root,), values = exported(lab, tmp_path, run), run.item(None).values
    assert said(root, "dcc:uniqueIdentifier") == [run.issued[1].number]
    assert b"DRAFT" not in etree.tostring(root)
    assert list(map(float, figures(root, "Resistance at the TPW"))) == [values["rtpw_ohm"]]
    assert list(map(float, figures(root, "a"))) == [values["below"]["a"], values["above"]["a"]]
    assert figures(root, "Air pressure", "unit") == [r"\kilo\pascal"]
    assert "11804.99.1Р.00000001" in said(root, "dcc:measuringEquipment//dcc:value")
    assert said(root, "dcc:metaData[@refType='basic_conformity']/dcc:conformity") == ["pass"]
    assert said(root, "dcc:statement[@refType='basic_recalibration']/dcc:date") == ["2027-04-13"]
    budget = run.method.verification.curve_budget(run.item(None))
    assert {len(each.split()) for each in said(root, "si:valueXMLList")} == {run.reading_count, len(budget.t_k)}
    (expanded_k,) = said(root, "si:valueExpandedMUXMLList")
    assert [1e3 * float(each) for each in expanded_k.split()] == pytest.approx(budget.expanded_mk)
    assert [event.data for event in load_run(lab, run.id).events("exported")] == [{"format": "dcc"}]


def test_a_value_carries_its_error_and_no_conformity_unless_it_was_judged(lab, tmp_path):
    run = cold_lot(lab, ["1"])
    (root,), values = exported(lab, tmp_path, run), run.item(None).values
    (error_ohm,) = figures(root, "Cold resistance", "valueExpandedMU")
    assert float(error_ohm) == pytest.approx(values["resistance_ohm"] * values["resistance_uncertainty_pct"] / 100)
    assert said(root, "dcc:metaData[@refType='basic_conformity']/dcc:conformity") == []


def test_a_lot_too_large_for_one_certificate_goes_part_by_part(lab, tmp_path, monkeypatch):
    monkeypatch.setattr(dcc, "MOST_PARTS", 2)
    run = cold_lot(lab, ["A", "B", "C"])
    with pytest.raises(InputError, match="too many"):
        exported(lab, tmp_path, run)
    (path,), _warnings = export_runs(lab, "dcc", [run.id], tmp_path / "x.xml", "B")
    assert said(etree.fromstring(path.read_bytes()), "dcc:uniqueIdentifier") == ["DRAFT-1-B"]


def test_drafts_and_simulations_say_so(lab, tmp_path):
    draft, simulated = exported(lab, tmp_path, thermometers(lab), simulate(lab, "thermometer"))
    assert said(draft, "dcc:uniqueIdentifier") == ["DRAFT-1"]
    assert said(draft, "dcc:statement[dcc:valid='false']//dcc:content") == ["DRAFT: not approved"]
    assert said(simulated, "dcc:uniqueIdentifier") == ["SIMULATED-DRAFT-2"]
    assert "SIMULATED" in said(simulated, "dcc:statement[dcc:valid='false']//dcc:content")[0]


def test_a_correction_cites_the_replaced_certificate(lab, tmp_path):
    old = approved(lab, thermometers(lab))
    new, replaced = exported(lab, tmp_path, corrected(lab, old), old)
    assert said(new, "dcc:replacedUniqueIdentifier") == said(replaced, "dcc:uniqueIdentifier") == [old.issued[1].number]
    pdf = make_document(lab, old, "certificate", None, None)
    assert said(new, "dcc:previousReport/dcc:value") == [hashlib.sha256(pdf).hexdigest()]
    assert said(replaced, "dcc:statement/dcc:valid") == ["false"]
