"""Each kind of curve as it is typed from a certificate."""

import re
from collections.abc import Mapping
from typing import Any

from methods.curves.platinum import SUBRANGES
from methods.frame.settings import Form, setting
from resources import units
from resources.errors import InputError
from resources.i18n import N_, _

MAX_DEGREE = 20
NO_SUBRANGE = "none"
# Up to the aluminium point, sub-range 6 has the function of sub-range 7.
BY_NUMBER = {1: "H2", 2: "Ne", 3: "O2", 4: "Ar", 5: "HgGa", 6: "Al", 7: "Al", 8: "Zn", 9: "Sn", 10: "In", 11: "Ga"}
_NUMBERS = {name: f"{number} · " for number, name in BY_NUMBER.items()}
_BY_TYPED_NUMBER = {str(number): name.lower() for number, name in BY_NUMBER.items()}
_NUMBERED = re.compile(r"([ab])([1-9]|10|11)|(c)([67])")
_SUBRANGE_LABELS = {
    name.lower(): f"{_NUMBERS.get(name, '')}{name}: {each.low_k:.0f}–{each.high_k:.0f}"
    for name, each in SUBRANGES.items()
}
_WARM_LABELS = {name.lower(): _SUBRANGE_LABELS[name.lower()] for name, each in SUBRANGES.items() if each.high_k > 274}


def subrange_name(chosen: str) -> str:
    return next(name for name in SUBRANGES if name.lower() == chosen)


class CurveForm(Form):
    """What every kind of curve is asked."""

    convert_ohm: tuple[float, ...] = setting((), N_("Resistances to convert"), group="hidden", bounds=(1e-9, 1e12))
    serial: str = setting("", N_("Serial number"), group="hidden")


class Its90Form(CurveForm):
    """An ITS-90 curve: one sub-range, or a colder and a warmer one."""

    subrange: str = setting("h2", N_("Sub-range"), units.KELVIN, choices=_SUBRANGE_LABELS)
    rtpw_ohm: float | None = setting(None, N_("Resistance at the TPW"), units.OHM, bounds=(1e-3, 1e5))
    a: float | None = setting(None, "a")
    b: float | None = setting(None, "b")
    c: float | None = setting(None, "c")
    c1: float | None = setting(None, "c1")
    c2: float | None = setting(None, "c2")
    c3: float | None = setting(None, "c3")
    c4: float | None = setting(None, "c4")
    c5: float | None = setting(None, "c5")
    m: float | None = setting(None, "m")
    subrange_above: str = setting(
        NO_SUBRANGE, N_("Second sub-range"), units.KELVIN, choices={NO_SUBRANGE: "—"} | _WARM_LABELS
    )
    a_above: float | None = setting(None, N_("a above 273.16 K"))
    b_above: float | None = setting(None, N_("b above 273.16 K"))
    c_above: float | None = setting(None, N_("c above 273.16 K"))
    limit_mk: float = setting(5.0, N_("Permitted error"), units.MILLIKELVIN, group="hidden", bounds=(0, 1e4))

    def check(self) -> None:
        if len(self.subranges) > 1 and SUBRANGES[self.subranges[""]].low_k > 273:
            raise InputError(_("Of two sub-ranges, the first must lie below the triple point of water"))

    @property
    def subranges(self) -> dict[str, str]:
        """The sub-ranges' names, by the ending of their coefficients' names."""
        first = {"": subrange_name(self.subrange)}
        if self.subrange_above != NO_SUBRANGE:
            return first | {"_above": subrange_name(self.subrange_above)}
        return first if self.a_above is None else first | {"_above": "In"}


class PolynomialForm(CurveForm):
    """A polynomial as it is typed."""

    form: str = setting("linear", N_("Form"), choices={"linear": "(R − A)/B", "log": "ln((R − A)/B)"})
    degree: int | None = setting(None, N_("Degree"), group="hidden", bounds=(1, MAX_DEGREE))
    A: float = setting(0.0, "A", units.OHM)
    B: float = setting(1.0, "B", units.OHM, bounds=(1e-9, 1e12))
    coefficients: tuple[float, ...] = setting((), N_("Coefficients A0; A1; …"))
    t_min_k: float = setting(1.0, N_("Lowest temperature"), units.KELVIN, bounds=(0.01, 1300))
    t_max_k: float = setting(400.0, N_("Highest temperature"), units.KELVIN, bounds=(0.01, 1300))


