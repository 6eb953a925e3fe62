from collections.abc import Callable

from app.lab import Lab, LabDetails
from app.runs import Run


def issue_documents(
    run: Run, details: LabDetails, next_number: Callable[[str], str], replaced: Run | None
) -> list[tuple[str, str, str, bytes]]:
    raise NotImplementedError


def available_documents(run: Run) -> dict[str, str]:
    return {}


def make_document(lab: Lab, run: Run, kind: str | None, serial: str | None, language: str | None) -> bytes:
    raise NotImplementedError
