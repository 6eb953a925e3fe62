"""A seeded campaign of link faults and kills, through the real drivers and pyvisa: `python -m benchmarks.campaign`.

The mock bench lives in this process and watches the run from outside, so it outlasts a runner that is killed.
A seed fixes the method, the part, the faults and the moment of the kill; the system's scheduling it cannot fix.
"""

import argparse
import logging
import math
import multiprocessing
import random
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from functools import cache, partial
from pathlib import Path

from app.lab import backups
from app.lab.lab import Lab
from app.running.simulation import simulation_settings
from app.running.starting import resume_run, start_run
from app.runs.finding import load_run
from methods.registry import load_method
from resources.errors import InputError
from storage.migrate import open_archive
from tests.mocks import Fault
from tests.mocks.bench import REFERENCE_CHANNEL, BenchClock, MockBench

FAILURES = ("readings lost", "false readings stored", "sources left on", "wrong results", "runs not recovered")
TIMEOUT_S = 0.04
FAULTS_PER_RUN = 6
OUTAGE_REPLIES = 9  # more in a row than a driver rides out, so the runner has to pause and ask
MOST_RESUMES = 4
WIRE_DIGITS = 6e-9  # the mocks send nine

_QUIET = logging.NullHandler()  # the faults are meant, so their warnings are no news
_BEAD = {"soak_min": 0, "chamber_c": 20.4}
# Each with the value that is compared with the truth, and that value's stated error: its name, or the error itself.
JOBS = (
    ("power-sensitivity", _BEAD, "power_mw", "power_error_pct"),
    ("power-sensitivity", _BEAD | {"by": "current"}, "power_mw", "power_error_pct"),
    ("thermal-coupling", _BEAD, "coupling", "coupling_error_pct"),
    ("cold-resistance", _BEAD | {"count": 2}, "resistance_ohm", "resistance_error_pct"),
    ("cold-resistance", _BEAD | {"by": "ohmmeter", "count": 3}, "resistance_ohm", "resistance_error_pct"),
    ("direct-dt", {}, "dt_exact_k", 0.01),
    ("pairing", {"count": 2}, "r0_ohm", 0.01),
    ("thermometer", {"range": "77-373", "serial": "1"}, "rtpw_ohm", 2e-5),
)
_GIVEN_BY = {
    **dict.fromkeys(("u_v", "u1_v", "u2_v"), "voltmeter"),
    **dict.fromkeys(("supply_v", "bridge_u_v"), "supply_voltmeter"),
    **dict.fromkeys(("r_ohm", "r1_ohm", "r2_ohm", "r_hot_ohm", "decades_ohm"), "arm"),
    **{"i_a": "ammeter", "heater_u_v": "heater_voltmeter", "heater_i_a": "heater_ammeter"},
}
_GIVEN_BY_READOUT = {
    **dict.fromkeys(("r_ohm", "r_hot_ohm"), "readout:1"),
    **{"r_cold_ohm": "readout:2", "reference_ohm": f"readout:{REFERENCE_CHANNEL}"},
}


class Witness:
    """The bench's clock and technician. It compares each reading, before it is stored, with what the mocks gave."""

    def __init__(self, mocks, settings):
        self.mocks, self.settings = mocks, settings
        self.now_s, self.advance = mocks.now_s, mocks.advance
        self.counts = Counter()
        self.vouched, self.confirmed = [], []  # readings that were true; readings that the runner called saved

    def ask(self, prompt):
        is_fault = prompt.key == "fault"
        claims_off = prompt.key == "connect_bead" or (is_fault and "sources are off" in str(prompt.details[0]))
        self.counts["sources left on"] += claims_off and len(self.mocks.live_sources)
        self.counts["pauses on a fault"] += is_fault
        return self.mocks.ask(prompt)

    def offered(self, values):
        if self._is_true(values):
            self.vouched.append(values)

    def saved(self, values):
        self.confirmed.append(values)

    def _is_true(self, values):
        """A stale reply fails too: it must be the last one given, and noise makes every reply different."""
        given = self.mocks.given
        if "t_c" in values:  # a mean, so it must lie among its channel's latest replies
            latest = given[f"readout:{int(values['serial'])}"][-3 - 2 * OUTAGE_REPLIES :]
            near = [ohm for ohm in latest if math.isclose(ohm, latest[-1], rel_tol=1e-4)]
            is_among = min(near) * (1 - WIRE_DIGITS) <= values["r_ohm"] <= max(near) * (1 + WIRE_DIGITS)
            return is_among and abs(values["t_c"] + 273.15 - self.mocks.world.block_k) < 0.005
        columns = _GIVEN_BY_READOUT if "readout" in self.mocks.servers else _GIVEN_BY
        columns = {"r_ohm": "ohmmeter"} if "ohmmeter" in self.mocks.servers else columns
        burden_ohm = self.settings.ammeter_ohm if "ammeter" in self.mocks.servers else 0.0
        return all(
            math.isclose(values[name] + burden_ohm * (role == "arm"), given[role][-1], rel_tol=WIRE_DIGITS)
            for name, role in columns.items()
            if name in values
        )


