"""Refusals and warnings that say where in a file they arose."""

from collections.abc import Iterator
from contextlib import contextmanager

from app.tables.fields import Field
from app.tables.sheet import quoted
from resources.errors import InputError
from resources.i18n import Text, _, text

_MOST_OWNED_UP_TO = 4


class Remarks:
    """The warnings and refusals about one file, each with its place."""

    def __init__(self, file: str, sheet: str) -> None:
        self.warnings: list[Text] = []
        self.assumptions: list[Text] = []  # those of the warnings that decide what the numbers mean
        self._table = text("{file}, sheet “{sheet}”", file=file, sheet=sheet) if sheet else file
        self._kinds: set[str] = set()

    def refusal(self, cause: str, line: int = 0, field: Field | None = None) -> InputError:
        return InputError(_("{place}: {cause}", place=self._place(line, field), cause=cause))

    def warn(self, cause: Text, line: int = 0, field: Field | None = None) -> None:
        self.warnings.append(text("{place}: {cause}", place=self._place(line, field), cause=cause))

    def assume(self, cause: Text, line: int = 0, field: Field | None = None) -> None:
        self.warn(cause, line, field)
        self.assumptions.append(self.warnings[-1])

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


@contextmanager
def owning_up_to(assumptions: list[Text]) -> Iterator[None]:
    """A refusal must not hide the assumption that may have caused it."""
    try:
        yield
    except InputError as error:
        if not assumptions:
            raise
        said = ". ".join([str(error).removesuffix("."), *map(str, assumptions[:_MOST_OWNED_UP_TO])])
        error.args = (said,)
        raise
