"""What happens to a stored run: it is put right, returned, approved and, later, corrected or annulled."""

from app.review.amending import amend, amend_parts, amendable, change_equipment, withdraw
from app.review.annulling import annul_document, annul_run
from app.review.approval import approve, brief, return_run
from app.review.correcting import start_correction
from app.review.refusals import obstacles
from app.review.registering import enter_register_number
from app.review.serials import correct_serial

__all__ = [
    "amend",
    "amend_parts",
    "amendable",
    "annul_document",
    "annul_run",
    "approve",
    "brief",
    "change_equipment",
    "correct_serial",
    "enter_register_number",
    "obstacles",
    "return_run",
    "start_correction",
    "withdraw",
]
