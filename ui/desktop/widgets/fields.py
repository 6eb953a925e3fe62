"""Fields that are checked as they are typed, and forms made from declared settings."""

import html
import re
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QScrollArea, QSizePolicy, QToolTip, QWidget

from methods.frame.report import heading
from methods.frame.settings import Setting
from resources.errors import InputError
from resources.i18n import _
from resources.numbers import parse_date
from ui.desktop.widgets.basics import Combo, column, label, set_look

_SETTING_NAME = re.compile(r"(?<![“«\w])(?P<name>[a-z][a-z0-9]*(?:_[a-z0-9]+)+)\b(?P<aside> \([^()]*\))?")


class Field(QWidget):
    """Numbers are typed as text, never into a spin box, which would round them and mind the locale."""

    changed = Signal()

    def __init__(self, name: str, title: str, parse: Callable[[str], Any] = str, editor: QWidget | None = None) -> None:
        super().__init__()
        self.parse = parse
        self.editor = editor or QLineEdit()
        self._error = label(look="error")
        self.editor.setObjectName(name)
        self.editor.setAccessibleName(title)
        self._error.hide()
        self.setFocusProxy(self.editor)
        if isinstance(self.editor, QCheckBox):
            self.editor.setText(title)
            self.editor.toggled.connect(self._on_edit)
            self.setLayout(column(self.editor, self._error, gap=3))
            return
        if isinstance(self.editor, Combo):
            self.editor.on_change(self._on_edit)
        elif isinstance(self.editor, QLineEdit):
            self.editor.setMaxLength(1_000_000)  # a batch's serial numbers may be pasted in
            self.editor.textChanged.connect(self._on_edit)
        self.setLayout(column(None, label(title, "faint"), self.editor, self._error, gap=3))

    @property
    def typed(self) -> str:
        if isinstance(self.editor, QCheckBox):
            return "yes" if self.editor.isChecked() else "no"
        return str(self.editor.chosen) if isinstance(self.editor, Combo) else str(self.editor.property("text"))

    def type_in(self, text: str) -> None:
        if isinstance(self.editor, QCheckBox):
            self.editor.setChecked(text == "yes")
        elif isinstance(self.editor, Combo):
            self.editor.choose(text)
        else:
            self.editor.setProperty("text", text)
            self.editor.setProperty("cursorPosition", 0)  # a long text shows its beginning

    @property
    def problem(self) -> str:
        """Why its text cannot be taken; empty if it can."""
        try:
            self.parse(self.typed)
        except InputError as error:
            return str(error)
        return ""

    def is_valid(self) -> bool:
        self._show_error(problem := self.problem)
        return not problem

    def _show_error(self, message: str) -> None:
        if self.editor.toolTip():
            self._hint("")
        self._error.setText(message)
        self._error.setVisible(bool(message))
        set_look(self.editor, "wrong" if message else "")

    def _on_edit(self) -> None:
        if self.typed.strip() in ("", "no"):
            self._show_error("")
        elif self.editor.hasFocus() and self._error.isHidden():
            self._hint(self.problem)
        else:
            self.is_valid()
        self.changed.emit()

    def _hint(self, message: str) -> None:
        """While the text is still being typed, its fault floats over the form, and moves nothing."""
        set_look(self.editor, "wrong" if message else "")
        words = message and f"<qt>{html.escape(message)}</qt>"
        self.editor.setToolTip(words)
        QToolTip.showText(self.editor.mapToGlobal(QPoint(0, self.editor.height() - 12)), words, self.editor)


def all_valid(fields: Iterable[Field]) -> bool:
    """Marks every wrong field, and takes the user to the first."""
    wrong = [field for field in fields if not field.is_valid()]
    if wrong:
        wrong[0].setFocus()
        if isinstance(wrong[0].editor, QLineEdit):
            wrong[0].editor.selectAll()  # what is typed next replaces it
        parent = wrong[0].parentWidget()
        while parent and not isinstance(parent, QScrollArea):
            parent = parent.parentWidget()
        if isinstance(parent, QScrollArea):
            parent.ensureWidgetVisible(wrong[0])
    return not wrong


def setting_field(declared: Setting) -> Field:
    title = heading(declared.label, declared.unit)
    editor: QWidget | None = None
    if declared.name.endswith(("_min", "_max")) and declared.default is None:
        title = (
            _("{value}: at least", value=title)
            if declared.name.endswith("_min")
            else _("{value}: at most", value=title)
        )
    if declared.kind == "flag":
        editor = QCheckBox()
    elif declared.choices:
        blank = {} if declared.default in declared.choices else {"": "—"}
        editor = Combo(blank | {str(key): _(shown) for key, shown in declared.choices.items()})
    field = Field(declared.name, title, declared.parse, editor)
    field.type_in(declared.spell(declared.default))
    if editor is None:  # an emptied field means the default, so it says what that is
        field.editor.setProperty("placeholderText", declared.spell(declared.default))
    return field


