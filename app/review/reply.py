"""The reply of ФГИС «Аршин» to a batch file.

No schema of it was found. Other programs read `appProcessed/record`, with `success/globalID`, `success/certNum` and the
attribute `corrId`. That the records follow the file's order, and how a refusal is worded, is our inference. So a reply
is first matched and shown, and entered only when a person has confirmed it.
"""

import datetime
import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from app.lab.lab import AccessLevel, Lab
from app.review.registering import log_number, number_clashes
from app.runs.journal import Entry, Reporting, entries_of_runs
from methods.frame.report import Table
from resources.errors import InputError
from resources.i18n import _, format_date, format_moment
from storage import journal, trail
from storage.states import EventKind
from storage.trail import Event

MOST_BYTES = 20_000_000
OFFERED_BATCHES = 30
_MOST_REASONS = 5
_LONGEST_REFUSAL = 1000
_FULL_NUMBER = re.compile(r"(?P<letter>\w)-[^/]*/(?P<day>\d\d-\d\d-\d{4})/")


@dataclass(frozen=True)
class Answer:
    """What the portal said of one record: its number, or why it was refused."""

    number: str = ""
    full_number: str = ""
    refusal: str = ""


@dataclass(frozen=True)
class Batch:
    """A file that was written for the portal."""

    key: str
    file: str
    at: datetime.datetime
    records: list[tuple[Event, str]]  # the export's event in the record's run, and the serial number; in order

    @property
    def title(self) -> str:
        return _(
            "{file} of {when}; records: {count}", file=self.file, when=format_moment(self.at), count=len(self.records)
        )


@dataclass(frozen=True)
class Match:
    """A reply laid beside the records of one batch."""

    batch: Batch
    pairs: list[tuple[Entry, Answer]]
    obstacles: list[str]  # why it cannot be this batch's reply

    @property
    def news(self) -> list[tuple[Entry, Answer]]:
        """What the archive does not hold yet. A refusal is stale once its record has gone in a later file."""
        return [(entry, answer) for entry, answer in self.pairs if self._is_new(entry, answer)]

    def _is_new(self, entry: Entry, answer: Answer) -> bool:
        assert entry.record
        if answer.number:
            return answer.number != entry.record.number
        is_awaited = entry.record.state in (Reporting.SENT, Reporting.TO_WITHDRAW) and not entry.record.number
        return is_awaited and entry.record.batch == self.batch.key

    @property
    def renumbered(self) -> list[Entry]:
        return [entry for entry, _answer in self.news if entry.record and entry.record.number]


def read_reply(path: Path) -> list[Answer]:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(_("{file} cannot be read: {cause}", file=str(path), cause=error.strerror or "")) from None
    try:
        root = ElementTree.fromstring(content)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(_("{file} is not an XML file: {cause}", file=str(path), cause=str(error))) from None
    records = root.findall(".//{*}appProcessed/{*}record")
    if not records:
        said = "" if root.tag.endswith("application") else _words(root)
        raise InputError(
            _("{file} holds no reply of Arshin to any record. {words}", file=str(path), words=said).strip()
        )
    places = [record.get("corrId", "") for record in map(_without_namespaces, records)]
    if all(place.isdecimal() and len(place) < 10 for place in places):
        records.sort(key=lambda record: int(record.get("corrId", "")))
    return [_answer(path, place, record) for place, record in enumerate(records, 1)]


def _without_namespaces(record: Element) -> Element:
    record.attrib = {name.rpartition("}")[2]: value.strip() for name, value in record.attrib.items()}
    return record


def _words(element: Element) -> str:
    return "; ".join(filter(None, (" ".join(each.split()) for each in element.itertext())))[:_LONGEST_REFUSAL]


def _answer(path: Path, place: int, record: Element) -> Answer:
    success = record.find("{*}success")
    if success is None:
        stated = (value for inner in record.iterfind(".//*") for value in inner.attrib.values())
        return Answer(refusal=_words(record) or "; ".join(stated)[:_LONGEST_REFUSAL] or "—")
    number = success.findtext("{*}globalID", "").strip()
    if not re.fullmatch(r"[\w/-]{1,64}", number):
        raise InputError(
            _(
                "{file}, record {place}: “{typed}” is not a record's number",
                file=str(path),
                place=place,
                typed=number[:80],
            )
        )
    return Answer(number, success.findtext("{*}certNum", "").strip())


def list_batches(lab: Lab) -> list[Batch]:
    """Newest first. Release 1.0 did not note the order of its files' records, so they are not among these."""
    with lab.archive.reading() as connection:
        exports = journal.events_between(connection, EventKind.EXPORTED, None, None)
    by_key: dict[str, list[Event]] = {}
    for event in exports:
        if key := event.data.get("batch"):
            by_key.setdefault(key, []).append(event)
    batches = []
    for key, events in reversed(by_key.items()):
        events.sort(key=lambda event: event.data["first"])
        records = [(event, serial) for event in events for serial in event.data["records"]]
        batches.append(Batch(key, events[0].data["file"], events[0].at, records))
    return batches


