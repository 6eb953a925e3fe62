"""From a grid to a method's readings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.tables import limits
from app.tables.body import Body
from app.tables.fields import Field
from app.tables.grid import Grid
from app.tables.header import Header, is_number
from app.tables.layout import Choice, Plan, plan_reading
from app.tables.preamble import is_units_column
from app.tables.remarks import Remarks, owning_up_to
from app.tables.sheet import Progress, listed, quoted, shown
from app.tables.units import units_for
from methods.frame.readings import Column, Reading
from resources.errors import InputError
from resources.i18n import Text, _, text


@dataclass(frozen=True)
class ImportedRows:
    """A file's readings, and what was assumed in reading them."""

    readings: list[Reading]
    warnings: list[Text]
    assumptions: list[Text]  # those of the warnings that a later refusal should repeat
    columns: frozenset[str]


def read_table(
    grid: Grid,
    columns: Sequence[Column],
    remembered: Mapping[str, Choice] | None = None,
    progress: Progress | None = None,
) -> ImportedRows:
    """Every row, in the columns' own units. The first fault raises an InputError that says where it is."""
    plan = plan_reading(grid, columns, remembered or {})
    header = plan.header
    remarks = Remarks(grid.name, header.sheet.name if plan.other_sheets else "")
    if not header.headings:
        next(Body(header, [], remarks).rows(None), None)  # a fault in the very first row is the better message
        raise remarks.refusal(_("it is empty"))
    _check_other_sheets(plan, Remarks(grid.name, ""), remarks)
    fields = sorted(_fields(plan, remarks), key=lambda field: columns.index(field.column))
    _note_inferences(plan, fields, remarks)
    with owning_up_to(remarks.assumptions):
        _check_required(plan, columns, fields, remarks)
        readings = _readings(Body(header, fields, remarks), fields, remarks, progress)
        _check_decimal_marks(fields, header.sheet.separator, remarks)
    _warn_of_unread_parts(plan, fields, remarks)
    _warn_of_guesses(header, fields, readings, remarks)
    if progress:
        progress(1.0)
    return ImportedRows(readings, remarks.warnings, remarks.assumptions, _column_names(fields))


def _check_other_sheets(plan: Plan, of_file: Remarks, of_sheet: Remarks) -> None:
    if rivals := [other.sheet.name for other in plan.other_sheets if other.fits]:
        sheets = listed([plan.header.sheet.name, *rivals])
        raise of_file.refusal(
            _("the sheets {sheets} all hold such a table: save the one you mean as a file of its own", sheets=sheets)
        )
    if plan.other_sheets:
        sheets = listed([other.sheet.name for other in plan.other_sheets])
        of_sheet.warn(text("the other sheets were not read: {sheets}", sheets=sheets))


def _column_names(fields: list[Field]) -> frozenset[str]:
    names = {field.column.name for field in fields}
    return frozenset(names | {"serial"} if any(field.sensor for field in fields) else names)


def _fields(plan: Plan, remarks: Remarks) -> list[Field]:
    fields: dict[tuple[str, str], Field] = {}
    for index, (heading, match) in enumerate(zip(plan.headings, plan.matches, strict=True)):
        if match is None:
            continue
        field = Field(index, heading, match.column, match.unit, match.sensor, _unit_index(plan, index, match.column))
        if match.unknown_unit:
            cause = _(
                "the unit “{typed}” is unknown, unclear or at odds with the heading. Use one of: {units}",
                typed=quoted(match.unknown_unit),
                units=", ".join(units_for(match.column)) or _("no unit"),
            )
            raise remarks.refusal(cause, match.unit_line or _header_line(plan.header), field)
        if rival := fields.get((match.column.name, match.sensor)):
            cause = _(
                "the headings {headings} both mean {name}, which is ambiguous: rename or remove one",
                headings=listed([rival.heading, heading]),
                name=match.column.name,
            )
            raise remarks.refusal(cause, _header_line(plan.header))
        fields[match.column.name, match.sensor] = field
    return list(fields.values())


def _unit_index(plan: Plan, index: int, column: Column) -> int | None:
    beside = index + 1
    if beside == len(plan.headings) or plan.matches[beside]:
        return None
    cells = [shown(cells[beside]) for _line, cells in plan.header.below if beside < len(cells)]
    return beside if is_units_column(plan.header.headings[beside], cells, column) else None


def _note_inferences(plan: Plan, fields: list[Field], remarks: Remarks) -> None:
    for field in fields:
        match = plan.matches[field.index]
        if match and match.is_inferred and not match.sensor:
            remarks.assume(text("it was taken as the only column in {unit}", unit=field.unit), field=field)
        if match and match.unit_line:
            cause = text("its unit, {unit}, was taken from row {row}", unit=field.unit, row=match.unit_line)
            remarks.assume(cause, field=field)
    if sensors := [field.sensor for field in fields if field.sensor]:
        remarks.assume(text("each of these columns was taken as a sensor: {names}", names=listed(sensors)))


