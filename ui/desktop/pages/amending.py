"""The dialogs that put a run right: its particulars, each instrument's own, its equipment and its readings."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QCheckBox, QLineEdit

from app import review
from app.lab.equipment import list_equipment
from app.review.rereading import (
    correct_reading,
    correctable_columns,
    correctable_reading,
    spell_cell,
    strike_reading,
    unit_of,
)
from app.runs.instruments import is_own_number, known_owners, known_particulars, own_columns, particulars_of
from app.runs.run import Run
from app.runs.views import readings_table
from methods.frame.equipment import Equipment
from methods.frame.report import heading
from methods.frame.results import Item
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Action, Banner, Combo, LayoutItem, button, label, row
from ui.desktop.widgets.dialogs import ask_reason
from ui.desktop.widgets.fields import Field, FieldGrid, SettingsForm
from ui.desktop.widgets.instrument_table import InstrumentTable, offer_names

AS_RECORDED = "as recorded"


@dataclass
class Amendments:
    """Each dialog asks for a reason, and the run is calculated afresh."""

    shell: Shell
    run: Run
    reopen: Action

    def _ask(self, title: str, prepare: Callable[[], Callable[[str], object]], *parts: LayoutItem, width: int) -> None:
        """`prepare` reads the dialog on the window's thread, and gives the work that takes the reason."""

        def save(reason: str) -> None:
            dialog.close_after(_("Evaluating"), partial(prepare(), reason), self.reopen)

        dialog = ask_reason(self.shell.window(), title, _("Save"), save, *parts, width=width)

    def particulars(self, item: Item | None) -> None:
        """Of that part, or of them all."""
        run = self.run
        items = run.result.items
        serial = item.serial if item and len(items) > 1 else None
        is_of_several = serial is None and len(items) > 1
        offered = review.amendable(run, of_one_part=serial is not None)
        declared = [each for name, each in offered.items() if not (is_of_several and is_own_number(name))]
        form = SettingsForm(self.shell.window(), declared)
        grid = form.grid(columns=4)
        form.setParent(grid)
        settings = run.settings_for(item or items[0]) if item or len(items) == 1 else run.settings
        form.fill(dict(settings) | settings.limits)
        if isinstance(owner := form.fields["owner"].editor, QLineEdit):
            offer_names(owner, known_owners(self.shell.lab))
        if is_of_several:
            scope = _("What you change here changes every part of the run ({count}).", count=len(items))
        else:
            scope = _("This changes No. {serial} alone.", serial=serial) if serial else ""

        def prepare() -> Callable[[str], object]:
            return partial(review.amend, self.shell.lab, run.id, serial, form.typed())

        self._ask(_("Amend the particulars"), prepare, *([label(scope, "note")] if scope else []), grid, width=1100)

    def instruments(self) -> None:
        run = self.run
        lab = self.shell.lab
        before = particulars_of(run)
        table = InstrumentTable(own_columns(run.method), known_owners(lab))
        table.show_rows(before)
        table.fit_rows(10)
        found = Banner("note")

        def fill_in() -> None:
            rows = table.typed()
            known = {serial: own for serial in rows if (own := known_particulars(lab, run.method, serial, run))}
            table.show_rows({serial: typed | known.get(serial, {}) for serial, typed in rows.items()})
            filled = _("Filled in from the last verification: {serials}.", serials=", ".join(known))
            found.say(filled if known else _("None of them has an earlier certificate in the archive."))

        def prepare() -> Callable[[str], object]:
            table.require_valid()
            changed: dict[str | None, dict[str, str]] = {
                serial: {name: cell for name, cell in typed.items() if cell != before[serial][name]}
                for serial, typed in table.typed().items()
                if typed != before[serial]
            }
            return partial(review.amend_parts, lab, run.id, changed)

        hint = label(
            _("Cells can be pasted from a spreadsheet. One pasted value fills all the selected cells."), "faint"
        )
        filling = [button(_("Fill in from the archive"), fill_in)] if run.method.verification else []
        self._ask(_("Each instrument"), prepare, table, row(hint, *filling, grow=hint), found, width=1240)

    def equipment(self) -> None:
        run = self.run
        register = {each.key: _cited(each) for each in list_equipment(self.shell.lab)}
        fields = []
        for role in run.method.roles(run.settings):
            recorded = run.standards.get(role.name)
            present = {AS_RECORDED: _("As recorded: {name}", name=_cited(recorded))} if recorded else {}
            fields.append(Field(role.name, _(role.label), editor=Combo(present | {"": "—"} | register)))
        before = [field.typed for field in fields]

        def prepare() -> Callable[[str], object]:
            keys = {
                field.editor.objectName(): field.typed
                for field, was in zip(fields, before, strict=True)
                if field.typed != was
            }
            return partial(review.change_equipment, self.shell.lab, run.id, keys)

        note = label(
            _("A standard that has been verified since is taken with its certificate of the run's day."), "faint"
        )
        again = _("The reference was read in ohms, so another curve converts the temperatures again.")
        notes = [note, *([label(again, "faint")] if run.bench.on_readout else [])]
        self._ask(_("Change the equipment"), prepare, FieldGrid(fields, 2), *notes, width=1000)

    def reading(self, place: int) -> None:
        """The one at that place in the table of readings."""
        run = self.run
        reading = correctable_reading(run, [each.number for each in run.readings if not each.is_fact][place])
        fields = []
        for column in correctable_columns(run, reading):
            fields.append(field := Field(column.name, heading(column.label, unit_of(column))))
            field.type_in(spell_cell(reading.values.get(column.name)))
        strike = Field("strike", _("Leave this reading out altogether"), editor=QCheckBox())
        shown = " · ".join(filter(None, readings_table(run, [reading]).rows[0]))

        def prepare() -> Callable[[str], object]:
            if strike.typed == "yes":
                return partial(strike_reading, self.shell.lab, run.id, reading.number)
            typed = {field.editor.objectName(): field.typed for field in fields}
            return partial(correct_reading, self.shell.lab, run.id, reading.number, typed)

        note = label(_("The old value stays in the run's history, and the protocol prints it."), "faint")
        self._ask(_("Correct a reading"), prepare, label(shown, "note"), FieldGrid([*fields, strike]), note, width=760)


def _cited(standard: Equipment) -> str:
    if standard.due is None:
        return standard.title
    return _("{name}: valid until {day}", name=standard.title, day=standard.due)
