"""What was typed and not yet saved. It is kept by the editors' names, so it outlives the page and its language."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QCheckBox, QLineEdit, QPlainTextEdit, QWidget
from shiboken6 import isValid

from resources.i18n import _
from ui.desktop.widgets.basics import Banner, Combo, Slot

Typed = dict[str, Any]
Kept = Mapping[str, tuple[Callable[[], Any], Callable[[Any], object]]]  # how to read and set what no editor shows
_PASSES = 3  # one editor may refill or rebuild another


def _walk(widget: QWidget) -> Iterator[QWidget]:
    """A slot's former contents are still its children until Qt deletes them, and are passed over."""
    if isinstance(widget, Combo | QCheckBox | QPlainTextEdit):
        yield widget
    elif isinstance(widget, QLineEdit):
        if widget.echoMode() is QLineEdit.EchoMode.Normal:  # a password is never kept
            yield widget
    else:
        for child in [widget.content] if isinstance(widget, Slot) else widget.children():
            if isinstance(child, QWidget) and not child.isWindow():
                yield from _walk(child)


def _editors(page: QWidget) -> dict[str, QWidget]:
    found: dict[str, QWidget] = {}
    for editor in _walk(page):
        if name := editor.objectName():
            while name in found:
                name += "'"
            found[name] = editor
    return found


def _read(editor: QWidget) -> Any:
    if isinstance(editor, Combo):
        return editor.currentText() if editor.isEditable() else editor.chosen
    if isinstance(editor, QCheckBox):
        return editor.isChecked()
    return editor.property("plainText" if isinstance(editor, QPlainTextEdit) else "text")


def _write(editor: QWidget, value: Any) -> None:
    if isinstance(editor, Combo):
        editor.choose(value)
    elif isinstance(editor, QCheckBox):
        editor.setChecked(value)
    else:
        editor.setProperty("plainText" if isinstance(editor, QPlainTextEdit) else "text", value)


def typed_in(page: QWidget) -> Typed:
    return {name: _read(editor) for name, editor in _editors(page).items()}


def retype(page: QWidget, typed: Typed) -> None:
    for _pass in range(_PASSES):
        editors = _editors(page)
        for name, value in typed.items():
            if name in editors and _read(editors[name]) != value:
                _write(editors[name], value)
                editors = _editors(page)


class Draft(QObject):
    """Watches one page, and notes its edits whenever it leaves the screen."""

    def __init__(self, store: dict[str, Typed], key: str, page: QWidget, kept: Kept) -> None:
        super().__init__(page)
        self._store = store
        self._key = key
        self._page = page
        self._kept = kept
        self._saved = self._typed()
        self._is_restored = key in store
        if self._is_restored:
            retype(page, store[key])
            for name, (_read_it, set_it) in kept.items():
                set_it(store[key][name])
        page.installEventFilter(self)

    def _typed(self) -> Typed:
        return typed_in(self._page) | {name: read_it() for name, (read_it, _set_it) in self._kept.items()}

    def note(self) -> None:
        if (typed := self._typed()) == self._saved:
            self._store.pop(self._key, None)
        else:
            self._store[self._key] = typed

    def own_up(self, banner: Banner) -> None:
        """Say so if the page shows a draft, and not what is saved."""
        if self._is_restored:
            banner.say(_("These changes are not saved yet."), "caution")

    def settle(self) -> None:
        """What the page shows now is what is saved."""
        self._saved = self._typed()
        self.note()

    def retire(self) -> None:
        self._page.removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Hide and hasattr(self, "_page") and isValid(self._page):
            self.note()
        return False


class Drafts(QObject):
    """The window's drafts, one for each page that keeps one."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._store: dict[str, Typed] = {}
        self._watching: dict[str, Draft] = {}

    def keep(self, key: str, page: QWidget, kept: Kept | None = None) -> Draft:
        """Once the page is filled from the archive: put its last draft back, and keep the next one."""
        if (last := self._watching.get(key)) and isValid(last):  # a page is built before its predecessor is hidden
            last.note()
            last.retire()
        self._watching[key] = Draft(self._store, key, page, kept or {})
        return self._watching[key]

    def forget(self) -> None:
        for draft in filter(isValid, self._watching.values()):
            draft.retire()
        self._watching.clear()
        self._store.clear()


def drafts_of(window: QWidget) -> Drafts:
    drafts = window.findChild(Drafts)
    assert drafts
    return drafts
