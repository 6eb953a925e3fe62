"""A seeded campaign of link faults, kills and outages, on the real drivers: `python -m benchmarks.campaign`.

The mock bench lives in this process and watches the run from outside, so it outlasts a runner that is killed.
A seed fixes the method, the part, the faults and the moment of the kill; the system's scheduling it cannot fix.
"""

import argparse
import logging
import multiprocessing
import os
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

from app.lab.lab import Lab
from app.running.starting import start_run
from app.runs.finding import load_run
from benchmarks.outages import outage_runs
from benchmarks.witness import JOBS, OUTAGE_REPLIES, Witness, audit, drive, finish, job_of, start_on_mocks
from storage.migrate import open_archive
from tests.mocks import Fault
from tests.mocks.bench import MockBench

FAILURES = (
    "readings lost",
    "false readings stored",
    "sources left on",
    "wrong results",
    "runs not recovered",
    "runs waiting for a person",
    "restores under a live run",
)
TIMEOUT_S = 0.04
FAULTS_PER_RUN = 6
_QUIET = logging.NullHandler()  # the faults are meant, so their warnings are no news


def _open_lab(folder):
    return Lab(open_archive(str(folder / "archive.sqlite"), folder))


@cache
def _clean_run(job_index):
    """How many replies each instrument gives when nothing goes wrong."""
    _job, method, settings = job_of(job_index)
    with tempfile.TemporaryDirectory() as name, closing(_open_lab(Path(name))) as lab:
        with MockBench(lab, method, settings, preset="ordinary") as mocks:
            drive(start_run(lab, method, settings, mocks.bench), Witness(mocks, settings))
        return {role: server.faults.replies for role, server in mocks.servers.items()}


def faulty_run(seed):
    """Faults strike random replies of random instruments. In one run of three, one link also goes dead for a while."""
    job, method, settings = job_of(seed)
    chance, replies = random.Random(f"faults:{seed}"), _clean_run(seed % len(JOBS))
    with tempfile.TemporaryDirectory() as name, closing(_open_lab(folder := Path(name))) as lab:
        with MockBench(lab, method, settings, seed=seed, timeout_s=TIMEOUT_S, preset="ordinary") as mocks:
            witness, runner = Witness(mocks, settings), start_on_mocks(lab, method, settings, mocks)
            strikes = [[chance.choice(list(Fault))] for _each in range(FAULTS_PER_RUN)]
            for kinds in strikes + [[Fault.SILENCE] * OUTAGE_REPLIES] * (seed % 3 == 0):
                role = chance.choice(sorted(replies))
                faults = mocks.servers[role].faults
                faults.at.update(enumerate(kinds, chance.randint(faults.replies + 1, replies[role])))
            drive(runner, witness)
            witness.counts["sources left on"] += len(mocks.live_sources)
            finish(lab, runner.run.id, witness)
        witness.counts["faults injected"] = sum(len(server.faults.injected) for server in mocks.servers.values())
        return audit(partial(_open_lab, folder), runner.run.id, witness, job)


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
    _job, method, settings = job_of(seed)
    runner = start_run(_open_lab(folder), method, settings, bench)
    witness = _Remote(pipe)
    witness.now_s()  # says that the run exists
    drive(runner, witness)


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
    job, method, settings = job_of(seed)
    chance, replies = random.Random(f"kill:{seed}"), sum(_clean_run(seed % len(JOBS)).values())
    at_commit = chance.random() < 0.5
    while True:  # a run that got to its end before the kill does not count
        due = chance.uniform(0, replies)
        with tempfile.TemporaryDirectory() as name, closing(_open_lab(folder := Path(name))) as lab:
            with MockBench(lab, method, settings, seed=seed, timeout_s=1.0, preset="ordinary") as mocks:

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
                finish(lab, 1, witness)
            return audit(partial(_open_lab, folder), 1, witness, job)


def _one(task):
    logging.getLogger("kelvinbench").addHandler(_QUIET)
    os.environ["KELVINBENCH_MAY_SLEEP"] = "1"  # the benches are mocks
    kind, seeds = task
    total = Counter()
    every = outage_runs(seeds) if kind == "runs with outages" else map(_PLAYS[kind], seeds)
    for counts, seed in zip(every, seeds, strict=True):
        if failed := [name for name in FAILURES if counts[name]]:
            print(f"{kind}, seed {seed}: {', '.join(failed)}", file=sys.stderr)
        total += counts + Counter([kind])
    return total


_PLAYS = {"runs with link faults": faulty_run, "kills": killed_run}


def campaign(faulty, killed, seed=0, workers=1, outages=0):
    """The counts over all runs. Those named in FAILURES must be zero."""
    seeds = range(seed + faulty + killed, seed + faulty + killed + outages)
    shares = [seeds[first::workers] for first in range(min(workers, outages))]  # each has a server of its own
    tasks = [("runs with outages", share) for share in shares]
    tasks += [("runs with link faults", [seed + index]) for index in range(faulty)]
    tasks += [("kills", [seed + faulty + index]) for index in range(killed)]
    if workers == 1:
        return sum(map(_one, tasks), Counter())
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        return sum(pool.map(_one, tasks), Counter())


def main():
    parser = argparse.ArgumentParser(description="Link faults, kills and outages at random moments.")
    for option, default in (("faulty", 200), ("killed", 100), ("outages", 72), ("seed", 0), ("workers", 3)):
        parser.add_argument(f"--{option}", type=int, default=default)
    started_s = time.monotonic()
    counts = campaign(**vars(parser.parse_args()))
    for name in [*sorted(counts.keys() - set(FAILURES)), *FAILURES]:
        print(f"{counts[name]:8}  {name}")
    print(f"{time.monotonic() - started_s:8.0f}  seconds")
    return int(any(counts[name] for name in FAILURES))


if __name__ == "__main__":
    sys.exit(main())
