"""Typing a certificate's curve in."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from methods.curves.calculator import CURVE_LABELS, FORMS
from methods.curves.curve import Curve
from methods.curves.forms import curve_from_forms, forms_of_curve, is_asked
from methods.frame.settings import describe
from resources.i18n import _
from ui.desktop.widgets.basics import Combo, Slot, column, label
from ui.desktop.widgets.fields import Field, SettingsForm


def describe_curve(curve: Curve | None) -> str:
    if curve is None:
        return _("No curve. A reference thermometer that is read in ohms needs one.")
    return _(
        "Curve: {kind}, {low:.5g} to {high:.5g} K",
        kind=_(CURVE_LABELS[curve.kind]),
        low=curve.range_k[0],
        high=curve.range_k[1],
    )


class CurveEditor(QWidget):
    """The fields of a curve of any kind."""

    changed = Signal()

    def __init__(self, curve: Curve | None = None) -> None:
        super().__init__()
        self._place = Slot()
        self.forms = list[SettingsForm]()
        self.kinds = Combo({key: _(title) for key, title in CURVE_LABELS.items()})
        self.kinds.on_change(lambda: self._build([]))
        self.setLayout(column(Field("kind", _("Kind of curve"), editor=self.kinds), self._place))
        self.show_curve(curve)

    def show_curve(self, curve: Curve | None) -> None:
        kind, values = forms_of_curve(curve)
        self._shown_curve = None
        self.kinds.choose(kind)
        self._build(values)
        # The forms do not hold a stored curve's own ends, so an untouched one is handed back as it came.
        self._shown_curve, self._untouched = curve, (kind, self.typed())

    def _build(self, values: list[dict[str, object]]) -> None:
        kind = self.kinds.chosen
        titles = [""] if kind != "polynomial" else ["", _("A second, warmer polynomial, if there is one")]
        self.forms = []
        parts = list[QWidget]()
        for index, title in enumerate(titles):
            self.forms.append(form := SettingsForm(self, describe(FORMS[kind]).values()))
            if title:
                parts.append(label(title, "heading"))
            parts.append(form.grid())
            form.fill(values[index] if index < len(values) else {})
        if kind == "its90":
            first = self.forms[0]
            first.is_wanted = lambda declared: is_asked(first.fields["subrange"].typed, declared.name)
            first.refresh()
        self._place.put(column(*parts))
        for form in self.forms:
            form.changed.connect(self.changed)
        self.changed.emit()

    def typed(self) -> list[dict[str, str]]:
        return [form.typed() for form in self.forms]

    def curve(self) -> Curve:
        if self._shown_curve and (self.kinds.chosen, self.typed()) == self._untouched:
            return self._shown_curve
        with self.forms[0].naming_by_labels():
            return curve_from_forms(self.kinds.chosen, self.typed())
