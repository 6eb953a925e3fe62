from datetime import date

import pytest

from app import review
from app.lab import automatic_backups, backups, damage, equipment
from app.lab.benches import Bench, RoleAssignment, save_bench
from app.lab.lab import AlteredEntry
from app.runs.finding import load_run
from methods.frame.equipment import Equipment
from methods.registry import load_method
from resources.errors import UserError
from storage.runs import Altered
from tests.lab.making import from_file, restore, simulated
from tests.storage.outside import execute

FIRST_READING = "WHERE run_id = 2 AND number = 1"
TABLES = ("readings", "documents", "terms", "events")
ALTERATIONS = [
    [f"UPDATE readings SET data = replace(data, '2184.6', '2184.7') {FIRST_READING}"],
    [f"UPDATE readings SET data = 'not JSON' {FIRST_READING}"],
    [f"UPDATE readings SET taken_at = '2020-01-01T00:00:00+00:00' {FIRST_READING}"],
    [f"DELETE FROM readings {FIRST_READING}"],
    ["DELETE FROM readings WHERE run_id = 2 AND number = 3"],
    [f"INSERT INTO readings SELECT run_id, 4, step, taken_at, is_fact, line, data FROM readings {FIRST_READING}"],
    ["UPDATE runs SET verdict = 'pass' WHERE id = 2"],
    ["UPDATE runs SET review = 'pending' WHERE id = 2"],
    ["UPDATE runs SET result = replace(result, '2184.6', '2184.7') WHERE id = 2"],
    ["UPDATE runs SET settings = '{' WHERE id = 2"],
    ["UPDATE documents SET pdf = 'other' WHERE run_id = 2"],
    ["DELETE FROM documents WHERE run_id = 2"],
    ["UPDATE events SET who = 'Somebody else' WHERE run_id = 2 AND kind = 'approved'"],
    ["UPDATE events SET data = '[' WHERE run_id = 2 AND kind = 'readings'"],
    ["DELETE FROM events WHERE run_id = 2 AND kind = 'approved'"],
    ["DELETE FROM events WHERE run_id = 2 AND kind = 'returned'"],
    ["DELETE FROM runs WHERE id = 2"],
    ["DELETE FROM runs WHERE id = 2", *(f"DELETE FROM {table} WHERE run_id = 2" for table in TABLES)],
]


def named(lab):
    return {damage.run_id for damage in backups.check(lab)}


def test_check_names_the_run_after_each_kind_of_alteration(lab, location, tmp_path):
    from_file(lab)
    review.return_run(lab, from_file(lab), "Look again")
    review.approve(lab, 2)
    from_file(lab)
    backups.back_up(lab, sound := tmp_path / "sound.sqlite")
    for statements in ALTERATIONS:
        assert named(lab) == set()
        execute(location, *statements)
        assert named(lab) == {2}, statements
        assert load_run(lab, 1).damage == load_run(lab, 3).damage == [], statements
        with pytest.raises(UserError):
            load_run(lab, 2).require_intact()
            pytest.fail(f"unseen when the run is opened: {statements}")
        restore(lab, sound)


def test_removing_the_newest_run_whole_is_seen(lab, location):
    from_file(lab), from_file(lab)
    execute(location, *ALTERATIONS[-1])
    assert named(lab) == {2}


def test_the_very_first_event_is_covered_when_its_run_is_opened(lab, location):
    from_file(lab)
    execute(location, "UPDATE events SET who = 'Somebody else' WHERE id = 1")
    assert load_run(lab, 1).damage == ["Run 1: an entry of the audit trail was altered"]


def test_an_altered_run_cannot_be_sealed_anew_or_approved(lab, location):
    simulated(lab)
    execute(location, "UPDATE runs SET origin = 'guided', review = 'pending'")
    with pytest.raises(UserError, match="altered"):
        review.approve(lab, 1)
    with pytest.raises(Altered):
        review.amend(lab, 1, None, {"owner": "New"}, "To cover it")
    with pytest.raises(Altered):
        review.return_run(lab, 1, "To cover it")
    assert named(lab) == {1}


@pytest.mark.parametrize("statement", ["UPDATE records SET data = '{}'", "DELETE FROM records"])
def test_the_lists_are_covered_too(lab, location, statement):
    save_bench(lab, Bench(name="Cryostat"))
    execute(location, statement)
    assert [str(each) for each in backups.check(lab)] == [
        "The entry “Cryostat” of the list “bench” was altered or removed"
    ]


def test_the_fingerprint_moves_with_every_change_and_only_then(lab):
    empty = backups.fingerprint(lab)
    load_run(lab, from_file(lab))
    one = backups.fingerprint(lab)
    backups.check(lab), load_run(lab, 1)
    assert empty != one == backups.fingerprint(lab)


def test_every_kind_of_damage_can_be_accepted_and_work_goes_on(lab, location, tmp_path):
    from_file(lab)
    review.return_run(lab, from_file(lab), "Look again")
    review.approve(lab, 2)
    backups.back_up(lab, sound := tmp_path / "sound.sqlite")
    for statements in [*ALTERATIONS, ["UPDATE counters SET value = 1 WHERE name = 'trail'"]]:
        execute(location, *statements)
        damage.accept(lab, damage.find_damage(lab.archive), "Known")
        save_bench(lab, Bench(name="Cryostat"))
        assert damage.unaccepted(damage.find_damage(lab.archive)) == [], statements
        restore(lab, sound)


def test_an_altered_standard_is_neither_used_nor_sealed_by_the_next_edit(lab, location):
    method = load_method("cold-resistance")
    settings = method.parse_settings({})
    standard = equipment.save_equipment(lab, Equipment(name="Bridge", due=date(2020, 1, 1)))
    bench = Bench(name="Bench", links={method.roles(settings)[0].name: RoleAssignment(standard=standard.key)})
    execute(location, "UPDATE records SET data = replace(data, '2020', '2040')")
    [altered] = equipment.list_equipment(lab)
    with pytest.raises(AlteredEntry, match=r"Bridge.*must accept"):
        equipment.save_equipment(lab, altered.model_copy(update={"serial": "7"}))
    assert "not intact" in automatic_backups.back_up_now(lab)
    damage.accept(lab, damage.find_damage(lab.archive), "Known")
    assert automatic_backups.backup_state(lab).alarm == ""
    assert lab.altered_entries("standard") == [
        "The entry “Bridge” was altered outside the program. Compare it with its papers and save it again."
    ]
    with pytest.raises(AlteredEntry, match="Bridge"):
        equipment.standards_of(lab, method, settings, bench)
    equipment.save_equipment(lab, standard)
    assert list(equipment.standards_of(lab, method, settings, bench).values()) == [standard]
    assert backups.check(lab) == []


def test_an_altered_register_entry_is_called_by_its_name(lab, location):
    equipment.save_equipment(lab, Equipment(name="Bridge", due=date(2028, 3, 1)))
    execute(location, "UPDATE records SET data = replace(data, '2028', '2030')")
    assert [str(each) for each in backups.check(lab)] == ["The register entry “Bridge” was altered or removed"]
