"""Seeded slips of the hand in each method: which of them change a verdict, and which of those nothing flags.

A clean run is measured on the ordinary simulated bench and written down with an instrument's usual digits. The same
notebook is then typed again with one slip, by a technician who keeps whatever is flagged.
"""

import random
from collections import Counter
from dataclasses import dataclass, field

from benchmarks.figures import Figure
from benchmarks.trial import Trial
from methods.frame.filling import context_of, stored_sheet
from methods.frame.session import ConditionNotMet
from resources import units
from resources.errors import InputError

RUNS = 200
KINDS = ("swapped digits", "shifted comma", "wrong unit", "wrong column")
UNFIT_SHARE = 0.25
MAIN_VALUES = {"power-sensitivity": "power_mw", "thermal-coupling": "coupling", "cold-resistance": "resistance_ohm"}
GIVEN = {
    "thermometer": {"serial": "1;2", "range": "77-373", "nominal_ohm": 100},
    "pairing": {"count": 4},
    "direct-dt": {},
    **{method: {"measure_leads": "no"} for method in MAIN_VALUES},
}


class Refused(Exception):
    """The cell did not take the number."""


def written(method, unit, value):
    if method in MAIN_VALUES:
        return f"{value:.2f}" if unit == units.CELSIUS else f"{value:#.{5 if unit == units.OHM else 4}g}"
    decimals = 4 if method == "thermometer" else 3
    return f"{value:.{decimals + (unit == units.OHM)}f}"


class Typist(Trial):
    """It reads the bench into its notebook, or types a given notebook in."""

    def __init__(self, method, seed, defect, given, notebook=None):
        super().__init__(method, seed, defect, hand=True, preset="ordinary", **given)
        self.notebook = dict(notebook or {})
        self.session.is_notebook = bool(notebook)
        self.cells = {}
        self.doubts = set()  # every mark that was ever shown, also one that a later cell took away
        self.alerts = set()

    def ask(self, prompt):
        if prompt.sheet is None:
            if prompt.is_alarm:
                self.alerts.add((prompt.key, self.journal.step))
            return super().ask(prompt)
        filled = prompt.sheet
        self.doubts |= {(filled.sheet.key, key) for key in filled.findings.doubts}
        self.alerts |= {("sheet", filled.sheet.key)} if filled.findings.alerts else set()
        if not filled.empty:
            return {"choice": "next"}
        cell = filled.empty[0]
        place = (filled.sheet.key, cell.key)
        self.cells[place] = cell
        if place not in self.notebook:
            answer = super().ask(prompt)
            if answer["choice"] != "enter":
                return answer
            self.notebook[place] = written(self.method.info.id, cell.unit, answer["value"])
        try:
            return {"choice": "enter", "value": cell.parse(self.notebook[place], {})}
        except InputError:
            raise Refused from None

    def run(self):
        super().run()
        context = context_of(self.session)  # as a finished run judges its sheets
        for step in self.journal.sheet_steps():
            filled = stored_sheet(self.session, step.sheet(context))
            self.doubts |= {(filled.sheet.key, key) for key in filled.findings.doubts}
        return self

    @property
    def verdicts(self):
        return [item.verdict for item in self.result.items]


def clean_run(method, seed):
    """A quarter of the thermometers are unstable, and about as many thermistors lie outside their type's limits."""
    chance = random.Random(f"{method}:{seed}")
    given = dict(GIVEN[method])
    defect = "unstable" if method == "thermometer" and chance.random() < UNFIT_SHARE else ""
    if name := MAIN_VALUES.get(method):
        middle = Trial(method, seed, **given).bench.specimen("001").truth[name] * chance.uniform(0.8, 1.25)
        given |= {f"{name}_min": 0.85 * middle, f"{name}_max": middle / 0.85}
    return Typist(method, seed, defect, given).run(), defect, given


def slip(kind, clean, chance):
    """A place in the notebook and its wrong text; None where this kind cannot happen there."""
    place = chance.choice(list(clean.notebook))
    typed = clean.notebook[place]
    cell = clean.cells[place]
    if kind == "swapped digits":
        pairs = [at for at in range(len(typed) - 1) if typed[at : at + 2].isdigit() and typed[at] != typed[at + 1]]
        at = chance.choice(pairs) if pairs else None
        return None if at is None else (place, typed[:at] + typed[at + 1] + typed[at] + typed[at + 2 :])
    if kind == "shifted comma":
        return place, f"{float(typed) * chance.choice((0.1, 10)):.10g}"
    if kind == "wrong unit":
        offset = {units.KELVIN: -units.ZERO_CELSIUS_K, units.CELSIUS: units.ZERO_CELSIUS_K}.get(cell.unit)
        return place, f"{float(typed) + offset if offset else float(typed) * chance.choice((1e-3, 1e3)):.10g}"
    own = {other: each for other, each in clean.cells.items() if other[0] == place[0] and other != place}
    beside = [other for other, each in own.items() if each.row == cell.row]
    if method_is_a_form := clean.method.info.id in MAIN_VALUES:
        beside = [other for other, each in own.items() if abs(each.row - cell.row) == 1]
    return (place, clean.notebook[chance.choice(beside)]) if beside or method_is_a_form else None


@dataclass
class Tally:
    counts: Counter = field(default_factory=Counter)
    missed: list = field(default_factory=list)  # each slip that changed a verdict unflagged, in words


def try_slips(method, seeds):
    tally = Tally()
    for seed in seeds:
        clean, defect, given = clean_run(method, seed)
        tally.counts["clean"] += 1
        tally.counts["clean flagged"] += bool(clean.doubts or (clean.alerts and "fail" not in clean.verdicts))
        chance = random.Random(f"{method}:{seed}:slips")
        for kind in KINDS:
            if found := slip(kind, clean, chance):
                slipped = Typist(method, seed, defect, given, clean.notebook | dict([found]))
                _judge(tally, clean, slipped, f"seed {seed}, {found[0]}: {found[1]} for {clean.notebook[found[0]]}")
    return tally


def _judge(tally, clean, slipped, words):
    tally.counts["slips"] += 1
    try:
        slipped.run()
    except (Refused, ConditionNotMet):
        tally.counts["flagged"] += 1
        return
    is_flagged = bool(slipped.doubts - clean.doubts or slipped.alerts - clean.alerts)
    tally.counts["flagged"] += is_flagged
    if slipped.verdicts != clean.verdicts and not is_flagged:
        is_hidden_failure = clean.method.info.id in MAIN_VALUES and clean.verdicts == ["fail"]
        tally.counts["hidden failures" if is_hidden_failure else "missed"] += 1
        tally.missed.append(f"{words}; {clean.verdicts} became {slipped.verdicts}")


def measure(folder, runs=RUNS):
    for method in GIVEN:
        counts = try_slips(method, range(runs)).counts
        yield Figure(f"{method}: slips flagged, of {counts['slips']}", counts["flagged"])
        yield Figure(
            f"{method}: unflagged, and a verdict changed", counts["missed"] + counts["hidden failures"], at_most=0
        )
        if method in MAIN_VALUES:
            yield Figure("  of these, an unfit part typed into its limits", counts["hidden failures"])
        yield Figure(
            f"{method}: clean runs flagged, of {runs}", 100 * counts["clean flagged"] / runs, "%", at_most=0.99
        )
