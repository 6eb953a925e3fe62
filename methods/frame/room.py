"""The room's conditions: the first step of every method."""

from instruments.operator import Entry, Prompt
from methods.frame.session import Order, Session, Step
from methods.frame.settings import Settings, describe
from resources.i18n import Text, text

ROOM_SETTINGS = ("ambient_c", "humidity_pct", "pressure_kpa")


def entry_for(settings: Settings, name: str, required: bool = True) -> Entry:
    declared = describe(type(settings))[name]
    return Entry(
        name,
        Text(declared.label),
        declared.unit,
        default=getattr(settings, name),
        bounds=declared.bounds,
        required=required,
        may_be_above=declared.may_be_above,
    )


def ask_room(session: Session, settings: Settings, clause: str, *details: Text) -> dict[str, float]:
    entries = tuple(entry_for(settings, name) for name in ROOM_SETTINGS)
    if session.memory.pop("is_later_day", False):
        details = (text("The conditions were last recorded on an earlier day."), *details)
    answer = session.ask(Prompt("room", text("Enter the conditions in the room."), clause, entries, details))
    return {name: answer[name] for name in ROOM_SETTINGS}


def room_step(settings: Settings) -> Step:
    def record(session: Session) -> None:
        session.state(**ask_room(session, settings, ""))

    first = Order(0, text("The room's conditions are recorded before anything is measured."))
    return Step("room", text("Conditions"), "", record, order=first)
