import datetime

import pytest

from app import review
from app.lab import equipment, part_types
from app.lab.benches import Bench, RoleAssignment, list_benches, remove_bench, save_bench
from app.lab.due import due_soon
from app.running.starting import start_run
from app.runs.finding import load_run
from app.runs.instruments import previous_verification
from app.runs.traceability import promote, relied_on, remove_equipment
from methods.frame.equipment import Equipment
from methods.registry import load_method, method_infos
from resources.errors import InputError
from tests.lab.making import TODAY, verification

DAY = datetime.timedelta(days=1)
THERMOMETER = load_method("thermometer")


def approved(lab, **typed):
    review.approve(lab, run_id := verification(lab, **typed))
    return load_run(lab, run_id)


def test_the_register_keeps_every_digit_and_says_what_is_due(lab):
    soon = equipment.save_equipment(lab, Equipment(name="Resistor", error_ohm=5.775e-7, due=TODAY + 10 * DAY))
    later = equipment.save_equipment(lab, Equipment(name="Cell", due=TODAY + 100 * DAY))
    assert (equipment.list_equipment(lab), due_soon(lab)) == ([later, soon], [soon])
    assert [len(equipment.overdue([soon], soon.due + days * DAY)) for days in (0, 1)] == [0, 1]
    remove_equipment(lab, later.key)
    assert equipment.list_equipment(lab) == [soon]
    with pytest.raises(InputError, match="a name"):
        equipment.save_equipment(lab, Equipment())


def test_which_certificates_relied_on_a_standard(lab):
    cell = equipment.save_equipment(lab, Equipment(name="Cell", certificate="Old"))
    used = {"standards": {"water_cell": cell}}
    early = approved(lab, date=str(TODAY - 30 * DAY), **used)
    pending, _without = verification(lab, **used), verification(lab)
    equipment.save_equipment(lab, cell.model_copy(update={"name": "Renamed", "certificate": "New"}))

    def found(since, until):
        return [(run.id, issued) for run, issued in relied_on(lab, cell.key, since, until)]

    assert found(None, None) == [(pending, []), (early.id, early.issued)]
    assert found(TODAY - 30 * DAY, TODAY - DAY) == [(early.id, early.issued)]
    assert load_run(lab, early.id).standards["water_cell"] == cell
    with pytest.raises(InputError, match="stays in the register"):
        remove_equipment(lab, cell.key)


def test_a_verified_thermometer_becomes_a_reference(lab):
    for run in (load_run(lab, verification(lab)), approved(lab, insulation_mohm="1")):
        with pytest.raises(InputError, match="approved certificate"):
            promote(lab, run, "001")
    old, new = approved(lab, date=str(TODAY - 400 * DAY)), approved(lab)
    first, renewed = promote(lab, old, "001"), promote(lab, new, "001")
    assert (equipment.list_equipment(lab), renewed.key) == ([renewed], first.key)
    assert (renewed.certificate, renewed.due) == (new.issued[-1].number, new.settings.valid_until)
    assert renewed.curve.convert(new.item("001").values["rtpw_ohm"]) == pytest.approx(273.16, abs=1e-5)
    with pytest.raises(InputError, match="later certificate"):
        promote(lab, old, "001")


def test_a_periodic_verification_starts_from_the_last_approved_one(lab):
    assert previous_verification(lab, THERMOMETER, "001") == {}
    approved(lab, owner="Former")
    last = approved(lab, owner="Present")
    verification(lab, owner="Not approved")
    typed = previous_verification(lab, THERMOMETER, "001")
    settings = THERMOMETER.parse_settings(typed)
    assert (settings.kind, settings.owner, settings.date) == ("periodic", "Present", None)
    assert settings.previous_certificate == last.issued[-1].number
    assert settings.previous_rtpw_ohm == last.item("001").values["rtpw_ohm"]
    assert previous_verification(lab, THERMOMETER, "001", "Another type") == {}

    several = THERMOMETER.parse_settings({"serial": "001;002", "kind": "periodic", "systematic_mk": "1"})
    runner = start_run(lab, THERMOMETER, several, Bench())
    runner.stop()
    runner.drive()
    run = load_run(lab, runner.run.id)
    assert [run.settings_for(item).previous_rtpw_ohm for item in run.result.items] == [settings.previous_rtpw_ohm, None]


@pytest.mark.parametrize("method_id", method_infos())
def test_the_shipped_types_are_sound_and_say_that_they_are_examples(lab, method_id):
    method = load_method(method_id)
    types = part_types.list_types(lab, method)
    assert len(types) == len(method.examples)
    assert all(each.is_example and method.parse_settings(each.settings).model.endswith("(example)") for each in types)


def test_a_labs_own_type(lab):
    method = load_method("cold-resistance")
    typed = {"model": "СТ3-19", "cold_max_ohm": "2500,5", "resistance_ohm_max": "2640"}
    part_types.save_type(lab, method, typed)
    assert method.parse_settings(part_types.find_type(lab, method, "ст3-19").settings) == method.parse_settings(typed)
    for model in ("", part_types.example_types(method)[0].name):
        with pytest.raises(InputError, match="designation of its own"):
            part_types.save_type(lab, method, {"model": model})
    part_types.remove_type(lab, method, "СТ3-19")
    with pytest.raises(InputError, match="Unknown part type"):
        part_types.find_type(lab, method, "СТ3-19")


def test_named_benches(lab):
    save_bench(lab, bench := Bench(name="Стенд", links={"arm": RoleAssignment(options={"step": "0,1"})}))
    assert list_benches(lab) == [bench]
    remove_bench(lab, "Стенд")
    assert list_benches(lab) == []