def _open_lab(folder):
    return Lab(open_archive(str(folder / "archive.sqlite"), folder))


def _drive(runner, witness):
    record = runner._journal.record

    def watched(reading):
        if reading.is_fact:
            return record(reading)
        witness.offered(reading.values)
        record(reading)
        return witness.saved(reading.values)

    runner._journal.record, runner.operator, runner.clock = watched, witness, BenchClock(witness, runner._control)
    runner.drive()
    if runner.progress().crash:
        raise runner.progress().crash
    return runner


def _finish(lab, run_id, witness):
    """Resume until it is finished: the simulated technician stops a run after three faults in one step."""
    for _resume in range(MOST_RESUMES):
        if load_run(lab, run_id).status == "finished":
            return
        _drive(resume_run(lab, run_id), witness)
        witness.counts["sources left on"] += len(witness.mocks.live_sources)


def _audit(folder, run_id, witness, job):
    """From a newly opened archive."""
    _method, _typed, name, error = job
    with closing(_open_lab(folder)) as lab:
        run, damage = load_run(lab, run_id), backups.check(lab)

    def tally(readings):
        return Counter(tuple(sorted(values.items())) for values in readings)

    stored = tally(reading.values for reading in run.readings if not reading.is_fact)
    counts = witness.counts
    counts["readings stored"] = stored.total()
    counts["readings lost"] = (tally(witness.confirmed) - stored).total()
    counts["false readings stored"] = (stored - tally(witness.vouched)).total()
    counts["runs not recovered"] += bool(run.status != "finished" or run.result.verdict == "incomplete" or damage)
    counts["sources found on and ramped down"] = len(run.events("found_on"))
    for item in run.result.items:
        truth = witness.mocks.truth(item.serial)[name]
        allowed = item.values.get(error, 0.0) / 100 * truth if isinstance(error, str) else error
        counts["wrong results"] += not abs(item.values.get(name, math.nan) - truth) <= allowed
    return counts


def _prepare(seed):
    job = JOBS[seed % len(JOBS)]
    method = load_method(job[0])
    return job, method, simulation_settings(method, job[1])


def _start(lab, method, settings, mocks):
    for attempts_left in reversed(range(MOST_RESUMES)):
        try:
            return start_run(lab, method, settings, mocks.bench)
        except InputError:  # on a busy computer even a sound link misses so short a time-out
            if not attempts_left:
                raise
    raise AssertionError


@cache
def _clean_run(job_index):
    """How many replies each instrument gives when nothing goes wrong."""
    _job, method, settings = _prepare(job_index)
    with tempfile.TemporaryDirectory() as name, closing(_open_lab(Path(name))) as lab:
        with MockBench(lab, method, settings) as mocks:
            _drive(start_run(lab, method, settings, mocks.bench), Witness(mocks, settings))
        return {role: server.faults.replies for role, server in mocks.servers.items()}


def faulty_run(seed):
    """Faults strike random replies of random instruments. In one run of three, one link also goes dead for a while."""
    job, method, settings = _prepare(seed)
    chance, replies = random.Random(f"faults:{seed}"), _clean_run(seed % len(JOBS))
    with tempfile.TemporaryDirectory() as name, closing(_open_lab(folder := Path(name))) as lab:
        with MockBench(lab, method, settings, seed=seed, timeout_s=TIMEOUT_S) as mocks:
            witness, runner = Witness(mocks, settings), _start(lab, method, settings, mocks)
            strikes = [[chance.choice(list(Fault))] for _each in range(FAULTS_PER_RUN)]
            for kinds in strikes + [[Fault.SILENCE] * OUTAGE_REPLIES] * (seed % 3 == 0):
                role = chance.choice(sorted(replies))
                faults = mocks.servers[role].faults
                faults.at.update(enumerate(kinds, chance.randint(faults.replies + 1, replies[role])))
            _drive(runner, witness)
            witness.counts["sources left on"] += len(mocks.live_sources)
            _finish(lab, runner.run.id, witness)
        witness.counts["faults injected"] = sum(len(server.faults.injected) for server in mocks.servers.values())
        return _audit(folder, runner.run.id, witness, job)


