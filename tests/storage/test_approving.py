"""Approval sets its documents outside the write lock, and leaves nothing half done."""

import subprocess
import sys

import pytest

from app import review
from app.documents import approving
from app.lab import backups
from app.review import approval
from app.runs.finding import load_run
from resources.errors import InputError
from resources.i18n import language
from tests.lab.making import TODAY, from_file, verification

DIE_MIDWAY = """
import os, sys
from app.documents import approving
from app.lab.lab import Lab
from app.review import approval
approval.BYTES_PER_WRITE = 0
typeset, calls = approving.typeset, []
approving.typeset = lambda *given: os._exit(9) if calls else calls.append(1) or typeset(*given)
approval.approve(Lab.open(sys.argv[1]), 1)
"""


def meanwhile(monkeypatch, deed):
    """Do it once, while the second document is being set and the first is already stored."""
    typeset, calls = approving.typeset, []

    def set_and_meddle(*given):
        calls.append(1)
        if len(calls) == 2:
            with language("en"):
                deed()
        return typeset(*given)

    monkeypatch.setattr(approval, "BYTES_PER_WRITE", 0)
    monkeypatch.setattr(approving, "typeset", set_and_meddle)


def numbers(lab, run_id):
    return [each.number.replace(str(TODAY.year), "") for each in load_run(lab, run_id).issued]


def test_others_write_and_approve_while_documents_are_set(lab, monkeypatch):
    first, second = verification(lab), verification(lab)

    def others():
        assert (backups.check(lab), load_run(lab, first).documents) == ([], [])
        with pytest.raises(InputError, match="in another window"):
            review.approve(lab, first)
        review.approve(lab, second)

    meanwhile(monkeypatch, others)
    review.approve(lab, first)
    assert (numbers(lab, first), numbers(lab, second)) == (["P-0001", "-0001"], ["P-0002", "-0002"])
    assert backups.check(lab) == []


def test_a_run_amended_meanwhile_is_not_approved_and_its_numbers_come_back(lab, monkeypatch):
    run_id = verification(lab)
    meanwhile(monkeypatch, lambda: review.amend(lab, run_id, None, {"owner": "New"}, "A slip"))
    with pytest.raises(InputError, match="just changed"):
        review.approve(lab, run_id)
    assert (load_run(lab, run_id).review, numbers(lab, run_id), backups.check(lab)) == ("pending", [], [])
    review.approve(lab, run_id)
    assert numbers(lab, run_id) == ["P-0001", "-0001"]


def test_a_crash_midway_issues_nothing_and_its_numbers_are_never_given(lab, location):
    run_id = verification(lab)
    assert subprocess.run([sys.executable, "-c", DIE_MIDWAY, location]).returncode == 9
    assert (load_run(lab, run_id).review, numbers(lab, run_id), backups.check(lab)) == ("pending", [], [])
    review.approve(lab, other := from_file(lab))
    review.approve(lab, run_id)
    assert (numbers(lab, other), numbers(lab, run_id), backups.check(lab)) == (["P-0002"], ["P-0003", "-0002"], [])
