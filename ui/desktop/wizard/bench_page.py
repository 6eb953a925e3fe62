"""The second page of a wizard: the bench, the simulator's options, or the file."""

import random
from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from app.lab.benches import BY_HAND, ON_READOUT, Bench, RoleAssignment, SimulationOptions
from app.workstation import preferences
from methods.frame.method import Method, Role
from methods.frame.settings import Settings
from resources.i18n import N_, _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Combo, card, column, label, scrolling
from ui.desktop.widgets.fields import Field, FieldGrid, SettingsForm
from ui.desktop.widgets.roles import RolesEditor
from ui.desktop.wizard.forecast import ForecastCard
from ui.desktop.wizard.importing import FilePanel
from ui.desktop.wizard.remembering import SPEED_LABELS, recall_speed
from ui.desktop.wizard.sources import Source

MANUAL, CONNECTED, NOTEBOOK = "manual", "connected", "notebook"
KIND_LABELS = {
    MANUAL: N_("Everything is set and read by hand"),
    CONNECTED: N_("Some or all instruments are connected to this computer"),
    NOTEBOOK: N_("It is measured already: I will type or paste the notebook in"),
}


class BenchPage(QWidget):
    """It shows the cards that the chosen source needs."""

    def __init__(self, shell: Shell, method: Method[Any], form: SettingsForm, last_source: Source) -> None:
        super().__init__()
        self._method = method
        self._form = form
        self._source: Source | None = None
        self._shown_roles: list[Role] = []
        defects = {key: _(title) for key, title in method.simulation.defects.items()}
        self.defect = Combo({"": _("A good part")} | defects)
        self.speed = Combo({key: _(title) for key, title in SPEED_LABELS.items()}, recall_speed())
        self.file = FilePanel(method)
        self.roles = RolesEditor(shell.lab)
        defect = Field("defect", _("The first part is"), editor=self.defect)
        choices = FieldGrid([defect, Field("speed", _("Speed"), editor=self.speed)], 2)
        note = _(
            "The real procedure runs on modelled instruments. "
            "Its results are marked as simulated and can never be approved."
        )
        self._simulated_card = card(_("The simulated bench"), choices, label(note, "faint"))
        remembered = _remembered_kinds().get(method.info.id)
        self.kind = Combo({key: _(title) for key, title in KIND_LABELS.items()}, remembered)
        self._is_answered = remembered in KIND_LABELS
        self._has_manual_defaults = self._is_answered and self._is_manual(last_source)
        self._kind_card = card("", FieldGrid([Field("bench_kind", _("What the bench is"), editor=self.kind)], 2))
        self._roles_card = card(_("Equipment"), self.roles)
        self._stated_card = card(_("Stated about the measurement"), form.grid("stated"))
        self._bench_card = card(_("Set-up"), form.grid("bench"))
        self.forecast = ForecastCard(shell.lab, method, form, self._planned)
        self.roles.changed.connect(self.forecast.refresh)
        cards = (
            self._kind_card,
            self._simulated_card,
            self.file,
            self._stated_card,
            self._bench_card,
            self._roles_card,
            self.forecast,
        )
        scrolled = scrolling(*cards)
        self.setLayout(column(scrolled, self.forecast.warning, grow=scrolled))

    def _planned(self) -> tuple[Settings, Bench] | None:
        if self._source is None or self._source.is_file or self.is_notebook:
            return None
        return self._method.parse_settings(self._form.typed()), self.bench(self._source, None)

    @property
    def is_notebook(self) -> bool:
        return bool(self._source and self._source.is_real_bench and self.kind.chosen == NOTEBOOK)

    def _is_manual(self, source: Source) -> bool:
        return source.is_real_bench and self.kind.chosen != CONNECTED

    def take_links(self, is_saved: bool) -> None:
        """A saved bench answers the question itself, and so does one that was wired before it was ever asked."""
        if is_saved or not self._is_answered:
            self.kind.choose(MANUAL if Bench(links=self.roles.links).is_manual else CONNECTED)

    def remember_kind(self) -> None:
        preferences.remember(bench_kinds=_remembered_kinds() | {self._method.info.id: self.kind.chosen})

    def _offer_defaults(self, is_manual: bool) -> None:
        if self._has_manual_defaults != is_manual:
            known = [each for each in self._method.known_settings.values() if each.manual_default is not None]
            self._form.fill({each.name: each.manual_default if is_manual else each.default for each in known})
        self._has_manual_defaults = is_manual

    def show_cards(self, source: Source) -> None:
        self._source = source
        self._offer_defaults(self._is_manual(source))
        self._kind_card.setVisible(source.is_real_bench)
        self.file.setVisible(source.is_file)
        self._stated_card.setVisible(source.is_file or self.is_notebook)
        self._simulated_card.setVisible(source.is_simulated)
        self._roles_card.setVisible(not source.is_simulated)
        self._bench_card.setVisible(bool(self._form.typed("bench")))
        self._shown_roles = []

    def show_roles(self, source: Source, roles: Sequence[Role]) -> None:
        self._source = source
        self.forecast.refresh()
        if list(roles) != self._shown_roles and not source.is_simulated:
            self._shown_roles = list(roles)
            self.roles.show_roles(roles, with_drivers=not source.is_file, is_manual=self._is_manual(source))

    def bench(self, source: Source, saved: Bench | None) -> Bench:
        """A saved bench that was changed here loses its name."""
        if source.is_simulated:
            return Bench(
                simulated=SimulationOptions(seed=random.randrange(10**6), defect=self.defect.chosen, preset="ordinary")
            )
        links = self.roles.links
        if self._is_manual(source):
            links = {role: _by_hand(link) for role, link in links.items()}
        if self.is_notebook:
            return Bench(links=links, is_notebook=True)
        return saved if saved and saved.links == links else Bench(links=links)


def _by_hand(link: RoleAssignment) -> RoleAssignment:
    return link if link.driver in (BY_HAND, ON_READOUT) else RoleAssignment(standard=link.standard)


def _remembered_kinds() -> dict[str, str]:
    """By method."""
    stored = preferences.load().get("bench_kinds")
    return stored if isinstance(stored, dict) else {}
