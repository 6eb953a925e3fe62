"""A running test while its archive is locked, frozen, dropped, restarted or restored. Nobody answers an alarm."""

import errno
import json
import sqlite3
import threading
from contextlib import ExitStack, closing
from types import SimpleNamespace

import pytest

from app.lab import backups
from app.lab.lab import Lab
from app.running import courier, journal
from app.running.starting import resume_run
from app.runs import kept
from app.runs.finding import load_run
from resources.errors import UserError
from storage import archive as archive_module
from storage import ownership, server_link, trail
from storage import runs as stored
from storage.archive import Archive, ArchiveUnavailable, parse_location
from storage.frozen import Frozen
from storage.ownership import Ownership, live_runs
from storage.patience import Patience, waiting_with
from storage.states import EventKind, Review, RunStatus
from tests.lab.making import from_file, restore, simulation
from tests.running.conftest import impatient as impatient
from tests.running.conftest import short_waits as short_waits
from tests.running.driving import attach, is_true, kinds, once, unanswered
from tests.running.test_steps import wait_for
from tests.storage.proxy import Proxy

pytestmark = pytest.mark.usefixtures("impatient")


@pytest.fixture(params=["locked", "frozen", "frozen for good", "dropped"])
def outage(request, tmp_path, monkeypatch):
    """A lab whose archive `begin` takes away and `end` gives back, and `direct`, another workstation's."""
    with ExitStack() as stack:
        if request.param == "locked":
            direct = location = str(tmp_path / "archive.sqlite")
        else:
            direct = request.getfixturevalue("database")
            location = (proxy := stack.enter_context(Proxy(direct))).url
            monkeypatch.setattr(server_link, "PING_S", 0.5)
        lab, other = (stack.enter_context(closing(Lab.open(each))) for each in (location, direct))
        if request.param == "locked":
            locker = stack.enter_context(closing(sqlite3.connect(direct, check_same_thread=False)))
            begin, end = lambda: locker.execute("BEGIN IMMEDIATE"), locker.rollback
        else:
            begin = proxy.drop if request.param == "dropped" else proxy.freeze
            end = proxy.mend_for_new_connections if request.param == "frozen for good" else proxy.mend
        yield SimpleNamespace(lab=lab, direct=other, begin=begin, end=end)


def heating(lab, at_second_reading):
    """A runner, and the readings that it took. The action comes with the second in hand and the supply on."""
    runner, taken = attach(simulation(lab, "power-sensitivity")), []
    record = runner._journal.record

    def watched(reading):
        if not reading.is_fact:
            taken.append(reading.values)
            if len(taken) == 2:
                assert supply_v(runner)
                at_second_reading()
        record(reading)

    runner._journal.record = watched
    return runner, taken


def supply_v(runner):
    return runner.simulated.world.volts["supply"]


def rows(run):
    return [reading.values for reading in run.readings if not reading.is_fact]


def kept_files():
    return sorted(path.name.partition("run-")[0] for path in kept.kept_folder().glob("*.json"))


def test_an_outage_switches_off_raises_the_alarm_and_passes_with_nobody_there(outage):
    (runner, taken), at_alarm = heating(outage.lab, outage.begin), []
    runner.operator.on["fault"] = unanswered(runner, lambda: (at_alarm.append(supply_v(runner)), outage.end()))
    runner.drive()
    run = load_run(outage.direct, 1)
    assert (at_alarm[0], run.status, rows(run), kept_files()) == (0, "finished", taken, [])
    assert (len(runner.operator.asked("connect_bead")), backups.check(outage.direct)) == (1, [])
    assert "fault" in kinds(run)
    assert is_true(run, lambda serial: runner.simulated.specimen(serial).truth, "power_mw", "power_error_pct")


def test_a_brief_outage_does_not_disturb_the_step(outage, monkeypatch):
    monkeypatch.setattr(journal, "PATIENCE_S", 30.0)
    runner, taken = heating(outage.lab, lambda: (outage.begin(), threading.Timer(0.2, outage.end).start()))
    runner.drive()
    run = load_run(outage.direct, 1)
    assert (run.status, rows(run), run.superseded, runner.operator.asked("fault")) == ("finished", taken, {}, [])


