"""What an auditor would raise about a run. The approver accepts each, unless the laboratory has made it a bar."""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from app.lab.approval_rules import load_rules
from app.lab.equipment import overdue
from app.lab.lab import Lab
from app.review.amending import is_particular
from app.review.refusals import days_of
from app.runs.finding import load_run
from app.runs.instruments import previous_verification
from app.runs.run import Run
from app.runs.second_look import second_look
from app.runs.texts import load_text
from instruments.roles import Kind
from methods.frame.equipment import Equipment
from resources.i18n import Text, format_date, text
from storage.documents import issuing_run
from storage.states import EventKind


@dataclass(frozen=True)
class Concern:
    """One thing that the approver must know before signing."""

    kind: str  # one of CONCERN_LABELS
    words: Text
    is_bar: bool = False

    def __str__(self) -> str:
        return str(self.words)


def concerns(lab: Lab, run: Run) -> list[Concern]:
    bars = load_rules(lab).bars
    standards = list({each.key or each.title: each for each in run.standards.values()}.values())
    days = days_of(run)
    found: dict[str, Iterable[Text]] = {
        "no_standards": _missing_standards(run),
        "expired_standard": overdue(standards, days[-1]),
        "undated_standard": [*_undated(standards, days[0]), *_annulled_certificates(lab, standards)],
        "unsuitable_standard": _unsuitable(run) if standards else [],
        "caution": _cautions(run),
        "lost_history": _lost_history(lab, run),
        "corrected_readings": _corrected_readings(run),
        "second_look": (text("{note}", note=line) for line in second_look(run)),
        "amended_terms": _amended_terms(run),
        "own_run": _own_run(lab, run),
        "unnamed": _unnamed(lab, run),
    }
    each = (Concern(kind, words, kind in bars) for kind, said in found.items() for words in said)
    return list({str(concern): concern for concern in each}.values())


def _missing_standards(run: Run) -> Iterator[Text]:
    if not run.standards:
        yield text("The run names no standards, so its results are not traceable.")
    elif run.method.verification and run.is_guided:
        for role in run.method.roles(run.settings):
            if role.kind is Kind.READOUT and role.name not in run.standards:
                yield text("The run does not name its bridge, so the stated errors may leave out the bridge's own.")


def _undated(standards: list[Equipment], day: datetime.date) -> Iterator[Text]:
    for standard in standards:
        if standard.verified and standard.verified > day:
            yield text(
                "{name} was certified on {certified}, after the measurement of {day}.",
                name=standard.title,
                certified=format_date(standard.verified),
                day=format_date(day),
            )
        elif standard.due is None and standard.kind not in ("thermostat", "other"):
            yield text("The register does not say until when {name} is valid.", name=standard.title)


def _annulled_certificates(lab: Lab, standards: list[Equipment]) -> Iterator[Text]:
    """Of the references that the laboratory verified itself."""
    for standard in standards:
        with lab.archive.reading() as connection:
            run_id = issuing_run(connection, standard.certificate)
        for each in load_run(lab, run_id).documents if run_id else ():
            if (each.number, each.serial) == (standard.certificate, standard.serial) and not each.is_valid:
                yield text(
                    "The certificate {number} of {name} is no longer in force.", number=each.number, name=standard.title
                )


def _unsuitable(run: Run) -> Iterator[Text]:
    """A verified instrument may have a grade and a range of its own."""
    own = map(run.settings_for, run.result.items) if run.method.verification else [run.settings]
    for settings in own:
        yield from run.method.check_standards(settings, run.standards)


def _cautions(run: Run) -> Iterator[Text]:
    for item in run.result.items if run.method.verification else ():
        for caution in run.method.cautions(run.settings_for(item), item):
            yield text("{serial}: {warning}", serial=item.serial or "—", warning=caution)


def _lost_history(lab: Lab, run: Run) -> Iterator[Text]:
    """Without its previous certificate, an instrument's drift goes unnoticed."""
    for item in run.result.items if run.method.verification else ():
        settings = run.verification_settings(item)
        if not settings.previous_certificate and (
            previous := previous_verification(lab, run.method, item.serial, settings.model, run)
        ):
            yield text(
                "{serial} has the certificate {number} in the archive, and this run does not cite it.",
                serial=item.serial,
                number=previous["previous_certificate"],
            )


def _corrected_readings(run: Run) -> Iterator[Text]:
    titles = {step.key: step.title for step in run.steps}
    for event in run.events(EventKind.READING_CORRECTED):
        change = load_text(event.data["reason"])
        if title := titles.get(event.data["step"]):
            yield text("A reading of the step “{step}” was corrected. {change}", step=title, change=change)
        else:
            yield text("A reading was corrected. {change}", change=change)
    for event in run.events(EventKind.AMENDED):
        if event.data.get("reconverted"):
            yield text("The temperatures were converted again through another curve: {why}", why=event.data["reason"])
    # A step that was cut short starts again as a matter of course. One that had been completed is another thing.
    completed = set()
    for event in run.events(EventKind.STEP_DONE, EventKind.SUPERSEDED):
        step = event.data["step"]
        if event.kind == EventKind.STEP_DONE:
            completed.add(step)
        elif step in completed:
            completed.remove(step)
            reason = load_text(event.data["reason"])
            yield text("The step “{step}” was repeated: {reason}", step=titles.get(step, step), reason=reason)


def _amended_terms(run: Run) -> Iterator[Text]:
    known = run.method.known_settings
    if run.rests_on_other_curve:
        yield text("The reference was changed, but the temperatures are those that the earlier one's curve gave.")
    for event in run.events(EventKind.AMENDED):
        for name in event.data["new"]:
            if name in known and not is_particular(known[name]):
                setting = Text(known[name].label)
                yield text(
                    "“{setting}” was changed after measuring: {reason}", setting=setting, reason=event.data["reason"]
                )


def _own_run(lab: Lab, run: Run) -> Iterator[Text]:
    if lab.user and lab.user == run.operator:
        yield text("{name} both measured and approves this run.", name=lab.user)


def _unnamed(lab: Lab, run: Run) -> Iterator[Text]:
    if not lab.details().name:
        yield text("The laboratory's name is not filled in under Settings.")
    if not run.operator:
        yield text("The run does not say who measured.")
    if not lab.user:
        yield text("Nobody is named as the approver.")
