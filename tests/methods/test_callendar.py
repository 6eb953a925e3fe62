import numpy as np
import pytest

from methods.curves.callendar import TYPES, CallendarCurve, fit, relative_resistance, slope_per_k, temperature_c
from methods.curves.curve import load_curve


@pytest.mark.parametrize(("t_c", "r_ohm"), [(-200, 18.52), (-100, 60.26), (-50, 80.31), (100, 138.51), (850, 390.48)])
def test_the_nominal_curve_gives_the_usual_table_of_pt100(t_c, r_ohm):
    assert 100 * relative_resistance(t_c, *TYPES["pt385"]) == pytest.approx(r_ohm, abs=0.005)


@pytest.mark.parametrize("name", TYPES)
def test_the_inverse_and_the_slope_hold_over_the_whole_range(name):
    t_c = np.linspace(-200, 850, 1051)
    w = relative_resistance(t_c, *TYPES[name])
    assert temperature_c(w, *TYPES[name]) == pytest.approx(t_c, abs=1e-9)
    assert slope_per_k(t_c, *TYPES[name])[1:-1] == pytest.approx((w[2:] - w[:-2]) / 2, rel=1e-5)
    assert temperature_c(float(w[0]), *TYPES[name]) == pytest.approx(-200, abs=1e-9)


def test_a_fit_finds_c_only_where_the_points_fix_it():
    chance = np.random.default_rng(1)
    for _trial in range(50):
        own = np.array(TYPES["p391"]) * chance.normal(1, [5e-4, 5e-3, 0.05])
        t_c = np.array([chance.uniform(-196, -60), 0.01, 100, chance.uniform(150, 420)])
        r0_ohm, found = fit(t_c, 100.02 * relative_resistance(t_c, *own))
        assert [r0_ohm, *found] == pytest.approx([100.02, *own], rel=1e-7, abs=0)
    t_c = np.array([-80.0, 0, 100])
    _r0_ohm, found = fit(t_c, 100 * relative_resistance(t_c, *TYPES["p391"]))
    assert found == pytest.approx(TYPES["p391"], rel=1e-9, abs=0)


def test_a_curve_stored_without_c_takes_its_types():
    curve = load_curve({"kind": "callendar", "r0_ohm": 100, "a": 3.9083e-3, "b": -5.775e-7})
    assert curve.require_temperature_k(60.25584) == pytest.approx(173.15, abs=1e-4)
    assert curve.resistance_ohm(73.15) == pytest.approx(18.52008, abs=1e-4)
    assert CallendarCurve(r0_ohm=100, a=3.9083e-3, b=-5.775e-7, c=0).temperature_k(60.25584) < 172.96