def test_stop_does_not_wait_for_the_archive_and_the_reading_in_hand_is_stored_later(outage, monkeypatch):
    monkeypatch.setattr(journal, "PATIENCE_S", 600.0)
    monkeypatch.setattr(kept, "RETRY_S", 0.05)
    runner, taken = heating(outage.lab, lambda: (outage.begin(), runner.stop()))
    runner.drive()
    assert (supply_v(runner), kept_files()) == (0, [""])
    assert "Nothing is lost" in runner.progress().messages[-1]
    outage.end()
    wait_for(lambda: not kept_files())  # with nobody looking at the run
    run = load_run(outage.direct, 1)
    assert (run.status, rows(run), backups.check(outage.direct)) == ("stopped", taken, [])
    wait_for(lambda: not live(outage.direct))
    attach(resume_run(outage.direct, 1)).drive()
    assert load_run(outage.direct, 1).status == "finished"


def test_pause_does_not_wait_for_the_archive(outage, monkeypatch):
    monkeypatch.setattr(journal, "PATIENCE_S", 600.0)
    runner, taken = heating(outage.lab, lambda: (outage.begin(), runner.pause()))
    runner.start()
    try:
        wait_for(lambda: len(taken) == 2 and not supply_v(runner))
    finally:
        outage.end()
        runner.resume()
    assert runner.wait(60)
    assert rows(load_run(outage.direct, 1)) == taken


def live(lab):
    with lab.archive.reading() as connection:
        return live_runs(lab.archive, connection)


def test_any_call_to_a_frozen_server_has_a_deadline(database):
    with Proxy(database) as proxy, closing(Lab.open(proxy.url)) as lab, waiting_with(Patience(silence_s=0.2)):
        with pytest.raises(ArchiveUnavailable, match="has not answered"), lab.archive.reading() as connection:
            proxy.freeze()
            connection.exec_driver_sql("SELECT 1")
        with pytest.raises(ArchiveUnavailable, match="has not answered"):
            lab.details()
        proxy.mend()
        with waiting_with(Patience()):
            assert lab.details().country == "RU"


def test_a_waiting_run_counts_as_live_through_a_restart_and_takes_its_lock_again(server, database, monkeypatch):
    with Proxy(database) as proxy, closing(Lab.open(proxy.url)) as lab, closing(Lab.open(database)) as other:
        runner = attach(simulation(lab))

        def restart():
            wait_for(lambda: runner._ownership._has_lease)
            proxy.drop()
            server.stop()
            server.start()
            assert (load_run(other, 1).status, live(other)) == ("interrupted", [1])
            with monkeypatch.context() as patch:
                patch.setattr(ownership, "LEASE_S", 0)
                assert live(other) == []
            proxy.mend()
            wait_for(lambda: load_run(other, 1).is_running)
            assert not Ownership(other.archive, 1).acquire()

        once(runner, lambda: True, restart)
        runner.drive()
        assert (runner.progress().crash, load_run(other, 1).status, live(other)) == (None, "finished", [])


@pytest.mark.parametrize("backup_holds", ["another run", "an earlier state"])
def test_a_run_writes_nothing_after_a_restore(lab, tmp_path, monkeypatch, backup_holds):
    monkeypatch.setattr("app.lab.restoring.live_runs", lambda *given: [])  # as when the lease has run out
    backup, before = tmp_path / "backup.sqlite", []

    def restore_meanwhile():
        restore(lab, backup)
        if backup_holds == "another run":
            with lab.archive.writing() as connection:
                trail.write_counter(connection, "run", 0)  # as release 1.0 did
            assert from_file(lab) == 1
            with lab.archive.writing() as connection:  # the service would refuse while the old run holds its lock
                stored.change_run(connection, "", 1, EventKind.APPROVED, {"name": ""}, review=Review.APPROVED)
        before.append(backups.fingerprint(lab))

    if backup_holds == "another run":
        backups.back_up(lab, backup)
    runner, taken = heating(lab, restore_meanwhile)
    if backup_holds == "an earlier state":
        once(runner, lambda: True, lambda: backups.back_up(lab, backup))
    runner.drive()
    assert (backups.fingerprint(lab), supply_v(runner), kept_files()) == (before[0], 0, ["unstored-"])
    assert "restored" in runner.progress().messages[0]
    [path] = kept.kept_folder().glob("*.json")
    assert json.loads(path.read_text(encoding="utf-8"))["entries"][0]["data"]["values"] == taken[1]
    assert path.name in runner.progress().messages[1]


