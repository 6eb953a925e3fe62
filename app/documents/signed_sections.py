"""A method's own papers, such as passports. Each sheet goes its own way, so each is numbered and signed by itself."""

from app.documents import blocks
from app.documents.blocks import Document
from app.documents.stationery import Stationery, procedure_name, shown_setting
from methods.frame.report import SignedSection
from resources.i18n import _


def signed_section(stationery: Stationery, sheet: SignedSection) -> Document:
    run = stationery.run
    settings = run.settings
    if sheet.serials:
        settings = run.settings_for(run.item(sheet.serials[0]))
    particulars = [shown_setting(run, settings, name) for name in ("model", "manufacturer", "owner", "date")]
    body = [
        stationery.letterhead(),
        stationery.title(sheet.title, procedure_name(run)),
        *blocks.fields([*particulars, (_("Protocol No."), stationery.protocol_number)]),
        *blocks.report(sheet.report),
        stationery.staff_signatures(),
    ]
    return stationery.document(sheet.title, body)
