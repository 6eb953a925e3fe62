"""What a wizard remembers from one run to the next."""

from typing import Any

from pydantic import BaseModel, ConfigDict

from app.lab.benches import Bench
from app.workstation import preferences
from methods.frame.method import Method
from resources.i18n import N_

REMEMBERED_GROUPS = ("type", "bench")
REMEMBERED_TYPES = 20
SPEED_LABELS = {"watch": N_("Fast enough to watch"), "fastest": N_("As fast as it can"), "real": N_("Real time")}


class LastSetUp(BaseModel):
    """The choices that a method's last test was started with."""

    model_config = ConfigDict(defer_build=True)

    source: str = ""
    part_type: str | None = None  # None: the wizard has never been used
    typed: dict[str, str] = {}
    bench: Bench = Bench()
    own_types: dict[str, dict[str, str]] = {}  # as typed in the wizard, by designation, the latest last


def recall_set_up(method_id: str) -> LastSetUp:
    return LastSetUp.model_validate(preferences.load().get("wizards", {}).get(method_id, {}))


def remember_set_up(method_id: str, last: LastSetUp, speed: str) -> None:
    wizards = preferences.load().get("wizards", {}) | {method_id: last.model_dump(mode="json")}
    preferences.remember(wizards=wizards, speed=speed)


def recall_speed() -> str:
    return str(preferences.load().get("speed", ""))


def simulated_speed(method: Method[Any]) -> float | None:
    """Times real time; None is as fast as it can."""
    return {"fastest": None, "real": 1.0}.get(recall_speed(), method.simulation.watching_speed)
