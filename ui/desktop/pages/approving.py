"""The approver's page: what an auditor would raise, and which documents will be issued."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from app import review
from app.documents.approving import Issue, plan_issue
from app.documents.listing import issue_table
from app.lab.approval_rules import CONCERN_LABELS
from app.lab.lab import AccessLevel
from app.review.approval import Briefing
from app.review.concerns import Concern
from app.runs.run import Run
from methods.frame.report import Table
from resources.errors import InputError
from resources.i18n import _
from ui.desktop.shell import Shell
from ui.desktop.widgets.basics import Action, card, column, label, scrolling
from ui.desktop.widgets.dialogs import Dialog, password_field
from ui.desktop.widgets.table import TableView
from ui.desktop.widgets.tasks import run_task

MOST_LINES = 12
WIDTH = 900


def ask_to_approve(shell: Shell, run: Run, then: Action) -> None:
    lab = shell.lab
    lab.require(AccessLevel.SUPERVISOR)

    def look() -> tuple[Briefing, Issue]:
        briefing = review.brief(lab, run)
        return briefing, Issue([]) if briefing.obstacles else plan_issue(run, lab.details(), briefing.corrected)

    def show(found: tuple[Briefing, Issue]) -> None:
        briefing, issue = found
        if briefing.obstacles:
            _show_obstacles(shell, briefing)
        else:
            _show_approval(shell, briefing, issue, then)

    run_task(shell.window(), _("Checking the run"), look, show)


def _lines(lines: list[str], look: str = "") -> QWidget:
    """However many there are, the approver can read them all."""
    if len(lines) <= MOST_LINES:
        return label("\n".join(lines), look)
    return TableView(Table("", [_("Details")], [[line] for line in lines])).at_most(MOST_LINES // 2)


def _by_kind(concerns: list[Concern]) -> dict[str, list[Concern]]:
    kinds: dict[str, list[Concern]] = {}
    for concern in concerns:
        kinds.setdefault(concern.kind, []).append(concern)
    return kinds


def _show_obstacles(shell: Shell, briefing: Briefing) -> None:
    parts = [label(_("The run cannot be approved yet:")), _lines(briefing.obstacles, "bad")]
    if briefing.concerns:
        parts += [label(_("An auditor would also raise these:")), _lines(list(map(str, briefing.concerns)), "caution")]
    Dialog(shell.window(), _("Approve run {run}", run=briefing.run.id), *parts, width=WIDTH)


def _show_approval(shell: Shell, briefing: Briefing, issue: Issue, then: Action) -> None:
    lab = shell.lab
    run = briefing.run
    ticks: list[QCheckBox] = []
    remarks = []
    for kind, concerns in _by_kind(briefing.concerns).items():
        ticks.append(tick := QCheckBox(_(CONCERN_LABELS[kind])))
        tick.setObjectName(kind)
        remarks.append(column(tick, _lines(list(map(str, concerns)), "caution"), gap=4))
    if remarks:
        raised = card(_("What an auditor would raise"), label(_("Tick each one that you accept."), "faint"), *remarks)
    else:
        raised = card(_("What an auditor would raise"), label(_("Nothing was found."), "good"))
    reissue_all = QCheckBox(_("Replace the unchanged documents too"))
    reissue_all.setObjectName("reissue_all")
    listed = TableView(issue_table(run, issue)).at_most(8)
    documents = card(_("Documents"), listed, *([reissue_all] if issue.kept else []))
    password = password_field(_("Your password"))
    note = _(
        "Approval freezes the run, numbers its documents and stores them. "
        "After that, only a correction can change them."
    )

    def approve() -> None:
        if unticked := [tick for tick in ticks if not tick.isChecked()]:
            body.ensureWidgetVisible(unticked[0])
            unticked[0].setFocus()
            raise InputError(_("Not acknowledged: {concern}", concern=unticked[0].text()))
        is_all = reissue_all.isChecked()
        work = partial(
            review.approve, lab, run.id, password.typed, run, acknowledged=briefing.concerns, reissue_all=is_all
        )
        dialog.close_after(_("Approving"), work, then)

    body = scrolling(raised, documents)
    dialog = Dialog(
        shell.window(),
        _("Approve run {run}", run=run.id),
        body,
        label(note, "faint"),
        *([password] if lab.has_accounts else []),
        verb=_("Approve"),
        action=approve,
        grow=body,
        width=WIDTH,
        height=660,
    )
