"""Settings are declared once; the form, `--set` and the catalogue of types are all made from that."""

import datetime
import difflib
import re
import types
import typing
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from resources import units
from resources.errors import InputError
from resources.i18n import N_, _
from resources.numbers import exact, parse_above, parse_date, parse_number
from resources.quantities import parse_quantity

# part: this very part. type: from its specification, kept in the catalogue. bench: the set-up. stated: asked during
# a guided run, typed in for a file. paper: only printed. hidden: filled in by the program.
Group = Literal["part", "type", "bench", "stated", "paper", "hidden"]
Kind = Literal["number", "integer", "text", "flag", "date", "numbers"]

_KINDS: dict[Any, Kind] = {float: "number", int: "integer", bool: "flag", datetime.date: "date", tuple: "numbers"}
_FLAGS = dict.fromkeys(("yes", "true", "1", "да"), True) | dict.fromkeys(("no", "false", "0", "нет"), False)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")
MAX_TEXT_LENGTH = 2000
GUIDED = {"guided_only": True}
ON_BENCH = {"group": "bench", **GUIDED}
STATED = {"group": "stated", "amendable": True}


@dataclass(frozen=True)
class Setting:
    """One declared field: how it is labelled, typed, checked and shown."""

    name: str
    kind: Kind
    default: Any
    label: str
    unit: str = ""
    group: Group = "type"
    bounds: tuple[float, float] | None = None
    choices: Mapping[Any, str] = field(default_factory=dict)
    only_if: Mapping[str, Any] = field(default_factory=dict)  # shown while these other settings have these values
    guided_only: bool = False  # it steers the procedure and means nothing for a file
    manual_default: Any = None  # what the form offers instead on a bench with nothing connected
    amendable: bool = False  # it may be put right after the run, with a reason
    may_be_above: bool = False  # it is read from a scale that may end below it, and typed as >1000

    def parse(self, given: Any) -> Any:
        """The value of typed text, or of something already typed, checked. Blank text gives the default."""
        if given is None or (isinstance(given, str) and not given.strip()):
            return self.default
        value = self._convert(given.strip()) if isinstance(given, str) else given
        if self.choices and value not in self.choices:
            allowed = ", ".join(map(str, self.choices))
            raise InputError(_("“{typed}” is not one of: {allowed}", typed=str(given), allowed=allowed))
        if self.bounds:
            low, high = map(float, self.bounds)
            if not all(low <= number <= high for number in (value if self.kind == "numbers" else [value])):
                raise InputError(_("“{typed}” is not within {low:g} to {high:g}", typed=str(given), low=low, high=high))
        return value

    def _convert(self, typed: str) -> Any:
        match self.kind:
            case "number":
                return parse_above(typed) if self.may_be_above else parse_quantity(typed, self.unit)
            case "integer":
                if not (number := parse_number(typed)).is_integer():
                    raise InputError(_("“{typed}” is not a whole number", typed=typed))
                return int(number)
            case "numbers":
                return tuple(parse_number(part) for part in typed.split(";") if part.strip())
            case "date":
                return parse_date(typed)
            case "flag":
                if typed.lower() not in _FLAGS:
                    raise InputError(_("“{typed}” is not one of: {allowed}", typed=typed, allowed="yes, no"))
                return _FLAGS[typed.lower()]
        if _UNPRINTABLE.search(typed):
            raise InputError(_("The text holds a control character"))
        if len(typed) > MAX_TEXT_LENGTH and self.name != "serial":
            raise InputError(_("The text is longer than {count} characters", count=MAX_TEXT_LENGTH))
        return typed.lower().replace(",", ".").replace("–", "-") if self.choices else typed

    def spell(self, value: Any) -> str:
        """A value as the text that `parse` reads back."""
        if value is None:
            return ""
        match self.kind:
            case "number":
                return exact(value)
            case "numbers":
                return "; ".join(map(exact, value))
            case "date":
                return _("{day}", day=datetime.date.fromisoformat(str(value)))
            case "flag":
                return "yes" if value else "no"
        return str(value)

    def show(self, value: Any) -> str:
        """A value for people."""
        if self.kind == "flag":
            return _("Yes") if value else _("No")
        return _(self.choices[value]) if value in self.choices else self.spell(value)

    def applies(self, values: Mapping[str, Any]) -> bool:
        return all(values.get(name) == wanted for name, wanted in self.only_if.items())


