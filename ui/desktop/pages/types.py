"""The catalogue of part types."""

from typing import Any

from PySide6.QtWidgets import QWidget

from app.lab import part_types
from methods.frame.method import Method
from methods.registry import load_method, method_infos
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Banner, Combo, Slot, button, card, column, row, scrolling
from ui.desktop.widgets.dialogs import confirm
from ui.desktop.widgets.drafts import drafts_of
from ui.desktop.widgets.fields import Field, FieldGrid, SettingsForm


class TypesTab(QWidget):
    """The editor of part types."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._lab = shell.lab
        self._types = dict[str, part_types.PartType]()
        self.methods = Combo({key: _(info.title) for key, info in method_infos().items()})
        self.types = Combo()
        self._place = Slot()
        self._note = Banner("note")
        top = FieldGrid(
            [Field("method", _("Method"), editor=self.methods), Field("part_type", _("Part type"), editor=self.types)],
            2,
        )
        actions = row(button(_("Save"), self._save, "primary"), None, button(_("Remove"), self._remove, "danger"))
        self.setLayout(column(top, scrolling(self._place), self._note, actions))
        self.methods.on_change(self._reload)
        self.types.on_change(self._show_type)
        self._reload()
        self._draft = drafts_of(shell.window()).keep("types", self)
        if self._holds_edits():
            self._draft.own_up(self._note)

    def _holds_edits(self) -> bool:
        return self.form.typed() != self._stored

    @property
    def _method(self) -> Method[Any]:
        return load_method(self.methods.chosen)

    def _reload(self, chosen: str | None = None) -> None:
        self._types = {each.name: each for each in part_types.list_types(self._lab, self._method)}
        self.types.fill({**{name: name for name in self._types}, "": _("A new type")}, chosen)
        self._show_type()

    def _show_type(self) -> None:
        self.form = SettingsForm(self, self._method.known_settings.values())
        self._place.put(card("", grid := self.form.grid("type")))
        self.form.setParent(grid)
        chosen = self._types.get(self.types.chosen)
        self.form.fill(chosen.settings if chosen else {})
        self._stored = self.form.typed()
        example = _(
            "This is an example, not a real type's ratings. "
            "Put in your specification's figures and save it under its own designation."
        )
        self._note.say(example if chosen and chosen.is_example else "", "note")

    def _save(self) -> None:
        if self.form.is_valid():
            with self.form.naming_by_labels():
                name = part_types.save_type(self._lab, self._method, self.form.typed())
            self._reload(name)
            self._draft.settle()
            self._note.say(_("Saved."), "good")

    def _remove(self) -> None:
        chosen = self._types.get(self.types.chosen)
        if chosen is None or chosen.is_example:
            raise InputError(_("Only the laboratory's own types can be removed"))

        def remove() -> None:
            part_types.remove_type(self._lab, self._method, chosen.name)
            self._reload()
            self._draft.settle()

        confirm(self, _("Remove “{name}”?", name=chosen.name), _("Remove"), remove)
