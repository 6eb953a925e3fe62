"""The deadlines of ФГИС «Аршин», in working days. The first page reads them, so nothing slow is imported here."""

import datetime
import re
from dataclasses import dataclass, fields

from app.lab.lab import Lab
from resources.errors import InputError
from resources.i18n import _

# Russia's fixed public holidays. The days off that are moved each year are for the laboratory to add.
HOLIDAYS = "01.01; 02.01; 03.01; 04.01; 05.01; 06.01; 07.01; 08.01; 23.02; 08.03; 01.05; 09.05; 12.06; 04.11"
_LEAP_YEAR = 2000
_SATURDAY = 5
_DAY = datetime.timedelta(days=1)
_MOST_HOLIDAYS = 150  # of every year: some working days must remain


@dataclass(frozen=True)
class Deadlines:
    """The defaults are those of order 2510, which we know only at second hand."""

    instrument_days: int = 40
    standard_days: int = 20
    look_back_days: int = 365
    holidays: str = HOLIDAYS


def load_deadlines(lab: Lab) -> Deadlines:
    stored = lab.records("lab").get("register", {})
    return Deadlines(**{each.name: stored[each.name] for each in fields(Deadlines) if each.name in stored})


class WorkingDays:
    """Monday to Friday, less the laboratory's holidays."""

    def __init__(self, holidays: str) -> None:
        self._yearly: set[tuple[int, int]] = set()
        self._single: set[datetime.date] = set()
        for typed in filter(None, map(str.strip, holidays.split(";"))):
            spelt = re.fullmatch(r"([0-9]{1,2})\.([0-9]{1,2})(?:\.([0-9]{4}))?", typed)
            try:
                if not spelt:
                    raise ValueError(typed)
                day = datetime.date(int(spelt[3] or _LEAP_YEAR), int(spelt[2]), int(spelt[1]))
            except ValueError:
                raise InputError(_("“{typed}” is not a holiday such as 08.03 or 09.03.2026", typed=typed)) from None
            if spelt[3]:
                self._single.add(day)
            else:
                self._yearly.add((day.month, day.day))
        if len(self._yearly) > _MOST_HOLIDAYS:
            raise InputError(_("A year has at most {count} holidays", count=_MOST_HOLIDAYS))

    def is_working(self, day: datetime.date) -> bool:
        return day.weekday() < _SATURDAY and day not in self._single and (day.month, day.day) not in self._yearly

    def after(self, day: datetime.date, count: int) -> datetime.date:
        """The day itself is not counted."""
        while count:
            day += _DAY
            count -= self.is_working(day)
        return day

    def left(self, today: datetime.date, deadline: datetime.date) -> int:
        """Zero on the last day, and below zero from the next day on."""
        first, last = sorted((today, deadline))
        count = sum(self.is_working(first + step * _DAY) for step in range(1, (last - first).days + 1))
        return count if today <= deadline else -max(count, 1)
