"""Runs as plain tables, under the column names of the files and the JSON, which are the same in every language."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from app.exports.plan import Request, rows_of
from app.runs.issued import Issued
from app.runs.run import Run
from methods.frame.results import Item
from storage.states import Origin

Row = dict[str, Any]


@dataclass(frozen=True)
class ExportedTable:
    """One sheet of a workbook, or one CSV file."""

    name: str
    rows: list[Row]

    def lines(self) -> Iterator[list[Any]]:
        """The headings, then the rows; None is a blank cell."""
        columns = list(dict.fromkeys(name for row in self.rows for name in row)) or ["run", "origin"]
        yield columns
        for row in self.rows:
            yield [row.get(name) for name in columns]


def sheets_of(request: Request) -> list[ExportedTable]:
    """Readings first. Every row of every sheet names its run and its origin, so none passes for real by itself."""
    named: dict[str, list[Row]] = {"readings": []}
    for run in request.runs:
        for name, rows in _tables(request, run).items():
            if rows:
                named.setdefault(name, []).extend({"run": run.id, "origin": run.origin} | row for row in rows)
    return [ExportedTable(name, rows) for name, rows in named.items()]


def _tables(request: Request, run: Run) -> dict[str, list[Row]]:
    items = request.items(run)
    extras = run.result.extras
    state = {"method": run.method.info.id, "status": run.status, "review": run.review}
    of_the_run = {name: value for name, value in extras.items() if not isinstance(value, list | dict)}
    results = [
        state | {"serial": item.serial, "verdict": item.verdict} | _flat(item.values) | of_the_run | particulars
        for item, particulars in zip(items, _particulars(run, items), strict=True)
    ]
    checks = [
        {
            "serial": item.serial,
            "check": check.id,
            "clause": check.clause,
            "value": check.value,
            "relation": None if check.limit is None else check.relation,
            "limit": check.limit,
            "unit": check.unit,
            "status": check.status,
            "notes": " ".join(map(str, check.notes)),
        }
        for item in items
        for check in item.checks
    ]
    own = {  # such as a batch's pairs
        name: [_flat(row) for row in rows if request.serial is None or request.serial in row.values()]
        for name, rows in extras.items()
        if isinstance(rows, list) and all(isinstance(row, dict) for row in rows)
    }
    return {"readings": _readings(run, request.serial), "results": results, "checks": checks} | own


def _particulars(run: Run, items: list[Item]) -> Iterator[Row]:
    """Whose each part is, and its documents. They come last, so that the earlier columns keep their places."""
    own: dict[str, Issued] = {}
    protocols: dict[str | None, str] = {}  # under None, that of the whole run
    for document in run.documents:
        if document.kind == "protocol":
            protocols |= dict.fromkeys(document.named_parts or [None], document.number)
        elif document.serial:
            own |= dict.fromkeys(document.named_parts, document)
    registered = run.register_numbers
    for item in items:
        settings = run.settings_for(item)
        found = own.get(item.serial)
        yield {
            "date": (settings.date or run.created_at.astimezone().date()).isoformat(),
            "model": settings.model,
            "owner": settings.owner,
            "operator": run.operator,
            "document": found and found.number,
            "document_state": found and found.validity,
            "protocol": protocols.get(item.serial) or protocols.get(None),
            "register_number": registered.get(item.serial),
        }


def _readings(run: Run, serial: str | None) -> list[Row]:
    readings = rows_of(run, serial)
    superseded = run.superseded
    used = dict.fromkeys(name for reading in readings for name in reading.values)
    blank = dict.fromkeys(column.name for column in run.method.columns if column.name in used)
    if len(run.result.items) == 1:
        blank = {"serial": run.result.items[0].serial} | {name: None for name in blank if name != "serial"}
    return [
        blank
        | reading.values
        | ({"file_row": reading.line} if run.origin is Origin.FILE else {"taken_at": reading.taken_at})
        | {"superseded": str(superseded[reading.number]) if reading.number in superseded else None}
        for reading in readings
    ]


def _flat(values: Any, prefix: str = "") -> Row:
    """Nested values under dotted names: `below.c1`, `polynomials.0.coefficients.3`."""
    if not isinstance(values, dict | list | tuple):
        return {prefix: values}
    flat: Row = {}
    for key, value in values.items() if isinstance(values, dict) else enumerate(values):
        flat |= _flat(value, f"{prefix}.{key}" if prefix else str(key))
    return flat
