"""Reading the text of a .340 or a .cof. The content tells which it is."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from methods.curves.lakeshore import ChebyshevCurve, ChebyshevRange, TableCurve
from resources.errors import InputError
from resources.i18n import _
from resources.numbers import parse_number

OHMS, LOG_OHMS = 3, 4  # a .340's data formats; 1 and 2 are millivolts and volts
MOST_RANGES = 50
HIGHEST_ORDER = 50
_LARGEST_LOG = 12
_CELSIUS = re.compile(r"temp\w*\.? *\( *(?:°|deg\.? ?)?[CF] *\)", re.IGNORECASE)
_FORTRAN_EXPONENT = re.compile(r"(?<=\d)[Dd](?=[+-]\d)")


class _Line(NamedTuple):
    number: int
    label: str  # in lower case; blank in a row of the table
    value: str

    def refusal(self, cause: str) -> InputError:
        return InputError(_("row {row}: {cause}", row=self.number, cause=cause))

    @property
    def words(self) -> list[str]:
        """A comma parts them only beside decimal points."""
        bare = self.value.partition("(")[0].replace(";", " ")
        return (bare.replace(",", " ") if "." in bare else bare).split()

    def figure(self, place: int = 0) -> float:
        words = self.words
        try:
            return parse_number(_FORTRAN_EXPONENT.sub("E", words[place]) if place < len(words) else "")
        except InputError as error:
            raise self.refusal(str(error)) from None

    def count(self, most: int) -> int:
        if not (figure := self.figure()).is_integer() or not 0 <= figure <= most:
            raise self.refusal(
                _("“{typed}” is not within {low:g} to {high:g}", typed=self.value, low=0.0, high=float(most))
            )
        return int(figure)


def read_lakeshore(content: str) -> TableCurve | ChebyshevCurve:
    lines = []
    for number, typed in enumerate(content.lstrip("\ufeff").splitlines(), 1):
        label, value = typed.split(":", 1) if ":" in typed else ("", typed)
        if typed.strip():
            lines.append(_Line(number, " ".join(label.lower().split()), value.strip()))
    if not content[-1:].isspace():
        _check_last_number(lines)
    for start, line in enumerate(lines):
        if re.match(r"number of (fit )?ranges", line.label):
            return _read_ranges(lines[start:])
        if line.label.startswith("data format"):
            return _read_table(line, lines)
    raise InputError(_("it is neither a .340 nor a .cof: it states no data format and no number of fit ranges"))


def _check_last_number(lines: list[_Line]) -> None:
    """A program writes its numbers alike. A coefficient that has lost its exponent would still read as one."""
    alike = [line for line in lines if line.label[:2] == lines[-1].label[:2] and re.match(r"[-+]?\d", line.value)]
    tails = [len(line.words[-1].partition(".")[2]) for line in alike]
    if len(alike) > 2 and alike[-1] is lines[-1] and len(set(tails[:-1])) == 1 and tails[-1] < tails[0]:
        raise lines[-1].refusal(
            _("“{typed}” is shorter than the numbers above: it may be cut off", typed=lines[-1].value)
        )


def _not_a_resistor(line: _Line) -> InputError:
    return line.refusal(_("the curve is in volts, as a diode's or a thermocouple's is, and not in ohms"))


def _read_table(data_format: _Line, lines: list[_Line]) -> TableCurve:
    if data_format.count(LOG_OHMS) not in (OHMS, LOG_OHMS):
        raise _not_a_resistor(data_format)
    is_log = data_format.count(LOG_OHMS) == LOG_OHMS
    if "ohm" in (spelt := data_format.value.lower()) and ("log" in spelt) != is_log:
        raise data_format.refusal(_("the number and the words of “{typed}” disagree", typed=data_format.value))
    if heading := next((line for line in lines if not line.label and _CELSIUS.search(line.value)), None):
        raise heading.refusal(_("the temperatures must be in kelvins"))
    rows = [line for line in lines if not line.label and line.value[:1].isdigit()]
    for expected, row in enumerate(rows, 1):
        if row.figure(0) != expected or len(row.words) != 3:
            raise row.refusal(
                _("breakpoint {number} is expected here, with its units and temperature", number=expected)
            )
    stated = next((line.count(10**6) for line in lines if line.label.startswith("number of breakpoints")), len(rows))
    listed = len(rows)
    while rows and rows[-1].figure(1) == rows[-1].figure(2) == 0:  # an instrument pads its table so
        rows.pop()
    if not len(rows) <= stated <= listed or len(rows) < 2:
        raise InputError(
            _("it states {stated} breakpoints and has {found}: it may be cut off", stated=stated, found=len(rows))
        )
    points = [(row.figure(1), row.figure(2), row) for row in rows]
    if points[0][0] > points[-1][0]:
        points.reverse()
    rises = points[-1][1] > points[0][1]
    for units, t_k, row in points:
        if t_k <= 0 or not (abs(units) < _LARGEST_LOG if is_log else units > 0):
            raise row.refusal(_("“{typed}” is not a resistance and a temperature", typed=row.value))
    for (units, t_k, _row), (next_units, next_k, row) in pairwise(points):
        if next_units <= units or next_k == t_k or (next_k > t_k) != rises:
            raise row.refusal(_("“{typed}” is out of order with its neighbour", typed=row.value))
    return TableCurve(units=tuple(each[0] for each in points), t_k=tuple(each[1] for each in points), is_log=is_log)


def _read_ranges(lines: list[_Line]) -> ChebyshevCurve:
    count = lines[0].count(MOST_RANGES)
    remaining = (line for line in lines[1:] if line.label)
    ranges = tuple(_read_range(remaining) for _number in range(max(count, 1)))
    for line in remaining:
        if line.label.startswith(("c(", "fit range")):
            raise line.refusal(_("the file holds more ranges or coefficients than it states"))
    return ChebyshevCurve(ranges=ranges)


def _read_range(lines: Iterator[_Line]) -> ChebyshevRange:
    def take(prefix: str) -> _Line:
        if (line := next(lines, None)) is None:
            raise InputError(_("it ends before its line “{label}”: it may be cut off", label=prefix))
        if not line.label.replace(" ", "").startswith(prefix.lower().replace(" ", "")):
            raise line.refusal(_("a line “{label}” is expected here", label=prefix))
        if "volt" in line.label:
            raise _not_a_resistor(line)
        return line

    take("Fit range")
    scale = take("Fit type")
    if not scale.value.upper().startswith(("LIN", "LOG")):
        raise scale.refusal(_("“{typed}” is not one of: {allowed}", typed=scale.value, allowed="LIN, LOG"))
    order = take("Order").count(HIGHEST_ORDER)
    z_lower = take("Zlower").figure()
    z_upper = take("Zupper").figure()
    limits = [take("Lower"), take("Upper")]
    low_ohm, high_ohm = sorted(line.figure() for line in limits)
    is_log = scale.value.upper().startswith("LOG")
    if z_lower == z_upper or not 0 < low_ohm < high_ohm or not _lie_within(z_lower, z_upper, low_ohm, high_ohm, is_log):
        raise limits[0].refusal(_("the range's limits in ohms do not lie between its Zlower and Zupper"))
    coefficients = tuple(take(f"C({power})").figure() for power in range(order + 1))
    return ChebyshevRange(
        is_log=is_log, z_lower=z_lower, z_upper=z_upper, low_ohm=low_ohm, high_ohm=high_ohm, coefficients=coefficients
    )


def _lie_within(z_lower: float, z_upper: float, low_ohm: float, high_ohm: float, is_log: bool) -> bool:
    """A series means nothing far outside −1 to 1. The limits are printed with fewer digits than Z."""
    ends = [math.log10(each) if is_log else each for each in (low_ohm, high_ohm)]
    return all(abs((2 * z - z_lower - z_upper) / (z_upper - z_lower)) < 1.2 for z in ends)
