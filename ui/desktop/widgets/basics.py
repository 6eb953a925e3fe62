"""Labels, buttons and layouts in the theme's spacing."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from resources.errors import UserError
from ui.desktop.theme import GAP, MARGIN

Action = Callable[[], object]
LayoutItem = QWidget | QLayout | None  # None is a stretch
ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
DOUBLE_PRESS_MS = 350
TITLE_BAR = 32  # its real height is known only once the window is shown
VERDICT_LOOKS = {"pass": "good", "fail": "bad", "incomplete": "caution", "measured": "note"}
LAYING_OUT_MS = 30
_MINUS = re.compile(r"(?<![^\s(])-(?=\d+(?:[.,]\d+)?(?![\w/-]|[.,]\d))")  # -1.5E-04 stays fit for pasting

_last_enter_ms = 0


def set_look(widget: QWidget, look: str) -> None:
    if widget.property("look") != look:
        widget.setProperty("look", look)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def reveal(widget: QWidget) -> None:
    """Scroll to it, once what has just changed around it is laid out."""
    area = widget.parentWidget()
    while area and not isinstance(area, QScrollArea):
        area = area.parentWidget()
    if isinstance(area, QScrollArea):
        QTimer.singleShot(LAYING_OUT_MS, widget, partial(area.ensureWidgetVisible, widget))


class _Words(QLabel):
    """Plain text, with a true minus sign before a negative number."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)  # users' text stays text

    def setText(self, text: str) -> None:
        super().setText(_MINUS.sub("−", text))


def label(text: str = "", look: str = "", wrap: bool = True) -> QLabel:
    made = _Words()
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("look", look)
    return made


class Banner(_Words):
    """A coloured message that takes no room while it is empty."""

    def __init__(self, look: str = "bad") -> None:
        super().__init__()
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        self.setProperty("look", look)
        self.hide()

    def say(self, text: str, look: str = "") -> None:
        self.setText(text)
        set_look(self, look or self.property("look"))
        self.setVisible(bool(text))


def message_box(parent: QWidget | None, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, "Kelvinbench", "", parent=parent.window() if parent else None)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def tell(parent: QWidget | None, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning) -> None:
    box = message_box(parent, text, icon)
    box.addButton(QMessageBox.StandardButton.Ok)
    box.open()


def keep_live(widget: QWidget) -> None:
    """It and all that it holds go on working during any task. That is for a test's Stop, Pause and questions."""
    widget.setProperty("is_always_live", True)


def is_always_live(widget: QWidget | None) -> bool:
    while widget is not None and not widget.property("is_always_live"):
        widget = widget.parentWidget()
    return widget is not None


def attempt(widget: QWidget, action: Action) -> None:
    """Do what the user asked for, and show a refusal as a message."""
    window = widget.window()  # the action may remove the widget
    if (application := QApplication.instance()) and application.property("is_busy") and not is_always_live(widget):
        return  # a second click before the progress dialog has appeared
    try:
        action()
    except UserError as error:
        tell(window, str(error))


def _is_meant(enter: QKeyEvent) -> bool:
    """A held or doubled Enter must not confirm an instruction that nobody has read."""
    global _last_enter_ms
    since_ms = enter.timestamp() - _last_enter_ms
    _last_enter_ms = enter.timestamp()
    has_typed = isinstance(focused := QApplication.focusWidget(), QLineEdit) and focused.isModified()
    return not enter.isAutoRepeat() and (has_typed or not 0 < since_ms < DOUBLE_PRESS_MS)


def fit_to_screen(window: QWidget, width: int, height: int) -> None:
    room = window.screen().availableSize()
    window.resize(min(width, room.width()), min(height, room.height() - TITLE_BAR))


class Button(QPushButton):
    """A button that a held Enter or a double click presses only once."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in ENTER_KEYS:
            super().keyPressEvent(event)
        elif _is_meant(event):
            self.click()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The second click would land on the next instruction's button, or undo a pause."""


def button(text: str, action: Action, look: str = "") -> Button:
    made = Button(text.replace("&", "&&"))
    made.setProperty("look", look)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: attempt(made, action))
    return made


def menu_button(text: str, actions: Mapping[str, Action]) -> Button:
    made = Button(f"{text} ▾")
    made.setAutoDefault(False)
    made.setMenu(menu := QMenu(made))
    menu.setObjectName(text)
    for title, action in actions.items():
        menu.addAction(title.replace("&", "&&"), partial(attempt, made, action))
    return made


