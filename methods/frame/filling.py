"""Filling a sheet in: connected instruments are read, and the technician is asked for the rest."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from instruments.operator import Answer, Entry, Prompt
from instruments.sheet import Cell, FilledSheet, Sheet
from methods.frame.readings import Reading
from methods.frame.session import Session
from methods.frame.sheet_record import SheetContext, SheetEntry, entries_for, replay
from methods.frame.sitting import Sitting
from methods.frame.thermometry import CurveThermometer
from resources.errors import InputError
from resources.i18n import Text, text

Read = Callable[[Cell], float | None]  # in the cell's unit; None once its part has been set aside


def context_of(session: Session) -> SheetContext:
    on_readout = {
        role: each.channel for role, each in session.instruments.items() if isinstance(each, CurveThermometer)
    }
    may_be_corrected = any(each.by_hand for each in session.instruments.values())
    readings = session.journal.readings if may_be_corrected else cache(session.journal.readings)
    return SheetContext(session.journal.serials, session.standards, on_readout, readings)


def is_by_hand(session: Session, sheet: Sheet) -> bool:
    """A sheet that was begun by hand stays so. A cell without a role is looked up, and read from no instrument."""
    is_begun = any(map(session.journal.sheet_entries, sheet.step_keys))
    return is_begun or any(
        cell.awaits_hand or session.instruments[cell.role].by_hand for cell in sheet.cells if cell.role
    )


def stored_sheet(session: Session, sheet: Sheet) -> FilledSheet:
    journal = session.journal
    connected = frozenset(role for role, each in session.instruments.items() if not each.by_hand)
    return replace(replay(sheet, journal.sheet_entries, journal.done, journal.is_set_aside), connected=connected)


def read_sheet(session: Session, sheet: Sheet, read: Read) -> FilledSheet:
    """With connected instruments alone. Only its readings are stored, and a break starts it afresh."""
    values: dict[str, float] = {}
    recorded = set[str]()
    for cell in sheet.cells:
        if (cell.part is None or not session.journal.is_set_aside(cell.part)) and (value := read(cell)) is not None:
            values[cell.key] = value
            show_sheet(session, sheet, values)
            for slot, row in sheet.readings(values).items():
                if slot not in recorded:
                    recorded.add(slot)
                    session.record(**row)
    return FilledSheet(sheet, values)


def show_sheet(session: Session, sheet: Sheet, values: Mapping[str, float]) -> None:
    session.live.show_sheet(FilledSheet(sheet, dict(values), connected=frozenset(session.instruments)))


def fill_sheet(
    session: Session, sheet: Sheet, read: Read, helps: Mapping[str, tuple[Text, Callable[[], object]]] | None = None
) -> FilledSheet:
    """From its first empty cell until the technician goes on. `helps` are buttons for the cells that have help."""
    helps = helps or {}
    earlier = _earlier_sheets(session, sheet)
    deeds = sheet.deeds
    refusal: tuple[Text, ...] = ()
    sitting = Sitting(session, stored_sheet(session, sheet))
    while not (filled := stored_sheet(session, sheet)).is_closed or filled.empty:
        cell = next(iter(filled.empty), None)
        if all(each.key in filled.shut for each in sheet.cells if each.part is not None):
            break
        if cell and cell.role in filled.connected and not cell.awaits_hand:
            _read_cell(session, sheet, cell, read, sitting)
            continue
        is_early = bool(filled.untimely)
        wait_s = sitting.wait_left_s if cell or is_early else 0.0
        offers = {key: title for key, (title, _work) in helps.items() if cell and cell.about.get("has_help")}
        if wait_s or is_early:
            offers["waited"] = sheet.waited_words
        filled = replace(sitting.mark_parted(filled), is_closed=False)
        prompt = _prompt(filled, cell, offers, earlier)
        about = prompt.about | {"deeds": (*deeds, *prompt.about.get("deeds", ())), "is_early": is_early}
        answer = session.ask(replace(prompt, about=about, details=refusal, wait_s=wait_s))
        deeds = refusal = ()
        try:
            if changes := _changes(answer, cell):
                why = answer.get("reason", "")
                session.journal.write_sheet(entries_for(filled, changes, why, early_s=sitting.wait_left_s))
            elif answer["choice"] in helps:
                helps[answer["choice"]][1]()
            else:
                deeds = sheet.deeds if answer["choice"] == "again" else ()
                _act(session, filled, cell, answer, read, sitting)
        except InputError as error:
            refusal = (text("{note}", note=str(error)),)
    return stored_sheet(session, sheet)


def _earlier_sheets(session: Session, present: Sheet) -> dict[str, Text]:
    """The title of each other sheet that has cells, by one of its steps."""
    context = context_of(session)
    seen = set(present.step_keys)
    titles = {}
    for step in session.journal.sheet_steps():
        if step.sheet and step.key not in seen:
            sheet = step.sheet(context)
            seen.update(sheet.step_keys)
            titles[step.key] = sheet.title
    return titles


def is_filled(session: Session, sheet: Sheet) -> bool:
    """Then nothing need be set up for it: it waits only for a last look, or not even for that."""
    return any(map(session.journal.sheet_entries, sheet.step_keys)) and not stored_sheet(session, sheet).empty


def _read_cell(session: Session, sheet: Sheet, cell: Cell, read: Read, sitting: Sitting) -> None:
    session.live.show_sheet(stored_sheet(session, sheet))
    if (value := read(cell)) is not None:
        filled = replace(stored_sheet(session, sheet), is_closed=False)
        entries = entries_for(filled, {cell.key: value}, is_measured=True, early_s=sitting.wait_left_s)
        session.journal.write_sheet(entries)


def _changes(answer: Answer, cell: Cell | None) -> Mapping[str, float | None]:
    if "cells" in answer:
        return dict(answer["cells"])
    if cell and answer["choice"] in ("", "enter") and answer.get("value") is not None:
        return {cell.key: answer["value"]}
    return {}


def _prompt(filled: FilledSheet, cell: Cell | None, offers: Mapping[str, Text], earlier: Mapping[str, Text]) -> Prompt:
    """To a face that shows no table, it is an ordinary question for the next empty cell."""
    sheet = filled.sheet
    others = dict(offers)
    if filled.values:
        others["again"] = text("Start this sheet again")
    if cell:
        others["set_aside"] = text("Set this part aside")
    about: dict[str, Any] = {"earlier": earlier}
    if cell is None:
        is_doubted = filled.findings.doubts or filled.findings.alerts
        choices = {"next": text("Keep it as it is, and go on") if is_doubted else text("Done, next"), **others}
        instruction = text("The sheet is full. Look it over before you go on.")
        return Prompt("sheet", instruction, sheet.clause, choices=choices, about=about, sheet=filled)
    instruction = cell.hint or sheet.name(cell)
    if cell.role in filled.connected:
        choices = {"read": text("Read the meter now"), **others}
        about["deeds"] = cell.about.get("deeds", ())
        return Prompt("sheet", instruction, sheet.clause, choices=choices, about=about, sheet=filled)
    entry = Entry("value", sheet.name(cell), cell.unit, bounds=cell.bounds)
    choices = {"enter": text("Next"), **others}
    about |= {"role": cell.role, **cell.about}
    return Prompt(cell.action, instruction, sheet.clause, (entry,), choices=choices, about=about, sheet=filled)


def _act(
    session: Session, filled: FilledSheet, cell: Cell | None, answer: Answer, read: Read, sitting: Sitting
) -> None:
    sheet = filled.sheet
    open_steps = [step for step in sheet.step_keys if step not in session.journal.done]
    match answer["choice"]:
        case "next" if cell is None:
            session.journal.write_sheet([SheetEntry(step, closes=True) for step in open_steps])
        case "read" if cell:
            _read_cell(session, sheet, cell, read, sitting)
        case "waited":
            session.journal.write_sheet([SheetEntry(sheet.key, has_waited=True)])
            sitting.end_wait()
        case "again":
            why = answer.get("reason")
            for step in filter(session.journal.sheet_entries, open_steps):
                session.journal.supersede(step, why or text("The technician started the sheet again"))
        case "set_aside":
            part = answer.get("part") or next((each.part for each in filled.empty if each.part is not None), None)
            if part in session.journal.serials:
                fact = Reading({"serial": part, "set_aside": answer.get("fault", sheet.fault)}, is_fact=True)
                slot = f"aside:{session.journal.serials.index(part)}"
                session.journal.write_sheet([SheetEntry(sheet.step_of(part), readings={slot: fact})])
        case "earlier":
            revisit(session, answer["step"])


def revisit(session: Session, step_key: str) -> None:
    """An earlier sheet, open to correction until the technician goes back."""
    lay_out = next((step.sheet for step in session.journal.sheet_steps() if step.key == step_key), None)
    refusal: tuple[Text, ...] = ()
    while lay_out:
        sheet = lay_out(context_of(session))
        filled = replace(stored_sheet(session, sheet), is_closed=True)
        instruction = text("An earlier sheet: {title}. A change needs a reason.", title=sheet.title)
        choices = {"back": text("Back to measuring")}
        answer = session.ask(Prompt("sheet", instruction, sheet.clause, details=refusal, choices=choices, sheet=filled))
        if "cells" not in answer:
            return
        try:
            session.journal.write_sheet(entries_for(filled, answer["cells"], answer.get("reason", "")))
            refusal = ()
        except InputError as error:
            refusal = (text("{note}", note=str(error)),)
