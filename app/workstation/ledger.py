"""What this workstation knows of each archive that it has worked in. It outlives the archive's loss or restoring."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path

from filelock import FileLock

from app.workstation.files import write_whole
from app.workstation.folders import home_folder

LOCK_WAIT_S = 2.0


@dataclass
class KnownArchive:
    """The state in which an archive was last seen."""

    name: str = ""
    is_usual: bool = False  # it was opened without being named
    has_records: bool = False  # it held more than simulated runs
    lineage: str = ""  # the hash of its first event, which its copies share
    last_event: int = 0
    last_hash: str = ""
    numbers: dict[str, int] = field(default_factory=dict)  # the document counters
    backed_up_at: str = ""
    backed_up_hash: str = ""
    backup_file: str = ""
    backup_tried_at: str = ""  # the last automatic one
    backup_trouble: str = ""


def key_of(name: str) -> str:
    return hashlib.sha256(name.encode(errors="replace")).hexdigest()[:12]


def _folder() -> Path:
    return home_folder() / "known-archives"


def _path(name: str) -> Path:
    return _folder() / f"{key_of(name)}.json"


def read_entry(path: Path) -> KnownArchive | None:
    try:
        stored = dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return None
    blank = KnownArchive()
    names = [each.name for each in fields(blank) if isinstance(stored.get(each.name), type(getattr(blank, each.name)))]
    return KnownArchive(**{name: stored[name] for name in names})


def write_entry(path: Path, entry: KnownArchive) -> None:
    write_whole(path, json.dumps(asdict(entry), indent=1).encode())


def find(name: str) -> KnownArchive | None:
    return read_entry(_path(name))


def every_entry(folder: Path | None = None) -> list[KnownArchive]:
    """This workstation's own, or the copies that lie in a folder of backups."""
    paths = folder.glob("kelvinbench-*.json") if folder else _folder().glob("*.json")
    return [entry for entry in map(read_entry, paths) if entry]


@contextmanager
def changing(name: str) -> Iterator[KnownArchive]:
    """The archive is the record. A workstation whose own folder cannot be written still works, without this guard."""
    lock = FileLock(_folder() / "lock", timeout=LOCK_WAIT_S)
    with suppress(OSError):
        _folder().mkdir(exist_ok=True)
        lock.acquire()
    try:
        entry = find(name) or KnownArchive()
        before = asdict(entry)
        entry.name = name
        yield entry
        if asdict(entry) != before:
            with suppress(OSError):
                write_entry(_path(name), entry)
    finally:
        lock.release()
