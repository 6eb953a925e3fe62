"""The tab of the settings that says how documents are numbered, who signs them, and what bars approval."""

import datetime

from PySide6.QtWidgets import QCheckBox, QWidget

from app.lab.approval_rules import CONCERN_LABELS, ApprovalRules, load_rules, save_rules, spell_number
from app.lab.lab import AccessLevel
from app.lab.people import list_people
from app.review.refusals import clock_trouble, confirm_clock
from methods.frame.settings import describe, parse_form
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Banner, Page, button, card, column, label, row, scrolling
from ui.desktop.widgets.dialogs import confirm
from ui.desktop.widgets.drafts import drafts_of
from ui.desktop.widgets.fields import Field, FieldGrid, SettingsForm


class ApprovalTab(Page):
    """The laboratory's rules of approval."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._lab = shell.lab
        self._cipher = shell.lab.details().cipher
        self._rules = rules = load_rules(shell.lab)
        self.form = SettingsForm(self, describe(ApprovalRules).values())
        patterns = self.form.grid("paper", columns=4)
        signatory = self.form.grid("type")
        self.form.fill(dict(rules))
        approvers = [each.name for each in list_people(shell.lab) if each.role is not AccessLevel.TECHNICIAN]
        self._posts = {name: Field(f"post:{name}", _("Job title of {name}", name=name)) for name in approvers}
        for name, field in self._posts.items():
            field.type_in(rules.posts.get(name, ""))
        self._bars = {kind: Field(kind, _(title), editor=QCheckBox()) for kind, title in CONCERN_LABELS.items()}
        for kind, field in self._bars.items():
            field.type_in("yes" if kind in rules.bars else "no")
        self._example = Banner("note")
        self._saved = Banner("good")
        fields = "{number}, {number:4}, {year}, {yy}, {month}, {day}, {cipher}"
        hint = _("Fields: {fields}. A pattern with the year counts from 1 each year.", fields=fields)
        barring = _("A ticked one stops approval. The approver may accept the others.")
        bars = list(self._bars.values())
        half = (len(bars) + 1) // 2
        cards = [
            *self._clock(),
            card(_("Numbers of documents"), patterns, label(hint, "faint"), self._example),
            card(_("Signatures"), signatory, *([FieldGrid(self._posts.values())] if self._posts else [])),
            card(_("Bars to approval"), label(barring, "faint"), row(column(*bars[:half]), column(*bars[half:], None))),
        ]
        self.setLayout(column(scrolling(*cards), self._saved, row(button(_("Save"), self.move_on, "primary"), None)))
        self.form.changed.connect(self._on_change)
        self._draft = drafts_of(shell.window()).keep("approval", self)
        self._on_change()
        self._draft.own_up(self._saved)

    def _clock(self) -> list[QWidget]:
        if not (trouble := clock_trouble(self._lab)):
            return []

        def vouch() -> None:
            confirm_clock(self._lab)
            shown.hide()

        def ask() -> None:
            question = _("Is this computer's clock right now? The audit trail will keep your word for it.")
            confirm(self, question, _("The clock is right"), vouch)

        shown = card(_("Clock"), label(trouble, "bad"), row(button(_("The clock is right"), ask), None))
        return [shown]

    def _typed(self) -> ApprovalRules:
        posts = self._rules.posts | {name: field.typed.strip() for name, field in self._posts.items()}
        bars = tuple(kind for kind, field in self._bars.items() if field.typed == "yes")
        return parse_form(ApprovalRules, self.form.typed(), posts=posts, bars=bars)

    def _on_change(self) -> None:
        self._saved.say("")
        try:
            rules = self._typed()
        except InputError as error:
            self._example.say(str(error), "bad")
            return
        patterns = (getattr(rules, name) for name in self.form.typed("paper"))
        numbers = ";  ".join(spell_number(each, 17, datetime.date.today(), self._cipher) for each in patterns)
        self._example.say(_("For example: {numbers}", numbers=numbers), "note")

    def move_on(self) -> None:
        save_rules(self._lab, self._typed())
        self._draft.settle()
        self._saved.say(_("Saved."), "good")
