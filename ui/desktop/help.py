"""F1: the part of the guides that is about the page or the step in view."""

from PySide6.QtGui import QTextCursor, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QWidget

from app.workstation.manual import guide_section, whole_guides
from resources.i18n import _
from ui.desktop.widgets.basics import button
from ui.desktop.widgets.dialogs import Dialog


def show_help(parent: QWidget, topics: tuple[str, ...]) -> Dialog:
    browser = QTextBrowser()
    browser.setOpenLinks(False)
    browser.document().setDocumentMargin(14)

    def show(markdown: str) -> None:
        browser.document().setMarkdown(markdown, QTextDocument.MarkdownFeature.MarkdownDialectGitHub)
        browser.moveCursor(QTextCursor.MoveOperation.Start)  # the view follows the cursor when it is shown

    show(guide_section(topics))
    dialog = Dialog(parent, _("Help"), browser, grow=browser, width=760, height=560)
    dialog.buttons.insertWidget(0, button(_("The whole guide"), lambda: show(whole_guides())))
    return dialog
