"""72 hours of bench time with the window open: memory against the first hours, and how soon Stop is answered."""

import statistics
import time

import psutil
from PySide6.QtWidgets import QPushButton

from app.lab.benches import Bench, SimulationOptions
from app.running.progress import Phase
from app.running.simulation import simulation_settings
from app.running.starting import resume_run, start_run
from benchmarks.desktop import open_window, paint, turn_until
from benchmarks.figures import Figure
from benchmarks.timing import MEGABYTE, medians
from methods.registry import load_method
from ui.desktop.pages.run import RunPage

HOURS, FIRST_HOURS = 72, 3
INTERVAL_S = 60
SPEED = 4000  # times real time


def begin(window, method_id, speed, prepare=lambda runner: None, **given):
    """The simulated technician answers the prompts. All else is the wizard's own running page."""
    method = load_method(method_id)
    runner = start_run(
        window.lab,
        method,
        simulation_settings(method, given),
        Bench(simulated=SimulationOptions(seed=1, preset="ordinary")),
    )
    runner.operator = runner.simulated.technician
    prepare(runner)
    window.open_wizard(method_id, lambda wizard: wizard.follow(runner))
    runner.set_speed(speed)
    return runner


def stop(window, runner):
    """Milliseconds from the click to each of its effects."""
    found, make_safe, page = {}, runner._open_bench.make_safe, window.wizard.running
    button = next(each for each in page.findChildren(QPushButton) if each.text() == "Stop")

    def note(effect):
        found.setdefault(effect, 1e3 * (time.perf_counter() - clicked_s))

    def noting_make_safe(*kinds):
        failures = make_safe(*kinds)
        if runner.progress().phase is Phase.ENDING:
            note("safe")
        return failures

    runner._open_bench.make_safe, clicked_s = noting_make_safe, time.perf_counter()
    button.click()
    turn_until(lambda: window.wizard.running is None or button.text() != "Stop")
    paint()
    note("answered")
    found["stall"] = 1e3 * turn_until(lambda: isinstance(window.wizard.page, RunPage))
    paint()
    note("result")
    assert runner.progress().status == "stopped" and not any(runner.simulated.world.volts.values())
    return found


def resume_and_stop(window, run_id):
    runner = resume_run(window.lab, run_id)
    runner.operator = runner.simulated.technician
    window.open_wizard(runner.run.method.info.id, lambda wizard: wizard.follow(runner))
    until_s = time.monotonic() + 0.5
    turn_until(lambda: time.monotonic() > until_s)
    return stop(window, runner)


def stop_while_heating(window):
    runner = begin(window, "power-sensitivity", 1000, soak_min=0, time_constant_s=60)
    turn_until(lambda: runner.simulated.world.volts["supply"])
    runner.set_speed(1)
    paint()
    return stop(window, runner)


def measure(folder, hours=HOURS, speed=SPEED):
    window, process = open_window(), psutil.Process()
    try:
        count = (hours + 1) * 3600 // INTERVAL_S  # more than fit, so that there is something left to stop
        runner = begin(window, "direct-dt", speed, count_readings=count, interval_s=INTERVAL_S)
        hourly_mb, stalls_s = [], []
        for hour in range(1, hours + 1):
            stalls_s.append(turn_until(lambda hour=hour: runner.clock.now_s() >= 3600 * hour))
            hourly_mb.append(process.memory_info().rss / MEGABYTE)
        stops = [stop(window, runner), *(resume_and_stop(window, runner.run.id) for _again in range(6))]
        heating = medians({"stop": lambda: stop_while_heating(window)}, repeats=5)["stop"]
    finally:
        window.release()
    first = (f"first {FIRST_HOURS} hours", statistics.median(hourly_mb[:FIRST_HOURS]))
    yield Figure(f"Most resident memory in {hours} hours", max(hourly_mb), "MB", first, 1.1)
    yield Figure("Readings stored", runner.progress().saved_count)
    yield Figure("Readings plotted", runner._live.plotted_count)
    yield Figure("The window's longest stall after the first hour", 1e3 * max(stalls_s[1:]), "ms")
    stopped = {effect: statistics.median(each[effect] for each in stops) for effect in stops[0]}
    slowest_ms = max(each["answered"] for each in stops)
    yield Figure(f"Stop at {hours} hours: slowest answer of {len(stops)}", slowest_ms, "ms", at_most=100)
    for when, found in ((f"at {hours} hours", stopped), ("with a supply on", heating)):
        yield Figure(f"Stop {when}: bench safe", found["safe"], "ms", at_most=100)
        yield Figure(f"Stop {when}: window answers", found["answered"], "ms", at_most=100)
        yield Figure(f"Stop {when}: result shown", found["result"], "ms")
        yield Figure(f"Stop {when}: longest stall till then", found["stall"], "ms")
