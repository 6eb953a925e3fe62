"""The equipment register, with the benches beside it."""

import datetime

from PySide6.QtWidgets import QWidget

from app.lab import equipment
from app.lab.certificates import certificates_of
from app.lab.lab import AccessLevel
from app.runs.register_views import certificates_table, register_table, reliance_table
from app.runs.traceability import relied_on, remove_equipment
from methods.curves.curve import Curve
from methods.frame.equipment import Equipment
from methods.frame.settings import describe, parse_form
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.pages.benches import BenchesTab
from ui.desktop.shell import Shell
from ui.desktop.theme import colours
from ui.desktop.widgets.basics import Page, Tabs, attempt, button, column, label, row
from ui.desktop.widgets.curve import CurveEditor, describe_curve
from ui.desktop.widgets.dialogs import Dialog, confirm
from ui.desktop.widgets.fields import SettingsForm
from ui.desktop.widgets.period import Period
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
            button(_("Its certificates…"), self._show_certificates),
            button(_("Certificates that relied on it…"), self._trace),
            None,
            button(_("Remove"), self._remove, "danger"),
        )
        self.setLayout(column(self.table.tools(), self.table, actions, grow=self.table))
        self._reload()

    def _chosen(self) -> Equipment:
        return self.table.chosen(self._standards)

    def _reload(self) -> None:
        self._standards = equipment.list_equipment(self._shell.lab)
        late = {
            index: colours().bad
            for index, each in enumerate(self._standards)
            if each.due and each.due < datetime.date.today()
        }
        self.table.show_table(register_table(self._standards), late)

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

    def _show_certificates(self) -> None:
        standard = self._chosen()
        certificates = certificates_of(self._shell.lab, standard.key)

        def show_curve() -> None:
            chosen = table.chosen(certificates).standard
            if chosen.curve is None:
                raise InputError(_("This certificate has no curve"))
            Dialog(table, f"{table.title}. {chosen.certificate}", CurveEditor(chosen.curve), width=860)

        table = TableView(certificates_table(certificates), on_open=show_curve)
        table.title = _("Certificates of {name}", name=standard.title)
        table.setMinimumHeight(240)
        dialog = Dialog(self, table.title, table.tools(), table, grow=table, width=1100)
        if any(each.standard.curve for each in certificates):
            dialog.buttons.insertWidget(0, button(_("Coefficients…"), show_curve))

    def _trace(self) -> None:
        standard = self._chosen()
        run_ids = list[int]()
        period = Period()

        def open_run() -> None:
            self._shell.show_run(table.chosen(run_ids))
            dialog.accept()

        def search() -> None:
            found = relied_on(self._shell.lab, standard.key, period.since, period.until)
            run_ids[:] = [run.id for run, _issued in found]
            table.show_table(reliance_table(found))

        table = TableView(when_empty=_("No run relied on it in these dates."), on_open=open_run)
        table.title = _("Runs that relied on {name}", name=standard.title)
        table.setMinimumHeight(300)
        period.changed.connect(lambda: attempt(table, search))
        dialog = Dialog(self, table.title, table.tools(period), table, grow=table, width=1000)
        search()
