"""Writing the files that users ask for."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from resources.errors import InputError, UserError
from resources.i18n import _


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        is_bad_path = isinstance(error, IsADirectoryError | NotADirectoryError | FileExistsError | FileNotFoundError)
        message = _("{file} cannot be written: {cause}", file=str(path), cause=error.strerror or str(error))
        raise (InputError if is_bad_path else UserError)(message) from error


def require_not_archive(path: Path) -> None:
    if path.is_file():
        with path.open("rb") as present:
            if present.read(15) == b"SQLite format 3":
                raise InputError(_("{file} is an archive, and will not be overwritten", file=str(path)))


def save_file(path: Path, content: bytes) -> None:
    """Whole or not at all, and never over an archive."""
    with writing_to(path):
        require_not_archive(path)
        write_whole(path, content)


def write_whole(path: Path, content: bytes) -> None:
    """The file is either the old one or the new one, never half of either."""
    partial = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())  # or a power cut could leave the new name on an empty file
        partial.replace(path)
    finally:
        with suppress(OSError):
            partial.unlink()
