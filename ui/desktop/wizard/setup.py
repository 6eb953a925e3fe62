"""Before the start: the part and its type, then the bench or the file."""

import random
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QStackedWidget, QWidget

from app.importing.save import import_table
from app.lab import part_types
from app.lab.benches import Bench, SimulationOptions, list_benches
from app.running.control import Control
from app.running.simulation import simulation_settings
from app.running.starting import UnfitBench, previous_verification, start_run
from app.runs.run import Run
from app.workstation import preferences
from methods.frame.method import Role
from methods.frame.parts import next_serial
from methods.frame.settings import Setting
from resources.errors import UserError
from resources.i18n import N_, _
from ui.desktop.widgets.basics import Banner, Combo, Page, attempt, button, card, label, row, scrolling
from ui.desktop.widgets.fields import Field, FieldGrid, SettingsForm
from ui.desktop.widgets.roles import RolesEditor
from ui.desktop.widgets.tasks import run_task
from ui.desktop.wizard.importing import FilePanel
from ui.desktop.wizard.jobs import job_buttons

if TYPE_CHECKING:
    from ui.desktop.wizard.frame import Wizard

SOURCES = {
    "simulated": N_("The simulated bench"),
    "hand": N_("This bench: by hand or connected"),
    "file": N_("A file or a spreadsheet"),
}
SPEEDS = {"watch": N_("Fast enough to watch"), "fastest": N_("As fast as it can"), "real": N_("Real time")}
REMEMBERED_GROUPS = ("type", "bench")


