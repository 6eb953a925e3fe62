"""What today's rules would say of a stored run. Its result and its documents stay as they are."""

from app.lab.benches import BY_HAND
from app.lab.equipment import equipped
from app.lab.readouts import cancels_emf
from app.runs.run import Run
from app.workstation.software import software
from instruments.roles import Kind
from methods.frame.parts import overlay
from methods.frame.report import explain
from methods.frame.results import VERDICT_LABELS, Item
from resources.errors import UserError
from resources.i18n import _
from storage.states import EventKind

MOST_PARTS_NAMED = 5
_COMPENSATION = "offset_compensation"
_UNCOMPENSATED_BY_DEFAULT = ("keysight-34420a", "keithley-2700")  # in release 1.0, which stored only typed options


def second_look(run: Run) -> list[str]:
    """A line for each doubt. It may evaluate the run again, so the window asks for it off its own thread."""
    if run.damage or run.is_annulled:
        return []
    lines = []
    if _kept_thermal_emf(run):
        lines.append(
            _("The readout of this run did not cancel thermal EMF. Its results may be wrong beyond their error.")
        )
    if run.stored_result and run.software != software():
        lines += _by_todays_rules(run)
    return lines


def _kept_thermal_emf(run: Run) -> bool:
    readouts = [role.name for role in run.method.roles(run.planned) if role.kind is Kind.READOUT]
    if not (readouts and run.is_guided) or run.is_simulated or run.planned.reverses_current:
        return False
    for event in run.events(EventKind.CREATED):
        if "cancels_emf" in event.data:
            return not event.data["cancels_emf"]
    link = run.bench.link(readouts[0])
    if link.driver in _UNCOMPENSATED_BY_DEFAULT:
        return link.options.get(_COMPENSATION) != "on"
    try:
        return link.driver != BY_HAND and not cancels_emf(link)
    except UserError:  # a driver that is gone tells nothing
        return False


def _by_todays_rules(run: Run) -> list[str]:
    method = run.method
    settings = equipped(method, run.planned, run.standards) if run.standards else run.planned
    try:
        today = method.evaluate(settings, run.effective_readings())
    except UserError as error:
        return [_("Today's rules would refuse this run: {cause}", cause=error)]
    problems = [] if run.is_simulated else method.check_standards(settings, run.standards)
    lines = [_("Today's rules would refuse this run: {cause}", cause=problem) for problem in problems]
    changed = list(map(str, method.doubts_of_stored(settings, run.result, today)))
    for stored, item in zip(run.result.items, today.items, strict=False):
        own = overlay(settings, item.stated)
        if item.verdict != stored.verdict:
            changed.append(_named(item, _other_verdict(stored, item)))
        elif item.verdict == "pass":
            changed += [
                _named(item, _("Today's rules would warn: {caution}", caution=caution))
                for caution in method.cautions(own, item)
                if not _was_said(run, str(caution))
            ]
    lines += changed[:MOST_PARTS_NAMED]
    if len(changed) > MOST_PARTS_NAMED:
        lines.append(_("There are {count} more such remarks.", count=len(changed) - MOST_PARTS_NAMED))
    return lines


def _was_said(run: Run, words: str) -> bool:
    return any(words in str(warning) for warning in run.result.warnings)


def _other_verdict(stored: Item, today: Item) -> str:
    verdicts = _(
        "Today's rules would give “{today}” instead of “{stored}”.",
        today=_(VERDICT_LABELS[today.verdict]),
        stored=_(VERDICT_LABELS[stored.verdict]),
    )
    before = {check.id: check.status for check in stored.checks}
    causes = [explain(check) for check in today.checks if check.status not in ("pass", before.get(check.id))]
    return " ".join([verdicts, *causes[:2]])


def _named(item: Item, line: str) -> str:
    return _("{serial}: {warning}", serial=item.serial, warning=line) if item.serial else line
