"""A run on mock instruments, watched from outside: what the campaign drives, and how it audits the outcome."""

import math
from collections import Counter
from contextlib import closing

from app.lab import backups
from app.running.simulation import simulation_settings
from app.running.starting import resume_run, start_run
from app.runs.finding import load_run
from methods.registry import load_method
from resources.errors import InputError
from tests.mocks.bench import REFERENCE_CHANNEL, BenchClock

OUTAGE_REPLIES = 9  # more in a row than a driver rides out, so the runner has to pause and ask
MOST_RESUMES = 4
MOST_AVERAGED = 120
WIRE_DIGITS = 6e-9  # the mocks send nine

_BEAD = {"soak_min": 0, "chamber_c": 20.4}
# Each with the value that is compared with the truth, and that value's stated error: its name, or the error itself.
JOBS = (
    ("power-sensitivity", _BEAD, "power_mw", "power_error_pct"),
    ("power-sensitivity", _BEAD | {"by": "current"}, "power_mw", "power_error_pct"),
    ("thermal-coupling", _BEAD, "coupling", "coupling_error_pct"),
    ("cold-resistance", _BEAD | {"count": 2}, "resistance_ohm", "resistance_error_pct"),
    # The standard's error leaves out the ohmmeter's heating of the bead, which the propagated uncertainty holds.
    ("cold-resistance", _BEAD | {"by": "ohmmeter", "count": 3}, "resistance_ohm", "resistance_uncertainty_pct"),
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
        given, servers = self.mocks.given, self.mocks.servers
        if "readout" in servers and "t_c" in values:
            latest = given[f"readout:{int(values['serial'])}"][-3 - 2 * OUTAGE_REPLIES :]
            is_at_block = (
                abs(values["t_c"] + 273.15 - self.mocks.world.block_k) < 0.005 + self.mocks.world.faults.cycle_k / 2
            )
            return is_at_block and _may_be_mean(values["r_ohm"], latest, 1e-4)
        if "readout" in servers:
            shown = ((values[name], role) for name, role in _GIVEN_BY_READOUT.items() if name in values)
            return all(math.isclose(value, given[role][-1], rel_tol=WIRE_DIGITS) for value, role in shown)
        columns = {"r_ohm": "ohmmeter"} if "ohmmeter" in servers else _GIVEN_BY
        return all(self._is_true_of_bead(values[name], role) for name, role in columns.items() if name in values)

    def _is_true_of_bead(self, value, role):
        """The arm's setting is exact. A meter's reading is a mean over the chamber's cycle."""
        given = self.mocks.given[role]
        if role != "arm":
            return _may_be_mean(value, given[-MOST_AVERAGED:], 0.01)
        burden_ohm = self.settings.ammeter_ohm if "ammeter" in self.mocks.servers else 0.0
        return math.isclose(value + burden_ohm, given[-1], rel_tol=WIRE_DIGITS)


def _may_be_mean(value, replies, spread):
    """It lies among those of the replies that are near the last."""
    near = [abs(each) for each in replies if math.isclose(each, replies[-1], rel_tol=spread)]
    return min(near) * (1 - WIRE_DIGITS) <= value <= max(near) * (1 + WIRE_DIGITS)


def drive(runner, witness):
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


def finish(lab, run_id, witness):
    """Resume until it is finished: the simulated technician stops a run after three faults in one step."""
    for _resume in range(MOST_RESUMES):
        if load_run(lab, run_id).status == "finished":
            return
        drive(resume_run(lab, run_id), witness)
        witness.counts["sources left on"] += len(witness.mocks.live_sources)


def audit(open_lab, run_id, witness, job):
    """From a newly opened archive."""
    _method, _typed, name, error = job
    with closing(open_lab()) as lab:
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


def job_of(seed):
    job = JOBS[seed % len(JOBS)]
    method = load_method(job[0])
    return job, method, simulation_settings(method, job[1])


def start_on_mocks(lab, method, settings, mocks):
    for attempts_left in reversed(range(MOST_RESUMES)):
        try:
            return start_run(lab, method, settings, mocks.bench)
        except InputError:  # on a busy computer even a sound link misses so short a time-out
            if not attempts_left:
                raise
    raise AssertionError
