"""Resistance to temperature and back, through any stored or typed curve."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLineEdit

from app.exports.curve_files import CURVE_FILE_LABELS, save_curve
from app.runs.traceability import KnownCurve, register_curves, run_curves, runs_with_curves
from methods.curves import calculator
from methods.curves.calculation import Calculation
from methods.curves.curve import Curve
from methods.curves.report import report_calculation
from methods.frame.report import heading, in_unit
from resources import units
from resources.errors import InputError, UserError
from resources.i18n import N_, _, format_date
from resources.numbers import fixed, parse_number, significant
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Banner, Combo, Page, Slot, attempt, button, card, column, label, row, scrolling
from ui.desktop.widgets.curve import CurveEditor, describe_curve
from ui.desktop.widgets.dialogs import Dialog, choose_file
from ui.desktop.widgets.drafts import drafts_of
from ui.desktop.widgets.fields import Field, FieldGrid
from ui.desktop.widgets.report import report_cards
from ui.desktop.widgets.tasks import run_task

LISTED_RUNS = 50


class CalculatorPage(Page):
    """Converts between resistance and temperature."""

    topics = ("calculator",)

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._lab = shell.lab
        self._stored = dict[str, KnownCurve]()
        self.sources = Combo()
        self.parts = Combo()
        self.editor = CurveEditor()
        self._fit_report = Slot()
        search = Field("search", _("Find a thermometer by its serial number"))
        search.changed.connect(lambda: attempt(self, lambda: self._list_sources(search.typed)))
        self._part_field = Field("part", _("Thermometer"), editor=self.parts)
        save_button = button(_("Save the curve…"), self._ask_to_save)
        titles = {units.OHM: N_("Resistance"), units.KELVIN: N_("Temperature"), units.CELSIUS: N_("Temperature")}
        self.numbers = {unit: Field(unit, heading(title, unit)) for unit, title in titles.items()}
        for unit, field in self.numbers.items():
            assert isinstance(field.editor, QLineEdit)
            field.editor.textEdited.connect(lambda _text, unit=unit: self._convert(unit))
        self._remark = Banner("note")
        self._about = label(look="faint")
        self._typed_unit = units.OHM
        conversion = card(_("Type any one of the three"), FieldGrid(self.numbers.values()), self._remark)
        choice = FieldGrid([Field("source", _("Curve"), editor=self.sources), search, self._part_field])
        curve = card(_("Curve"), choice, self.editor, row(self._about, save_button, grow=self._about))
        self.lay_out(label(_("Calculator"), "title"), scrolling(conversion, curve, self._fit_report))
        self.setFocusProxy(self.numbers[units.OHM])
        self.sources.on_change(lambda: attempt(self, self._take_source))
        self.parts.on_change(self._refresh)
        self.editor.changed.connect(self._on_typing)
        self.editor.fitted.connect(self._show_fit)
        self._list_sources("")
        drafts_of(shell.window()).keep("calculator", self, {"typed_unit": (lambda: self._typed_unit, self._convert)})

    def _list_sources(self, search: str) -> None:
        runs = runs_with_curves(self._lab, search, LISTED_RUNS)
        stored: dict[object, str] = (
            {} if search or not register_curves(self._lab) else {"register": _("From the equipment register")}
        )
        for run in runs:
            mark = f" ({_('Simulated')})" if run.is_simulated else ""
            stored[run.id] = f"{_('Run {run}', run=run.id)} · {format_date(run.day)} · {run.model} {run.serials}{mark}"
        typed = {"typed": _("Typed coefficients")}
        self.sources.fill({**stored, **typed} if search else {**typed, **stored})
        self._take_source()

    def _take_source(self) -> None:
        source = self.sources.chosen
        if source == "typed":
            self._stored = {}
        elif source == "register":
            self._stored = register_curves(self._lab)
        else:
            self._stored = run_curves(self._lab, source)
        self.parts.fill({name: name or "—" for name in self._stored})
        self._part_field.setVisible(source != "typed")
        self.editor.setVisible(source == "typed")
        self._on_typing()

    def _on_typing(self) -> None:
        self._fit_report.put(None)
        self._refresh()

    def _curve(self) -> Curve:
        if self.sources.chosen == "typed":
            return self.editor.curve()
        if not self._stored:
            raise InputError(_("This run has no curve"))
        return self._stored[self.parts.chosen].curve

    def _refresh(self) -> None:
        self._about.setText(describe_curve(self._curve()) if self._stored else "")
        self._convert(self._typed_unit)

    def _convert(self, unit: str) -> None:
        self._typed_unit = unit
        typed = self.numbers[unit].typed
        shown = dict.fromkeys(self.numbers, "")
        try:
            self._remark.say("")
            if typed.strip():
                curve = self._curve()
                r_ohm, t_k, slope = calculator.convert(curve, parse_number(typed), unit)
                shown = {
                    units.OHM: significant(r_ohm, 10),
                    units.KELVIN: fixed(t_k, 5),
                    units.CELSIUS: fixed(t_k - units.ZERO_CELSIUS_K, 5),
                }
                remark = f"dR/dT = {in_unit(significant(slope), units.OHM)}/{_(units.KELVIN)}"
                doubts = list(map(str, calculator.remarks_at(curve, t_k)))
                self._remark.say(
                    ". ".join([remark, " ".join(doubts)]) if doubts else remark, "caution" if doubts else "note"
                )
        except UserError as error:
            self._remark.say(str(error), "bad")
        for other, field in self.numbers.items():
            if other != unit:
                field.type_in(shown[other])

    def _show_fit(self, found: Calculation) -> None:
        if found.points:
            self._fit_report.put(column(*report_cards(report_calculation(found, beside_form=True))))

    def _ask_to_save(self) -> None:
        curve = self._curve()
        serial = self.parts.chosen if self._stored else ""
        uncertainty_mk = self._stored[serial].uncertainty_mk if self._stored else None
        formats = Combo({suffix: _(title) for suffix, title in CURVE_FILE_LABELS.items()})
        step = Field("step", heading(N_("Step of a table"), units.KELVIN))
        step.type_in("1")

        def save(path: Path, step_k: float) -> None:
            def show(remarks: list[str]) -> None:
                self._remark.say(" ".join([_("Written: {file}", file=str(path)), *remarks]), "good")

            run_task(self, _("Save the curve"), lambda: save_curve(path, curve, serial, step_k, uncertainty_mk), show)

        def choose() -> None:
            kinds = f"{formats.currentText()} (*{formats.chosen})"
            chosen = partial(save, step_k=parse_number(step.typed))
            choose_file(self, _("Save the curve"), kinds, chosen, f"curve{formats.chosen}")

        fields = FieldGrid([Field("format", _("Format"), editor=formats), step], 2)
        Dialog(self, _("Save the curve"), fields, verb=_("Save"), action=choose, width=560)
