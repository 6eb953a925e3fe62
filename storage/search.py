"""Finding runs. A word matches in any letter case, typed in look-alike letters or transliterated."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from sqlalchemy import (
    ColumnElement,
    CompoundSelect,
    Connection,
    RowMapping,
    Select,
    and_,
    exists,
    func,
    intersect,
    or_,
    select,
    union_all,
)

from resources.letters import folded
from storage.batches import batches
from storage.schema import documents, runs, terms
from storage.states import Origin, Review, RunState, RunStatus

_TO_CYRILLIC = str.maketrans("ABEKMHOPCTYX", "АВЕКМНОРСТУХ")
_TO_LATIN = str.maketrans("АВЕКМНОРСТУХ", "ABEKMHOPCTYX")
_SOUNDS = "a b v g d e zh z i i k l m n o p r s t u f h ts ch sh sch _ i _ e iu ia e".replace("_", "").split(" ")
_TRANSLITERATION = str.maketrans(dict(zip("абвгдежзийклмнопрстуфхцчшщъыьэюяё", _SOUNDS, strict=True)))
# The systems of transliteration differ, so each of these is brought to one spelling.
_VARIANTS = {"shch": "sch", "kh": "h", "x": "ks", "w": "v", "y": "i", "j": "i"}
_VARIANT = re.compile("|".join(_VARIANTS))
_MAX_TERM_LENGTH = 24
_MAX_WORDS = 8
_RARE = 1000  # with up to this many matches, a word leads the search
_RECENT = 1000  # a commoner word usually fills a page from this many newest runs
_TERMS_AT_A_TIME = 5000
_MARK = "#"  # no word starts with it

_Need = list[ColumnElement[bool]]  # a run must have a term that meets one of these


def _words(typed: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", typed).casefold())


def _spellings(word: str) -> set[str]:
    if word.isascii() and word.isdigit():  # most pieces of a batch's serial numbers
        return {word[:_MAX_TERM_LENGTH]}
    sound = _VARIANT.sub(lambda found: _VARIANTS[found[0]], word.translate(_TRANSLITERATION))
    return {each[:_MAX_TERM_LENGTH] for each in (folded(word), sound)} - {""}


def _readings_of(word: str) -> set[str]:
    """What a typed word may stand for. A Latin c may also be meant for ц."""
    return (_spellings(word) | _spellings(re.sub("c(?!h)", "ts", word))) or {word}


def serial_key(serial: str) -> str:
    """One part, however its number was typed."""
    return folded(unicodedata.normalize("NFC", serial).strip())[:100]


def index_run(
    connection: Connection, run_id: int, serials: Iterable[str], phrases: Iterable[str], marks: Iterable[str]
) -> None:
    """Words are found by their beginnings, and serial numbers by any piece."""
    words = {word for phrase in phrases for word in _words(phrase)}
    for serial in set(serials):
        own = _words(serial)
        pieces = {*own, "".join(own)}  # also as typed without its dashes
        words.update(piece[start:] for piece in pieces for start in range(min(len(piece), _MAX_TERM_LENGTH)))
    found = {spelling for word in words for spelling in _spellings(word)} | {_MARK + mark for mark in marks}
    connection.execute(terms.delete().where(terms.c.run_id == run_id))
    for some in batches(sorted(found), _TERMS_AT_A_TIME):
        connection.execute(terms.insert(), [{"term": term, "run_id": run_id} for term in some])


def add_mark(connection: Connection, run_id: int, mark: str) -> None:
    """To a frozen run, which is never indexed anew."""
    term = _MARK + mark
    connection.execute(terms.delete().where(terms.c.term == term, terms.c.run_id == run_id))
    connection.execute(terms.insert(), {"term": term, "run_id": run_id})


def runs_with_marks(connection: Connection, marks: Sequence[str]) -> set[int]:
    found: set[int] = set()
    for wanted in batches(_MARK + mark for mark in marks):
        found.update(connection.scalars(select(terms.c.run_id).where(terms.c.term.in_(wanted))))
    return found


def _runs_by_number(connection: Connection, typed: str) -> set[int]:
    """The runs that issued a document of just this number, or that have it from the state register."""
    number = re.sub(r"^(№|No\.)\s*", "", typed.strip()).replace("–", "-")
    if not number:
        return set()
    spellings = {number, *(number.upper().translate(letters) for letters in ({}, _TO_LATIN, _TO_CYRILLIC))}
    issuing = connection.scalars(select(documents.c.run_id).where(documents.c.number.in_(spellings)))
    registered = [f"register:{serial_key(each)}" for each in (number, number.rpartition("/")[2])]
    return set(issuing) | runs_with_marks(connection, registered)


@dataclass(frozen=True)
class RunFilter:
    """What to search for. An empty field matches every run."""

    text: str = ""
    method: str = ""
    verdict: str = ""
    status: RunStatus | None = None
    review: Review | None = None
    operator: str = ""
    since: date | None = None
    until: date | None = None
    mark: str = ""


@dataclass(frozen=True)
class RunSummary(RunState):
    """A run's line in a list."""

    id: int
    method: str
    origin: Origin
    status: RunStatus
    review: Review
    verdict: str
    operator: str
    day: date
    created_at: datetime
    serials: str
    model: str
    owner: str


