import random
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from app.lab import automatic_backups, damage
from app.lab.automatic_backups import IN_THE_WINDOW, back_up_if_due, backup_state, moments_to_keep, own_folder
from tests.lab.making import from_file, restore
from tests.storage.outside import execute

NOW = datetime(2026, 6, 1, 12, tzinfo=UTC)


def copies(folder=None):
    return sorted((folder or own_folder()).glob("*.sqlite"))


def work_and_back_up(lab, now):
    from_file(lab)
    return back_up_if_due(lab, IN_THE_WINDOW, now)


def test_a_backup_is_made_when_there_is_something_new_and_the_last_is_an_hour_old(lab):
    back_up_if_due(lab, IN_THE_WINDOW, NOW)
    assert copies() == []
    for minutes, count in ((0, 1), (30, 1), (61, 2)):
        assert work_and_back_up(lab, NOW + timedelta(minutes=minutes)) == ""
        assert len(copies()) == count
    back_up_if_due(lab, IN_THE_WINDOW, NOW + timedelta(days=9))
    assert len(copies()) == 2
    assert backup_state(lab, datetime.now(UTC) + timedelta(days=9)).alarm == ""


def test_an_unplugged_folder_raises_the_alarm_and_the_backup_is_made_here(lab, tmp_path):
    (drive := tmp_path / "drive").mkdir()
    automatic_backups.choose_folder(drive)
    drive.rmdir()
    work_and_back_up(lab, NOW)
    assert "There is no folder" in backup_state(lab).alarm
    assert (len(copies()), drive.exists()) == (1, False)
    drive.mkdir()
    back_up_if_due(lab, IN_THE_WINDOW, NOW + timedelta(hours=2))
    assert (len(copies(drive)), backup_state(lab).alarm) == (1, "")


def test_unsaved_work_with_an_old_backup_raises_the_alarm(lab):
    work_and_back_up(lab, NOW)
    work_and_back_up(lab, NOW)
    assert "is old" in backup_state(lab, datetime.now(UTC) + timedelta(days=4)).alarm


def test_thinning_spares_a_backup_that_holds_what_the_newest_lacks(lab, location):
    work_and_back_up(lab, NOW)
    work_and_back_up(lab, NOW + timedelta(hours=1))
    first, dropped_by_restore = copies()
    restore(lab, first)
    for hour in range(2, 7):
        work_and_back_up(lab, NOW + timedelta(hours=hour))
    unharmed = copies()[-1]
    assert (len(copies()), copies()[0]) == (4, dropped_by_restore)
    execute(location, "DELETE FROM readings WHERE run_id = 1")
    assert "not intact" in work_and_back_up(lab, NOW + timedelta(hours=7))
    damage.accept(lab, damage.find_damage(lab.archive), "Known")
    for hour in range(8, 12):
        assert work_and_back_up(lab, NOW + timedelta(hours=hour)) == ""
    assert unharmed in copies()


def test_years_of_backups_thin_to_a_few_dozen_with_no_long_gap():
    chance = random.Random(14)
    kept, now = set(), NOW
    while now < NOW + timedelta(days=1500):
        now += timedelta(hours=chance.uniform(1, 23))
        kept = moments_to_keep([*kept, now], now)
        assert now in kept
    ages = sorted(now - moment for moment in kept)
    assert len(ages) < 55
    assert all(older - newer <= max(timedelta(days=2), newer) for newer, older in pairwise(ages))
