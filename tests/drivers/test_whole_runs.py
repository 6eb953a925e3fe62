"""Whole runs through the cryogenic drivers and a Prologix adapter, against the truth of the bench behind the mocks."""

import pytest

from tests import mocks
from tests.running.conftest import lab as lab
from tests.running.conftest import mock_bench as mock_bench
from tests.running.conftest import on_mocks as on_mocks
from tests.running.driving import finished, is_true


@pytest.mark.parametrize(
    ("readout", "reference", "channels"),
    [
        (("fluke-1529", mocks.Fluke1529), ("lakeshore-218", mocks.LakeShore218), "1;2"),
        (("fluke-1502a", mocks.Fluke1502), ("lakeshore-224", mocks.LakeShore224), "1"),
        (("fluke-1529", mocks.Fluke1529), ("fluke-1502a", mocks.Fluke1502), "1;2"),
    ],
)
def test_pairing(on_mocks, readout, reference, channels):
    instead = {"readout": readout, "reference": reference, "bath": ("cryocon", mocks.Cryocon)}
    runner, bench = on_mocks("pairing", {"count": 2, "channels": channels}, instead=instead)
    items = finished(runner).result.items
    assert [item.values["r0_ohm"] for item in items] == pytest.approx(
        [bench.truth(item.serial)["r0_ohm"] for item in items], abs=0.005
    )
    assert len(items) == 2
    assert not bench.servers["bath"].instrument.is_on
    assert not any(server.instrument.errors for server in bench.servers.values())


def test_a_thermistor_with_every_instrument_behind_one_prologix_adapter(on_mocks):
    instead = {"chamber": ("lakeshore-372", mocks.LakeShore372)}
    runner, bench = on_mocks("cold-resistance", instead=instead, on_one_bus=True)
    assert is_true(finished(runner), bench.truth, "resistance_ohm", "resistance_error_pct")
    assert all(link.address.startswith("PROLOGIX::") for link in bench.bench.links.values())
    assert bench.live_sources == []


def test_a_thermometer_is_verified_in_a_cryocon_against_a_lake_shore_monitor(on_mocks):
    instead = {
        "cryostat": ("cryocon", mocks.Cryocon),
        "readout": ("fluke-1529", mocks.Fluke1529),
        "reference": ("lakeshore-218", mocks.LakeShore218),
    }
    typed = {"range": "77-373", "grade": 3, "systematic_mk": "20", "convert_ohm": "6;20;33"}
    runner, bench = on_mocks("thermometer", typed, instead=instead, on_one_bus=True, preset="ordinary")
    (item,) = finished(runner).result.items
    truth = bench.truth(item.serial)
    assert item.verdict == "pass"
    assert item.values["rtpw_ohm"] == pytest.approx(truth["rtpw_ohm"], rel=1e-6)
    bound_k = item.values["confidence_error_mk"] / 1e3
    assert item.values["converted_k"] == pytest.approx(truth["converted_k"], abs=bound_k)
