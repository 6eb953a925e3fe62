from contextlib import closing

import pytest

from app import review
from app.lab import backups, equipment, part_types, people
from app.lab.benches import Bench, save_bench
from app.lab.details import LabDetails
from app.lab.lab import Lab, NotAllowed
from app.lab.people import Person
from app.runs.finding import load_run
from app.runs.history import audit_table
from app.workstation import preferences
from methods.frame.equipment import Equipment
from methods.registry import load_method
from resources.errors import InputError
from tests.lab.making import PASSWORD, STAFF, from_file, restore, simulated, turn_accounts_on

TECHNICIAN, SUPERVISOR, ADMINISTRATOR = STAFF.values()


@pytest.fixture
def staffed(lab, cheap_passwords):
    from_file(lab)
    turn_accounts_on(lab)
    return lab


def test_a_one_person_lab_needs_no_log_in(lab):
    people.log_in(lab, TECHNICIAN)
    review.approve(lab, from_file(lab))
    assert load_run(lab, 1).approval.data["name"] == TECHNICIAN


def test_a_password_is_salted_hashed_and_kept_out_of_the_trail(lab):
    for name in (TECHNICIAN, SUPERVISOR):
        people.save_person(lab, Person(name=name), "пароль один")
    first, second = (person.password_hash for person in people.list_people(lab))
    assert first.startswith("scrypt$32768$8$3$")
    assert first != second
    assert "scrypt" not in str(audit_table(lab).rows)
    people.check_password(lab, TECHNICIAN, "пароль один")


def test_wrong_names_and_passwords(staffed):
    for name, password in ((TECHNICIAN, "wrong"), (TECHNICIAN, ""), ("Nobody", PASSWORD), ("", "")):
        with pytest.raises(NotAllowed, match="name or the password"):
            people.log_in(staffed, name, password)
    assert not staffed.may("technician")
    assert not Lab(staffed.archive, user=ADMINISTRATOR).may("technician")


DEEDS = {
    "technician": [
        from_file,
        simulated,
        lambda lab: save_bench(lab, Bench(name="Bench")),
        lambda lab: review.amend(lab, 1, None, {"owner": "Owner"}, "A slip"),
    ],
    "supervisor": [
        lambda lab: review.return_run(lab, 1, "Look again"),
        lambda lab: review.approve(lab, 1, PASSWORD),
        lambda lab: review.start_correction(lab, 1, "A slip"),
        lambda lab: equipment.save_equipment(lab, Equipment(name="Cell")),
        lambda lab: part_types.save_type(lab, load_method("pairing"), {"model": "Own"}),
        lambda lab: lab.save_details(LabDetails(name="Laboratory")),
    ],
    "administrator": [
        lambda lab: people.save_person(lab, Person(name="Technician D")),
        lambda lab: people.save_person(lab, Person(name=TECHNICIAN, role="supervisor")),
        lambda lab: people.remove_person(lab, "Technician D"),
        lambda lab: restore(lab, lab.archive.path.with_name("backup.sqlite")),
        lambda lab: people.set_accounts(lab, False),
    ],
}


@pytest.mark.parametrize(
    ("role", "below"), [("technician", None), ("supervisor", TECHNICIAN), ("administrator", SUPERVISOR)]
)
def test_each_deed_needs_its_role(staffed, role, below):
    backups.back_up(staffed, staffed.archive.path.with_name("backup.sqlite"))
    lesser = Lab(staffed.archive)
    if below:
        people.log_in(lesser, below, PASSWORD)
    people.log_in(staffed, STAFF[role], PASSWORD)
    for deed in DEEDS[role]:
        before = backups.fingerprint(staffed)
        with pytest.raises(NotAllowed):
            deed(lesser)
        assert backups.fingerprint(staffed) == before
        deed(staffed)
        assert backups.fingerprint(staffed) != before


def test_approval_asks_for_the_password_again(staffed):
    people.log_in(staffed, SUPERVISOR, PASSWORD)
    with pytest.raises(NotAllowed):
        review.approve(staffed, 1, "wrong")
    assert load_run(staffed, 1).review == "pending"


def test_people_change_their_own_password_and_nothing_else(staffed):
    people.log_in(staffed, TECHNICIAN, PASSWORD)
    with pytest.raises(InputError, match="at least 8"):
        people.save_person(staffed, Person(name=TECHNICIAN), "short")
    for present in ("", "not the present one"):
        with pytest.raises(NotAllowed):
            people.save_person(staffed, Person(name=TECHNICIAN), "another one", present)
    people.save_person(staffed, Person(name=TECHNICIAN), "another one", PASSWORD)
    people.log_in(staffed, TECHNICIAN, "another one")
    for person in (Person(name=TECHNICIAN, role="administrator"), Person(name=SUPERVISOR, role="supervisor")):
        with pytest.raises(NotAllowed):
            people.save_person(staffed, person, "another one")


def test_a_removed_person_loses_their_rights_at_once(staffed):
    people.log_in(technician := Lab(staffed.archive), TECHNICIAN, PASSWORD)
    people.log_in(staffed, ADMINISTRATOR, PASSWORD)
    people.remove_person(staffed, TECHNICIAN)
    assert not technician.may("technician")


def test_a_lab_cannot_lock_itself_out(lab, cheap_passwords):
    people.save_person(lab, Person(name=ADMINISTRATOR, role="administrator"))
    with pytest.raises(InputError, match="at least one administrator"):
        people.set_accounts(lab, True)
    turn_accounts_on(lab)
    people.log_in(lab, ADMINISTRATOR, PASSWORD)
    with pytest.raises(InputError, match="at least one administrator"):
        people.remove_person(lab, ADMINISTRATOR)
    with pytest.raises(InputError, match="at least one administrator"):
        people.save_person(lab, Person(name=ADMINISTRATOR))


def test_nobody_is_named_for_what_is_done_without_logging_in(staffed):
    people.log_in(staffed, SUPERVISOR, PASSWORD)
    preferences.remember(user=SUPERVISOR)
    with closing(Lab.open(staffed.archive.name)) as next_start:
        assert next_start.who != SUPERVISOR
    people.log_out(staffed)
    assert staffed.who != SUPERVISOR
    assert not staffed.may("technician")
