"""Pairs that are judged as they are: the same sensors in the same pipes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from methods.frame.readings import Column, Reading
from methods.frame.results import Check, Item, at_most, condition, judge
from methods.pairing import budget
from methods.pairing.sensors import coefficients_of, errors_k
from methods.pairing.settings import USUAL_DEVIATION_K, CalibrationSettings
from methods.pairing.usage import ROUNDING, fine_usages
from resources import units
from resources.errors import InputError
from resources.i18n import N_, _, text

PAIR = Column("pair", N_("Pair"), kind="text", aliases=("комплект", "№ комплекта", "№ пары", "пара"), required=False)
_PIPE_LABELS = {"hot": N_("hot"), "cold": N_("cold")}
PIPE = Column(
    "pipe",
    N_("Pipe"),
    kind="text",
    aliases=("труба", "трубопровод"),
    required=False,
    words=lambda stored: _(_PIPE_LABELS[stored]) if stored in _PIPE_LABELS else stored,
)
_PIPE_WORDS = {
    "hot": ("hot", "h", "flow", "supply", "г", "гор", "горячий", "горячая", "подача", "подающий"),
    "cold": ("cold", "c", "return", "х", "x", "хол", "холодный", "холодная", "обратка", "обратный"),
}


@dataclass(frozen=True)
class GivenPair:
    """A pair that a file names, with its sensors' serial numbers."""

    name: str
    hot: str
    cold: str


def pipe_in(reading: Reading) -> str:
    typed = str(reading.values.get("pipe", ""))
    word = typed.casefold().partition("(")[0].strip(" .")
    for pipe, words in _PIPE_WORDS.items():
        if word in words:
            return pipe
    raise InputError(_("Row {row}: the pipe (pipe) must be hot or cold, not “{typed}”", row=reading.line, typed=typed))


def names_only_pairs(readings: Sequence[Reading]) -> bool:
    return any("pair" in each.values for each in readings) and not any("pipe" in each.values for each in readings)


def pairs_in(readings: Sequence[Reading]) -> list[GivenPair]:
    """In the file's order; none unless it names both pairs and pipes. A sensor needs them in only one of its rows."""
    if not all(any(name in each.values for each in readings) for name in ("pair", "pipe")):
        return []
    places: dict[str, dict[str, str]] = {}
    pair_of: dict[str, str] = {}
    first_rows: dict[str, int] = {}
    for reading in sorted(readings, key=lambda each: each.line):
        serial = reading.values.get("serial", "")
        first_rows.setdefault(serial, reading.line)
        if "pair" not in reading.values and "pipe" not in reading.values:
            continue
        name = reading.values.get("pair", pair_of.get(serial))
        if name is None:
            raise _without_pair(serial, reading.line)
        if pair_of.setdefault(serial, name) != name:
            raise InputError(
                _(
                    "Row {row}: sensor “{serial}” stands in two pairs, “{first}” and “{second}”",
                    row=reading.line,
                    serial=serial,
                    first=pair_of[serial],
                    second=name,
                )
            )
        own = places.setdefault(name, {})
        if "pipe" in reading.values and own.setdefault(pipe_in(reading), serial) != serial:
            raise _not_two_sensors(name)
    for serial, row in first_rows.items():
        if serial not in pair_of:
            raise _without_pair(serial, row)
    for serial, name in pair_of.items():
        if len(places[name]) < 2 or serial not in places[name].values():
            raise _not_two_sensors(name)
    return [GivenPair(name, own["hot"], own["cold"]) for name, own in places.items()]


def _without_pair(serial: str, row: int) -> InputError:
    return InputError(_("Row {row}: sensor “{serial}” has no pair (pair)", row=row, serial=serial))


def _not_two_sensors(name: str) -> InputError:
    return InputError(_("Pair “{name}” must have one hot sensor and one cold sensor (pipe)", name=name))


def pair_entry(hot: Item, cold: Item, usage: float | None) -> dict[str, Any]:
    """A pair as the result lists it."""
    entry: dict[str, Any] = {"hot": hot.serial, "cold": cold.serial, "usage": usage}
    if budget.SHARE in hot.workings or budget.SHARE in cold.workings:
        entry[budget.SHARE] = budget.share_of(hot, cold)
    return entry


def deviation_k(settings: CalibrationSettings, sensor: Item) -> float:
    """Its largest departure from the nominal curve over the working range."""
    t_c = np.linspace(settings.cold_min_c, settings.hot_max_c, 41)
    return float(np.abs(errors_k(settings, coefficients_of([sensor]), t_c)).max())


def judge_pair(settings: CalibrationSettings, hot: Item, cold: Item) -> tuple[float | None, list[Check]]:
    """Its usage and its checks. Only the pair may fail: where the measurement cannot tell, it is incomplete."""
    problems = [
        text("{serial}: {warning}", serial=sensor.serial, warning=note)
        for sensor in (hot, cold)
        for note in sensor.checks[0].notes
    ]
    checks = [condition("points", text("Points and readings"), "", problems)]
    if problems:
        return None, checks
    farthest_k = max(deviation_k(settings, hot), deviation_k(settings, cold))
    limit_k = settings.deviation_k or USUAL_DEVIATION_K
    status = judge(at_most(farthest_k, limit_k))
    title = text("A sensor's departure from the nominal curve")
    checks.append(Check("deviation", title, "", status, farthest_k, limit_k, unit=units.KELVIN))
    usage = float(fine_usages(settings, coefficients_of([hot]), coefficients_of([cold]))[0])
    return usage, [*checks, _usage_check(settings, usage, budget.share_of(hot, cold))]


def _usage_check(settings: CalibrationSettings, usage: float, share: float) -> Check:
    check = Check("usage", text("Share of the limit used"), "", "pass", usage, settings.guard)
    if usage - share > settings.guard + ROUNDING:
        check.status = "fail"
        check.notes.append(
            text(
                "The pair's error in ΔT reaches {usage:.3f} times its limit, and {guard:g} is permitted.",
                usage=usage,
                guard=settings.guard,
            )
        )
    elif usage + share > settings.guard + ROUNDING:
        check.status = "incomplete"
        check.notes.append(
            text(
                "{usage:.3f} ± {share:.3f} lies across the permitted {guard:g}, so this measurement cannot tell "
                "whether the pair keeps its limit.",
                usage=usage,
                share=share,
                guard=settings.guard,
            )
        )
    return check


def judge_sensors(
    settings: CalibrationSettings, pairs: Sequence[GivenPair], sensors: Sequence[Item]
) -> list[dict[str, Any]]:
    """Each sensor takes its pair's checks, and so its verdict."""
    by_serial = {sensor.serial: sensor for sensor in sensors}
    entries = []
    for pair in pairs:
        if pair.hot == pair.cold:
            raise InputError(
                _("Both sensors of pair “{name}” bear one number. Such a file is for pair-verification", name=pair.name)
            )
        hot, cold = by_serial[pair.hot], by_serial[pair.cold]
        usage, checks = judge_pair(settings, hot, cold)
        for own, other, pipe in ((hot, cold, "hot"), (cold, hot, "cold")):
            own.checks = [replace(check) for check in checks]
            own.workings |= {"partner": other.serial, "pipe": pipe}
        entries.append({"pair": pair.name, **pair_entry(hot, cold, usage), "verdict": hot.verdict})
    return entries