class SetUpPage(Page):
    def __init__(self, wizard: "Wizard") -> None:
        super().__init__()
        self._wizard, self._method, self._lab = wizard, wizard.method, wizard.main_window.lab
        self._types: dict[str, part_types.PartType] = {}
        self._benches: dict[str, Bench] = {}
        self._carried: dict[str, Any] = {}
        self._shown_roles: list[Role] = []
        self._example_set_aside = self._simulated_count = ""
        self.form = SettingsForm(self, self._method.known_settings.values())
        self.form.is_wanted = self._is_wanted
        self.source, self.part_type = Combo(), Combo()
        self._load_lists()
        self.refusal, self._previous, self._example = Banner(), Banner("note"), Banner("caution")
        self._pages = QStackedWidget()
        self._pages.addWidget(self._part_page())
        self._pages.addWidget(self._bench_page())
        self._back, self._next = button(_("Back"), lambda: self._show(0)), button("", self.move_on, "primary")
        self.lay_out(
            *job_buttons(wizard, self._method.info.id),
            self._pages,
            self.refusal,
            row(self._back, None, self._next),
            grow=self._pages,
            margin=0,
        )
        self._recall()
        self.source.on_change(self._take_source)
        self.part_type.on_change(self._take_type)
        self.form.changed.connect(self._on_change)
        serial = self.form.fields["serial"].editor
        assert isinstance(serial, QLineEdit)
        serial.editingFinished.connect(lambda: attempt(self, self._look_up_previous))
        self._show(0)

    def _load_lists(self) -> None:
        # What was removed meanwhile stays on offer, so that a choice never changes by itself.
        self._types |= {each.name: each for each in part_types.list_types(self._lab, self._method)}
        self._benches |= {f"bench:{bench.name}": bench for bench in list_benches(self._lab)}
        named = {key: _("Bench “{name}”", name=bench.name) for key, bench in self._benches.items()}
        self.source.fill({key: _(title) for key, title in SOURCES.items()} | named, self.source.chosen)
        self.part_type.fill({"": "—"} | {name: name for name in self._types}, self.part_type.chosen)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            attempt(self, self._catch_up)

    def _catch_up(self) -> None:
        """The user may have been away to add or change a type, a bench or a standard."""
        part_type, bench = self._types.get(self.part_type.chosen), self._benches.get(self.source.chosen)
        self._load_lists()
        if part_type != self._types.get(self.part_type.chosen):
            self._take_type()
        if bench != self._benches.get(self.source.chosen):
            self._take_source()
        self._shown_roles = []
        self._on_change()

    def _part_page(self) -> QWidget:
        choices = FieldGrid(
            [
                Field("source", _("Readings come from"), editor=self.source),
                Field("part_type", _("Part type"), editor=self.part_type),
            ],
            2,
        )
        part, of_type, paper = (self.form.grid(group) for group in ("part", "type", "paper"))
        return scrolling(
            card(_("What is tested"), choices, part, self._previous),
            card(_("From the type's specification"), self._example, of_type),
            *([card(_("For the certificate, if known"), paper)] if paper.fields else []),
        )

    def _bench_page(self) -> QWidget:
        defects = {"": _("A good part")} | {key: _(title) for key, title in self._method.simulation.defects.items()}
        self.defect, self.speed = Combo(defects), Combo({key: _(title) for key, title in SPEEDS.items()})
        choices = FieldGrid(
            [
                Field("defect", _("The first part is"), editor=self.defect),
                Field("speed", _("Speed"), editor=self.speed),
            ],
            2,
        )
        note = label(
            _(
                "The real procedure runs on modelled instruments. "
                "Its results are marked as simulated and can never be approved."
            ),
            "faint",
        )
        self.file, self.roles = FilePanel(self._method), RolesEditor(self._lab, self._wizard.main_window.require_idle)
        self._simulated_card, self._roles_card = (
            card(_("The simulated bench"), choices, note),
            card(_("Equipment"), self.roles),
        )
        self._stated_card = card(_("Stated about the measurement"), self.form.grid("stated"))
        self._bench_card = card(_("Set-up"), self.form.grid("bench"))
        return scrolling(self._simulated_card, self.file, self._stated_card, self._bench_card, self._roles_card)

    @property
    def _is_file(self) -> bool:
        return bool(self.source.chosen == "file")

    def _is_wanted(self, declared: Setting) -> bool:
        return not declared.guided_only if self._is_file else declared.group != "stated"

    def _recall(self) -> None:
        last = preferences.load().get("wizards", {}).get(self._method.info.id, {})
        self.source.choose(last.get("source"))
        name = last.get("part_type", next(iter(self._types), ""))
        if name and name not in self._types:  # an example's name follows the language, and its warning must not be lost
            name = next((each.name for each in self._types.values() if each.is_example), "")
        self.part_type.choose(name)
        self._take_type()
        # A catalogue type is taken as it stands today; only what is not in the catalogue comes from last time.
        own = {name for name, each in self.form.declared.items() if each.group == "bench" or not self.part_type.chosen}
        self.form.fill({name: typed for name, typed in last.get("typed", {}).items() if name in own})
        self._last_bench = Bench.model_validate(last.get("bench", {}))
        self.speed.choose(preferences.load().get("speed"))
        self._take_source()

    def _remember(self) -> None:
        bench = Bench(links=self.roles.links) if self.source.chosen in ("hand", "file") else self._last_bench
        own = {
            "source": self.source.chosen,
            "part_type": self.part_type.chosen,
            "typed": self.form.typed(*REMEMBERED_GROUPS),
            "bench": bench.model_dump(mode="json"),
        }
        preferences.remember(
            wizards=preferences.load().get("wizards", {}) | {self._method.info.id: own}, speed=self.speed.chosen
        )

    def take_settings_of(self, run: Run) -> None:
        """For the next part: the same type and bench, and the next serial number."""
        self.source.choose("simulated" if run.is_simulated else f"bench:{run.bench.name}" if run.bench.name else "hand")
        values = dict(run.planned) | run.planned.limits
        self.form.fill(
            {name: values.get(name) for name, each in self.form.declared.items() if each.group in REMEMBERED_GROUPS}
        )
        self.form.fill(
            {"serial": next_serial(run.serials[-1]), "owner": run.planned.owner, "count": values.get("count")}
        )

    def take_serial(self, serial: str) -> None:
        self.source.choose("hand" if self.source.chosen == "simulated" else self.source.chosen)
        self.form.fill({"serial": serial})
        self._look_up_previous()

    def _look_up_previous(self) -> None:
        serial = self.form.fields["serial"].typed.strip()
        if serial == self._carried.get("serial"):
            return
        # What was taken over for another serial number must not stay behind.
        self.form.fill(
            {
                name: self.form.declared[name].default
                for name in self._carried
                if name != "serial" and self.form.declared[name].group != "type"
            }
        )
        is_real = serial and self.source.chosen != "simulated"
        previous = previous_verification(self._lab, self._method, serial) if is_real else {}
        self._carried = previous and previous | {"serial": serial}
        if previous:
            self.part_type.choose("")
            self.form.fill(previous, "type")
        found = _(
            "Taken from its last verification, certificate {number}.", number=previous.get("previous_certificate")
        )
        self._previous.say(found if previous else "")

    def _take_type(self) -> None:
        if chosen := self._types.get(self.part_type.chosen):
            self.form.fill(chosen.settings, "type")
        self._warn_of_example()

    def _take_source(self) -> None:
        self.roles.links = dict(self._benches.get(self.source.chosen, self._last_bench).links)
        if self._is_file and (chosen := self._types.get(self.part_type.chosen)) and chosen.is_example:
            self.part_type.choose("")  # an example's limits must not judge a real file unasked
            self.form.fill({}, "type")
            self._example_set_aside = chosen.name
        elif self.source.chosen == "simulated" and not self.part_type.chosen and not self.form.fields["model"].typed:
            self.part_type.choose(self._example_set_aside)
        self._suggest_count()
        self.form.refresh()
        self._warn_of_example()
        self._show(0)

    def _suggest_count(self) -> None:
        """The simulated batch's size must not stay behind for a real one."""
        if (count := self.form.fields.get("count")) is None:
            return
        if self.source.chosen != "simulated":
            if count.typed == self._simulated_count:
                count.type_in("1")
            self._simulated_count = ""
        elif count.typed == "1":
            self._simulated_count = str(simulation_settings(self._method, {}).count)
            count.type_in(self._simulated_count)

    def _warn_of_example(self) -> None:
        chosen = self._types.get(self.part_type.chosen)
        is_risky = chosen and chosen.is_example and self.source.chosen != "simulated"
        self._example.say(
            _("These figures are an example. Replace them with your type's own before a real part is connected.")
            if is_risky
            else ""
        )

    def _on_change(self) -> None:
        self.refusal.say("")
        if self._pages.currentIndex() == 1:
            self._show_roles()

    def _settings(self, *groups: str) -> Any:
        typed = self.form.typed(*groups)
        return (
            simulation_settings(self._method, typed)
            if self.source.chosen == "simulated"
            else self._method.parse_settings(typed)
        )

    def _show_roles(self) -> None:
        try:
            roles = list(self._method.roles(self._settings()))
        except UserError:
            return  # the field says what is wrong
        if roles != self._shown_roles and self.source.chosen != "simulated":
            self._shown_roles = roles
            self.roles.show_roles(roles, with_drivers=not self._is_file)

    def _show(self, index: int) -> None:
        is_simulated = self.source.chosen == "simulated"
        self.refusal.say("")
        self._pages.setCurrentIndex(index)
        self._back.setVisible(index == 1)
        self._next.setText(_("Next") if index == 0 else _("Evaluate") if self._is_file else _("Start"))
        second = _("File") if self._is_file else _("Bench")
        lines = [(_("Part and type"), ("now", "done")[index]), (second, ("ahead", "now")[index])]
        self._wizard.steps.show_lines(lines + [(_("Measurement"), "ahead")] * (not self._is_file))
        self.setFocusProxy(self._next if index else self.form.fields["serial"])
        if index == 1:
            for widget in (self.file, self._stated_card):
                widget.setVisible(self._is_file)
            self._simulated_card.setVisible(is_simulated)
            self._roles_card.setVisible(not is_simulated)
            self._bench_card.setVisible(bool(self.form.typed("bench")))
            self._shown_roles = []
            self._show_roles()
            self._next.setFocus()

    def help_topics(self) -> tuple[str, ...]:
        return ("part",) if self._pages.currentIndex() == 0 else ("file",) if self._is_file else ("bench",)

    def move_on(self) -> None:
        try:
            if self._pages.currentIndex() == 0:
                self._look_up_previous()
                if self.form.is_valid("part", "type", "paper"):
                    self._settings("part", "type", "paper")
                    self._require_serial()
                    self._show(1)
            elif self.form.is_valid():
                self._lab.require("technician")
                self._remember()
                (self._evaluate if self._is_file else self._start)(self._settings())
        except UserError as error:
            self.refusal.say(str(error))

    def _require_serial(self) -> None:
        if self.source.chosen not in ("simulated", "file") and not self.form.fields["serial"].typed.strip():
            self.form.fields["serial"].setFocus()
            raise UserError(_("Give the part's serial number"))

    def _bench(self) -> Bench:
        if self.source.chosen == "simulated":
            return Bench(simulated=SimulationOptions(seed=random.randrange(10**6), defect=self.defect.chosen))
        saved = self._benches.get(self.source.chosen)
        return saved if saved and saved.links == self.roles.links else Bench(links=self.roles.links)

    def _start(self, settings: Any) -> None:
        bench, control, lab, method = self._bench(), Control(), self._lab, self._method

        def work() -> Any:
            try:
                return start_run(lab, method, settings, bench, control)
            except UnfitBench as unfit:
                raise UserError("\n".join([_("This bench cannot do the test:"), *unfit.problems])) from None

        run_task(
            self,
            _("Checking the bench"),
            work,
            self._wizard.follow,
            self.refusal.say,
            lambda: setattr(control, "is_stopping", True),
        )

    def _evaluate(self, settings: Any) -> None:
        grid, choices, bench = self.file.require_grid(), dict(self.file.corrections), self._bench()
        is_example = self.file.is_example
        run_task(
            self,
            _("Evaluating"),
            lambda: import_table(self._lab, self._method, settings, grid, choices, bench, is_example),
            self._wizard.show_result,
            self.refusal.say,
        )
