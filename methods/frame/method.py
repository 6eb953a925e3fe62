"""The shape of a method, and the one evaluation that serves the window, the command line and files."""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic

from instruments.roles import Kind
from methods.frame.blank import Blank
from methods.frame.equipment import Equipment
from methods.frame.forecast import Forecast
from methods.frame.info import MethodInfo
from methods.frame.parts import FAULTS, Part, S, sort_into_parts
from methods.frame.progress import report_progress
from methods.frame.readings import Column, Reading
from methods.frame.report import Report, SignedSection
from methods.frame.results import Check, Item, Result, at_most, condition, judge
from methods.frame.session import Step
from methods.frame.settings import Setting, Settings, describe, parse_values
from methods.frame.verification import Verification
from resources.errors import InputError
from resources.i18n import N_, Text, _, text

SERIAL = Column("serial", N_("Serial number"), kind="text")
# By a serial number and a pipe: the run, settings and result of that heat-meter sensor's latest calibration.
FindSensor = Callable[[str, str], tuple[int, Settings, Item] | None]


@dataclass(frozen=True)
class Role:
    """A place on the bench. One with no kind takes no connection, only an entry of the equipment register."""

    name: str
    kind: Kind | None
    label: str


@dataclass(frozen=True)
class Value:
    """A numeric result. Each may be given limits."""

    name: str
    label: str
    unit: str = ""
    is_main: bool = False  # the form offers its limits, and a lot's table shows it
    key_words: Callable[[str], object] = str  # what people are shown for a key, where it holds several figures


@dataclass(frozen=True)
class Simulation(Generic[S]):
    """How a method's parts and equipment are modelled."""

    specimen: Callable[[S, str, random.Random, str], Any]  # settings, serial, chance, defect → Specimen
    defects: Mapping[str, str] = field(default_factory=dict)
    defaults: Callable[[S], Mapping[str, Any]] = lambda settings: {}  # for the settings that were not given
    standards: Callable[[S], Mapping[str, Equipment]] = lambda settings: {}
    watching_speed: float = 40.0  # times real time, at which a run in the window takes some twenty seconds
    ordinary: Callable[[S], Mapping[str, Any]] = lambda settings: {}  # the sizes of its ordinary bench's own faults


@dataclass(frozen=True)
class ExtraDocument(Generic[S]):
    """A kind of document that a method has besides its protocol."""

    label: str
    sheets: Callable[[S, Result], Iterable[SignedSection]]
    singular: str = ""  # what one of its sheets is called, where `label` names them all

    @property
    def label_of_one(self) -> str:
        return self.singular or self.label


