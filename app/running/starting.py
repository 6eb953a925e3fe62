"""Checking a bench, and starting, resuming or extending a run on it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection

from app.lab import equipment
from app.lab.benches import Bench, list_benches
from app.lab.lab import AccessLevel, Lab
from app.lab.readouts import readout_facts
from app.review.guards import require_unchanged
from app.running.control import Control, WindowOperator
from app.running.open_bench import OpenBench
from app.running.reservation import Reservation
from app.running.runner import Runner
from app.running.simulation import SimulatedBench
from app.runs.finding import find_runs, load_run
from app.runs.instruments import carried_facts, own_facts
from app.runs.plan import plan_of
from app.runs.run import Run, read_run
from app.runs.saving import as_stored, create_run, supersede
from app.runs.spares import recalled_facts
from methods.frame.method import Method
from methods.frame.parts import list_serials
from methods.frame.settings import Settings
from resources.errors import InputError, UserError
from resources.i18n import _
from storage import runs as stored
from storage.ownership import Ownership
from storage.runs import StoredReading
from storage.search import RunFilter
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
    problems = list(map(str, equipment.overdue(standards.values(), bench.day_of(settings))))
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


def start_run(
    lab: Lab,
    method: Method[Any],
    settings: Settings,
    bench: Bench,
    control: Control | None = None,
    particulars: Mapping[str, Mapping[str, str]] | None = None,
) -> Runner:
    """`control` can stop the check of the bench. `particulars` has each instrument's own, by serial number."""
    lab.require(AccessLevel.TECHNICIAN)
    serials = list_serials(settings.serial, settings.part_count)
    if particulars:
        facts = own_facts(method, settings, serials, particulars)
    else:
        facts = [] if bench.simulated else carried_facts(lab, method, settings, serials)
    if not bench.simulated:
        facts += map(as_stored, recalled_facts(lab, method, settings, serials))
    with _reserving(lab, method, settings, bench) as reservation:
        if problems := check_bench(lab, method, settings, bench, control):
            raise UnfitBench(problems)
        return _create(lab, method, settings, serials, facts, bench, reservation)


@contextmanager
def _reserving(
    lab: Lab, method: Method[Any], settings: Settings, bench: Bench, own_run: int | None = None
) -> Iterator[Reservation]:
    """Before any instrument is spoken to. Unless the block fails, they stay reserved for the runner that it makes."""
    find_runs(lab, RunFilter(status=RunStatus.RUNNING))  # a run whose process has died holds nothing
    reservation = Reservation(method.roles(settings), bench, _("a test that is being started"))
    try:
        with lab.archive.reading() as connection:
            reservation.require_unshared(connection, own_run)
        yield reservation
    except BaseException:
        reservation.release()
        raise


def _create(
    lab: Lab,
    method: Method[Any],
    settings: Settings,
    serials: list[str],
    facts: list[StoredReading],
    bench: Bench,
    reservation: Reservation,
) -> Runner:
    standards = equipment.standards_of(lab, method, settings, bench)
    settings = equipment.equipped(method, settings, standards)
    settings = settings.model_copy(update=method.guided_defaults(settings))
    origin = Origin.SIMULATED if bench.simulated else Origin.GUIDED
    ownership = None
    try:
        with lab.archive.writing() as connection:
            reservation.require_unshared(connection)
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
                event=readout_facts(method.roles(settings), bench),
            )
            # Owned before anyone else can see it, or it would look interrupted.
            (ownership := Ownership(lab.archive, run_id)).confirm()
        return Runner(lab, _read(lab, run_id), ownership, reservation)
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
        bench = run.bench
        if not bench.simulated and bench.name in benches:
            bench = _rewired(bench, benches[bench.name])
        with _reserving(lab, run.method, run.planned, bench, run_id) as reservation:
            with ownership.writing() as connection:
                reservation.require_unshared(connection, run_id)
                _reopen(connection, lab, run, repeats or {}, next_part)
            run = _read(lab, run_id)
            run.bench = bench
            return Runner(lab, run, ownership, reservation)
    except BaseException:
        ownership.release()
        raise


def _reopen(connection: Connection, lab: Lab, run: Run, repeats: Mapping[str, str], next_part: str) -> None:
    require_unchanged(connection, run)
    plan = plan_of(run)
    entailed = {step: why for key, reason in repeats.items() for step, why in plan.repeats(key, reason).items()}
    for step, why in (entailed | dict(repeats)).items():
        supersede(connection, lab.who, run.id, step, why)
    stored.change_run(
        connection,
        lab.who,
        run.id,
        EventKind.PART_ADDED if next_part else EventKind.RESUMED,
        {"serial": next_part} if next_part else {},
        status=RunStatus.RUNNING,
        review=Review.NONE,
        verdict="incomplete",
        result=None,
        parts=[*run.serials, next_part] if next_part else run.serials,
    )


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
    equipment.require_valid(run.standards.values(), run.bench.day_of(run.settings))
