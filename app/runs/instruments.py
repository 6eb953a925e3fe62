"""What belongs to one instrument and not to the run that it shares, and what the archive knows of it."""

from collections.abc import Mapping, Sequence
from typing import Any

from app.lab.lab import Lab
from app.runs.finding import find_runs, runs_of_part
from app.runs.run import Run
from methods.frame.method import Method
from methods.frame.parts import overlay
from methods.frame.settings import Setting, Settings, parse_values
from methods.frame.verification import OWN_NUMBERS
from resources.errors import InputError
from resources.i18n import _
from storage.runs import StoredReading
from storage.search import RunFilter
from storage.states import Review

_FIRST_COLUMNS = ("owner", "model", "year", "kind", "sticker", "standard_number", "type_number", "previous_certificate")
_LAST_COLUMNS = ("manufacturer", "modification", "composition", "interval_months")
_RUNS_ASKED_FOR_OWNERS = 3000


def own_columns(method: Method[Any]) -> dict[str, Setting]:
    """The settings that each instrument has for itself, in the order of their table."""
    known = method.known_settings
    carried = [name for name in known if name.startswith("previous_")]
    return {name: known[name] for name in (*_FIRST_COLUMNS, *carried, *_LAST_COLUMNS) if name in known}


def is_own_number(name: str) -> bool:
    """Whether that setting can never be given for several instruments at once."""
    return name in OWN_NUMBERS or name.startswith("previous_")


def known_owners(lab: Lab) -> list[str]:
    """Those of the latest runs. A name that only annulled or replaced runs hold was probably a slip."""
    runs = find_runs(lab, RunFilter(), _RUNS_ASKED_FOR_OWNERS)
    standing = (run for run in runs if not run.is_simulated and run.review not in (Review.REPLACED, Review.ANNULLED))
    return sorted({owner for run in standing for owner in run.owner.split("; ")} - {""}, key=str.casefold)


def previous_verification(
    lab: Lab, method: Method[Any], serial: str, model: str = "", before: Run | None = None
) -> dict[str, Any]:
    """The settings that a periodic verification takes from the instrument's last certificate in force.

    With `before`, only what preceded that run counts; for a correction, what preceded its original.
    """
    if method.verification is None:
        return {}
    latest_day = before.settings.date if before else None
    for run, item in runs_of_part(lab, serial, method.info.id):
        settings = run.verification_settings(item)
        certificate = run.certificate_number(item.serial)
        is_later = before and (run.id == before.corrects or (latest_day and (settings.date or latest_day) > latest_day))
        if run.is_approved and certificate and not is_later and model.casefold() in ("", settings.model.casefold()):
            return method.verification.next_settings(settings, item, certificate)
    return {}


def known_particulars(lab: Lab, method: Method[Any], serial: str, before: Run | None = None) -> dict[str, str]:
    """Its row of the table, as text, from its last certificate; empty for an instrument that is new here."""
    return row_of(method, previous_verification(lab, method, serial, before=before))


def row_of(method: Method[Any], previous: Mapping[str, Any]) -> dict[str, str]:
    return {name: each.spell(previous[name]) for name, each in own_columns(method).items() if previous.get(name)}


def particulars_of(run: Run) -> dict[str, dict[str, str]]:
    """The run's table, as text, by serial number."""
    columns = own_columns(run.method)
    own = {item.serial: run.settings_for(item) for item in run.result.items}
    return {
        serial: {name: declared.spell(getattr(settings, name)) for name, declared in columns.items()}
        for serial, settings in own.items()
    }


def own_facts(
    method: Method[Any], settings: Settings, serials: Sequence[str], typed: Mapping[str, Mapping[str, str]]
) -> list[StoredReading]:
    """What a new run stores of each instrument. A blank cell leaves the run's setting in force."""
    facts = []
    for serial in serials:
        filled = {name: cell for name, cell in typed.get(serial, {}).items() if cell.strip()}
        try:
            values = parse_values(own_columns(method), filled)
            overlay(settings, values).check()
            if values.get("kind") == "primary" and getattr(settings, "kind", "") == "periodic":
                raise InputError(_("A primary verification takes more steps. Make the whole run a primary one."))
        except InputError as error:
            raise InputError(_("{serial}: {warning}", serial=serial, warning=str(error))) from None
        if own := {name: value for name, value in values.items() if value != getattr(settings, name)}:
            facts.append(StoredReading({"serial": serial, **own}, is_fact=True))
    return facts


def carried_facts(lab: Lab, method: Method[Any], settings: Settings, serials: Sequence[str]) -> list[StoredReading]:
    """Where no table was typed: in a periodic verification, each instrument brings its own past."""
    if method.verification is None or not method.verification.has_a_past(settings):
        return []
    facts = []
    for serial in serials:
        previous = previous_verification(lab, method, serial, settings.model)
        if own := method.verification.own_facts(settings, previous):
            facts.append(StoredReading({"serial": serial, **own}, is_fact=True))
    return facts
