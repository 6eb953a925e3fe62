"""Which software made a result: its version, and a checksum of the code that calculates."""

import hashlib
from functools import cache
from pathlib import Path

from resources import FOLDER, __version__

# Every package but `ui`, which computes nothing. Whole packages, so that no new or moved file can be left out.
CALCULATING_PACKAGES = ("app", "instruments", "methods", "resources", "storage")


def calculating_files(root: Path) -> list[str]:
    paths = (path for package in CALCULATING_PACKAGES for path in (root / package).rglob("*.py"))
    return sorted(path.relative_to(root).as_posix() for path in paths)


def checksum(root: Path) -> str:
    """SHA-256 over the files' names and texts, with line ends made alike so that Windows gives the same."""
    total = hashlib.sha256()
    for name in calculating_files(root):
        total.update(name.encode() + b"\0" + (root / name).read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return total.hexdigest()[:16]


@cache
def _own_checksum() -> str:
    return checksum(FOLDER.parent)


def software() -> dict[str, str]:
    return {"version": __version__, "checksum": _own_checksum()}
