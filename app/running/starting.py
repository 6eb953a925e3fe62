"""Checking a bench, and starting, resuming or extending a run on it."""

import datetime
from collections.abc import Mapping
from typing import Any

from app.lab import equipment
from app.lab.benches import Bench, list_benches
from app.lab.lab import AccessLevel, Lab
from app.running.control import Control, WindowOperator
from app.running.open_bench import OpenBench
from app.running.runner import Runner
from app.running.simulation import SimulatedBench
from app.runs.finding import load_run, runs_of_part
from app.runs.run import Run, read_run
from app.runs.saving import create_run, supersede
from methods.frame.method import Method
from methods.frame.parts import list_serials
from methods.frame.settings import Settings
from resources.errors import InputError, UserError
from resources.i18n import _
from storage import runs as stored
from storage import trail
from storage.ownership import Ownership
from storage.runs import StoredReading
from storage.states import EventKind, Origin, Review, RunStatus


class UnfitBench(InputError):
    """The bench cannot do this test, for the listed reasons."""

    def __init__(self, problems: list[str]) -> None:
        super().__init__(_("The bench cannot do this test. {problems}", problems=" ".join(problems)))
        self.problems = problems


def check_bench(
    lab: Lab, method: Method[Any], settings: Settings, bench: Bench, control: Control | None = None
) -> list[str]:
    """What stands in the way of this run. Instruments are opened and asked who they are; none is switched."""
    standards = equipment.standards_of(lab, method, settings, bench)
    problems = list(map(str, equipment.overdue(standards.values(), datetime.date.today())))
    control = control or Control()
    open_bench = OpenBench(method.roles(settings), bench, standards, WindowOperator(control), control)
    try:
        if bench.simulated:
            open_bench.instruments |= SimulatedBench(method, settings, bench.simulated).devices
        open_bench.open()
        problems += map(
            str, method.check_bench(equipment.equipped(method, settings, standards), open_bench.instruments, standards)
        )
    except UserError as error:
        problems.append(str(error))
    finally:
        open_bench.close()
    return problems


def previous_verification(lab: Lab, method: Method[Any], serial: str, model: str = "") -> dict[str, Any]:
    """The settings that a periodic verification takes from the part's last approved certificate."""
    if method.verification is None:
        return {}
    for run, item in runs_of_part(lab, serial, method.info.id):
        settings = run.verification_settings(item)
        if run.is_approved and item.verdict == "pass" and (not model or model.casefold() == settings.model.casefold()):
            return method.verification.next_settings(settings, item, run.certificate_number(item.serial))
    return {}


def _carried_facts(lab: Lab, method: Method[Any], settings: Settings, serials: list[str]) -> list[StoredReading]:
    """With several thermometers in one run, each brings its own past."""
    if method.verification is None or not method.verification.has_a_past(settings):
        return []
    facts = []
    for serial in serials:
        previous = previous_verification(lab, method, serial, settings.model)
        if own := method.verification.own_facts(settings, previous):
            facts.append(StoredReading({"serial": serial, **own}, is_fact=True))
    return facts


def start_run(
    lab: Lab, method: Method[Any], settings: Settings, bench: Bench, control: Control | None = None
) -> Runner:
    """`control` can stop the check of the bench."""
    lab.require(AccessLevel.TECHNICIAN)
    serials = list_serials(settings.serial, settings.part_count)
    if problems := check_bench(lab, method, settings, bench, control):
        raise UnfitBench(problems)
    standards = equipment.standards_of(lab, method, settings, bench)
    settings = equipment.equipped(method, settings, standards)
    settings = settings.model_copy(update=method.guided_defaults(settings))
    origin = Origin.SIMULATED if bench.simulated else Origin.GUIDED
    facts = [] if bench.simulated else _carried_facts(lab, method, settings, serials)
    ownership = None
    try:
        with lab.archive.writing() as connection:
            run_id = create_run(
                connection,
                lab,
                method,
                settings,
                origin,
                serials=serials,
                bench=bench,
                standards=standards,
                readings=facts,
            )
            # Owned before anyone else can see it, or it would look interrupted.
            (ownership := Ownership(lab.archive, run_id)).confirm()
        return Runner(lab, _read(lab, run_id), ownership)
    except BaseException:
        if ownership:
            ownership.release()
        raise


def _read(lab: Lab, run_id: int) -> Run:
    """Outside the write lock: reading and checking days of readings takes a while."""
    with lab.archive.reading() as connection:
        return read_run(connection, run_id)


def resume_run(lab: Lab, run_id: int, repeats: Mapping[str, str] | None = None, next_part: str = "") -> Runner:
    """Go on at the first unfinished step. A finished run reopens for repeats, each with its reason, or a part."""
    lab.require(AccessLevel.TECHNICIAN)
    next_part = next_part.strip()
    load_run(lab, run_id)  # marks it as interrupted, if its process has died
    benches = {bench.name: bench for bench in list_benches(lab)}
    ownership = Ownership(lab.archive, run_id)
    if not ownership.acquire(patience_s=0.5):
        raise InputError(_("Run {run} is running in another window or process", run=run_id))
    try:
        run = _read(lab, run_id)
        if run.is_running:  # we own it now, so its process has died
            run.status = RunStatus.INTERRUPTED
        run.require_editable()
        _require_something_to_do(run, repeats or {}, next_part)
        with ownership.writing() as connection:
            if trail.run_events(connection, run_id)[-1] != run.history[-1]:
                raise InputError(_("Somebody has just changed run {run}. Open it again.", run=run_id))
            for step, reason in (repeats or {}).items():
                supersede(connection, lab.who, run_id, step, reason)
            kind = EventKind.PART_ADDED if next_part else EventKind.RESUMED
            event = {"serial": next_part} if next_part else {}
            parts = [*run.serials, next_part] if next_part else run.serials
            stored.change_run(
                connection,
                lab.who,
                run_id,
                kind,
                event,
                status=RunStatus.RUNNING,
                review=Review.NONE,
                verdict="incomplete",
                result=None,
                parts=parts,
            )
        run = _read(lab, run_id)
        if not run.bench.simulated and run.bench.name in benches:
            run.bench = _rewired(run.bench, benches[run.bench.name])
        return Runner(lab, run, ownership)
    except BaseException:
        ownership.release()
        raise


def _rewired(checked: Bench, saved: Bench) -> Bench:
    """A port may have another name after a restart. Another instrument was never checked, and is not the one cited."""
    same = {
        role: link
        for role, link in saved.links.items()
        if (link.driver, link.standard) == (checked.link(role).driver, checked.link(role).standard)
    }
    return checked.model_copy(update={"links": checked.links | same})


def _require_something_to_do(run: Run, repeats: Mapping[str, str], next_part: str) -> None:
    if not run.is_resumable:
        raise InputError(_("Run {run} was not measured here, so it cannot be resumed", run=run.id))
    if run.is_finished and not repeats and not next_part:
        raise InputError(_("Run {run} is finished", run=run.id))
    if not repeats.keys() <= {step.key for step in run.steps} or not all(reason.strip() for reason in repeats.values()):
        raise InputError(_("Choose a step of this run, and give a reason for repeating it"))
    if next_part and not run.method.takes_next_part:
        raise InputError(_("This method takes no further part. Start a new run."))
    if next_part in run.serials:
        raise InputError(_("Serial number “{serial}” is given twice", serial=next_part))
    equipment.require_valid(run.standards.values(), datetime.date.today())
