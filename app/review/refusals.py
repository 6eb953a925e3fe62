"""What no approver can accept: a run that is not complete, and what cannot be true."""

import datetime
from collections.abc import Iterator

from app.lab.lab import AccessLevel, Lab
from app.runs.finding import find_runs, load_run, number_mark, part_mark
from app.runs.run import Run
from methods.frame.report import explain
from methods.frame.results import Item
from methods.frame.verification import OWN_NUMBERS
from resources.i18n import _, format_moment
from storage import trail
from storage.clock import latest_moment
from storage.search import RunFilter
from storage.states import Review

CERTIFIED = ("model", "manufacturer", "year", "interval_months")
CLOCKS_MAY_DIFFER = datetime.timedelta(minutes=15)  # between the workstations of one archive


def obstacles(run: Run) -> list[str]:
    """Why the run cannot be approved, as far as the run itself shows; empty if it can."""
    if run.is_simulated:
        return [_("A simulated run can never be approved.")]
    if run.is_annulled:
        return [_("It is annulled.")]
    if run.is_frozen:
        return [_("It is approved already.")]
    found = list(run.damage)
    if not run.is_finished:
        found.append(_("The run is not finished."))
    for item in run.result.items:
        if item.verdict == "incomplete":
            found += [f"{item.serial}: {explain(check)}" for check in item.checks if check.status == "incomplete"]
        elif run.method.verification:
            found += _missing_particulars(run, item)
    found += [_("The date {day} lies in the future.", day=day) for day in days_of(run) if day > datetime.date.today()]
    if run.method.verification:
        found += _shared_numbers(run)
    return list(dict.fromkeys(found))


def days_of(run: Run) -> list[datetime.date]:
    """The days on which its parts were measured, earliest first."""
    stated = {str(item.stated.get("date") or run.planned.date or "") for item in run.result.items} - {""}
    return sorted(map(datetime.date.fromisoformat, stated)) or [run.created_at.astimezone().date()]


def _missing_particulars(run: Run, item: Item) -> Iterator[str]:
    """A notice needs only the date and the number. A certificate must hold its standard's fields."""
    assert run.method.verification
    settings = run.verification_settings(item)
    serial = item.serial or "—"
    needed = ["date", *(CERTIFIED if item.verdict == "pass" else ())]
    missing = [_(run.method.known_settings[name].label) for name in needed if not getattr(settings, name)]
    if item.verdict == "pass":
        lines = run.method.verification.characteristics(settings, item).lines
        missing += [label for label, value in lines if not value and settings.date]
    if missing := missing + ([] if item.serial else [_("Serial number")]):
        yield _("{serial}: not given: {names}.", serial=serial, names=", ".join(missing))
    if settings.year and settings.date and settings.year > settings.date.year:
        yield _("{serial}: it was made in {year}, after its verification.", serial=serial, year=settings.year)


def _own_numbers(run: Run) -> Iterator[tuple[str, str, str]]:
    """The setting's name, the number and the instrument's serial number."""
    for item in run.result.items:
        settings = run.settings_for(item)
        for name in OWN_NUMBERS:
            if number := getattr(settings, name, ""):
                yield name, number, item.serial


def _shared_numbers(run: Run) -> Iterator[str]:
    holders: dict[str, str] = {}
    for name, number, serial in _own_numbers(run):
        if (other := holders.setdefault(number_mark(name, number), serial)) != serial:
            yield _one_number_for_two(run, name, number, serial, other)


def _one_number_for_two(run: Run, name: str, number: str, serial: str, other: str) -> str:
    label = _(run.method.known_settings[name].label)
    return _(
        "{label}: {number} is given to both {serial} and {other}.",
        label=label,
        number=number,
        serial=serial,
        other=other,
    )


def archive_obstacles(lab: Lab, run: Run) -> list[str]:
    """What the rest of the archive says against it."""
    return [*filter(None, [clock_trouble(lab)]), *_numbers_of_others(lab, run)]


def _numbers_of_others(lab: Lab, run: Run) -> Iterator[str]:
    """Two laboratories may number their certificates alike, so only stickers and the register's numbers count."""
    for name, number, serial in _own_numbers(run):
        mark = number_mark(name, number)
        approved = find_runs(lab, RunFilter(review=Review.APPROVED, mark=mark)) if OWN_NUMBERS[name] else []
        for other in (load_run(lab, each.id) for each in approved if each.id != run.corrects):
            for other_name, other_number, holder in _own_numbers(other):
                is_same_number = number_mark(other_name, other_number) == mark
                if is_same_number and part_mark(holder) != part_mark(serial) and not other.has_annulled(holder):
                    there = _("{serial} of run {run}", serial=holder, run=other.id)
                    yield _one_number_for_two(run, name, number, serial, there)


def clock_trouble(lab: Lab) -> str:
    """Empty unless this computer's clock is behind the audit trail."""
    trusted_after = lab.records("lab").get("clock", {}).get("event", 0)
    with lab.archive.reading() as connection:
        latest = latest_moment(connection, trusted_after)
    now = datetime.datetime.fromisoformat(trail.now())
    if latest is None or latest <= now + CLOCKS_MAY_DIFFER:
        return ""
    return _(
        "This computer's clock says {now}, but the audit trail has an entry of {latest}. Set the clock right. "
        "If that entry's time was the wrong one, an administrator can say so under Settings, Approval.",
        now=format_moment(now),
        latest=format_moment(latest),
    )


def confirm_clock(lab: Lab) -> None:
    """A clock that once ran ahead must not bar approval for good. The trail keeps who said that it is right now."""
    with lab.archive.reading() as connection:
        last_event = trail.chain_end(connection)[0]
    lab.save_record(AccessLevel.ADMINISTRATOR, "lab", "clock", {"event": last_event})
