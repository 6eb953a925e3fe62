"""A method's table to fill in: for a spreadsheet, or on paper."""

from pathlib import Path
from typing import Any

from app.documents.typesetting import set_template
from app.documents.typography import column_heading
from app.tables.template import write_template
from app.workstation.files import require_not_archive, save_file, writing_to
from methods.frame.blank import Blank, row_for_each
from methods.frame.method import Method
from methods.frame.parts import list_serials
from methods.frame.readings import Column
from methods.frame.report import Table, heading
from methods.frame.room import ROOM_SETTINGS
from methods.frame.settings import Settings
from resources.errors import InputError
from resources.i18n import _
from resources.numbers import exact
from resources.units import COLUMN_UNITS

MOST_PRINTED_ROWS = 20_000
UNNAMED_ROWS = 20
UNNAMED_PARTS = 4  # where each has many rows


def _serials(settings: Settings) -> list[str]:
    return list_serials(settings.serial, settings.part_count)


def _lay_out(method: Method[Any], settings: Settings, serials: list[str]) -> Blank:
    if method.lay_out_blank:
        return method.lay_out_blank(settings, serials)
    return row_for_each(serials, *(column.name for column in method.columns if column.name != "serial"))


def save_blank(path: Path, method: Method[Any], settings: Settings | None) -> None:
    """By the name's ending. With no settings, a spreadsheet holds only the headings."""
    with writing_to(path):
        require_not_archive(path)
        if path.suffix.lower() == ".pdf":
            save_file(path, printed_blank(method, settings or method.settings()))
        else:
            write_template(path, method.columns, _lay_out(method, settings, _serials(settings)) if settings else None)


def printed_blank(method: Method[Any], settings: Settings) -> bytes:
    serials = _serials(settings)
    if not settings.serial and settings.part_count == 1:  # the numbers are then written in by hand
        serials = [""] * (UNNAMED_ROWS if method.row_is_part else UNNAMED_PARTS)
    blank = _lay_out(method, settings, serials)
    if sum(len(rows) for _title, rows in blank.sections) > MOST_PRINTED_ROWS:
        raise InputError(_("That is too many rows to print. Save it for a spreadsheet instead."))
    asked = [method.known_settings[name] for name in ("model", "date", *ROOM_SETTINGS)]
    lines = [(heading(each.label, each.unit), each.show(getattr(settings, each.name))) for each in asked]
    words = {
        "title": _("Form for readings. {method}", method=_(method.info.title)),
        "standard": _(method.info.standard),
        "page_words": _("Page {page} of {pages}"),
        "lines": [*lines, (_("Full name"), "")],
        "tables": [
            {"title": table.title, "headings": list(map(column_heading, table.headings)), "rows": table.rows}
            for table in blank.printed or _as_tables(method, blank)
        ],
    }
    return set_template("blank.typ", words)


def _as_tables(method: Method[Any], blank: Blank) -> list[Table]:
    known = {each.name: each for each in method.columns}
    columns = [known[name] for name in blank.columns]
    headings = [heading(each.label, COLUMN_UNITS.get(each.unit, each.unit)) for each in columns]
    return [
        Table(title, headings, [[_shown(each, row.get(each.name)) for each in columns] for row in rows])
        for title, rows in blank.sections
    ]


def _shown(column: Column, value: Any) -> str:
    return exact(value) if isinstance(value, float) else str(column.words(value or ""))
