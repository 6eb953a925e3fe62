"""A method's own papers, such as passports. Each sheet goes its own way, so each is numbered and signed by itself."""

from dataclasses import replace

from app.documents import blocks
from app.documents.blocks import Document
from app.documents.stationery import Stationery, procedure_name, shown_setting
from methods.frame.report import Report, SignedSection
from resources.i18n import _


def signed_section(stationery: Stationery, sheet: SignedSection) -> Document:
    run = stationery.run
    settings = run.settings
    if sheet.serials:
        settings = run.settings_for(run.item(sheet.serials[0]))
    particulars = [shown_setting(run, settings, name) for name in ("model", "manufacturer", "owner", "date")]
    particulars += [
        (_("Procedure"), procedure_name(run)),
        (_("Protocol No."), stationery.protocol_number),
        (_("Date of issue"), stationery.issue_date),
    ]
    conclusion = [blocks.paragraph(sheet.conclusion, "verdict")] if sheet.conclusion else []
    body = [
        stationery.letterhead(),
        stationery.title(sheet.title, _(run.method.info.title)),
        *blocks.fields(particulars),
        *blocks.report(replace(sheet.report, notes=[])),
        blocks.together(*conclusion, *blocks.report(Report(notes=sheet.report.notes)), stationery.staff_signatures()),
    ]
    return stationery.document(sheet.title, [blocks.side(*body)] if sheet.serials else body)
