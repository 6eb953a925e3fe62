from collections.abc import Callable

from app.lab import LabDetails
from app.runs import Run


def issue_documents(
    run: Run, details: LabDetails, next_number: Callable[[str], str], replaced: Run | None
) -> list[tuple[str, str, str, bytes]]:
    raise NotImplementedError
