"""A slip is caught at its own point of a stored run, and measured again."""

from app.review.rereading import correct_reading
from app.runs.finding import load_run
from tests.lab.making import simulation, verification
from tests.running.driving import attach, finished


def test_a_point_with_a_slip_is_measured_again_and_the_thermometer_passes(lab):
    runner = attach(simulation(lab, "thermometer", range="77-373", kind="periodic"))
    readout, slips = runner.simulated.devices["readout"], [0.0, 0.0, 0.004]
    read = readout.read

    def misread(probe, current_ma):
        r_ohm = read(probe, current_ma)
        return r_ohm + (slips.pop(0) if slips and r_ohm < 10 else 0)

    readout.read = misread
    runner.operator.on["review"] = lambda prompt: "again"
    run = finished(runner)
    (asked,) = runner.operator.asked("review")
    assert str(asked.details[0]).startswith("Reading 3 (77.")
    assert (run.result.verdict, run.result.warnings) == ("pass", [])
    assert all("Reading 3" in str(reason) for reason in run.superseded.values())
    assert len(run.superseded) >= 5


def test_correcting_the_first_water_point_later_does_not_make_it_a_later_point(lab):
    run = load_run(lab, verification(lab))
    for reading in [each for each in run.readings if not each.is_fact][:5]:
        correct_reading(lab, run.id, reading.number, {"r_ohm": repr(reading.values["r_ohm"] + 1e-6)}, "Misread")
    assert load_run(lab, run.id).result.verdict == "pass"
