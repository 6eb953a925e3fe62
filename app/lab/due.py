"""The standards whose verification runs out soon."""

import datetime
from typing import TYPE_CHECKING

from app.lab.lab import Lab

if TYPE_CHECKING:
    from methods.frame.equipment import Equipment

DUE_SOON = datetime.timedelta(days=45)


def due_soon(lab: Lab) -> list["Equipment"]:
    last_day = (datetime.date.today() + DUE_SOON).isoformat()
    due = [data for data in lab.records("standard").values() if data.get("due") and str(data["due"]) <= last_day]
    if not due:
        return []
    from methods.frame.equipment import Equipment  # numpy and pydantic are slow to import, and the home page waits

    return sorted(map(Equipment.model_validate, due), key=lambda each: each.title)
