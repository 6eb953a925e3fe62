"""What a run's accuracy will be, before it starts. No instrument is opened."""

from typing import Any

from app.lab import equipment
from app.lab.benches import Bench
from app.lab.lab import Lab
from methods.frame.forecast import Forecast
from methods.frame.method import Method
from methods.frame.settings import Settings


def forecast_run(lab: Lab, method: Method[Any], settings: Settings, bench: Bench) -> Forecast | None:
    """None if the method gives no forecast, or lacks the error bounds for one."""
    standards = equipment.standards_of(lab, method, settings, bench)
    return method.forecast(equipment.equipped(method, settings, standards), standards)
