"""Works the window as a person does: by its buttons' words, its fields' names and the keyboard."""

import io
import time

from pypdf import PdfReader
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QLabel, QMessageBox, QPushButton, QTabWidget, QWidget

from resources.i18n import _
from resources.numbers import exact
from ui.desktop.pages.run import RunPage
from ui.desktop.widgets.basics import Combo, is_always_live
from ui.desktop.widgets.tasks import is_busy
from ui.desktop.widgets.units import chosen_units
from ui.desktop.window import MainWindow

PATIENCE_S = 60
LONGEST_NAP_S = 0.015


class Person:
    def __init__(self, location=None, hands=QTest, size=(1366, 728)):
        """`hands` is QTest, or pytest-qt's bot."""
        self.hands, self.window = hands, MainWindow(location)
        self.window.resize(*size)
        self.window.show()
        self.wait(lambda: self.window.is_ready or self.dialog)

    @property
    def lab(self):
        return self.window.lab

    def wait(self, condition=lambda: True, during_tasks=False):
        deadline, nap_s = time.monotonic() + PATIENCE_S, 0.002
        while True:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if (during_tasks or not is_busy()) and (found := condition()):
                return found
            assert time.monotonic() < deadline, f"waited in vain; the screen says: {self.words()}"
            time.sleep(nap_s)
            nap_s = min(1.2 * nap_s, LONGEST_NAP_S)  # each look takes time from the thread that is waited for

    @property
    def dialog(self):
        shown = [each for each in self.window.findChildren(QDialog) if each.isVisible()]
        return QApplication.activeModalWidget() or (shown[-1] if shown else None)

    @property
    def view(self):
        return self.dialog or self.window

    def visible(self, kind, name=None):
        found = self.view.findChildren(kind, name) if name else self.view.findChildren(kind)
        return [each for each in found if each.isVisible() and each.window() is self.view]

    def words(self):
        return "\n".join(each.text() for each in self.visible(QLabel))

    def buttons(self):
        return {each.text().removesuffix(" ▾"): each for each in self.visible(QPushButton) if each.isEnabled()}

    def press(self, widget):
        during_tasks = is_busy() and is_always_live(widget)
        self.hands.mouseClick(widget, Qt.MouseButton.LeftButton)
        self.wait(during_tasks=during_tasks)

    def click(self, english, **values):
        self.press(self.wait(lambda: self.buttons().get(_(english, **values))))

    def pick(self, menu, english):
        next(each for each in self.buttons()[_(menu)].menu().actions() if each.text() == _(english)).trigger()
        self.wait()

    def open_tab(self, english):
        (tabs,) = self.visible(QTabWidget)
        tabs.setCurrentIndex([tabs.tabText(index) for index in range(tabs.count())].index(_(english)))
        self.wait()
        return tabs.content

    def field(self, name):
        return self.wait(lambda: self.visible(QWidget, name))[0]

    def fill(self, **values):
        for name, value in values.items():
            self.enter(self.field(name), value)
        self.wait()

    def enter(self, editor, value):
        if isinstance(editor, QCheckBox):
            editor.setChecked(bool(value))
        elif isinstance(editor, Combo) and editor.isEditable():
            editor.setEditText(value)
        elif isinstance(editor, Combo):
            editor.choose(value)
            if editor.chosen != value:
                editor.setCurrentIndex(index := editor.findText(value))
                assert index >= 0, f"{value} is not offered"
        else:
            editor.clear()
            if value.isascii() and value.isprintable():
                self.hands.keyClicks(editor, value)
            else:
                editor.insert(value)  # QTest has no Cyrillic keys

    def key(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.hands.keyClick(self.view.focusWidget() or self.view, key, modifier)
        self.wait()

    def dismiss(self):
        """The words of the message that is shown, which is then closed."""
        box = self.wait(lambda: isinstance(self.dialog, QMessageBox) and self.dialog)
        words = box.text()
        box.close()
        self.wait()
        return words

    def begin(self, method, source, job=None, **values):
        """Up to the wizard's second page."""
        if source != "simulated":
            self.lab.user = self.lab.user or "Technician"
        self.click("New test")
        self.press(self.field(method))
        if job:
            self.click(job)
        self.fill(source=source, **values)
        self.click("Next")

    def go_to_test(self, number=-1):
        """By its button in the side bar."""
        self.press(list(self.window.tests.values())[number])

    @property
    def result_page(self):
        page = self.window.page
        page = getattr(page, "page", page)
        return page if isinstance(page, RunPage) else None

    @property
    def runner(self):
        return self.window.wizard.running.runner

    def prompt(self):
        """The next instruction, or None once the result is shown."""

        def waiting():
            running = self.window.wizard.running
            card = running and running.prompt
            is_current = card and card.is_waiting and card.question is running.runner.progress().question
            return card if is_current else self.result_page

        found = self.wait(waiting)
        return None if isinstance(found, RunPage) else found

    def answer(self, card, answer=None):
        self._answered = card.question
        if card.question.prompt.sheet:
            self._answer_on_sheet(card, answer or {})
            return
        for key, value in (answer or {}).items():
            if key in card.fields and value is not None:
                self.enter(card.fields[key].editor, exact(value) if type(value) in (float, int) else value)
        if answer and answer.get("choice") and answer["choice"] in card.buttons:
            self.press(card.buttons[answer["choice"]])
        else:
            self.hands.keyClick(card.focusProxy().focusProxy() or card.focusProxy(), Qt.Key.Key_Return)

    def _answer_on_sheet(self, card, answer):
        choice = answer.get("choice") or next(iter(card.question.prompt.choices))
        if choice == "enter":
            cell = card.grid.filled.empty[0]
            self.type_cell(cell.key, cell.spell(answer["value"], chosen_units()))
        elif choice in card.buttons:
            self.press(card.buttons[choice])
        else:
            card.answer(choice)

    def type_cell(self, key, typed):
        editor = self.field(f"cell:{key}")
        editor.setFocus()
        self.enter(editor, typed)
        self.hands.keyClick(editor, Qt.Key.Key_Return)

    def follow(self, technician=None, until=lambda prompt: False):
        """Obey every instruction. The technician does the deed on the modelled bench and says what it shows."""
        while (card := self.prompt()) and not until(card.question.prompt):
            self.answer(card, technician and technician.ask(card.question.prompt))
            assert not self.still_asks(card), self.words()
        return card or self.result_page.run

    def still_asks(self, card):
        running = self.window.wizard and self.window.wizard.running
        return bool(running) and running.prompt is card and card.is_waiting and card.question is self._answered

    def leave(self):
        self.window.release()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def print_document(self, english):
        """The text of the main document, as its preview shows it."""
        self.click("Print: {document}", document=_(english))
        preview = self.wait(lambda: self.dialog)
        assert hasattr(preview, "pdf"), self.words()
        words = "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(preview.pdf)).pages)
        assert preview.document.pageCount() > 0
        self.click("Close")
        return " ".join(words.split())
