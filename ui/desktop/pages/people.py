"""The laboratory's people, and saying who is at the keyboard."""

from PySide6.QtWidgets import QCompleter, QWidget

from app.lab import people
from app.lab.lab import ACCESS_LABELS
from app.lab.people import Person
from app.workstation import preferences
from methods.frame.report import Table
from methods.frame.settings import describe, parse_form
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.shell import SettingsShell
from ui.desktop.widgets.basics import Combo, button, column, label, row
from ui.desktop.widgets.dialogs import Dialog, confirm, password_field
from ui.desktop.widgets.fields import Field, FieldGrid, SettingsForm
from ui.desktop.widgets.table import TableView


def choose_user(shell: SettingsShell) -> None:
    lab = shell.lab
    has_accounts = lab.has_accounts
    last_name = lab.user or preferences.load().get("user", "")
    names = Combo({person.name: person.name for person in people.list_people(lab)}, last_name)
    if not has_accounts:
        names.setEditable(True)
        if completer := names.completer():  # completing in the line would turn a typed Petrov into a known Petrova
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        names.setEditText(lab.user)
    password = password_field(_("Password"))

    def log_in() -> None:
        name = names.currentText().strip()
        if name and not has_accounts and name not in {person.name for person in people.list_people(lab)}:
            people.save_person(lab, Person(name=name))
        people.log_in(lab, name, password.typed)
        preferences.remember(user=name)
        shell.show_user()

    note = label(
        _("Without logging in, the archive can only be read.")
        if has_accounts
        else _("This name goes on the runs and their documents."),
        "faint",
    )

    def log_out() -> None:
        people.log_out(lab)
        preferences.remember(user="")
        shell.show_user()
        dialog.accept()

    verb = _("Log in") if has_accounts else _("Save")
    dialog = Dialog(
        shell.window(),
        _("Who is working?"),
        Field("name", _("Full name"), editor=names),
        *([password] if has_accounts else []),
        note,
        verb=verb,
        action=log_in,
    )
    if lab.user:
        dialog.buttons.insertWidget(0, button(_("Log out"), log_out))


class PeopleTab(QWidget):
    """The list of people, and the switch for accounts."""

    def __init__(self, shell: SettingsShell) -> None:
        super().__init__()
        self._shell = shell
        self._lab = shell.lab
        self._people = list[Person]()
        when_empty = _("Nobody is listed. A one-person laboratory needs no list and no log-in.")
        self.table = TableView(when_empty=when_empty, on_open=self._edit_chosen)
        self._state = label()
        self._switch = button("", self._switch_accounts)
        actions = row(
            button(_("Add…"), lambda: self._edit(None), "primary"),
            button(_("Edit…"), self._edit_chosen),
            None,
            button(_("Remove"), self._remove, "danger"),
        )
        self.setLayout(
            column(
                row(self._state, self._switch, grow=self._state),
                self.table.tools(),
                self.table,
                actions,
                grow=self.table,
            )
        )
        self._reload()

    def _reload(self) -> None:
        self._people = people.list_people(self._lab)
        is_on = self._lab.has_accounts
        rows = [
            [each.name, _(ACCESS_LABELS[each.role]), _("Yes") if each.password_hash else _("No")]
            for each in self._people
        ]
        self.table.show_table(Table(_("People"), [_("Full name"), _("Role"), _("Has a password")], rows))
        self._state.setText(
            _("Accounts are on: everyone logs in, and approval asks for a password.")
            if is_on
            else _("Accounts are off: anyone at this keyboard may do anything.")
        )
        self._switch.setText(_("Turn accounts off") if is_on else _("Turn accounts on"))

    def _switch_accounts(self) -> None:
        people.set_accounts(self._lab, not self._lab.has_accounts)
        self._reload()
        self._shell.show_user()
        if self._lab.has_accounts:
            choose_user(self._shell)

    def _edit_chosen(self) -> None:
        self._edit(self.table.chosen(self._people))

    def _edit(self, person: Person | None) -> None:
        form = SettingsForm(self, describe(Person).values())
        grid = form.grid(columns=2)
        form.setParent(grid)
        form.fill(dict(person or Person()))
        form.fields["name"].setEnabled(person is None)  # the trail knows people by their names
        password = password_field(_("New password"))
        again = password_field(_("The password again"))
        present = password_field(_("Your present password"))
        passwords = [password, again, present] if self._lab.has_accounts else [password, again]

        def save() -> None:
            if password.typed != again.typed:
                raise InputError(_("The two passwords differ"))
            people.save_person(self._lab, parse_form(Person, form.typed()), password.typed, present.typed)
            self._reload()

        Dialog(self, _("Person"), grid, FieldGrid(passwords, 2), verb=_("Save"), action=save, width=560)

    def _remove(self) -> None:
        name = self.table.chosen(self._people).name

        def remove() -> None:
            people.remove_person(self._lab, name)
            self._reload()

        confirm(self, _("Remove “{name}”?", name=name), _("Remove"), remove)