@dataclass(frozen=True)
class Method(Generic[S]):
    """One standard: its settings, procedure, evaluation, report and simulation."""

    info: MethodInfo
    settings: type[S]
    columns: tuple[Column, ...]
    values: tuple[Value, ...]
    evaluate_parts: Callable[[S, list[Part[S]]], Result]  # one item for each part, in order
    roles: Callable[[S], Sequence[Role]]
    procedure: Callable[[S, Sequence[str]], list[Step]]
    report_item: Callable[[S, Result, Item], Report]
    simulation: Simulation[S]
    report_run: Callable[[S, Result], Report] = lambda settings, result: Report()
    row_is_part: bool = True
    either_columns: tuple[tuple[str, ...], ...] = ()  # a file needs all the columns of one of these groups
    takes_next_part: bool = False  # a finished run may go on with one more part
    verification: Verification[S] | None = None  # for a method that ends in a certificate or a notice
    extra_documents: Mapping[str, ExtraDocument[S]] = field(
        default_factory=dict
    )  # its documents besides the protocol, by kind
    examples: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # part types, by untranslated names
    guided_columns: tuple[Column, ...] = ()  # what a guided run records beside the columns of a file
    guided_defaults: Callable[[S], Mapping[str, Any]] = lambda settings: {}  # what must not be assumed of a file
    usual_times_s: Callable[[S, Sequence[Step]], Sequence[float]] = lambda settings, steps: ()  # one for each step
    lay_out_blank: Callable[[S, Sequence[str]], Blank] | None = None  # else a row for each part, with every column
    search_marks: Callable[[Result], list[str]] = lambda result: []  # exact marks that its runs can be found by
    gather_rows: Callable[[list[Reading]], list[Reading]] = lambda rows: rows  # where a file's serials are not parts'
    recall: Callable[[S, str, FindSensor], Mapping[str, Any]] | None = None  # a part's facts from the archive
    # Settings that the register's entries fill in, and what the bench cannot do. Both go by the roles' names.
    equip: Callable[[S, Mapping[str, Equipment]], Mapping[str, Any]] = lambda settings, standards: {}
    check_bench: Callable[[S, Mapping[str, Any], Mapping[str, Equipment]], list[Text]] = lambda *bench: []
    # The part of `check_bench` that needs only the register, and so can be asked of a stored run.
    check_standards: Callable[[S, Mapping[str, Equipment]], list[Text]] = lambda *bench: []
    forecast: Callable[[S, Mapping[str, Equipment]], Forecast | None] = lambda *bench: None  # of equipped settings
    cautions: Callable[[S, Item], list[Text]] = lambda settings, item: []  # fail nothing, but the signer should know
    decision_rule: Callable[[S, Result], str] = lambda settings, result: ""  # where it is not the protocol's usual one
    # Of a stored result beside today's: what the parts' verdicts do not show.
    doubts_of_stored: Callable[[S, Result, Result], list[Text]] = lambda settings, stored, today: []

    @cached_property
    def limit_settings(self) -> dict[str, Setting]:
        return {
            f"{value.name}_{end}": Setting(
                f"{value.name}_{end}", "number", None, value.label, value.unit, "type" if value.is_main else "hidden"
            )
            for value in self.values
            for end in ("min", "max")
        }

    @cached_property
    def known_settings(self) -> dict[str, Setting]:
        return describe(self.settings) | self.limit_settings

    def parse_settings(self, given: Mapping[str, Any]) -> S:
        return self.settings_of(parse_values(self.known_settings, given))

    def settings_of(self, parsed: Mapping[str, Any]) -> S:
        """From values by name, limits among them. Those that contradict one another are refused."""
        values = dict(parsed)
        ends = {name: values.pop(name) for name in self.limit_settings if name in values}
        limits = {name: limit for name, limit in ends.items() if limit is not None}
        for value in self.values:
            low = limits.get(f"{value.name}_min")
            high = limits.get(f"{value.name}_max")
            if low is not None and high is not None and low > high:
                raise InputError(_("Setting {name}_min is above {name}_max", name=value.name))
        settings = self.settings.model_validate(values | {"limits": limits})
        settings.check()
        return settings

    def evaluate(self, settings: S, readings: list[Reading]) -> Result:
        settings, everyone = sort_into_parts(settings, readings, self.row_is_part)
        parts = [part for part in everyone if not part.stated.get("withdrawn")]
        result = self.evaluate_parts(settings, parts)
        for part, item in zip(parts, result.items, strict=True):
            item.stated = part.stated
            if (fault := part.stated.get("set_aside")) in FAULTS:
                item.checks.insert(0, condition("circuit", text("Circuit"), "", [Text(FAULTS[fault])]))
            if settings.limits:
                item.checks += self._limit_checks(settings.limits, item)
        result.warnings += [
            text("{serial} was withdrawn from the run: {reason}", serial=part.serial, reason=part.stated["withdrawn"])
            for part in everyone
            if part.stated.get("withdrawn")
        ]
        return result

    def _limit_checks(self, limits: Mapping[str, float], item: Item) -> list[Check]:
        checks = []
        for value in self.values:
            low = limits.get(f"{value.name}_min")
            high = limits.get(f"{value.name}_max")
            if low is None and high is None:
                continue
            found = item.values.get(value.name)
            if isinstance(found, dict):  # several signed figures under one name: the largest counts
                found = max(map(abs, found.values()), default=None)
            check = Check(value.name, Text(value.label), "", "incomplete", found, unit=value.unit)
            is_low = high is None or (low is not None and found is not None and found - low < high - found)
            check.limit, check.relation = (low, "≥") if is_low else (high, "≤")
            check.span = None if low is None or high is None else (low, high)
            if found is None:
                check.notes.append(text("Not measured."))
            elif not any(each.voids_values and each.status == "incomplete" for each in item.checks):
                check.status = judge((low is None or at_most(low, found)) and (high is None or at_most(found, high)))
            else:
                check.notes.append(text("Not judged: it was measured outside the method's conditions."))
            checks.append(check)
        return checks


def each_part(
    evaluate: Callable[[Part[S], list[Text]], Item], is_one_each: bool = True
) -> Callable[[S, list[Part[S]]], Result]:
    """The evaluation of a method whose parts do not depend on one another. A part may add to the warnings."""

    def evaluate_parts(settings: S, parts: list[Part[S]]) -> Result:
        result = Result([])
        for index, part in enumerate(parts):
            if index % 1000 == 0:
                report_progress(index / len(parts))
            own: list[Text] = []
            result.items.append(evaluate(part, own))
            named = len(parts) > 1 and part.serial
            result.warnings += [text("{serial}: {warning}", serial=part.serial, warning=w) if named else w for w in own]
        twice = [serial for serial, count in Counter(part.serial for part in parts).items() if count > 1]
        if is_one_each:
            result.warnings += [text("Serial number “{serial}” is given twice", serial=each) for each in twice[:20]]
        return result

    return evaluate_parts
