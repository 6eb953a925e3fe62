"""Several processes, or several workstations, on one archive."""

import subprocess
import sys
from contextlib import closing

import pytest

from app.lab import backups
from app.lab.lab import Lab
from app.running import courier
from app.running.starting import resume_run
from app.runs.finding import load_run
from resources.errors import InputError
from storage.ownership import Ownership
from tests.lab.making import from_file, simulation
from tests.running.driving import attach, kinds, once
from tests.storage.outside import execute

APPROVE = """
import sys
from app import review
from app.lab.lab import Lab
from resources.errors import InputError
lab = Lab.open(sys.argv[1])
print(flush=True)
input()
for run_id in map(int, sys.argv[2:]):
    try:
        review.approve(lab, run_id)
        print(run_id)
    except InputError:
        pass
"""
OWN = """
import sys
from app.lab.lab import Lab
from storage.ownership import Ownership
owner = Ownership(Lab.open(sys.argv[1]).archive, 1)
print(owner.acquire(), flush=True)
input()
"""


def python(code, *arguments):
    return subprocess.Popen([sys.executable, "-c", code, *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def test_two_processes_approving_at_once_get_different_numbers(lab, location):
    run_ids = [from_file(lab) for _each in range(5)]
    with python(APPROVE, location, *"123") as first, python(APPROVE, location, *"453") as second:
        for process in (first, second):
            process.stdout.readline()
        for process in (first, second):
            process.stdin.write(b"\n")
            process.stdin.flush()
        approved = first.stdout.read().split() + second.stdout.read().split()
    assert sorted(map(int, approved)) == run_ids
    numbers = sorted(each.number[-4:] for run_id in run_ids for each in load_run(lab, run_id).issued)
    assert (numbers, backups.check(lab)) == (["0001", "0002", "0003", "0004", "0005"], [])


def test_a_run_has_one_owner_until_that_process_dies(lab, location):
    own, other = Ownership(lab.archive, 1), Ownership(lab.archive, 2)
    with python(OWN, location) as owner:
        assert owner.stdout.readline().strip() == b"True"
        assert (own.acquire(), other.acquire()) == (False, True)
        owner.kill()
    assert own.acquire(patience_s=30)
    assert not Ownership(lab.archive, 1).acquire()
    own.release(), other.release()
    assert own.acquire()
    own.release()


def test_a_run_with_a_live_owner_stays_running_and_is_not_resumed_twice(lab, location):
    runner = simulation(lab)
    with closing(Lab.open(location)) as second:
        assert load_run(second, 1).status == "running"
        with pytest.raises(InputError, match="another window"):
            resume_run(second, 1)
        runner.drive()
        assert load_run(second, 1).status == "finished"


@pytest.mark.parametrize("meanwhile", ["nothing", "a look", "a resume"])
def test_a_workstation_that_lost_the_server_goes_on_only_if_nobody_else_did(database, monkeypatch, meanwhile):
    monkeypatch.setattr(courier, "HEARTBEAT_S", 600.0)  # or it would be back at its lock before the other came
    with closing(Lab.open(database)) as lab, closing(Lab.open(database)) as second:
        runner = attach(simulation(lab, "direct-dt"))

        def lose_the_server():
            others = "pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
            execute(database, f"SELECT pg_terminate_backend(pid, 30000) FROM {others}")
            if meanwhile == "a look":
                assert load_run(second, 1).status == "interrupted"
            if meanwhile == "a resume":
                attach(resume_run(second, 1)).drive()

        once(runner, lambda: runner.progress().saved_count == 2, lose_the_server)
        runner.drive()
        run = load_run(second, 1)
        assert (runner.progress().crash, run.status, kinds(run).count("finished")) == (None, "finished", 1)
        assert (run.reading_count - len(run.superseded), backups.check(second)) == (5, [])
        assert list(runner.progress().messages[:1]) == ["Another workstation has taken run 1 over"] * (
            meanwhile == "a resume"
        )
        assert ("resumed" in kinds(run)) == (meanwhile != "nothing")