def match_reply(lab: Lab, answers: list[Answer], file: str = "") -> list[Match]:
    """With each batch of as many records, the likeliest first. `file` is a batch's key, or its file's name."""
    fitting = [
        each for each in list_batches(lab) if len(each.records) == len(answers) and file in ("", each.file, each.key)
    ]
    if not fitting:
        raise InputError(
            _(
                "The reply has records: {count}. No file of as many was written for Arshin, so they cannot be matched. "
                "Enter the numbers by hand.",
                count=len(answers),
            )
        )
    matches = [_match(lab, batch, answers) for batch in fitting[:OFFERED_BATCHES]]
    return sorted(matches, key=lambda match: (bool(match.obstacles), bool(match.renumbered)))


def only_match(matches: list[Match]) -> Match:
    """For a script, which cannot choose: the one batch that the reply fits."""
    possible = [each for each in matches if not each.obstacles]
    if not possible:
        raise _not_its_reply(matches[0])
    likely = [each for each in possible if not each.renumbered] or possible
    if len({tuple(entry.document.number for entry, _answer in each.pairs) for each in likely}) > 1:
        files = "; ".join(f"{each.batch.key} ({each.batch.title})" for each in likely)
        raise InputError(_("The reply fits several files. Name one with --batch: {files}", files=files))
    return likely[0]


def _not_its_reply(match: Match) -> InputError:
    reasons = " ".join(match.obstacles[:_MOST_REASONS])
    return InputError(_("This is not the reply to {file}. {reasons}", file=match.batch.file, reasons=reasons))


def _match(lab: Lab, batch: Batch, answers: list[Answer]) -> Match:
    run_ids = {event.run_id or 0 for event, _serial in batch.records}
    held = {
        (holder, entry.document.serial): entry
        for entry in entries_of_runs(lab, run_ids, with_kept=True)
        for holder in entry.holders
        if entry.record
    }
    pairs = [
        (held[event.run_id or 0, serial], answer)
        for (event, serial), answer in zip(batch.records, answers, strict=True)
    ]
    obstacles = [
        _(
            "The number {number} is of another date or verdict than {serial}.",
            number=answer.full_number,
            serial=entry.serials,
        )
        for entry, answer in pairs
        if _contradicts(answer, entry)
    ]
    numbered = [(entry.holder, entry.document.serial, answer.number) for entry, answer in pairs if answer.number]
    return Match(batch, pairs, obstacles + number_clashes(lab, numbered))


def _contradicts(answer: Answer, entry: Entry) -> bool:
    spelt = _FULL_NUMBER.match(answer.full_number)
    if not spelt:
        return False
    is_other_verdict = {"С": "fail", "И": "pass"}.get(spelt["letter"]) == entry.verdict
    return is_other_verdict or spelt["day"] != f"{entry.day:%d-%m-%Y}"


def enter_reply(lab: Lab, match: Match, source: str) -> Match:
    """All of it or nothing. Returns the match as it stood when it was entered."""
    lab.require(AccessLevel.SUPERVISOR)
    with lab.archive.reading() as connection:
        before = journal.last_event_of(connection, (EventKind.REGISTERED, EventKind.REPLACED))
    match = _match(lab, match.batch, [answer for _entry, answer in match.pairs])
    if match.obstacles:
        raise _not_its_reply(match)
    with lab.archive.writing() as connection:
        if journal.last_event_of(connection, (EventKind.REGISTERED, EventKind.REPLACED)) != before:
            raise InputError(_("Somebody has just changed the records. Read the reply again."))
        for entry, answer in match.news:
            assert entry.record
            serial = entry.document.serial
            if answer.number:
                log_number(connection, lab.who, entry.holder, serial, answer.number, entry.record.number, source)
            else:
                event = {"serial": serial, "reason": answer.refusal, "source": source}
                trail.log(connection, lab.who, EventKind.RECORD_REFUSED, entry.holder, event)
    return match


def match_table(match: Match) -> Table:
    rows = [
        [entry.document.number, entry.serials, entry.owner, format_date(entry.day), _outcome(entry, answer)]
        for entry, answer in match.pairs
    ]
    headings = [_("Number"), _("Serial number"), _("Owner"), _("Verified on"), _("Arshin's reply")]
    return Table(match.batch.title, headings, rows)


def _outcome(entry: Entry, answer: Answer) -> str:
    if not answer.number:
        return f"{_('Refused')}: {answer.refusal}"
    if entry.record and entry.record.number not in ("", answer.number):
        return _("{number}, in place of {old}", number=answer.number, old=entry.record.number)
    return answer.number


def outcome_words(match: Match) -> str:
    news = match.news
    if not news:
        return _("The archive holds all of this reply already.")
    numbers = sum(bool(answer.number) for _entry, answer in news)
    return _(
        "Numbers entered: {count}. Refused and queued again: {refused}.", count=numbers, refused=len(news) - numbers
    )
