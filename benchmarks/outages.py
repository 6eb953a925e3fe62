"""The campaign's outages: of the archive and of an instrument's link, with nobody at the bench to click.

The program keeps its real deadlines here, so a run takes some seconds, most of them spent waiting.
"""

import importlib.util
import os
import random
import sqlite3
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import ExitStack, closing, contextmanager, nullcontext
from functools import cache, partial
from pathlib import Path
from unittest.mock import patch

from app import review
from app.lab import backups
from app.lab.lab import Lab
from app.running.journal import PATIENCE_S
from app.running.starting import start_run
from app.runs.finding import load_run
from benchmarks.witness import JOBS, Witness, audit, drive, finish, job_of, start_on_mocks
from resources.errors import UserError
from storage.migrate import open_archive
from tests.lab.making import from_file, restore
from tests.mocks.bench import MockBench
from tests.storage.postgresql import empty_database, programs_folder, running_server
from tests.storage.proxy import Proxy

ALARM_WITHIN_S = PATIENCE_S + 2
BACK_WITHIN_S = 30  # an alarm that outlasts its outage by so long is waiting for a person
ON_A_FILE = ("locked archives", "approvals", "restores", "silent instruments")
ON_A_SERVER = ("frozen links", "links frozen for good", "dropped links", "restarts", "restores after a restart")


class Scene:
    """An archive, and the ways to take it from a run. Each is a context: the outage lasts as long as it does."""

    def __init__(self, kind, folder, server, closing_all):
        self.kind, self.folder, self.server, self.counts = kind, folder, server, Counter()
        self.direct = self.location = str(folder / "archive.sqlite")
        if kind in ON_A_SERVER:
            self.direct = closing_all.enter_context(empty_database(server))
            self.proxy = closing_all.enter_context(Proxy(self.direct))
            self.location = self.proxy.url
        self.lab = closing_all.enter_context(closing(self.open_lab(self.location)))
        if kind == "approvals":
            self.pending_run = from_file(self.lab)
        if kind.startswith("restores"):
            backups.back_up(self.lab, folder / "backup.sqlite")

    def open_lab(self, location=None):
        return Lab(open_archive(location or self.direct, self.folder))

    @property
    def takes_archive_away(self):
        return self.kind not in ("approvals", "restores", "silent instruments")

    @contextmanager
    def outage(self, instrument=None):
        with ExitStack() as ending:
            match self.kind:
                case "locked archives":
                    other = sqlite3.connect(self.direct, isolation_level=None)
                    ending.enter_context(closing(other)).execute("BEGIN IMMEDIATE")
                case "frozen links":
                    self.proxy.freeze()
                    ending.callback(self.proxy.mend)
                case "links frozen for good":
                    self.proxy.freeze()
                    ending.callback(self.proxy.mend_for_new_connections)
                case "dropped links":
                    self.proxy.drop()
                    ending.callback(self.proxy.mend)
                case "restarts":
                    self.server.stop()
                    ending.callback(self.server.start)
                case "restores after a restart":  # the other workstation is back first, and finds no lock
                    self.proxy.drop()
                    self.server.stop()
                    self.server.start()
                    ending.callback(self.proxy.mend)
                    self.try_to_restore()
                case "restores":
                    self.try_to_restore()
                case "approvals":
                    ending.callback((approving := threading.Thread(target=self.approve)).join)
                    approving.start()
                case "silent instruments":
                    ending.enter_context(patch.object(instrument, "answer", lambda command: None))
            yield

    def approve(self):
        with closing(self.open_lab()) as other:
            review.approve(other, self.pending_run)

    def try_to_restore(self):
        with closing(self.open_lab()) as other:
            try:
                restore(other, self.folder / "backup.sqlite")
            except UserError as refusal:
                if "running" not in str(refusal):
                    raise
            else:
                self.counts["restores under a live run"] += 1


class Absentee(Witness):
    """Obeys the method's instructions, and answers no alarm. The outage strikes when a chosen reading is in hand."""

    def __init__(self, mocks, settings, strike_at=0, outage=None):
        super().__init__(mocks, settings)
        self.instructions = self.offers = 0
        self.has_alarm, self.has_struck, self.over_s = threading.Event(), threading.Event(), None
        self.runner, self._strike_at = None, strike_at
        self.striker = threading.Thread(target=outage, args=(self,))

    def offered(self, values):
        super().offered(values)
        self.confirmed.append(values)  # a reading counts as lost even if the runner never called it saved
        self.offers += 1
        if self.offers == self._strike_at:
            self.striker.start()
            self.has_struck.wait()

    def saved(self, values):
        pass

    def ask(self, prompt):
        if prompt.key != "fault":
            self.instructions += not prompt.about.get("role")
            return super().ask(prompt)
        answer, asked_s = super().ask(prompt), time.monotonic()
        self.has_alarm.set()
        while self.striker.is_alive() or time.monotonic() < max(asked_s, self.over_s or 0) + BACK_WITHIN_S:
            self.runner._control.sleep(0.05)
        self.counts["runs waiting for a person"] += 1
        return answer


