"""The equipment register, with the benches beside it."""

import datetime

from PySide6.QtWidgets import QWidget

from app.lab import equipment
from app.lab.lab import AccessLevel
from app.runs.listing import state_of
from app.runs.traceability import relied_on, remove_equipment
from app.runs.views import error_bounds
from methods.curves.curve import Curve
from methods.frame.equipment import EQUIPMENT_LABELS, Equipment
from methods.frame.report import Table
from methods.frame.settings import describe, parse_form
from resources.i18n import _, format_date
from ui.desktop.pages.benches import BenchesTab
from ui.desktop.shell import Shell
from ui.desktop.theme import colours
from ui.desktop.widgets.basics import Page, Tabs, button, column, label, row
from ui.desktop.widgets.curve import CurveEditor, describe_curve
from ui.desktop.widgets.dialogs import Dialog, confirm
from ui.desktop.widgets.fields import FieldGrid, SettingsForm, date_field
from ui.desktop.widgets.table import TableView


class EquipmentPage(Page):
    """The register and the benches, as tabs."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self.tabs = Tabs({_("Register"): lambda: RegisterTab(shell), _("Benches"): lambda: BenchesTab(shell)})
        self.lay_out(label(_("Equipment"), "title"), self.tabs, grow=self.tabs)
        self.setFocusProxy(self.tabs)

    def help_topics(self) -> tuple[str, ...]:
        return (("register", "benches")[self.tabs.currentIndex()],)


class RegisterTab(QWidget):
    """The equipment register."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self._standards = list[Equipment]()
        when_empty = _("The register is empty. Add your reference thermometers, cells, resistors and instruments.")
        self.table = TableView(when_empty=when_empty, on_open=lambda: self._edit(self._chosen()))
        actions = row(
            button(_("Add…"), lambda: self._edit(Equipment()), "primary"),
            button(_("Edit…"), lambda: self._edit(self._chosen())),
            button(_("Certificates that relied on it…"), self._trace),
            None,
            button(_("Remove"), self._remove, "danger"),
        )
        self.setLayout(column(self.table, actions, grow=self.table))
        self._reload()

    def _chosen(self) -> Equipment:
        return self.table.chosen(self._standards)

    def _reload(self) -> None:
        self._standards = equipment.list_equipment(self._shell.lab)
        rows = [
            [
                each.title,
                _(EQUIPMENT_LABELS[each.kind]),
                each.registration,
                "" if each.grade is None else str(each.grade),
                error_bounds(each),
                each.certificate,
                format_date(each.due) if each.due else "",
            ]
            for each in self._standards
        ]
        headings = [
            _("Equipment"),
            _("Kind"),
            _("Registration number"),
            _("Grade"),
            _("Error bound"),
            _("Certificate"),
            _("Valid until"),
        ]
        late = {
            index: colours().bad
            for index, each in enumerate(self._standards)
            if each.due and each.due < datetime.date.today()
        }
        self.table.show_table(Table("", headings, rows), late)

    def _edit(self, standard: Equipment) -> None:
        self._shell.lab.require(AccessLevel.SUPERVISOR)
        form = SettingsForm(self, describe(Equipment).values())
        grid = form.grid()
        curve = standard.curve
        curve_words = label(describe_curve(standard.curve))
        form.setParent(grid)
        form.fill(dict(standard))

        def take_curve(typed: Curve) -> None:
            nonlocal curve
            curve = typed
            curve_words.setText(describe_curve(curve))

        def edit_curve() -> None:
            editor = CurveEditor(curve)
            Dialog(
                grid,
                _("The certificate's curve"),
                editor,
                verb=_("Use this curve"),
                action=lambda: take_curve(editor.checked_curve()),
                width=860,
            )

        def save() -> None:
            equipment.save_equipment(
                self._shell.lab, parse_form(Equipment, form.typed(), curve=curve, key=standard.key)
            )
            self._reload()

        curve_row = row(curve_words, button(_("Coefficients…"), edit_curve), grow=curve_words)
        Dialog(self, _("Equipment"), grid, curve_row, verb=_("Save"), action=save, width=860)

    def _remove(self) -> None:
        standard = self._chosen()

        def remove() -> None:
            remove_equipment(self._shell.lab, standard.key)
            self._reload()

        confirm(self, _("Remove “{name}”?", name=standard.title), _("Remove"), remove)

    def _trace(self) -> None:
        standard = self._chosen()
        run_ids = list[int]()
        dates = [date_field("since", _("From the date")), date_field("until", _("To the date"))]

        def open_run() -> None:
            self._shell.show_run(table.chosen(run_ids))
            dialog.accept()

        def search() -> None:
            if not all(each.is_valid() for each in dates):
                return
            since, until = (each.parse(each.typed) for each in dates)
            found = relied_on(self._shell.lab, standard.key, since, until)
            run_ids[:] = [run.id for run, _issued in found]
            rows = [
                [
                    str(run.id),
                    format_date(run.day),
                    run.serials,
                    run.owner,
                    state_of(run),
                    ", ".join(each.number for each in issued),
                ]
                for run, issued in found
            ]
            table.show_table(
                Table("", [_("Run"), _("Date"), _("Serial number"), _("Owner"), _("State"), _("Documents")], rows)
            )

        table = TableView(when_empty=_("No run relied on it in these dates."), on_open=open_run)
        table.setMinimumHeight(300)
        for each in dates:
            each.changed.connect(search)
        dialog = Dialog(self, standard.title, FieldGrid(dates), table, grow=table, width=860)
        search()
