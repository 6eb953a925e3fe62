"""A million resistances to ITS-90 temperatures, beside ptcal."""

import numpy as np

from benchmarks.figures import Figure
from benchmarks.timing import medians, seconds
from methods.curves.its90 import TPW_K
from methods.curves.platinum import PlatinumCurve
from resources.units import ZERO_CELSIUS_K

COUNT = 1_000_000
SAMPLE = 20_000  # ptcal takes one value at a time, so its time for a million is this many's, scaled up
RTPW_OHM = 25.5
ABOVE, BELOW = {"a": -2e-4, "b": -1.5e-5, "c": 2e-6}, {"a": -2e-4, "b": 1e-5}
CURVE = PlatinumCurve.of(RTPW_OHM, ("Ar", BELOW), ("Al", ABOVE))


def resistances_ohm(t_k):
    """By the scale's defining direction, with ptcal's copy of its constants: nothing is shared with our inverse."""
    from ptcal.core import ITS90_A, ITS90_C_REF, its90_dev_neg, its90_dev_pos

    polyval, is_cold = np.polynomial.polynomial.polyval, t_k < TPW_K
    cold_wr = np.exp(polyval((np.log(np.minimum(t_k, TPW_K) / TPW_K) + 1.5) / 1.5, ITS90_A))
    w = wr = np.where(is_cold, cold_wr, polyval((t_k - 754.15) / 481, ITS90_C_REF))
    for _round in range(6):  # the deviation takes the measured W; each round gains three digits
        w = wr + np.where(is_cold, its90_dev_neg(w, **BELOW), its90_dev_pos(w, **ABOVE))
    return RTPW_OHM * w


def measure(folder, count=COUNT, sample=SAMPLE):
    from ptcal import PtSensor

    peer = PtSensor("1", "ITS90", R_TPW=RTPW_OHM, **{f"{name}7": value for name, value in ABOVE.items()})
    chance = np.random.default_rng(1)
    # ptcal's reference function lacks the exponential below the triple point, so the race is run above it.
    warm_k, whole_k = chance.uniform(273.17, 933.473, count), chance.uniform(83.8058, 933.473, count)
    warm_ohm, whole_ohm = resistances_ohm(warm_k), resistances_ohm(whole_k)
    some_ohm = warm_ohm[:sample].tolist()

    def by_peer():
        return [peer.get_temperature(each) for each in some_ohm]

    def worst_uk(found_k, true_k):
        return 1e6 * float(np.abs(found_k - true_k).max())

    contestants = {
        "ours": lambda: 1e3 * seconds(CURVE.temperatures_k, warm_ohm),
        "whole": lambda: 1e3 * seconds(CURVE.temperatures_k, whole_ohm),
        "peer": lambda: 1e3 * seconds(by_peer) * count / sample,
    }
    ms = medians(contestants, repeats=7)
    peer_uk = worst_uk(np.array(by_peer()) + ZERO_CELSIUS_K, warm_k[:sample])
    yield Figure(f"{count:,} values, 273 to 933 K", ms["ours"], "ms", ("ptcal, scaled up", ms["peer"]), 1 / 100)
    yield Figure("Worst error", worst_uk(CURVE.temperatures_k(warm_ohm), warm_k), "µK", ("ptcal", peer_uk), at_most=1)
    yield Figure(f"{count:,} values, 84 to 933 K, shuffled", ms["whole"], "ms")
    yield Figure("Worst error", worst_uk(CURVE.temperatures_k(whole_ohm), whole_k), "µK", at_most=1)