@cache
def _undisturbed(job_index):
    """How many readings the job takes, and how many instructions it gives."""
    _job, method, settings = job_of(job_index)
    with (
        tempfile.TemporaryDirectory() as name,
        closing(Lab(open_archive(f"{name}/a.sqlite", Path(name)))) as lab,
        MockBench(lab, method, settings) as mocks,
    ):
        drive(start_run(lab, method, settings, mocks.bench), witness := Absentee(mocks, settings))
    return witness.offers, witness.instructions


def _strike(scene, course, lingering_s, instrument, witness):
    """A brief outage lasts 1.3 s. A long one outlasts the alarm, and in a stopped one somebody then presses Stop."""
    try:
        with scene.outage(instrument):
            witness.has_struck.set()
            if course == "brief":
                time.sleep(1.3)
                return
            if not witness.has_alarm.wait(ALARM_WITHIN_S) and scene.takes_archive_away:
                witness.counts["sources left on"] += 1
            if course == "stopped" and scene.takes_archive_away:
                witness.counts["stops during an outage"] += 1
                witness.runner.stop()
                while witness.runner.progress().status == "running":
                    time.sleep(0.05)
            time.sleep(lingering_s)
    finally:
        witness.over_s = time.monotonic()
        witness.has_struck.set()


def outage_run(seed, kind, server=None):
    job, method, settings = job_of(seed)
    chance = random.Random(f"outage:{seed}")
    offers, instructions = _undisturbed(seed % len(JOBS))
    course = chance.choice(["brief", "long", "long", "stopped"])
    with ExitStack() as closing_all:
        folder = Path(closing_all.enter_context(tempfile.TemporaryDirectory()))
        closing_all.enter_context(patch.dict(os.environ, KELVINBENCH_HOME=str(folder / "home")))
        scene = Scene(kind, folder, server, closing_all)
        timeout_s = 0.2 if kind == "silent instruments" else 2.0
        with MockBench(scene.lab, method, settings, seed=seed, timeout_s=timeout_s) as mocks:
            instrument = mocks.servers[chance.choice(sorted(mocks.servers))].instrument
            strike = partial(_strike, scene, course, chance.uniform(0, 3), instrument)
            last = max(offers - 1, 1) if kind == "silent instruments" else offers  # or only the end would notice
            witness = Absentee(mocks, settings, chance.randint(1, last), strike)
            witness.runner = runner = start_on_mocks(scene.lab, method, settings, mocks)
            drive(runner, witness)
            is_told = any("may still be on" in message for message in runner.progress().messages)
            witness.counts["sources left on"] += 0 if is_told else len(mocks.live_sources)
            witness.striker.join()
            if witness.counts["stops during an outage"]:
                _await_kept_entries(scene, runner.run.id)
                finish(scene.lab, runner.run.id, witness)
            else:
                witness.counts["runs waiting for a person"] += witness.instructions > instructions
        witness.counts["outages that raised an alarm"] += witness.has_alarm.is_set()
        witness.counts.pop("pauses on a fault", None)
        return audit(scene.open_lab, runner.run.id, witness, job) + scene.counts + Counter([f"outages: {kind}"])


def _await_kept_entries(scene, run_id):
    deadline_s = time.monotonic() + BACK_WITHIN_S
    while load_run(scene.lab, run_id).is_running and time.monotonic() < deadline_s:
        time.sleep(0.2)


def outage_runs(seeds):
    """The counts of each."""
    programs = programs_folder() if importlib.util.find_spec("psycopg") else None
    if programs is None:
        print("PostgreSQL or psycopg is not installed: only the outages of a file are played", file=sys.stderr)
    kinds = ON_A_FILE + ON_A_SERVER if programs else ON_A_FILE
    with running_server(programs) if programs else nullcontext() as server:
        for seed in seeds:
            yield outage_run(seed, kinds[seed % len(kinds)], server)