def find_runs(
    connection: Connection, wanted: RunFilter, limit: int | None = None, before: int | None = None
) -> list[RunSummary]:
    """Newest first. `before` continues a listing after the run with that id."""
    conditions: list[Any] = [
        runs.c[name] == value
        for name in ("method", "verdict", "status", "operator")
        if (value := getattr(wanted, name))
    ]
    conditions += [] if wanted.review is None else [runs.c.review == wanted.review]
    conditions += [runs.c.day >= wanted.since.isoformat()] if wanted.since else []
    conditions += [runs.c.day <= wanted.until.isoformat()] if wanted.until else []
    conditions += [runs.c.id < before] if before else []
    if wanted.text.strip() and not _words(wanted.text):
        return []
    needs: list[_Need] = [
        [and_(terms.c.term >= each, terms.c.term < each + "\U0010ffff") for each in _readings_of(word)]
        for word in _words(wanted.text)[:_MAX_WORDS]
    ]
    marked: list[_Need] = [[terms.c.term == _MARK + wanted.mark]] if wanted.mark else []
    columns = (runs.c[name] for name in RunSummary.__dataclass_fields__)
    listing = select(*columns).where(*conditions).order_by(runs.c.id.desc()).limit(limit)
    found = {row["id"]: row for row in _matching(connection, listing, needs + marked, limit, before)}
    if numbered := _runs_by_number(connection, wanted.text):
        rows = connection.execute(listing.where(runs.c.id.in_(numbered), *map(_is_held, marked))).mappings()
        found |= {row["id"]: row for row in rows}
    return [_summary(**found[run_id]) for run_id in sorted(found, reverse=True)[:limit]]


def _matching(
    connection: Connection, listing: Select[Any], needs: list[_Need], limit: int | None, before: int | None
) -> Sequence[RowMapping]:
    """No way goes through all the runs: a word may be common and yet be absent from the last years."""

    def fetch(*conditions: ColumnElement[bool]) -> Sequence[RowMapping]:
        return connection.execute(listing.where(*conditions)).mappings().all()

    if not needs:
        return fetch()
    for need in needs:
        if len(ids := list(connection.scalars(_holders(need).limit(_RARE + 1)))) <= _RARE:
            return fetch(runs.c.id.in_(ids), *(_is_held(other) for other in needs if other is not need))
    if limit:
        newest = before or connection.scalar(select(func.max(runs.c.id))) or 0
        if len(rows := fetch(runs.c.id >= newest - _RECENT, *map(_is_held, needs))) == limit:
            return rows
    each_need = [_holders(need).subquery().select() for need in needs]
    return fetch(runs.c.id.in_(intersect(*each_need)))


def _holders(need: _Need) -> CompoundSelect[Any]:
    return union_all(*(select(terms.c.run_id).where(each) for each in need))


def _is_held(need: _Need) -> ColumnElement[bool]:
    return or_(*(exists().where(terms.c.run_id == runs.c.id, each) for each in need))


def _summary(origin: str, status: str, review: str, day: str, created_at: str, **others: Any) -> RunSummary:
    return RunSummary(
        origin=Origin(origin),
        status=RunStatus(status),
        review=Review(review),
        day=date.fromisoformat(day),
        created_at=datetime.fromisoformat(created_at),
        **others,
    )