class Combo(QComboBox):
    """A drop-down list whose choices have keys."""

    def __init__(self, choices: Mapping[Any, str] | None = None, chosen: Any = None) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(18)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)  # Enter in an editable one would add a keyless choice
        self._keys: list[Any] = []
        self.fill(choices or {}, chosen)

    def fill(self, choices: Mapping[Any, str], chosen: Any = None) -> None:
        self.blockSignals(True)
        self.clear()
        self._keys = list(choices)
        self.addItems(list(choices.values()))
        self.choose(chosen)
        self.blockSignals(False)

    def choose(self, key: Any) -> None:
        if key in self._keys:
            self.setCurrentIndex(self._keys.index(key))

    @property
    def chosen(self) -> Any:
        return self._keys[self.currentIndex()] if self._keys else None

    def on_change(self, action: Action) -> None:
        self.currentIndexChanged.connect(lambda _index: action())

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a long form must not change a setting on the way


def add(layout: QBoxLayout, *parts: LayoutItem, grow: LayoutItem = None) -> None:
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        else:
            layout.addWidget(part, int(part is grow))


def row(*parts: LayoutItem, grow: LayoutItem = None) -> QHBoxLayout:
    layout = QHBoxLayout()
    layout.setSpacing(GAP)
    layout.setContentsMargins(0, 0, 0, 0)
    add(layout, *parts, grow=grow)
    return layout


def column(*parts: LayoutItem, grow: LayoutItem = None, margin: int = 0, gap: int = GAP) -> QVBoxLayout:
    layout = QVBoxLayout()
    layout.setSpacing(gap)
    layout.setContentsMargins(margin, margin, margin, margin)
    add(layout, *parts, grow=grow)
    return layout


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def card(title: str, *parts: LayoutItem, grow: LayoutItem = None) -> QFrame:
    frame = QFrame()
    frame.setProperty("look", "card")
    frame.setLayout(column(*([label(title, "heading")] if title else []), *parts, grow=grow, margin=14))
    return frame


def scrolling(*parts: LayoutItem, grow: QWidget | None = None) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(holder(layout := column(*parts, None)))
    if grow:
        layout.setStretchFactor(grow, 1000)
    layout.setContentsMargins(0, 0, 4, 0)
    return area


class Slot(QWidget):
    """A place whose one widget is replaced as a whole."""

    def __init__(self) -> None:
        super().__init__()
        self._layout = column()
        self.setLayout(self._layout)
        self.content: QWidget | None = None

    def put(self, content: QWidget | QLayout | None) -> None:
        if self.content:
            self._layout.removeWidget(self.content)
            self.content.hide()
            self.content.deleteLater()
        self.content = holder(content) if isinstance(content, QLayout) else content
        if self.content:
            self._layout.addWidget(self.content)
            self.content.show()


class ButtonBar(QWidget):
    """Two groups of buttons on one line, or on two where they do not fit."""

    def __init__(self, left: Sequence[QWidget], right: Sequence[QWidget]) -> None:
        super().__init__()
        self._buttons = [*left, *right]
        self._layout = row(row(*left, None), *([row(None, *right)] if right else []))
        self.setLayout(self._layout)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.ensurePolished()  # until then its buttons do not know their width
        fits = sum(each.sizeHint().width() + GAP for each in self._buttons) <= self.width()
        self._layout.setDirection(QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom)


class Tabs(QTabWidget):
    """Each tab is built when it is shown, so that it is fresh and the others cost nothing."""

    def __init__(self, builders: Mapping[str, Callable[[], QWidget]], first: int = 0) -> None:
        super().__init__()
        self._builders = list(builders.values())
        self._slots = [Slot() for _title in builders]
        for title, slot in zip(builders, self._slots, strict=True):
            self.addTab(slot, title)
            slot.setContentsMargins(0, GAP, 0, 0)
        self.setCurrentIndex(first)
        self.currentChanged.connect(lambda _index: attempt(self, self.rebuild))
        self.rebuild()

    def rebuild(self) -> None:
        self._slots[self.currentIndex()].put(self._builders[self.currentIndex()]())

    @property
    def content(self) -> QWidget | None:
        return self._slots[self.currentIndex()].content


class Page(QWidget):
    """Enter does the page's main action. F1 shows the guide on its topics."""

    topics: tuple[str, ...] = ()

    def lay_out(self, *parts: LayoutItem, grow: LayoutItem = None, margin: int = MARGIN) -> None:
        self.setLayout(column(*parts, grow=grow, margin=margin))

    def move_on(self) -> None:
        pass

    def help_topics(self) -> tuple[str, ...]:
        return self.topics

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS:
            if _is_meant(event):
                attempt(self, self.move_on)
        elif event.key() in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            for area in self.findChildren(QScrollArea):
                if area.isVisible():
                    area.keyPressEvent(event)
        else:
            super().keyPressEvent(event)
