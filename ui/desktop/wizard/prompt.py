"""One instruction, with its clause, its schematic and its fields."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtSvgWidgets import QSvgWidget
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QFrame, QWidget

from app.running.control import Question
from instruments.operator import Entry
from resources.errors import InputError
from resources.i18n import _
from resources.numbers import exact
from resources.quantities import alternatives, spell_quantity
from resources.schematics import ACCENT, FAINT, INK, schematic_path
from ui.desktop.theme import colours
from ui.desktop.widgets.basics import LayoutItem, button, column, holder, label, row
from ui.desktop.widgets.fields import Field, FieldGrid, all_valid
from ui.desktop.widgets.flow import Flow
from ui.desktop.widgets.units import unit_choice

SHOWN_DETAILS = 200


def schematic(name: str) -> QWidget:
    drawing = schematic_path(name).read_text(encoding="utf-8")
    c = colours()
    for drawn, themed in ((INK, c.ink), (ACCENT, c.accent), (FAINT, c.faint)):
        drawing = drawing.replace(drawn, themed)
    picture = QSvgWidget()
    picture.load(QByteArray(drawing.encode()))
    picture.renderer().setAspectRatioMode(Qt.AspectRatioMode.KeepAspectRatio)
    picture.setFixedHeight(min(270, picture.screen().availableSize().height() // 3))  # the button must stay in view
    return picture


def _require_tick(typed: str) -> bool:
    if typed != "yes":
        raise InputError(_("Confirm this to go on"))
    return True


def _entry_field(entry: Entry, suggested: object) -> Field:
    if entry.kind == "tick":
        field = Field(entry.key, str(entry.label), _require_tick, QCheckBox())
        field.type_in("yes" if suggested else "no")
        return field
    value = entry.default if suggested is None else suggested
    if len(alternatives(entry.unit)) > 1 and entry.key != "ambient_c":
        return _field_with_units(entry, value)
    field = Field(entry.key, f"{entry.label}, {_(entry.unit)}" if entry.unit else str(entry.label), entry.parse)
    if value is not None:
        field.type_in(exact(value) if isinstance(value, float | int) else str(value))
    return field


def _field_with_units(entry: Entry, value: object) -> Field:
    unit = unit_choice(entry.unit)
    field = Field(entry.key, str(entry.label), lambda typed: entry.parse(typed, unit.chosen))
    lines = field.layout()
    assert isinstance(lines, QBoxLayout)
    place = lines.indexOf(field.editor)
    lines.removeWidget(field.editor)
    lines.insertLayout(place, row(field.editor, unit, grow=field.editor))

    def take_unit() -> None:
        if value is not None and not field.editor.property("modified"):
            field.type_in(spell_quantity(float(str(value)), entry.unit, unit.chosen))
        if field.typed.strip():
            field.is_valid()

    unit.on_change(take_unit)
    unit.on_change(field.setFocus)
    take_unit()
    return field


def _at_the_top(field: Field) -> Field:
    """A refusal under one field must not push its neighbours down."""
    lines = field.layout()
    if isinstance(lines, QBoxLayout) and lines.stretch(0):
        lines.takeAt(0)
        lines.addStretch(1)
    return field


class PromptCard(QFrame):
    """A question from the runner, with its fields and buttons."""

    def __init__(self, question: Question, focus_rest: QWidget) -> None:
        super().__init__()
        self._focus_rest = focus_rest
        self.question = question
        prompt = question.prompt
        self.setProperty("look", "alarm" if prompt.is_alarm else "card")
        self.fields = {entry.key: _entry_field(entry, question.suggested.get(entry.key)) for entry in prompt.entries}
        choices = {key: str(title) for key, title in prompt.choices.items()} or {
            "": _("Done, next") if not prompt.entries else _("Next")
        }
        main = question.suggested.get("choice", next(iter(choices)))
        self.buttons = {
            key: button(title, partial(self.answer, key), "primary" if key == main else "")
            for key, title in choices.items()
        }
        self.main_button = self.buttons.get(main) or next(iter(self.buttons.values()))
        parts: list[LayoutItem] = [label(_("Clause {clause}", clause=prompt.clause), "faint")] if prompt.clause else []
        parts.append(label(str(prompt.instruction), "instruction"))
        if details := [
            f"•  {each}" if len(prompt.details) > 1 else str(each) for each in prompt.details[:SHOWN_DETAILS]
        ]:
            parts.append(label(("\n" if len(details) < 7 else "    ").join(details)))
        if prompt.schematic:
            parts += [schematic(prompt.schematic.name), label(_(prompt.schematic.legend), "faint")]
        if self.fields:
            parts.append(FieldGrid(map(_at_the_top, self.fields.values())))
        self.setLayout(column(*parts, holder(Flow(self.buttons.values())), margin=16))
        self.setFocusProxy(next(iter(self.fields.values()), self.main_button))

    @property
    def is_waiting(self) -> bool:
        return self.isEnabled()

    def take_focus(self) -> None:
        self.setFocus(Qt.FocusReason.TabFocusReason)  # selects the text, so that a scanner replaces it

    def move_on(self) -> None:
        """Enter goes through the empty fields first. It stays in a wrong one, to take the correction."""
        if not all_valid(field for field in self.fields.values() if field.typed.strip() and field.hasFocus()):
            return
        waiting = [
            field
            for entry in self.question.prompt.entries
            if entry.required and not (field := self.fields[entry.key]).typed.strip()
        ]
        if waiting and not waiting[0].hasFocus():
            waiting[0].setFocus()
        else:
            self.main_button.click()

    def answer(self, choice: str) -> None:
        takes_entries = choice == next(iter(self.buttons))
        if takes_entries and not all_valid(self.fields.values()):
            return
        values = {}
        for key, field in self.fields.items():
            with suppress(InputError):
                values[key] = field.parse(field.typed)
        self.retire()
        self.question.reply.put(values | {"choice": choice})

    def retire(self) -> None:
        """Qt would pass the focus on to Pause, where a second Enter would press it."""
        if (focused := self.window().focusWidget()) and self.isAncestorOf(focused):
            self._focus_rest.setFocus()
        self.setEnabled(False)
