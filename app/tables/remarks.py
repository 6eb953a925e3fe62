"""Refusals and warnings that say where in a file they arose."""

from app.tables.fields import Field
from app.tables.sheet import quoted
from resources.errors import InputError
from resources.i18n import Text, _, text


class Remarks:
    """The warnings and refusals about one file, each with its place."""

    def __init__(self, file: str, sheet: str) -> None:
        self.warnings: list[Text] = []
        self._table = text("{file}, sheet “{sheet}”", file=file, sheet=sheet) if sheet else file
        self._kinds: set[str] = set()

    def refusal(self, cause: str, line: int = 0, field: Field | None = None) -> InputError:
        return InputError(_("{place}: {cause}", place=self._place(line, field), cause=cause))

    def warn(self, cause: Text, line: int = 0, field: Field | None = None) -> None:
        self.warnings.append(text("{place}: {cause}", place=self._place(line, field), cause=cause))

    def warn_once(self, kind: str, cause: Text, line: int) -> None:
        if kind not in self._kinds:
            self._kinds.add(kind)
            self.warn(cause, line)

    def _place(self, line: int, field: Field | None) -> str | Text:
        place = text("{place}, row {row}", place=self._table, row=line) if line else self._table
        if field is None:
            return place
        if field.heading == field.column.name:
            return text("{place}, column {name}", place=place, name=field.column.name)
        return text(
            "{place}, column “{heading}” ({name})", place=place, heading=quoted(field.heading), name=field.column.name
        )
