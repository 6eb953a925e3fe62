"""What this workstation knows of each archive that it has worked in. It outlives the archive's loss or restoring."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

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


def update(name: str, numbers: dict[str, int] | None = None, **changes: Any) -> KnownArchive:
    """Numbers only ever rise. A workstation whose own folder cannot be written still works, without this guard."""

    def changed(entry: KnownArchive | None) -> KnownArchive:
        entry = entry or KnownArchive()
        return replace(entry, name=name, numbers=highest(entry.numbers, numbers or {}), **changes)

    if (entry := changed(known := find(name))) == known:
        return entry
    from filelock import FileLock  # it imports asyncio, which is slow

    with suppress(OSError):
        _folder().mkdir(exist_ok=True)
        with FileLock(_folder() / "lock", timeout=LOCK_WAIT_S):
            write_entry(_path(name), entry := changed(find(name)))
    return entry


def highest(*counters: dict[str, int]) -> dict[str, int]:
    return {name: max(each.get(name, 0) for each in counters) for known in counters for name in known}
