"""Giving each role a driver and an address, or the technician's hand, and its entry in the register."""

import threading
from collections.abc import Sequence

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from app.lab.benches import BY_HAND, ON_READOUT, Bench, RoleAssignment
from app.lab.equipment import list_equipment
from app.lab.lab import Lab
from app.running.connection_test import ConnectionTest
from app.running.control import Stopped
from instruments.hand import CANCELS_EMF, DEFAULT_STEPS, STEP_LABELS
from instruments.roles import Kind
from instruments.visa.models import MODELS, Option
from methods.frame.method import Role
from resources.errors import UserError
from resources.i18n import N_, _
from resources.numbers import exact
from ui.desktop.widgets.basics import Banner, Combo, Slot, button, column, label
from ui.desktop.widgets.dialogs import Dialog
from ui.desktop.widgets.fields import Field, FieldGrid

TRIAL_INTERVAL_S = 0.5


def _drivers(kind: Kind) -> dict[str, str]:
    on_readout = {ON_READOUT: _("A channel of the bridge, through its curve")} if kind is Kind.THERMOMETER else {}
    return {
        BY_HAND: _("By hand"),
        **on_readout,
        **{key: _(model.title) for key, model in MODELS.items() if kind in model.kinds},
    }


def _options(role: Role, driver: str) -> Sequence[Option]:
    if driver == ON_READOUT:
        return [Option("channel", N_("Channel"), "2" if role.name.endswith("2") else "1")]
    if driver == BY_HAND and role.kind is Kind.READOUT:
        return [CANCELS_EMF]
    if driver == BY_HAND:
        return (
            [Option("step", STEP_LABELS[role.kind], exact(DEFAULT_STEPS[role.kind]))]
            if role.kind in STEP_LABELS
            else []
        )
    return MODELS[driver].options


def _choice_label(choice: str) -> str:
    return {"on": _("Yes"), "off": _("No")}.get(choice, choice)


