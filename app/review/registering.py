"""The numbers that ФГИС «Аршин» gives to approved verifications."""

from app.lab.lab import AccessLevel, Lab
from app.review.guards import require_unchanged
from app.runs.finding import find_runs, load_run, number_mark
from app.runs.run import Run
from resources.errors import InputError
from resources.i18n import _
from storage import search, trail
from storage.search import RunFilter
from storage.states import EventKind


def enter_register_number(lab: Lab, run_id: int, serial: str | None, number: str) -> None:
    """The stored PDF stays as it is, with a line to write the number on."""
    lab.require(AccessLevel.SUPERVISOR)
    run = load_run(lab, run_id)
    number = number.strip()
    if not run.approval or not run.method.verification or not number:
        raise InputError(_("A register's number belongs to an approved verification, and cannot be empty"))
    own = run.item(serial).serial
    _require_free(lab, run, own, number)
    event = {"serial": own, "number": number, "old": run.register_numbers.get(own, "")}
    with lab.archive.writing() as connection:
        require_unchanged(connection, run)
        trail.log(connection, lab.who, EventKind.REGISTERED, run_id, event)
        search.add_mark(connection, run_id, number_mark("register", number))


def _require_free(lab: Lab, run: Run, serial: str, number: str) -> None:
    mark = number_mark("register", number)
    others = (load_run(lab, each.id) for each in find_runs(lab, RunFilter(mark=mark)) if each.id != run.id)
    for holder in (run, *(other for other in others if other.is_approved)):
        for other, taken in holder.register_numbers.items():
            if other != serial and number_mark("register", taken) == mark:
                raise InputError(
                    _(
                        "The number {number} belongs to {serial} of run {run}",
                        number=number,
                        serial=other,
                        run=holder.id,
                    )
                )
