"""A set's readings as a sheet: the two R0, then a row for each reading."""

import statistics
from dataclasses import dataclass
from typing import Any

from instruments.operator import balance_hint
from instruments.roles import Probe
from instruments.sheet import Cell, Findings, Total, Values
from methods.curves.callendar import relative_resistance
from methods.direct.evaluation import difference_values
from methods.direct.settings import DirectSettings
from methods.frame.doubts import DIGITS_OF_SCATTER, apart, last_digit, outside, strays
from methods.frame.sheet_record import SheetContext
from methods.frame.thermometry import READOUT
from resources import units
from resources.i18n import Text, text

AMPLIFIER_ROLE = "amplifier"
PIPES = ("hot", "cold")
R0_SHARE = 0.003  # class C allows 0.24 %
DOMAIN_MARGIN_K = 15.0  # a pipe may be a little outside the domain that the meter is rated for
FLOOR_K = 0.05  # half the least limit
GROSS_K = 2.0  # pipes drift, but not by so much between two readings


def known_r0(context: SheetContext, serial: str) -> dict[str, float]:
    """As the set's first reading has them."""
    rows = (each.values for each in context.readings() if not each.is_fact)
    first = next((row for row in rows if row["serial"] == serial), {})
    return {name: value for name, value in first.items() if name.startswith("r0")}


@dataclass
class SetTable:
    """The cells of one set, the readings that they give, and what looks wrong among them."""

    settings: DirectSettings
    serial: str
    numbers: range  # of the readings, from 1
    context: SheetContext

    @property
    def has_r0(self) -> bool:
        return self.settings.by == "resistances"

    @property
    def names(self) -> list[str]:
        return [f"r_{pipe}_ohm" for pipe in PIPES] if self.has_r0 else ["u_v"]

    @property
    def row_titles(self) -> list[Text]:
        readings = [text("reading {number}", number=number) for number in self.numbers]
        return [text("R0, from the passport"), *readings] if self.has_r0 else readings

    @property
    def column_titles(self) -> list[Text]:
        return [text("Hot sensor"), text("Cold sensor")] if self.has_r0 else [text("Voltage")]

    def cells(self, probes: list[Probe]) -> list[Cell]:
        if not self.has_r0:
            hint = text(
                "{meter}: wait until the reading stops moving, then enter it.", meter=text("Voltmeter on the amplifier")
            )
            return [
                Cell(f"{number}:u_v", row, 0, units.VOLT, (-100, 100), AMPLIFIER_ROLE, self.serial, hint)
                for row, number in enumerate(self.numbers)
            ]
        r0_ohm = self.settings.r0_ohm
        cells = [
            Cell(
                f"r0_{pipe}_ohm",
                0,
                column,
                units.OHM,
                (0.95 * r0_ohm, 1.05 * r0_ohm),
                "",
                self.serial,
                text("R0 of {sensor}", sensor=probes[column].label),
                {"channel": probes[column].channel},
                "look_up_r0",
            )
            for column, pipe in enumerate(PIPES)
        ]
        for row, number in enumerate(self.numbers, 1):
            for column, name in enumerate(self.names):
                about = {"channel": probes[column].channel, "current_ma": self.settings.current_ma}
                hint = balance_hint(probes[column].label, self.settings.current_ma)
                cells.append(
                    Cell(
                        f"{number}:{name}",
                        row,
                        column,
                        units.OHM,
                        (1e-5, 2 * probes[column].max_ohm),
                        READOUT.name,
                        self.serial,
                        hint,
                        about,
                    )
                )
        return cells

    def readings(self, values: Values) -> dict[str, dict[str, Any]]:
        found = {}
        for number in self.numbers:
            keys = {f"r0_{pipe}_ohm": f"r0_{pipe}_ohm" for pipe in PIPES if self.has_r0}
            keys |= {name: f"{number}:{name}" for name in self.names}
            if all(key in values for key in keys.values()):
                found[str(number)] = {"serial": self.serial} | {name: values[key] for name, key in keys.items()}
        return found

    def _span(self) -> tuple[float, float, float]:
        """What a cell may hold, and how much of it makes a kelvin."""
        settings = self.settings
        a, b, _c = settings.nominal
        if not self.has_r0:
            per_k = a * (settings.scale_v or 1.0)
            return 0.2 * settings.dt_min_k * per_k, (settings.dt_max_k + DOMAIN_MARGIN_K) * per_k, per_k
        ends_c = (settings.cold_min_c - DOMAIN_MARGIN_K, settings.hot_max_c + DOMAIN_MARGIN_K)
        low_ohm, high_ohm = (float(settings.r0_ohm * relative_resistance(t_c, a, b)) for t_c in ends_c)
        return low_ohm, high_ohm, a * settings.r0_ohm

    def judge(self, values: Values) -> Findings:
        findings = Findings()
        self._judge_r0(values, findings)
        low, high, per_k = self._span()
        means = {}
        spreads_mk = {}
        for column, name in enumerate(self.names):
            own = {number: values[key] for number in self.numbers if (key := f"{number}:{name}") in values}
            each_k = {}
            for number, value in own.items():
                if doubt := outside(value, low, high, units.OHM if self.has_r0 else units.VOLT):
                    findings.doubts[f"{number}:{name}"] = doubt
                else:
                    each_k[number] = value / per_k
            floor_k = max(FLOOR_K, DIGITS_OF_SCATTER * last_digit(own.values()) / per_k)
            for number, distance_k in strays(each_k, floor_k, GROSS_K, GROSS_K).items():
                findings.doubts[f"{number}:{name}"] = apart(1e3 * distance_k)
            if own:
                means[column] = statistics.fmean(own.values())
                spreads_mk[column] = 1e3 * (max(own.values()) - min(own.values())) / per_k
        findings.totals = [Total(text("Mean"), means), Total(text("Spread, mK"), spreads_mk, 1)]
        self._add_differences(values, findings)
        return findings

    def _judge_r0(self, values: Values, findings: Findings) -> None:
        nominal_ohm = self.settings.r0_ohm
        known = known_r0(self.context, self.serial) if self.numbers[0] > 1 else {}
        for key in (key for key in values if key.startswith("r0")):
            if doubt := outside(values[key], (1 - R0_SHARE) * nominal_ohm, (1 + R0_SHARE) * nominal_ohm, units.OHM):
                findings.doubts[key] = doubt
            elif known.get(key, values[key]) != values[key]:
                findings.doubts[key] = text("The set's first sheet has {ohm} Ω.", ohm=known[key])

    def _add_differences(self, values: Values, findings: Findings) -> None:
        each_k = []
        for number, row in self.readings(values).items():
            key = f"{number}:{self.names[-1]}"
            if found := difference_values(self.settings, row):
                each_k.append(found["dt_k"])
                findings.notes[key] = text("ΔT {value:.3f} K", value=found["dt_k"])
                if found["dt_k"] < 0:
                    findings.doubts[key] = text("ΔT is negative: are the hot and the cold sensor swapped?")
        if each_k:
            findings.outcome = text("Mean ΔT: {value:.3f} K", value=statistics.fmean(each_k))