class _Remote:
    """The witness, as seen from the process that is going to be killed."""

    def __init__(self, pipe):
        self._pipe = pipe

    def __getattr__(self, name):
        return partial(self._call, name)

    def _call(self, name, *arguments):
        self._pipe.send((name, arguments))
        return self._pipe.recv()


def _victim(folder, seed, bench, pipe):
    _job, method, settings = _prepare(seed)
    runner = start_run(_open_lab(folder), method, settings, bench)
    witness = _Remote(pipe)
    witness.now_s()  # says that the run exists
    _drive(runner, witness)


def _serve_until_killed(process, pipe, witness, is_due, delay_s):
    """The kill comes from a timer, so it may land anywhere: in an exchange, a commit or the clean-up.

    False if the process ended before its time had come.
    """
    timer = threading.Timer(delay_s, process.kill)
    try:
        while True:
            name, arguments = pipe.recv()
            if timer.ident is None and is_due(name):
                timer.start()
            pipe.send(getattr(witness, name)(*arguments))
    except (EOFError, OSError):
        pass
    finally:
        timer.cancel()
        process.kill()
        process.join()
    return timer.ident is not None


@cache
def _processes():
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(
        ["tests.mocks.bench", "app.running.starting", "instruments.visa.connections", "pyvisa_py"]
    )
    return context


def killed_run(seed):
    """Half of the kills come after a random share of the exchanges, and half are aimed at a commit."""
    job, method, settings = _prepare(seed)
    chance, replies = random.Random(f"kill:{seed}"), sum(_clean_run(seed % len(JOBS)).values())
    at_commit = chance.random() < 0.5
    while True:  # a run that got to its end before the kill does not count
        due = chance.uniform(0, replies)
        with tempfile.TemporaryDirectory() as name, closing(_open_lab(folder := Path(name))) as lab:
            with MockBench(lab, method, settings, seed=seed, timeout_s=1.0) as mocks:

                def is_due(call, due=due):
                    so_far = sum(server.faults.replies for server in mocks.servers.values())
                    return so_far >= due and (call == "offered" or not at_commit)

                witness, (pipe, far_end) = Witness(mocks, settings), _processes().Pipe()
                process = _processes().Process(target=_victim, args=(folder, seed, mocks.bench, far_end))
                process.start()
                far_end.close()
                with pipe:
                    was_killed = _serve_until_killed(process, pipe, witness, is_due, chance.uniform(0, 0.004))
                if (status := load_run(lab, 1).status) == "finished":
                    continue
                witness.counts["runs not recovered"] += status != "interrupted" or not was_killed
                witness.counts["kills with a source on"] += bool(mocks.live_sources)
                _finish(lab, 1, witness)
            return _audit(folder, 1, witness, job)


def _one(task):
    logging.getLogger("kelvinbench").addHandler(_QUIET)
    kind, seed = task
    counts = (faulty_run if kind == "runs with link faults" else killed_run)(seed)
    if failed := [name for name in FAILURES if counts[name]]:
        print(f"{kind}, seed {seed}: {', '.join(failed)}", file=sys.stderr)
    return counts + Counter([kind])


def campaign(faulty, killed, seed=0, workers=1):
    """The counts over all runs. Those named in FAILURES must be zero."""
    tasks = [("runs with link faults", seed + index) for index in range(faulty)]
    tasks += [("kills", seed + faulty + index) for index in range(killed)]
    if workers == 1:
        return sum(map(_one, tasks), Counter())
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        return sum(pool.map(_one, tasks), Counter())


def main():
    parser = argparse.ArgumentParser(description="Link faults and kills at random moments.")
    for option, default in (("faulty", 200), ("killed", 100), ("seed", 0), ("workers", 3)):
        parser.add_argument(f"--{option}", type=int, default=default)
    started_s = time.monotonic()
    counts = campaign(**vars(parser.parse_args()))
    for name in [*sorted(counts.keys() - set(FAILURES)), *FAILURES]:
        print(f"{counts[name]:8}  {name}")
    print(f"{time.monotonic() - started_s:8.0f}  seconds")
    return int(any(counts[name] for name in FAILURES))


if __name__ == "__main__":
    sys.exit(main())
