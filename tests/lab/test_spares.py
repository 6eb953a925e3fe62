import pytest

from app import review
from app.runs.finding import load_run
from app.runs.spares import find_spares, find_survivor, take_spare
from resources.errors import InputError
from tests.lab.making import from_file, simulated


@pytest.fixture
def measure(lab, tmp_path):
    """One sensor alone, so it is left unpaired."""

    def measure(serial, a=3.9083e-3, r0_ohm=100):
        rows = [f"{serial},{t},{r0_ohm * (1 + a * t - 5.775e-7 * t * t):.5f}" for t in (0, 50, 100)]
        (path := tmp_path / "sensor.csv").write_text("\n".join(["serial,t_c,r_ohm", *rows]), encoding="utf-8")
        return from_file(lab, "pairing", path, r0_ohm=r0_ohm)

    return measure


def offered(lab, serial):
    return [offer.spare.item.serial for offer in find_spares(lab, find_survivor(lab, serial), "hot")]


def test_the_best_spare_of_the_same_type_comes_first(lab, measure):
    measure("A"), measure("NEAR", 3.9090e-3), measure("SAME"), measure("FAR", 3.95e-3), measure("PT500", r0_ohm=500)
    simulated(lab, "pairing", count=1)
    assert offered(lab, "A") == ["SAME", "NEAR"]
    with pytest.raises(InputError, match="no calibration"):
        find_survivor(lab, "absent")


def test_a_spare_is_not_offered_or_taken_twice(lab, measure):
    measure("A"), measure("B")
    spares_run = measure("S")
    review.approve(lab, spares_run)
    first, second = find_survivor(lab, "A"), find_survivor(lab, "B")
    spare = find_survivor(lab, "S")
    [pair] = load_run(lab, take_spare(lab, first, "cold", spare)).result.extras["pairs"]
    assert (pair["hot"], pair["cold"], offered(lab, "B")) == ("S", "A", [])
    with pytest.raises(InputError, match="just been taken"):
        take_spare(lab, second, "hot", spare)
    review.start_correction(lab, spares_run, "A slip")
    assert offered(lab, "B") == []


def test_a_corrected_or_remeasured_spare_is_offered_once(lab, measure):
    measure("A"), measure("S")
    review.approve(lab, again := measure("S"))
    review.start_correction(lab, again, "A slip")
    assert offered(lab, "A") == ["S"]
