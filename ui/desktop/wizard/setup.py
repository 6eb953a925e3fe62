"""Before the start: the part and its type, then the bench or the file."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget

from app.importing.save import import_table
from app.lab.benches import Bench
from app.lab.lab import AccessLevel
from app.running.control import Control
from app.running.runner import Runner
from app.running.simulation import simulation_settings
from app.running.starting import UnfitBench, start_run
from app.runs.plan import StepState
from methods.frame.method import Method
from methods.frame.serials import spell_out
from methods.frame.settings import Setting, Settings
from resources.errors import UserError
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Banner, Page, attempt, button, menu_button, row
from ui.desktop.widgets.dialogs import choose_file
from ui.desktop.widgets.drafts import Typed, retype, typed_in
from ui.desktop.widgets.fields import SettingsForm
from ui.desktop.widgets.tasks import run_task
from ui.desktop.wizard.bench_page import BenchPage
from ui.desktop.wizard.jobs import job_buttons
from ui.desktop.wizard.part_page import PART_GROUPS, PartAndTypePage
from ui.desktop.wizard.remembering import REMEMBERED_GROUPS, LastSetUp, recall_set_up, remember_set_up
from ui.desktop.wizard.sources import Source
from ui.desktop.wizard.steps import StepList
from ui.desktop.wizard.summary import Summary


class SetUpPage(Page):
    """The two pages that share one form. It ends by handing over a runner, or the run made from a file."""

    def __init__(
        self,
        shell: Shell,
        method: Method[Any],
        steps: StepList,
        follow: Callable[[Runner], None],
        show_result: Callable[[int], None],
    ) -> None:
        super().__init__()
        self._shell = shell
        self._lab = shell.lab
        self._method = method
        self._steps = steps
        self._follow = follow
        self._show_result = show_result
        self._last = recall_set_up(method.info.id)
        self.form = SettingsForm(self, method.known_settings.values())
        self._is_notebook = False
        self.form.is_wanted = self._is_wanted
        self.part = PartAndTypePage(shell.lab, method, self.form, self._last)
        self.part.build()
        self.bench = BenchPage(shell, method, self.form, Source(self._last.source))
        of_bench = [name for name, each in self.form.declared.items() if each.group == "bench"]
        self.form.fill({name: typed for name, typed in self._last.typed.items() if name in of_bench})

        self._own_links = self.bench.roles.links = dict(self._last.bench.links)  # kept while a saved bench is chosen
        self._is_bench_saved = False

        self.refusal = Banner()
        self._pages = QStackedWidget()
        self._pages.addWidget(self.part)
        self._pages.addWidget(self.bench)
        self._back = button(_("Back"), self.show_part_page)
        self._next = button("", self.move_on, "primary")
        blank = menu_button(
            _("Form for readings"), {_("Print…"): self._print_blank, _("Save for a spreadsheet…"): self._save_blank}
        )
        jobs = job_buttons(shell, method.info, method.info.id)
        self.summary = Summary(shell)
        self.lay_out(
            *jobs,
            self.summary,
            self._pages,
            self.refusal,
            row(self._back, blank, None, self._next),
            grow=self._pages,
            margin=0,
        )
        self.part.source_changed.connect(self._take_source)
        self.form.changed.connect(self._on_change)
        self.summary.person_changed.connect(lambda: self.refusal.say(""))
        self.bench.kind.on_change(self._take_kind)
        self._take_source()
        self._untouched = self._draft()

    def _draft(self) -> tuple[Typed, object]:
        return typed_in(self.part) | self.form.typed(), (dict(self.bench.roles.links), self.bench.file.grid is None)

    @property
    def is_touched(self) -> bool:
        return self._draft() != self._untouched

    def take_draft(self, former: "SetUpPage") -> None:
        """From the same page in another language."""
        if not former.is_touched:
            return
        self.part.take_draft(former.part)
        self.bench.roles.links = dict(former.bench.roles.links)
        self.bench.file.take_draft(former.bench.file)
        if former._is_on_bench_page:
            self._show_bench_page()
        retype(self.bench, typed_in(former.bench))

    @property
    def _is_on_bench_page(self) -> bool:
        return self._pages.currentWidget() is self.bench

    def _is_wanted(self, declared: Setting) -> bool:
        if self.part.is_in_the_table(declared.name):
            return False
        if declared.name == "date" and self.part.source.is_real_bench:
            return self._is_notebook
        return not declared.guided_only if self.part.source.is_file else declared.group != "stated"

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            attempt(self, self._catch_up)

    def _catch_up(self) -> None:
        self.part.catch_up()
        self.bench.show_cards(self.part.source)  # the register may have changed too
        self._on_change()

    def _take_source(self) -> None:
        if not self._is_bench_saved:
            self._own_links = self.bench.roles.links
        saved = self.part.saved_bench
        self._is_bench_saved = saved is not None
        self.bench.roles.links = dict(saved.links) if saved else self._own_links
        self.bench.take_links(is_saved=saved is not None)
        self.show_part_page()

    def _take_kind(self) -> None:
        if self._is_on_bench_page:
            self.bench.show_cards(self.part.source)
            self._is_notebook = self.bench.is_notebook
            self.form.refresh()
            self._on_change()

    def _on_change(self) -> None:
        self.refusal.say("")
        if self._is_on_bench_page:
            try:
                roles = self._method.roles(self._settings())
            except UserError:
                return  # the field says what is wrong
            self.bench.show_roles(self.part.source, roles)

    def _settings(self, *groups: str) -> Settings:
        typed = self.part.typed(*groups)
        parse = simulation_settings if self.part.source.is_simulated else Method.parse_settings
        settings: Settings = parse(self._method, typed)
        return settings

    def _list_steps(self, first_mark: StepState | None, second_mark: StepState | None) -> None:
        first = (_("Part and type"), first_mark)
        if self.part.source.is_file:
            self._steps.show_lines([first, (_("File"), second_mark)])
        else:
            self._steps.show_lines([first, (_("Bench"), second_mark), (_("Measurement"), StepState.AHEAD)])

    def show_part_page(self) -> None:
        self.refusal.say("")
        self._pages.setCurrentWidget(self.part)
        self._back.hide()
        self.summary.hide()
        self._next.setText(_("Next"))
        self._list_steps(None, StepState.AHEAD)
        self.setFocusProxy(self.form.fields["serial"])

    def _show_bench_page(self) -> None:
        self._pages.setCurrentWidget(self.bench)
        self._back.show()
        parts = _("The parts are those in the file") if self.part.source.is_file else self.part.listed_parts()
        self.summary.show_for(self.part.source, parts)
        self._next.setText(_("Evaluate") if self.part.source.is_file else _("Start"))
        self._list_steps(StepState.DONE, None)
        self.setFocusProxy(self._next)
        self._take_kind()
        self._next.setFocus()

    def help_topics(self) -> tuple[str, ...]:
        if not self._is_on_bench_page:
            return ("part",)
        return ("file",) if self.part.source.is_file else ("bench",)

    def move_on(self) -> None:
        try:
            if self._is_on_bench_page:
                self._leave_bench_page()
            else:
                self._leave_part_page()
        except UserError as error:
            self._refuse(str(error))

    def _refuse(self, message: str) -> None:
        of_a_file = [column.name for column in self._method.columns] if self.part.source.is_file else []
        self.refusal.say(self.form.in_labels(message, unless=of_a_file))

    def _leave_part_page(self) -> None:
        self.part.look_up_previous()
        if self.form.is_valid(*PART_GROUPS):
            self._settings(*PART_GROUPS)
            self.part.require_serial()
            self.part.instruments.table.require_valid()
            if not self.part.source.is_file:
                self.part.listed_parts()
            self._show_bench_page()

    def _leave_bench_page(self) -> None:
        if not self.form.is_valid():
            return
        self._lab.require(AccessLevel.TECHNICIAN)
        if not self.part.source.is_simulated and not self._lab.user.strip():
            self._shell.choose_user()
            raise UserError(_("A real run needs the name of the person who makes it"))
        if self.bench.is_notebook and self._settings().date is None:
            raise UserError(_("Give the date of the measurements in the notebook"))
        self._remember()
        bench = self.bench.bench(self.part.source, self.part.saved_bench)
        if self.part.source.is_file:
            self._evaluate(self._settings(), bench)
        else:
            self._start(self._settings(), bench)

    def _blank_settings(self) -> Settings:
        """Of a form that is filled in away from the computer, and then loaded as a file."""
        typed = self.part.typed()
        if self.part.source.is_file:
            typed["serial"] = spell_out(typed["serial"])
        with self.form.naming_by_labels():
            settings: Settings = self._method.parse_settings(typed)
        return settings

    def _print_blank(self) -> None:
        from app.documents.blanks import printed_blank  # the typesetter and the viewer are slow to import
        from ui.desktop.widgets.preview import Preview

        title = _("Form for readings")
        name = f"{self._method.info.id}.pdf"
        work = partial(printed_blank, self._method, self._blank_settings())
        run_task(self, title, work, lambda pdf: Preview(self, title, pdf, name))

    def _save_blank(self) -> None:
        from app.documents.blanks import save_blank  # the typesetter is slow to import

        title = _("Form for readings")
        settings = self._blank_settings()

        def save(path: Path) -> None:
            work = partial(save_blank, path, self._method, settings if settings.serial else None)
            run_task(self, title, work, lambda _done: None)

        choose_file(self, title, "Excel (*.xlsx);;CSV (*.csv)", save, f"{self._method.info.id}.xlsx")

    def _remember(self) -> None:
        is_own_bench = not self.part.source.is_simulated and self.part.saved_bench is None
        part_type, own_types = self.part.remembered_types()
        last = LastSetUp(
            source=self.part.source,
            part_type=part_type,
            own_types=own_types,
            typed=self.form.typed(*REMEMBERED_GROUPS),
            bench=Bench(links=self.bench.roles.links) if is_own_bench else self._last.bench,
        )
        if self.part.source.is_real_bench:
            self.bench.remember_kind()
        remember_set_up(self._method.info.id, last, self.bench.speed.chosen)

    def _start(self, settings: Settings, bench: Bench) -> None:
        control = Control()
        particulars = self.part.instruments.table.typed()

        def work() -> Runner:
            try:
                return start_run(self._lab, self._method, settings, bench, control, particulars)
            except UnfitBench as unfit:
                raise UserError("\n".join([_("This bench cannot do the test:"), *unfit.problems])) from None

        run_task(self, _("Checking the bench"), work, self._follow, self._refuse, control.stop)

    def _evaluate(self, settings: Settings, bench: Bench) -> None:
        grid = self.bench.file.require_grid()
        choices = dict(self.bench.file.corrections)
        is_example = self.bench.file.is_example
        run_task(
            self,
            _("Evaluating"),
            lambda: import_table(self._lab, self._method, settings, grid, choices, bench, is_example),
            self._show_result,
            self._refuse,
        )
