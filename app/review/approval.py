"""What happens to a finished run: it is put right, returned, approved and, later, corrected."""

import datetime

from app.documents.issuing import issue_documents
from app.lab import people
from app.lab.equipment import overdue
from app.lab.lab import AccessLevel, Lab
from app.review.guards import require_reason, require_unchanged
from app.runs.history import BREAKS
from app.runs.run import Run, read_run
from app.runs.saving import create_run, store_result
from methods.frame.report import explain
from resources.errors import InputError
from resources.i18n import _
from storage import runs as stored
from storage import trail
from storage.states import EventKind, Review, RunStatus

CERTIFIED = ("model", "manufacturer", "year", "interval_months")


def return_run(lab: Lab, run_id: int, comment: str) -> None:
    lab.require(AccessLevel.SUPERVISOR)
    require_reason(comment)
    with lab.archive.writing() as connection:
        if not read_run(connection, run_id).awaits_review:
            raise InputError(_("Run {run} does not await review", run=run_id))
        stored.change_run(connection, lab.who, run_id, EventKind.RETURNED, {"reason": comment}, review=Review.RETURNED)


def obstacles(run: Run) -> list[str]:
    """Why the run cannot be approved; empty if it can."""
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
        settings = run.settings_for(item)
        if item.verdict == "incomplete":
            found += [f"{item.serial}: {explain(check)}" for check in item.checks if check.status == "incomplete"]
        elif run.method.verification:
            # A notice needs only the date and the number. A certificate must hold its standard's fields.
            needed = ["date", *(CERTIFIED if item.verdict == "pass" else ())]
            missing = [_(run.method.known_settings[name].label) for name in needed if not getattr(settings, name)]
            if item.verdict == "pass":
                lines = run.method.verification.characteristics(settings, item).lines
                missing += [label for label, value in lines if not value and settings.date]
            if missing := missing + ([] if item.serial else [_("Serial number")]):
                found.append(_("{serial}: not given: {names}.", serial=item.serial or "—", names=", ".join(missing)))
        if settings.date:
            found += map(str, overdue(run.standards.values(), settings.date))
    return list(dict.fromkeys(found))


def approve(lab: Lab, run_id: int, password: str = "", seen: Run | None = None) -> None:
    """Freeze the run, number its documents and store them. `seen` is the run as the supervisor read it."""
    lab.require(AccessLevel.SUPERVISOR)
    if lab.has_accounts:
        people.check_password(lab, lab.user, password)
    details = lab.details()
    with lab.archive.writing() as connection:
        if seen:
            require_unchanged(connection, seen)
        if reasons := obstacles(read_run(connection, run_id)):
            raise InputError(_("Run {run} cannot be approved. {reasons}", run=run_id, reasons=" ".join(reasons[:10])))
        stored.change_run(connection, lab.who, run_id, EventKind.APPROVED, {"name": lab.user}, review=Review.APPROVED)
        run = read_run(connection, run_id)
        replaced = read_run(connection, run.corrects) if run.corrects else None

        def next_number(kind: str) -> str:
            year = datetime.date.today().year
            series = "" if kind in ("certificate", "notice") else "P"
            return f"{series}{year}-{trail.next_number(connection, f'document:{series}{year}'):04}"

        for number, kind, serial, pdf in issue_documents(run, details, next_number, replaced):
            stored.add_document(connection, lab.who, run_id, number, kind, serial, pdf)
        if replaced:
            stored.change_run(
                connection, lab.who, replaced.id, EventKind.REPLACED, {"by": run_id}, review=Review.REPLACED
            )


def start_correction(lab: Lab, run_id: int, reason: str) -> int:
    """A copy of an approved run, open to amendment. Approving it issues new documents that cite the old ones."""
    lab.require(AccessLevel.SUPERVISOR)
    require_reason(reason)
    with lab.archive.writing() as connection:
        old = read_run(connection, run_id)
        old.require_intact()
        if not old.is_correctable:
            raise InputError(_("Only an approved run can be corrected, and only once; correct its correction instead"))
        new_id = create_run(
            connection,
            lab,
            old.method,
            old.planned,
            old.origin,
            serials=old.serials,
            bench=old.bench,
            standards=old.standards,
            readings=old.readings,
            event=old.history[0].data | {"corrects": run_id, "reason": reason},
            corrects=run_id,
            operator=old.operator,
        )
        for event in old.events(EventKind.STEP_DONE, EventKind.CONNECTED, *BREAKS):
            trail.log(connection, event.who, event.kind, new_id, {"happened_at": event.at.isoformat()} | event.data)
        store_result(
            connection, lab.who, read_run(connection, new_id), old.result, EventKind.FINISHED, RunStatus.FINISHED
        )
    return new_id


def enter_register_number(lab: Lab, run_id: int, serial: str | None, number: str) -> None:
    """The number that ФГИС «Аршин» gave. The stored PDF stays as it is, with a line to write the number on."""
    lab.require(AccessLevel.SUPERVISOR)
    with lab.archive.writing() as connection:
        run = read_run(connection, run_id)
        if not run.approval or not run.method.verification or not number.strip():
            raise InputError(_("A register's number belongs to an approved verification, and cannot be empty"))
        own = run.item(serial).serial
        trail.log(
            connection,
            lab.who,
            EventKind.REGISTERED,
            run_id,
            {"serial": own, "number": number.strip(), "old": run.register_numbers.get(own, "")},
        )
