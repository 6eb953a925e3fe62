"""Above a sheet: what is left of the part's wait, and the ways out of a reading that came too early."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

from app.running.control import Question
from resources.i18n import _
from resources.numbers import duration
from ui.desktop.widgets.basics import Action, Banner, button, row

TICK_MS = 500


class Countdown(QWidget):
    """It calls the technician when the wait is over."""

    def __init__(self, question: Question, state_waited: Action, start_again: Action) -> None:
        super().__init__()
        assert question.prompt.sheet
        self._question = question
        self._is_counting = False
        self._words = Banner("note")
        self._waited = button(str(question.prompt.sheet.sheet.waited_words), state_waited)
        self._again = button(_("Start again"), start_again)
        self.setLayout(row(self._words, self._waited, self._again, grow=self._words))
        self.hide()
        timer = QTimer(self, interval=TICK_MS)
        timer.timeout.connect(self._tick)
        timer.start()

    def take(self, question: Question) -> None:
        self._question = question
        self._is_counting = False
        self.setVisible("waited" in question.prompt.choices)
        self._tick()

    def _tick(self) -> None:
        left_s = self._question.wait_left_s
        is_early = bool(self._question.prompt.about.get("is_early"))
        if is_early:
            waiting = _("Wait {time} more, then start again.", time=duration(left_s))
            self._words.say(waiting if left_s else _("Start again, unless the part had its time beforehand."))
        else:
            waiting = _("Wait {time} more. A reading entered sooner is doubtful.", time=duration(left_s))
            self._words.say(waiting if left_s else _("The wait is over. Take the readings."))
        self._waited.setVisible(bool(left_s) or is_early)
        self._again.setVisible(is_early)
        if self._is_counting and not left_s:
            QApplication.alert(self.window())
            QApplication.beep()
        self._is_counting = bool(left_s)