def _check_required(plan: Plan, columns: Sequence[Column], fields: list[Field], remarks: Remarks) -> None:
    found = _column_names(fields)
    missing = [column for column in columns if column.name not in found and (column.required or not found)]
    if not missing:
        return
    if not found:
        missing = [column for column in missing if column.required] or missing
    names = ", ".join(f"{column.name} ({_(column.label)})" for column in missing)
    cause = _("there is no row of headings: add one that names {names}", names=names)
    if plan.header.own_rows:
        cause = _("no column for {names} among the headings {headings}", names=names, headings=listed(plan.headings))
    cure = _("The window's preview, or --column, can say which column is which.")
    raise remarks.refusal(f"{cause}. {cure}", _header_line(plan.header))


def _readings(body: Body, fields: list[Field], remarks: Remarks, progress: Progress | None) -> list[Reading]:
    by_sensor: dict[str, list[Reading]] = {field.sensor: [] for field in fields}
    has_sensors = any(by_sensor.keys())
    count = 0
    for line, cells in body.rows(progress):
        values = {}
        of_sensors = {}
        for field in fields:
            try:
                value = field.read(cells, line)
            except InputError as error:
                raise remarks.refusal(str(error), line, field) from None
            if value is None:
                if field.sensor:
                    remarks.warn_once(field.sensor, text("{serial} has no reading", serial=field.sensor), line)
            elif field.sensor:
                of_sensors[field.sensor] = {"serial": field.sensor, field.column.name: value}
            else:
                values[field.column.name] = value
        if has_sensors:
            for sensor, own in of_sensors.items():
                by_sensor[sensor].append(Reading(values | own, line))
        else:
            by_sensor[""].append(Reading(values, line))
        count += len(of_sensors) or 1
        if count > limits.MAX_ROWS:
            raise remarks.refusal(
                _("it reaches row {row}, past the limit of {limit} rows", row=line, limit=limits.MAX_ROWS)
            )
    readings = [reading for own in by_sensor.values() for reading in own]
    if not readings:
        raise remarks.refusal(_("there are no readings under the headings"))
    return readings


def _check_decimal_marks(fields: list[Field], separator: str, remarks: Remarks) -> None:
    """`1,234` is a fraction or a thousand and more. The column's other numbers decide, then the table's."""
    sure_in_table = {mark for field in fields for mark in field.sure_marks}
    seen_in_table = sure_in_table | {mark for field in fields for mark in field.doubtful_marks}
    points_are_implied = separator == "," or any(field.has_stored_fractions for field in fields)
    for field in fields:
        for mark, (line, typed) in field.doubtful_marks.items():
            other = "." if mark == "," else ","
            if {mark} in (field.sure_marks, sure_in_table):
                continue
            if other in seen_in_table or (mark == "," and points_are_implied):
                cause = _(
                    "“{typed}” may mean {fraction} or {thousands}: use one decimal mark, and none for thousands",
                    typed=typed,
                    fraction=typed.replace(mark, other),
                    thousands=typed.replace(mark, ""),
                )
                raise remarks.refusal(cause, line, field)
            if mark == "," and separator != ";":
                remarks.assume(text("the comma in “{typed}” was taken as a decimal one", typed=typed), line, field)


def _warn_of_unread_parts(plan: Plan, fields: list[Field], remarks: Remarks) -> None:
    header = plan.header
    of_units = {field.unit_index for field in fields}
    for index, (heading, match) in enumerate(zip(plan.headings, plan.matches, strict=True)):
        is_filled = any(index < len(cells) and cells[index] != "" for _line, cells in header.below)
        if match is None and index not in of_units and (header.headings[index] or is_filled):
            remarks.warn(text("the column “{heading}” was ignored", heading=quoted(heading)))
    for line, cells in header.above:
        if sum(map(is_number, cells)) >= max(2, len(header.headings) - 1):
            typed = quoted(" ".join(map(shown, cells)))
            remarks.warn_once("above", text("“{typed}” is above the headings and was not read", typed=typed), line)


def _warn_of_guesses(header: Header, fields: list[Field], readings: list[Reading], remarks: Remarks) -> None:
    if not header.own_rows:
        remarks.assume(text("there is no row of headings, so the columns were taken by their places"))
    for field in fields:
        if field.unit_was_assumed:
            remarks.assume(text("no unit is given, so {unit} was assumed", unit=field.own_unit), field=field)
        if field.no_value:
            line, typed = field.no_value
            remarks.warn(text("“{typed}” was taken as an empty cell", typed=typed), line, field)
        if field.rewritten:
            line, typed = field.rewritten
            remark = text("“{typed}” looks as if a spreadsheet made a date or a number of it: check it", typed=typed)
            remarks.warn(remark, line, field)
    # A Russian heading that was recognised proves the code page.
    if header.sheet.guessed_encoding and all(field.heading.isascii() for field in fields):
        for reading in readings:
            for value in reading.values.values():
                if isinstance(value, str) and not value.isascii():
                    remark = text(
                        "“{typed}” was read in the code page {encoding}: if it looks wrong, save the file as UTF-8",
                        typed=quoted(value),
                        encoding=header.sheet.guessed_encoding,
                    )
                    remarks.warn(remark, reading.line)
                    return


def _header_line(header: Header) -> int:
    return header.own_rows[0][0] if header.own_rows else 0
