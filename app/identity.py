"""Which software made a result: its version, and a checksum of the code that calculates."""

import hashlib
from functools import cache

from resources import FOLDER, __version__

CALCULATING_CODE = (
    "methods/**/*.py",
    "app/tables/**/*.py",
    "app/identity.py",
    "resources/numbers.py",
    "resources/units.py",
)


@cache
def checksum() -> str:
    """SHA-256 over the files' names and texts, with line ends made alike so that Windows gives the same."""
    root, total = FOLDER.parent, hashlib.sha256()
    for name in sorted(
        path.relative_to(root).as_posix() for pattern in CALCULATING_CODE for path in root.glob(pattern)
    ):
        total.update(name.encode() + b"\0" + (root / name).read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return total.hexdigest()[:16]


def software() -> dict[str, str]:
    return {"version": __version__, "checksum": checksum()}