@pytest.mark.parametrize("state", [Review.APPROVED, Review.REPLACED, Review.ANNULLED])
def test_storage_refuses_every_write_to_a_frozen_run(lab, state):
    from_file(lab)
    with lab.archive.writing() as connection:
        stored.change_run(connection, "", 1, EventKind.APPROVED, {}, review=state)
    for write in (
        lambda c: stored.add_readings(c, "", 1, [stored.StoredReading({"r_ohm": 1.0})]),
        lambda c: stored.save_trace(c, 1, "step", {}),
        lambda c: stored.change_run(c, "", 1, EventKind.RETURNED, {}, review=Review.PENDING),
        lambda c: stored.change_run(c, "", 1, EventKind.RESUMED, {}, status=RunStatus.RUNNING),
    ):
        with pytest.raises(Frozen), lab.archive.writing() as connection:
            write(connection)


def test_kept_entries_are_stored_once_however_often_the_file_turns_up(tmp_path, monkeypatch):
    with closing(Lab.open()) as lab, closing(sqlite3.connect(lab.archive.path)) as locker:
        monkeypatch.setattr(courier, "RETRY_S", 0.0)
        runner, taken = heating(lab, lambda: (locker.execute("BEGIN IMMEDIATE"), runner.stop()))
        runner.drive()
    [path] = kept.kept_folder().glob("*.json")
    content = path.read_bytes()
    with closing(Lab.open(str(tmp_path / "another.sqlite"))) as another:
        kept.store_kept(another.archive)
    assert path.exists()
    with closing(Lab.open()) as lab:
        for _again in range(2):
            path.write_bytes(content)
            run = load_run(lab, 1)
            assert (rows(run), kinds(run).count("stopped"), kept_files()) == (taken, 1, [])


def test_a_full_disk_gives_up_the_reserve_for_the_reading_in_hand(monkeypatch):
    write = kept.write_whole

    def write_if_there_is_room(path, content):
        if path.with_name("reserve").exists():
            raise OSError(errno.ENOSPC, "No space left on device")
        write(path, content)

    monkeypatch.setattr(kept, "write_whole", write_if_there_is_room)
    with closing(Lab.open()) as lab, closing(sqlite3.connect(lab.archive.path)) as locker:
        runner, taken = heating(lab, lambda: (locker.execute("BEGIN IMMEDIATE"), runner.stop()))
        runner.drive()
        locker.rollback()
        assert rows(load_run(lab, 1)) == taken


@pytest.mark.parametrize(("free_bytes", "words"), [(4096, "the disk is full"), (10**9, "disk I/O error")])
def test_an_input_output_error_on_a_full_disk_is_named(tmp_path, monkeypatch, free_bytes, words):
    monkeypatch.setattr(archive_module.shutil, "disk_usage", lambda path: SimpleNamespace(free=free_bytes))
    error = sqlite3.OperationalError("disk I/O error")
    error.sqlite_errorname = "SQLITE_IOERR_SHMSIZE"
    with pytest.raises(ArchiveUnavailable, match=words), Archive(str(tmp_path / "a.sqlite")).translating_errors():
        raise error


@pytest.mark.parametrize("password", ["sesame@open", "@sesame@open@", "sesame/@open?#:", "12@sesame", "sesame%40open"])
def test_no_part_of_a_password_is_shown(database, caplog, password):
    location = database.replace("lab@", f"lab:{password}@")
    assert parse_location(location).password == password.replace("%40", "@")
    with pytest.raises(UserError) as refusal:
        Lab.open(f"{location}_absent")
    shown = f"{refusal.value} {refusal.value.__cause__} {caplog.text}"
    assert ("sesame" in shown, "open" in shown, "_absent" in shown) == (False, False, True)


def test_an_at_sign_in_an_option_is_not_the_end_of_a_password():
    url = parse_location("postgresql://127.0.0.1:5432/lab?user=a@b&password=c@d")
    assert (url.host, url.port, dict(url.query)) == ("127.0.0.1", 5432, {"user": "a@b", "password": "c@d"})
    url = parse_location("postgresql://lab:se@same@127.0.0.1/lab?application_name=a@b")
    assert (url.host, url.password, dict(url.query)) == ("127.0.0.1", "se@same", {"application_name": "a@b"})
