"""Named benches, and the traffic log."""

from collections.abc import Mapping

from PySide6.QtWidgets import QWidget

from app.lab.benches import Bench, RoleAssignment, every_role, list_benches, remove_bench, save_bench
from app.running.connection_test import search_instruments
from methods.registry import load_method, method_infos
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Banner, Combo, button, card, column, row, scrolling
from ui.desktop.widgets.dialogs import confirm
from ui.desktop.widgets.drafts import drafts_of
from ui.desktop.widgets.fields import Field, FieldGrid
from ui.desktop.widgets.roles import RolesEditor
from ui.desktop.widgets.tasks import run_task
from ui.desktop.widgets.traffic import show_text, show_traffic


class BenchesTab(QWidget):
    """The editor of saved benches."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._lab = shell.lab
        self._benches = dict[str, Bench]()
        self.benches = Combo()
        self.name = Field("name", _("Name"))
        self._saved = Banner("good")
        self.methods = Combo({key: _(info.title) for key, info in method_infos().items()})
        self.roles = RolesEditor(shell.lab)
        top = FieldGrid(
            [
                Field("bench", _("Bench"), editor=self.benches),
                self.name,
                Field("method", _("Show the roles of"), editor=self.methods),
            ]
        )
        actions = row(
            button(_("Save"), self._save, "primary"),
            button(_("Search for instruments"), self._search),
            button(_("Traffic log"), lambda: show_traffic(self)),
            None,
            button(_("Remove"), self._remove, "danger"),
        )
        self.setLayout(column(scrolling(card("", top), card("", self.roles)), self._saved, actions))
        self.benches.on_change(self._take_bench)
        self.methods.on_change(self._show_roles)
        self._reload()
        self._draft = drafts_of(shell.window()).keep(
            "benches", self, {"links": (lambda: dict(self.roles.links), self._take_links)}
        )
        if Bench(name=self.name.typed, links=self.roles.links) != self._benches.get(self.benches.chosen, Bench()):
            self._draft.own_up(self._saved)

    def _reload(self, chosen: str | None = None) -> None:
        self._benches = {bench.name: bench for bench in list_benches(self._lab)}
        self.benches.fill({**{name: name for name in self._benches}, "": _("A new bench")}, chosen)
        self._take_bench()

    def _take_bench(self) -> None:
        bench = self._benches.get(self.benches.chosen, Bench())
        self.name.type_in(bench.name)
        self._take_links(bench.links)

    def _take_links(self, links: Mapping[str, RoleAssignment]) -> None:
        self.roles.links = dict(links)
        self._show_roles()

    def _show_roles(self) -> None:
        self._saved.say("")
        self.roles.show_roles(every_role(load_method(self.methods.chosen)))

    def _save(self) -> None:
        name = self.name.typed.strip()
        save_bench(self._lab, Bench(name=name, links=self.roles.links))
        self._reload(name)
        self._draft.settle()
        self._saved.say(_("Saved."), "good")

    def _remove(self) -> None:
        def remove() -> None:
            remove_bench(self._lab, name)
            self._reload()
            self._draft.settle()

        if name := self.benches.chosen:
            confirm(self, _("Remove “{name}”?", name=name), _("Remove"), remove)

    def _search(self) -> None:
        def show(addresses: list[str]) -> None:
            show_text(
                self,
                _("Addresses found"),
                "\n".join(addresses) or _("No instrument was found. Its address can still be typed in."),
            )

        question = _("The search asks every port of this computer and broadcasts on the local network. Go on?")
        confirm(
            self, question, _("Search"), lambda: run_task(self, _("Search for instruments"), search_instruments, show)
        )