class RolesEditor(QWidget):
    """It keeps the links of the roles that it does not show."""

    changed = Signal()

    def __init__(self, lab: Lab) -> None:
        super().__init__()
        self._lab = lab
        self._place = Slot()
        self.links: dict[str, RoleAssignment] = {}
        self.setLayout(column(self._place))

    def show_roles(self, roles: Sequence[Role], with_drivers: bool = True, is_manual: bool = False) -> None:
        """A manual bench has no addresses, only the choices that a hand-read instrument leaves."""
        standards = {"": "—"} | {standard.key: standard.title for standard in list_equipment(self._lab)}
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        for index, (title, stretch) in enumerate(
            ((_("Role"), 4), (_("Filled by"), 4), (_("VISA address"), 4), (_("In the register"), 4))
        ):
            if index in (0, 3) or (with_drivers and not is_manual):
                grid.addWidget(label(title, "faint"), 0, index)
                grid.setColumnStretch(index, stretch)
        for line, role in enumerate(roles, 1):
            grid.addWidget(label(_(role.label)), line, 0)
            if role.kind and with_drivers and is_manual:
                self._add_manual_choices(grid, line, role, role.kind)
            elif role.kind and with_drivers:
                self._add_connection(grid, line, role, role.kind)
            self._add_standard(grid, line, role, standards)
        self._place.put(grid)

    def _link(self, role: Role) -> RoleAssignment:
        return self.links.get(role.name, RoleAssignment())

    def _change(self, role: Role, **changes: object) -> None:
        self.links[role.name] = self._link(role).model_copy(update=changes)
        self.changed.emit()

    def _add_standard(self, grid: QGridLayout, line: int, role: Role, standards: dict[str, str]) -> None:
        chosen = Combo(standards, self._link(role).standard)
        chosen.setObjectName(f"{role.name}.standard")
        if chosen.chosen != self._link(role).standard:  # it has left the register
            self._change(role, standard="")
        chosen.on_change(lambda: self._change(role, standard=chosen.chosen))
        grid.addWidget(chosen, line, 3)

    def _add_manual_choices(self, grid: QGridLayout, line: int, role: Role, kind: Kind) -> None:
        options = button(_("Options…"), lambda: self._edit_options(role), "quiet")
        is_connected = self._link(role).driver in MODELS  # its options are the driver's, and are kept for it
        grid.addWidget(options, line, 4)

        def show_options() -> None:
            options.setVisible(self._link(role).driver not in MODELS and bool(_options(role, self._link(role).driver)))

        if kind is Kind.THERMOMETER:
            ways = {BY_HAND: _("It shows degrees"), ON_READOUT: _("It is read on the bridge, in ohms")}
            way = Combo(ways, BY_HAND if is_connected else self._link(role).driver)
            way.setObjectName(f"{role.name}.driver")
            way.on_change(lambda: self._take_driver(role, way.chosen))
            way.on_change(show_options)
            grid.addWidget(way, line, 1)
            grid.setColumnStretch(1, 4)
        if is_connected or not _options(role, self._link(role).driver):
            options.hide()

    def _take_driver(self, role: Role, driver: str) -> None:
        own = {each.name: each.default for each in _options(role, ON_READOUT)} if driver == ON_READOUT else {}
        self._change(role, driver=driver, options=own)

    def _add_connection(self, grid: QGridLayout, line: int, role: Role, kind: Kind) -> None:
        driver = Combo(_drivers(kind), self._link(role).driver)
        address = QLineEdit(self._link(role).address)
        driver.setObjectName(f"{role.name}.driver")
        address.setObjectName(f"{role.name}.address")
        address.setToolTip(_("Behind a Prologix adapter: PROLOGIX::22::ASRL3::INSTR, where 22 is the GPIB address"))
        options = button(_("Options…"), lambda: self._edit_options(role), "quiet")
        trial = button(_("Test"), lambda: self._try(role), "quiet")
        trial.setObjectName(f"{role.name}.test")

        def show_driver() -> None:
            model = MODELS.get(driver.chosen)
            address.setEnabled(model is not None)
            address.setPlaceholderText(model.example_address if model else "")
            options.setEnabled(bool(_options(role, driver.chosen)))
            trial.setEnabled(driver.chosen != BY_HAND)

        def take_driver() -> None:
            self._take_driver(role, driver.chosen)
            show_driver()

        driver.on_change(take_driver)
        address.textChanged.connect(lambda typed: self._change(role, address=typed.strip()))
        for index, widget in ((1, driver), (2, address), (4, options), (5, trial)):
            grid.addWidget(widget, line, index)
        show_driver()

    def _edit_options(self, role: Role) -> None:
        link = self._link(role)
        fields = {}
        for option in _options(role, link.driver):
            editor = Combo({choice: _choice_label(choice) for choice in option.choices}) if option.choices else None
            fields[option.name] = Field(option.name, _(option.label), editor=editor)
            fields[option.name].type_in(link.options.get(option.name, option.default))

        def save() -> None:
            self._change(role, options={name: field.typed for name, field in fields.items()})

        Dialog(self, _(role.label), FieldGrid(fields.values(), 2), verb=_("Save"), action=save, width=620)

    def _try(self, role: Role) -> None:
        ConnectionTestDialog(self, _(role.label), ConnectionTest(self._lab, Bench(links=self.links), role))


class ConnectionTestDialog(Dialog):
    """A live reading, for as long as the dialog is open. One thread owns the link."""

    def __init__(self, parent: QWidget, title: str, trial: ConnectionTest) -> None:
        self.shown = Banner("note")
        super().__init__(parent, title, self.shown)
        self._latest = (_("Connecting to the instruments"), "note")
        self.finished.connect(lambda _code: trial.control.stop())
        timer = QTimer(self, interval=100)
        timer.timeout.connect(lambda: self.shown.say(*self._latest))
        timer.start()
        self.shown.say(*self._latest)
        self.worker = threading.Thread(target=self._keep_reading, args=(trial,), daemon=True)
        self.worker.start()

    def _keep_reading(self, trial: ConnectionTest) -> None:
        try:
            while True:
                try:
                    self._latest = (trial.read(), "good")
                except UserError as error:
                    self._latest = (str(error), "bad")
                trial.control.sleep(TRIAL_INTERVAL_S)
        except Stopped:
            pass
        finally:
            trial.close()
