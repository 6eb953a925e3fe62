"""A typical thermometer of the type, for what must be judged before this one's curve is known."""

from methods.curves.its90 import LOWEST_K, TPW_K, reference_slope_per_k, reference_w
from methods.thermometer.plan import typical_rhfe_ohm
from methods.thermometer.settings import ThermometerSettings


def typical_w(settings: ThermometerSettings, t_k: float) -> float:
    if settings.sensor == "rhfe":
        return typical_rhfe_ohm(t_k) / typical_rhfe_ohm(TPW_K)
    return reference_w(max(t_k, LOWEST_K))


def typical_slope_per_k(settings: ThermometerSettings, t_k: float) -> float:
    """dW/dT."""
    if settings.sensor == "rhfe":
        return (typical_w(settings, 1.001 * t_k) - typical_w(settings, t_k)) / (0.001 * t_k)
    return reference_slope_per_k(max(t_k, LOWEST_K))
