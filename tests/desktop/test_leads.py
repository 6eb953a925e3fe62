"""The shorting step, clicked through."""

import pytest


def test_the_leads_are_shorted_first_and_shown_with_the_result(person):
    person.begin("cold-resistance", "simulated")
    person.fill(measure_leads=True)
    person.click("Start")
    run = person.follow()
    assert "leads" in {reading.step for reading in run.readings}
    assert run.settings.lead_ohm == pytest.approx(0.05, abs=0.01)
    assert "Resistance of both leads" in person.words()
