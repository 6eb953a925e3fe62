"""The simulated bench really has the faults that it is given."""

import statistics

import pytest

from benchmarks.trial import Trial
from instruments.roles import Probe
from instruments.simulated.block import Block
from instruments.simulated.faults import Faults
from instruments.simulated.reference import ReferenceLaw


def course_k(seconds, seed=1, **sizes):
    block = Block(seed, Faults(sensor_error_k=0, **sizes))
    block.set_point_k = block.settled_k
    for _second in range(seconds):
        block.advance_block(1)
        yield block.block_k - block.set_point_k


@pytest.mark.parametrize("shape", ["sine", "triangle", "sawtooth"])
def test_a_cycle_has_its_size_and_period(shape):
    course = list(course_k(800, cycle_k=0.008, cycle_period_s=400, cycle_shape=shape))
    assert max(course) - min(course) == pytest.approx(0.008, rel=0.02)
    assert course[:400] == pytest.approx(course[400:], abs=1e-9)
    assert statistics.fmean(course) == pytest.approx(0, abs=1e-6)


def test_creep_and_noise_have_their_sizes():
    assert list(course_k(600, creep_k_per_min=3e-4))[-1] == pytest.approx(0.003)
    assert statistics.pstdev(course_k(3000, air_noise_k=0.03)) == pytest.approx(0.03, rel=0.1)
    assert statistics.pstdev(course_k(20_000, wander_k=0.001)) == pytest.approx(0.001, rel=0.1)


@pytest.mark.parametrize(
    ("law", "least", "most"), [("constant", 0.99, 1.01), ("smooth", 0.8, 0.999), ("independent", -0.2, 0.2)]
)
def test_the_reference_fills_its_bound_at_the_water_point_too(law, least, most):
    faults = Faults(reference_law=law, reference_share=1)
    laws = [ReferenceLaw(Block(seed, faults), "reference", 3.0) for seed in range(300)]
    at_water_k = [each.at(273.16) for each in laws]
    assert max(map(abs, at_water_k)) <= 0.003
    assert statistics.pstdev(at_water_k) == pytest.approx(0.003 / 3**0.5, rel=0.1)
    assert least < statistics.correlation(at_water_k, [each.at(234.0) for each in laws]) < most


def connected(**faults):
    trial = Trial("pairing", faults=faults)
    trial.world.channels[1] = trial.bench.specimen("001")
    return trial, lambda current_ma=1.0: trial.devices["readout"].read(Probe(1, "", 200), current_ma)


def test_thermal_emf_changes_sign_with_the_current():
    _trial, read = connected(thermal_emf_v=1e-4, cancels_emf=False)
    assert 0.05 < (read(1.0) - read(-1.0)) / 2 < 0.1


def test_a_bath_starts_to_move_with_the_first_reading_of_a_part():
    trial, read = connected(load_drift_k_per_min=-0.5, sensor_error_k=0)
    start_k = trial.world.block_k
    trial.world.advance(600)
    assert trial.world.block_k == start_k
    read()
    trial.world.advance(118)
    assert trial.world.block_k == pytest.approx(start_k - 1)
