"""Entries that the archive could not take. They wait in a file on this computer, and are stored when it is back."""

import json
import logging
import os
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path

from app.runs.entries import Entry, store_entry
from app.workstation.files import write_whole
from app.workstation.folders import home_folder
from resources.errors import UserError
from storage.archive import Archive, ArchiveUnavailable
from storage.ownership import Ownership
from storage.states import EventKind
from storage.writer import Writer

RETRY_S = 2.0
RESERVE_BYTES = 2**18

log = logging.getLogger("kelvinbench")


def kept_folder() -> Path:
    return home_folder() / "kept"


def kept_path(writer: Writer) -> Path:
    return kept_folder() / f"run-{writer.run_id}-{writer.token}.json"


def reserve_space() -> None:
    """The archive often shares this disk. When that fills, giving this file up makes room for the entries."""
    with suppress(OSError):
        kept_folder().mkdir(exist_ok=True)
        if not (reserve := kept_folder() / "reserve").exists():
            reserve.write_bytes(os.urandom(RESERVE_BYTES))  # zeros would take no room on a compressing disk


def keep(
    path: Path,
    archive: Archive,
    writer: Writer,
    entries: Sequence[Entry],
    last_backend: dict[str, object] | None = None,
) -> None:
    """`entries` are those that follow the writer's confirmed ones. OSError if they cannot be kept."""
    plain = [{"kind": entry.kind, "data": entry.data} for entry in entries]
    content = json.dumps(
        {"archive": archive.name, "writer": asdict(writer), "last_backend": last_backend, "entries": plain},
        ensure_ascii=False,
    )
    path.parent.mkdir(exist_ok=True)
    try:
        write_whole(path, content.encode())
    except OSError:
        path.with_name("reserve").unlink(missing_ok=True)
        write_whole(path, content.encode())


def set_apart(path: Path) -> Path:
    """What can never be stored is left for people to read."""
    return path.replace(path.with_name(f"unstored-{path.name}"))


def store_kept(archive: Archive) -> None:
    """Store what this computer has kept for that archive, as far as it can be done now."""
    for path in sorted(kept_folder().glob("run-*.json")):
        _try_to_store(archive, path)


def store_when_back(archive: Archive, path: Path) -> None:
    """Go on trying in the background, for as long as the archive is open in this process."""

    def keep_trying() -> None:
        while True:
            time.sleep(RETRY_S)
            if archive.is_closed or not path.exists():
                return
            _try_to_store(archive, path)

    threading.Thread(target=keep_trying, name="kept entries", daemon=True).start()


def _try_to_store(archive: Archive, path: Path) -> None:
    try:
        _store(archive, path)
    except (ArchiveUnavailable, OSError):
        return
    except (UserError, ValueError, KeyError, TypeError) as error:
        with suppress(OSError):
            log.error("%s cannot be stored: %s", set_apart(path), error)


def _store(archive: Archive, path: Path) -> None:
    kept = json.loads(path.read_text(encoding="utf-8"))
    writer = Writer(**kept["writer"])
    ownership = Ownership(archive, writer.run_id, kept["last_backend"])
    if kept["archive"] != archive.name or not ownership.acquire(0.5 if kept["last_backend"] else 0.0):
        return
    try:
        for number, each in enumerate(kept["entries"], writer.confirmed + 1):
            entry = Entry(EventKind(each["kind"]), each["data"])
            with ownership.writing() as connection:
                change = partial(store_entry, connection, writer.who, writer.run_id, entry)
                writer.write(connection, number, change, is_live=False)
        path.unlink()
    finally:
        ownership.release()