class FieldGrid(QWidget):
    """Fields in columns."""

    def __init__(self, fields: Iterable[Field], columns: int = 3) -> None:
        super().__init__()
        self.fields = list(fields)
        self._columns = columns
        self._grid = QGridLayout(self)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(14)
        self._grid.setVerticalSpacing(8)
        for index in range(columns):
            self._grid.setColumnStretch(index, 1)
        self.show_only(self.fields)

    def show_only(self, wanted: list[Field]) -> None:
        """Tick boxes go last, each on a line of its own."""
        for field in self.fields:
            self._grid.removeWidget(field)
            if field.parent() is None:
                field.setParent(self)
            field.setVisible(field in wanted)
        shown = [field for field in self.fields if field in wanted]
        boxes = [field for field in shown if isinstance(field.editor, QCheckBox)]
        for index, field in enumerate(others := [field for field in shown if field not in boxes]):
            self._grid.addWidget(field, *divmod(index, self._columns))
        for line, field in enumerate(boxes, -(-len(others) // self._columns)):
            self._grid.addWidget(field, line, 0, 1, self._columns, Qt.AlignmentFlag.AlignLeft)


class SettingsForm(QObject):
    """One set of values whose fields may stand in several grids, on several pages."""

    changed = Signal()

    def __init__(self, parent: QObject, declared: Iterable[Setting]) -> None:
        super().__init__(parent)
        self.declared = {each.name: each for each in declared}
        self.fields: dict[str, Field] = {}
        self.is_wanted: Callable[[Setting], bool] = lambda declared: True
        self._grids: list[FieldGrid] = []
        self._shown: list[str] = []

    def grid(self, *groups: str, columns: int = 3) -> FieldGrid:
        own = [
            each for each in self.declared.values() if each.group in groups or (not groups and each.group != "hidden")
        ]
        own.sort(
            key=lambda each: (
                each.kind == "flag",
                bool(groups) and not each.choices and each.name not in ("serial", "model"),
            )
        )
        for each in own:
            self.fields[each.name] = field = setting_field(each)
            field.changed.connect(self._on_change)
        self._grids.append(grid := FieldGrid((self.fields[each.name] for each in own), columns))
        self._shown = []
        self.refresh()
        return grid

    def _on_change(self) -> None:
        self.refresh()
        self.changed.emit()

    def _applying(self) -> list[str]:
        deciding = {name for each in self.declared.values() for name in each.only_if}
        values = {name: self.declared[name].default for name in deciding & self.declared.keys()}
        for name in deciding & self.fields.keys():
            with suppress(InputError):
                values[name] = self.fields[name].parse(self.fields[name].typed)
        return [name for name in self.fields if self.is_wanted(each := self.declared[name]) and each.applies(values)]

    def refresh(self) -> None:
        if (applying := self._applying()) != self._shown:
            self._shown = applying
            for grid in self._grids:
                grid.show_only([self.fields[name] for name in applying])

    def typed(self, *groups: str) -> dict[str, str]:
        return {
            name: self.fields[name].typed for name in self._shown if not groups or self.declared[name].group in groups
        }

    def is_valid(self, *groups: str) -> bool:
        return all_valid(self.fields[name] for name in self.typed(*groups))

    def in_labels(self, message: str, unless: Container[str] = ()) -> str:
        """A message names a setting as the command line does. The window knows it only by its label."""

        def relabel(found: re.Match[str]) -> str:
            name = found["name"]
            if name not in self.fields or name in unless:
                return found[0]
            is_labelled = found["aside"] == f" ({_(self.declared[name].label)})"
            title = _("“{label}”", label=self.fields[name].editor.accessibleName())
            return title if is_labelled else title + (found["aside"] or "")

        return _SETTING_NAME.sub(relabel, message)

    @contextmanager
    def naming_by_labels(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(self.in_labels(str(error))) from None

    def fill(self, values: Mapping[str, Any], *reset_groups: str) -> None:
        """The fields of `reset_groups` that the values do not name go back to their defaults."""
        for name, field in self.fields.items():
            declared = self.declared[name]
            if name in values or declared.group in reset_groups:
                value = values.get(name, declared.default)
                field.type_in(value if isinstance(value, str) and declared.kind != "date" else _spelt(declared, value))


def _spelt(declared: Setting, value: Any) -> str:
    try:
        return declared.spell(value)
    except ValueError:
        return str(value)


def date_field(name: str, title: str) -> Field:
    return Field(name, title, lambda typed: parse_date(typed) if typed.strip() else None)