_LATIN = {"only_if": {"notation": "abc"}}
_GREEK = {"only_if": {"notation": "alpha"}}


class CallendarForm(CurveForm):
    """A Callendar–Van Dusen curve, by A, B and C or by α, δ and β."""

    notation: str = setting("abc", N_("Notation"), choices={"abc": "A, B, C", "alpha": "α, δ, β"})
    r0_ohm: float | None = setting(None, "R0", units.OHM, bounds=(1e-3, 1e5))
    a: float | None = setting(None, "A", **_LATIN)
    b: float | None = setting(None, "B", **_LATIN)
    c: float | None = setting(None, "C", **_LATIN)
    alpha: float | None = setting(None, "α", **_GREEK)
    delta: float | None = setting(None, "δ", **_GREEK)
    beta: float | None = setting(None, "β", **_GREEK)


class SteinhartHartForm(CurveForm):
    """A thermistor's curve as it is typed."""

    a: float | None = setting(None, "a")
    b: float | None = setting(None, "b")
    c: float | None = setting(None, "c")
    t_min_k: float = setting(193.15, N_("Lowest temperature"), units.KELVIN, bounds=(0.01, 1300))
    t_max_k: float = setting(573.15, N_("Highest temperature"), units.KELVIN, bounds=(0.01, 1300))


FORMS: dict[str, type[CurveForm]] = {
    "its90": Its90Form,
    "callendar": CallendarForm,
    "polynomial": PolynomialForm,
    "steinhart-hart": SteinhartHartForm,
    "lakeshore": CurveForm,
}
CURVE_LABELS = {
    "its90": N_("ITS-90 (platinum)"),
    "callendar": N_("Callendar–Van Dusen (platinum)"),
    "polynomial": N_("Polynomial T(R)"),
    "steinhart-hart": N_("Steinhart–Hart (thermistor)"),
    "lakeshore": N_("Lake Shore file (.340, .cof)"),
}


def as_settings(kind: str, given: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """What a certificate prints as the form's own settings, and the printed name of each one that differs."""
    is_case_free = kind != "polynomial" and len({name.lower() for name in given}) == len(given)
    settings = {name.lower() if is_case_free else name: value for name, value in given.items()}
    if kind != "its90":
        return settings, {}
    for name in settings.keys() & {"subrange", "subrange_above"}:
        settings[name] = _BY_TYPED_NUMBER.get(str(settings[name]).strip(), settings[name])
    return _from_numbered(settings)


def _from_numbered(given: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """A certificate's a4, b4, a8, b8 as the form's own settings, and the printed name of each of those."""
    numbered = {name: match for name in given if (match := _NUMBERED.fullmatch(name))}
    numbers = sorted({int(match[2] or match[4]) for match in numbered.values()})
    if not numbers:
        return dict(given), {}
    if len(numbers) > 2 or (len(numbers) == 2 and (numbers[0] > 5 or numbers[1] < 5)):
        raise InputError(
            _(
                "The coefficients belong to sub-ranges {numbers}. Give one sub-range from 1 to 5, one from 5 to 11, "
                "or one of each.",
                numbers=", ".join(map(str, numbers)),
            )
        )
    endings = dict(zip(numbers, ("", "_above"), strict=False))
    printed = {f"{match[1] or match[3]}{endings[int(match[2] or match[4])]}": name for name, match in numbered.items()}
    if numbers[0] == 3 and "c3" in given and "c1" not in given:
        printed["c1"] = "c3"
    if numbers[-1] in (6, 7) and len(numbers) == 2 and "c" in given and "c_above" not in printed:
        printed["c_above"] = "c"
    own = {name: given[typed_name] for name, typed_name in printed.items()}
    own |= {f"subrange{ending}": BY_NUMBER[number].lower() for number, ending in endings.items()}
    rest = {name: value for name, value in given.items() if name not in printed.values()}
    if numbers[-1] == 6:
        rest.pop("d", None)  # it acts only above the aluminium point, where the curve ends
    for name in own.keys() & rest.keys():
        if str(rest[name]).lower() != own[name] or not name.startswith("subrange"):
            raise InputError(_("“{name}” contradicts the numbered coefficients", name=name))
    for number, ending in endings.items():
        for key in SUBRANGES[BY_NUMBER[number]].terms.keys() & {"a", "b", "c"}:
            if key + ending not in rest:
                printed.setdefault(key + ending, f"{key}{number}")
    return rest | own, printed
