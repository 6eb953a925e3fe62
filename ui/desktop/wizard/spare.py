"""Finding a spare for a surviving heat-meter sensor."""

from collections.abc import Callable

from PySide6.QtCore import QTimer

from app.runs import spares
from methods.frame.report import Table
from methods.pairing import INFO
from methods.pairing.report import PIPES
from methods.pairing.spares import pipe_of
from resources.errors import InputError
from resources.i18n import _, format_date
from resources.numbers import fixed
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Banner, Combo, Page, button, card, row
from ui.desktop.widgets.dialogs import confirm
from ui.desktop.widgets.fields import Field, FieldGrid
from ui.desktop.widgets.table import TableView
from ui.desktop.widgets.tasks import run_task
from ui.desktop.wizard.jobs import SPARE_JOB, job_buttons
from ui.desktop.wizard.steps import StepList


class SparePage(Page):
    """The spare finder."""

    topics = ("spare",)

    def __init__(self, shell: Shell, steps: StepList, show_result: Callable[[int], None]) -> None:
        super().__init__()
        self._lab = shell.lab
        self._show_result = show_result
        self._offers: list[spares.Offer] = []
        self._survivor: spares.Sensor | None = None
        self.serial = Field("serial", _("The surviving sensor's serial number"))
        self.note = Banner()
        pipes = {"": _("The one it was in")} | {key: _(title) for key, title in PIPES.items()}
        self.pipe = Field("pipe", _("Its pipe"), editor=Combo(pipes))
        self.table = TableView()
        search = card(
            _("Find a spare"),
            FieldGrid([self.serial, self.pipe], 2),
            row(button(_("Search"), self.move_on, "primary"), None),
            self.note,
        )
        self.lay_out(
            *job_buttons(shell, INFO, SPARE_JOB),
            search,
            self.table,
            row(None, button(_("Take this spare"), self._take)),
            grow=self.table,
            margin=0,
        )
        self.setFocusProxy(self.serial)
        steps.show_lines([(_("Find a spare"), None)])
        for field in (self.serial, self.pipe):
            field.changed.connect(self._forget)
        self._forget()

    def propose(self, serial: str, pipe: str) -> None:
        """Search for the likelier survivor of a pair that failed."""
        self.serial.type_in(serial)
        self.pipe.type_in(pipe)
        self._is_proposed = True
        QTimer.singleShot(0, self, self.move_on)  # once the page is in the window

    def _forget(self) -> None:
        self._is_proposed = False
        self._offers = []
        self.note.say("")
        self.table.when_empty = _("The archive's unpaired sensors that suit it will be listed here, best first.")
        self._list()

    def _list(self) -> None:
        rows = [
            [
                offer.spare.item.serial,
                fixed(offer.usage, 3),
                offer.spare.item.values["class"] or "—",
                str(offer.spare.run.id),
                format_date(offer.spare.run.settings.date or offer.spare.run.created_at.astimezone()),
            ]
            for offer in self._offers
        ]
        self.table.show_table(
            Table("", [_("Serial number"), _("Share of the limit used"), _("Class"), _("Run"), _("Date")], rows)
        )
        self.table.selectRow(0)

    def move_on(self) -> None:
        serial = self.serial.typed.strip()
        chosen_pipe = self.pipe.typed

        def search() -> tuple[spares.Sensor, str, list[spares.Offer]]:
            survivor = spares.find_survivor(self._lab, serial, chosen_pipe)
            if not (pipe := chosen_pipe or pipe_of(survivor.item)):
                raise InputError(_("It was never in a pair here, so choose its pipe"))
            return survivor, pipe, spares.find_spares(self._lab, survivor, pipe)

        run_task(self, _("Searching the archive"), search, self._show, lambda message: self.note.say(message, "bad"))

    def _show(self, found: tuple[spares.Sensor, str, list[spares.Offer]]) -> None:
        self._survivor, self._pipe, self._offers = found
        said = _("Its curve is from run {run}. Pipe: {pipe}", run=self._survivor.run.id, pipe=_(PIPES[self._pipe]))
        if self._is_proposed:
            said += "\n" + _("Of the failed pair, this sensor keeps nearer to the nominal curve.")
        self.note.say(said, "note")
        self.table.when_empty = _("No unpaired sensor in the archive keeps the limit with it. Measure more sensors.")
        self._list()

    def _take(self) -> None:
        offer = self.table.chosen(self._offers)
        survivor = self._survivor
        assert survivor
        question = _(
            "Pair {spare} with {survivor}? It will then no longer be offered as a spare.",
            spare=offer.spare.item.serial,
            survivor=survivor.item.serial,
        )
        confirm(
            self,
            question,
            _("Take it"),
            lambda: self._show_result(spares.take_spare(self._lab, survivor, self._pipe, offer.spare)),
        )
