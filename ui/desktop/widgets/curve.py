"""Entering a certificate's curve: typed, fitted to its points, or read from its file."""

from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from app.importing.curves import curve_from_file, curve_from_table
from app.tables.grid import load_pasted
from methods.curves.calculation import Calculation
from methods.curves.calculator import SeveralSensors
from methods.curves.curve import Curve
from methods.curves.editing import FIT_SETTINGS, curve_from_forms, form_kind, forms_of_curve, is_asked
from methods.curves.forms import CURVE_LABELS, FORMS
from methods.curves.plausibility import doubts_of
from methods.curves.report import comparison_table
from methods.frame.settings import describe
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.widgets.basics import Banner, Combo, Slot, attempt, button, column, label, row
from ui.desktop.widgets.dialogs import choose_file
from ui.desktop.widgets.fields import Field, SettingsForm
from ui.desktop.widgets.table import TableView

PREVIEW_DELAY_MS = 200


def describe_curve(curve: Curve | None) -> str:
    if curve is None:
        return _("No curve. A reference thermometer that is read in ohms needs one.")
    return _(
        "Curve: {kind}, {low:.5g} to {high:.5g} K",
        kind=_(CURVE_LABELS[form_kind(curve)]),
        low=curve.range_k[0],
        high=curve.range_k[1],
    )


class CurveEditor(QWidget):
    """The fields of a curve of any kind, above a few of its values to compare with the paper."""

    changed = Signal()
    fitted = Signal(Calculation)

    def __init__(self, curve: Curve | None = None) -> None:
        super().__init__()
        self._place = Slot()
        self.forms = list[SettingsForm]()
        self.kinds = Combo({key: _(title) for key, title in CURVE_LABELS.items()})
        self.kinds.on_change(lambda: self._build([]))
        self._serial = Field("sensor", _("Serial number, if the file has several"))
        self._file_button = button("", self._choose_file)
        self._paste_button = button(_("Paste points"), self._paste)
        self._remarks = list[str]()
        self.doubts = Banner("caution")
        self.values = TableView(when_empty=_("The curve's values will stand here, to compare with the certificate."))
        self.values.setFixedHeight(220)
        self._preview_timer = QTimer(self, singleShot=True, interval=PREVIEW_DELAY_MS)
        self._preview_timer.timeout.connect(self.show_values)
        self.changed.connect(self._preview_timer.start)
        kind = Field("kind", _("Kind of curve"), editor=self.kinds)
        self.setLayout(
            column(
                row(kind, self._serial, grow=kind),
                self._place,
                row(self._file_button, self._paste_button, None),
                self.doubts,
                self.values,
                None,
            )
        )
        self._serial.hide()
        self.show_curve(curve)

    def show_curve(self, curve: Curve | None, remarks: list[str] | None = None) -> None:
        kind, values = forms_of_curve(curve)
        self._shown_curve = None
        self.kinds.choose(kind)
        self._build(values)
        # The forms do not hold a stored curve's own ends, so an untouched one is handed back as it came.
        self._shown_curve, self._untouched = curve, (kind, self.typed())
        self._remarks = remarks or []
        self.changed.emit()
        self.show_values()

    def _build(self, values: list[dict[str, object]]) -> None:
        kind = self.kinds.chosen
        titles = [""] if kind != "polynomial" else ["", _("A second, warmer polynomial, if there is one")]
        self.forms = []
        parts = list[QWidget]()
        for index, title in enumerate(titles):
            self.forms.append(form := SettingsForm(self, describe(FORMS[kind]).values()))
            if title:
                parts.append(label(title, "heading"))
            parts.append(form.grid(columns=4))
            form.fill(values[index] if index < len(values) else {})
        if kind == "its90":
            first = self.forms[0]
            chosen = (first.fields["subrange"], first.fields["subrange_above"])
            first.is_wanted = lambda declared: is_asked(chosen[0].typed, chosen[1].typed, declared.name)
            first.refresh()
        self._place.put(column(*parts))
        editors = [field.editor for form in self.forms for field in form.fields.values() if self.isAncestorOf(field)]
        for earlier, later in pairwise([self.kinds, self._serial.editor, *editors, self._file_button]):
            self.setTabOrder(earlier, later)  # Qt puts new widgets last, after the dialog's buttons
        self._file_button.setText(_("Choose a file…") if kind == "lakeshore" else _("Fit to a file of points…"))
        self._paste_button.setVisible(kind != "lakeshore")
        for form in self.forms:
            form.changed.connect(self.changed)
        self.changed.emit()

    def typed(self) -> list[dict[str, str]]:
        return [form.typed() for form in self.forms]

    @property
    def _is_untouched(self) -> bool:
        return self._shown_curve is not None and (self.kinds.chosen, self.typed()) == self._untouched

    def curve(self) -> Curve:
        if self._shown_curve and self._is_untouched:
            return self._shown_curve
        with self.forms[0].naming_by_labels():
            return curve_from_forms(self.kinds.chosen, self.typed())

    def show_values(self) -> None:
        try:
            curve = self.curve()
        except InputError:  # it is still being typed
            curve = None
        self.values.show_table(comparison_table(curve))
        doubts = [*(self._remarks if self._is_untouched else []), *map(str, doubts_of(curve) if curve else [])]
        self.doubts.say("\n".join(dict.fromkeys(doubts)), "caution")

    def checked_curve(self) -> Curve:
        """For saving. A doubt that has not yet been on the screen stops it once."""
        curve = self.curve()
        seen = self.doubts.text()
        self.show_values()
        if self.doubts.text() not in (seen, ""):
            raise InputError(_("Compare the values with the certificate, then press the button again."))
        return curve

    def _choose_file(self) -> None:
        choose_file(self, _("Curve"), f"{_('All files')} (*)", self.take_file)

    def take_file(self, path: Path) -> None:
        self._take(partial(curve_from_file, path=path))

    def _paste(self) -> None:
        attempt(self, lambda: self._take(partial(curve_from_table, grid=load_pasted(QApplication.clipboard().text()))))

    def _take(self, calculate: "partial[Calculation]") -> None:
        given = {name: typed for name, typed in self.typed()[0].items() if name in FIT_SETTINGS}
        try:
            with self.forms[0].naming_by_labels():
                found = calculate(self.kinds.chosen, given | {"serial": self._serial.typed})
        except SeveralSensors:
            self._serial.show()
            raise
        self.show_curve(found.curve, list(map(str, found.warnings)))
        self.fitted.emit(found)
