"""Thermometers on random benches: whether U(T) covers the true error, and whether the verdicts are right."""

import numpy as np

from methods.thermometer.certificate import stored_curve
from methods.thermometer.profile import stored_profile
from methods.thermometer.simulation import certified_ohm


def shares_of_u(trial, item):
    """The curve's true error over its U, by the temperatures of the certificate's table."""
    profile, unheated_ohm = stored_profile(item), trial.bench.specimen(item.serial).resistance_ohm
    true_ohm = np.array([certified_ohm(trial.settings, unheated_ohm, t_k) for t_k in profile.table_k])
    errors_mk = 1e3 * np.abs(stored_curve(item).temperatures_k(true_ohm) - profile.table_k)
    return dict(zip(profile.table_k, errors_mk / profile.at_mk(profile.table_k), strict=True))