def setting(default: Any, label: str, unit: str = "", /, **traits: Any) -> Any:
    """Declare a field of a form. The traits are those of `Setting`."""
    declared = Field(default)
    declared.metadata.append({"label": label, "unit": unit, **traits})
    return declared


class Form(BaseModel):
    """A set of declared settings, from which a form and `--set` are both made."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    def check(self) -> None:
        """Raise InputError where values that are each in order contradict one another."""


F = TypeVar("F", bound=Form)


def _kind(annotation: Any) -> Kind:
    origin = typing.get_origin(annotation)
    if origin in (typing.Union, types.UnionType):
        return _kind(typing.get_args(annotation)[0])
    return _KINDS.get(origin or annotation, "text")


@cache
def describe(form: type[Form]) -> dict[str, Setting]:
    return {
        name: Setting(name, _kind(declared.annotation), declared.default, **traits)
        for name, declared in form.model_fields.items()
        for traits in declared.metadata
        if isinstance(traits, dict)
    }


def parse_values(known: Mapping[str, Setting], given: Mapping[str, Any]) -> dict[str, Any]:
    values = {}
    for name, typed in given.items():
        if name not in known:
            near = difflib.get_close_matches(name, list(known), 1)
            hint = _("Did you mean {name}?", name=near[0]) if near else _("Known: {names}", names=", ".join(known))
            raise InputError(_("Unknown setting “{name}”. {hint}", name=name, hint=hint))
        try:
            values[name] = known[name].parse(typed)
        except InputError as error:
            label = _(known[name].label)
            raise InputError(_("Setting {name} ({label}): {cause}", name=name, label=label, cause=error)) from None
    return values


def parse_form(form: type[F], given: Mapping[str, Any], **ready: Any) -> F:
    parsed = form.model_validate(parse_values(describe(form), given) | ready)
    parsed.check()
    return parsed


def require_rising(form: Form, *names: str) -> None:
    """Refuse unless the named settings stand in rising order."""
    values = [getattr(form, name) for name in names]
    if values != sorted(values):
        spelt = " ≤ ".join(f"{name} ({exact(value)})" for name, value in zip(names, values, strict=True))
        raise InputError(_("These settings must stand in this order: {settings}", settings=spelt))


class Settings(Form):
    """What every method's settings hold."""

    serial: str = setting("", N_("Serial numbers (several: with ; between)"), group="part")
    model: str = setting("", N_("Type designation"), amendable=True)
    manufacturer: str = setting("", N_("Manufacturer"), amendable=True)
    owner: str = setting("", N_("Owner"), group="part", amendable=True)
    date: datetime.date | None = setting(None, N_("Date of measurement"), **STATED)
    ambient_c: float | None = setting(None, N_("Air temperature"), units.CELSIUS, bounds=(-50, 80), **STATED)
    humidity_pct: float | None = setting(None, N_("Relative humidity"), units.PERCENT, bounds=(0, 100), **STATED)
    pressure_kpa: float | None = setting(None, N_("Air pressure"), units.KILOPASCAL, bounds=(40, 150), **STATED)
    limits: dict[str, float] = {}  # by the names VALUE_min and VALUE_max

    @property
    def part_count(self) -> int:
        """How many parts a guided run takes at the least. Their serial numbers are counted up from the last typed."""
        return 1

    @property
    def reverses_current(self) -> bool:
        """Whether the procedure cancels thermal EMF itself, by pairs of readings with the current reversed."""
        return False
