"""A set's own curves, where the archive has calibrated both of its sensors."""

from typing import Any

from methods.direct.settings import DirectSettings
from methods.frame.method import FindSensor
from methods.pairing.names import PIPE_ORDER, sensor_serials
from methods.pairing.spares import is_interchangeable


def recall(settings: DirectSettings, serial: str, find: FindSensor) -> dict[str, Any]:
    """For a set that names its sensors, as A1/A2; else empty. A curve with an assumed R0 is not a sensor's own."""
    unknown: dict[str, Any] = {f"{pipe}_curve": {} for pipe in PIPE_ORDER}
    serials = sensor_serials(serial)
    if serials[0] == serials[1]:
        return unknown
    curves = {}
    for sensor, pipe in zip(serials, PIPE_ORDER, strict=True):
        if (found := find(sensor, pipe)) is None:
            return unknown
        run_id, calibrated_with, item = found
        if item.workings["r0_is_nominal"] or not is_interchangeable(settings, calibrated_with):
            return unknown
        own = {name: value for name, value in item.values.items() if name in ("r0_ohm", "a", "b", "c")}
        curves[f"{pipe}_curve"] = own | {"run": run_id}
    return curves
