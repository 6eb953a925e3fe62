"""The second page of a wizard: the bench, the simulator's options, or the file."""

import random
from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from app.lab.benches import Bench, SimulationOptions
from methods.frame.method import Method, Role
from methods.frame.settings import Settings
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Combo, card, column, label, scrolling
from ui.desktop.widgets.fields import Field, FieldGrid, SettingsForm
from ui.desktop.widgets.roles import RolesEditor
from ui.desktop.wizard.forecast import ForecastCard
from ui.desktop.wizard.importing import FilePanel
from ui.desktop.wizard.remembering import SPEED_LABELS, recall_speed
from ui.desktop.wizard.sources import Source


class BenchPage(QWidget):
    """It shows the cards that the chosen source needs."""

    def __init__(self, shell: Shell, method: Method[Any], form: SettingsForm) -> None:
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
        self._roles_card = card(_("Equipment"), self.roles)
        self._stated_card = card(_("Stated about the measurement"), form.grid("stated"))
        self._bench_card = card(_("Set-up"), form.grid("bench"))
        self.forecast = ForecastCard(shell.lab, method, form, self._planned)
        self.roles.changed.connect(self.forecast.refresh)
        cards = (self._simulated_card, self.file, self._stated_card, self._bench_card, self._roles_card, self.forecast)
        scrolled = scrolling(*cards)
        self.setLayout(column(scrolled, self.forecast.warning, grow=scrolled))

    def _planned(self) -> tuple[Settings, Bench] | None:
        if self._source is None or self._source.is_file:
            return None
        return self._method.parse_settings(self._form.typed()), self.bench(self._source, None)

    def show_cards(self, source: Source) -> None:
        self.file.setVisible(source.is_file)
        self._stated_card.setVisible(source.is_file)
        self._simulated_card.setVisible(source.is_simulated)
        self._roles_card.setVisible(not source.is_simulated)
        self._bench_card.setVisible(bool(self._form.typed("bench")))
        self._shown_roles = []

    def show_roles(self, source: Source, roles: Sequence[Role]) -> None:
        self._source = source
        self.forecast.refresh()
        if list(roles) != self._shown_roles and not source.is_simulated:
            self._shown_roles = list(roles)
            self.roles.show_roles(roles, with_drivers=not source.is_file)

    def bench(self, source: Source, saved: Bench | None) -> Bench:
        """A saved bench that was changed here loses its name."""
        if source.is_simulated:
            return Bench(
                simulated=SimulationOptions(seed=random.randrange(10**6), defect=self.defect.chosen, preset="ordinary")
            )
        return saved if saved and saved.links == self.roles.links else Bench(links=self.roles.links)
