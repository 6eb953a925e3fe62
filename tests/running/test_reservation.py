"""Two tests never share an instrument."""

import pytest

from app.lab.benches import Bench, RoleAssignment
from app.lab.equipment import save_equipment
from app.running.connection_test import ConnectionTest, probe_address
from app.running.reservation import InstrumentTaken
from app.running.starting import resume_run, start_run
from app.runs.finding import find_runs
from instruments.visa.identity import instrument_key
from methods.frame.equipment import Equipment
from storage.search import RunFilter
from tests.running.driving import cut_off, finished
from tests.running.test_processes import command


@pytest.mark.parametrize(
    "spellings",
    [
        ("ASRL3::INSTR", "ASRLCOM3::INSTR", " ASRL03::INSTR"),
        ("GPIB::22::INSTR", "GPIB0::22", "GPIB0::022::INSTR"),
        ("USB::0x2A8D::0x1301::my57::INSTR", "USB0::10893::4865::MY57::0::INSTR"),
        ("TCPIP::localhost::INSTR", "TCPIP0::127.0.0.1::5025::SOCKET", "TCPIP1::LOCALHOST::hislip0::INSTR"),
    ],
)
def test_one_instrument_however_it_is_spelt(spellings):
    assert len(set(map(instrument_key, spellings))) == 1


def test_different_instruments_differ():
    addresses = ["ASRL3", "ASRL4", "GPIB0::22", "GPIB1::22", "GPIB0::23"]
    addresses += [f"TCPIP::127.0.0.1::{line}" for line in ("4001::SOCKET", "4002::SOCKET", "gpib0,5::INSTR", "INSTR")]
    assert len(set(map(instrument_key, addresses))) == len(addresses)


def test_the_refusal_names_the_holder_and_nothing_is_stored(lab, on_mocks):
    first, mocks = on_mocks(typed={"serial": "A7"})
    supply = mocks.bench.link("supply")
    respelt = supply.model_copy(update={"address": supply.address.replace("127.0.0.1", "localhost")})
    with pytest.raises(InstrumentTaken, match=r"Bridge supply .* is in use: run 1, .*No\. A7"):
        start_run(lab, mocks.method, mocks.settings, Bench(links={"supply": respelt}))
    assert len(find_runs(lab, RunFilter())) == 1
    finished(first)
    cut_off(start_run(lab, mocks.method, mocks.settings, mocks.bench))


def test_another_process_is_refused_too(lab, on_mocks):
    first, mocks = on_mocks()
    cut_off(first)
    second = start_run(lab, mocks.method, mocks.settings, mocks.bench)
    with command("resume", "1") as process:
        _out, errors = process.communicate("")
    assert (process.returncode, "is in use: run 2" in errors) == (2, True)
    cut_off(second)
    cut_off(resume_run(lab, 1))


def test_a_hand_operated_entry_of_the_register_serves_one_test(lab, mock_bench):
    mocks = mock_bench("cold-resistance")
    box = save_equipment(lab, Equipment(name="Decade box", kind="bridge"))
    bench = Bench(links={"arm": RoleAssignment(standard=box.key)})
    first = start_run(lab, mocks.method, mocks.settings, bench)
    with pytest.raises(InstrumentTaken, match=r"Decade box\) is in use: run 1"):
        start_run(lab, mocks.method, mocks.settings, bench)
    cut_off(start_run(lab, mocks.method, mocks.settings, Bench()))
    cut_off(first)
    cut_off(start_run(lab, mocks.method, mocks.settings, bench))


def test_neither_a_trial_nor_a_probe_speaks_to_a_held_instrument(lab, on_mocks):
    running, mocks = on_mocks()
    chamber = next(role for role in mocks.method.roles(mocks.settings) if role.name == "chamber")
    with pytest.raises(InstrumentTaken, match="run 1"):
        ConnectionTest(lab, mocks.bench, chamber).read()
    with pytest.raises(InstrumentTaken, match="run 1"):
        probe_address(mocks.bench.link("chamber").address, 1, {})
    cut_off(running)


def test_instruments_behind_one_prologix_adapter_are_told_apart():
    one, same, other = (f"PROLOGIX::{each}::INSTR" for each in ("12::ASRL3", "12::ASRLCOM3", "13::ASRL3"))
    assert instrument_key(one) == instrument_key(same) != instrument_key(other)
