"""The campaign's zeros mean something only if it notices what it counts."""

import pytest

from app.running.open_bench import OpenBench
from benchmarks import campaign, outages
from instruments.visa.link import Link
from storage import runs as stored

BY_BRIDGE, DIRECT, BY_OHMMETER_BRIEFLY = 11, 13, 20


@pytest.fixture(autouse=True)
def no_faults(monkeypatch):
    monkeypatch.setattr(campaign, "FAULTS_PER_RUN", 0)
    monkeypatch.setattr(campaign, "TIMEOUT_S", 2.0)


def test_it_notices_a_stale_reply(monkeypatch):
    measure, first = Link.measure, {}
    monkeypatch.setattr(Link, "measure", lambda link, query: first.setdefault(query, measure(link, query)))
    assert campaign.faulty_run(DIRECT)["false readings stored"] >= 4


def test_it_notices_a_lost_reading(monkeypatch):
    add = stored.add_readings
    monkeypatch.setattr(stored, "add_readings", lambda *given: add(*given[:3], [r for r in given[3] if r.is_fact]))
    assert campaign.faulty_run(DIRECT)["readings lost"] == 5


def test_it_notices_a_source_left_on(monkeypatch):
    monkeypatch.setattr(OpenBench, "make_safe", lambda open_bench, *kinds: {})
    assert campaign.faulty_run(BY_BRIDGE)["sources left on"] >= 2


@pytest.mark.parametrize(("recalled", "waiting"), [(("connect_bead",), 0), ((), 1)])
def test_it_notices_a_run_that_asks_again_after_an_outage(monkeypatch, impatient, recalled, waiting):
    monkeypatch.setattr("app.running.recalling.SET_UP_PROMPTS", recalled)
    counts = outages.outage_run(BY_OHMMETER_BRIEFLY, "locked archives")
    assert (counts["outages that raised an alarm"], counts["runs waiting for a person"]) == (1, waiting)
    assert counts["readings lost"] == 0
