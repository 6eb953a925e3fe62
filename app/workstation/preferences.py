"""What this workstation remembers between starts."""

import json
import os
import sys
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from app.workstation.files import write_whole
from app.workstation.folders import home_folder
from resources.errors import InputError
from resources.i18n import _


class UnreadablePreferences(InputError):
    """The file may name the laboratory's archive, so nothing is assumed in its place."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            _(
                "{file} cannot be read ({cause}), so it is not known which archive to open. "
                "Mend the file, or choose the archive again.",
                file=str(_path()),
                cause=cause,
            )
        )


def _path() -> Path:
    return home_folder() / "preferences.json"


def _read() -> dict[str, Any]:
    try:
        found = json.loads(_path().read_bytes())  # from bytes, Notepad's byte-order marks are understood
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except json.JSONDecodeError as error:
        raise UnreadablePreferences(_("a mistake in line {line}", line=error.lineno)) from error
    except (OSError, ValueError) as error:
        raise UnreadablePreferences(str(error)) from error
    if not isinstance(found, dict) or not isinstance(found.get("archive") or "", str):
        raise UnreadablePreferences(_("a mistake in line {line}", line=1))
    return found


def load() -> dict[str, Any]:
    """For looks and habits, which have defaults. The archive's place has none: see `chosen_archive`."""
    try:
        return _read()
    except UnreadablePreferences:
        return {}


def remember(**changes: Any) -> None:
    with suppress(OSError, UnreadablePreferences):  # a full disk must not stop a test for the sake of a window size
        _write(_read(), changes)


def _write(present: dict[str, Any], changes: dict[str, Any]) -> None:
    if present | changes != present:
        write_whole(_path(), json.dumps(present | changes, ensure_ascii=False, indent=1).encode())


def chosen_archive() -> str:
    """Blank where the usual file serves."""
    return str(_read().get("archive") or "")


def choose_archive(location: str) -> None:
    """An unreadable file is put aside, not overwritten."""
    with suppress(OSError):
        try:
            present = _read()
        except UnreadablePreferences:
            _path().replace(_path().with_name(f"preferences-unreadable-{datetime.now():%Y%m%d-%H%M%S}.json"))
            present = {}
        _write(present, {"archive": location})


def own_archive() -> str:
    return str(home_folder() / "archive.sqlite")


def usual_archive() -> str:
    """The one that opens when no other is named."""
    return chosen_archive() or own_archive()


def preferred_language() -> str:
    """The one chosen in Settings; else Russian on a system in Russian or a neighbouring language."""
    if (chosen := load().get("language")) in ("ru", "en"):
        return str(chosen)
    system = next((os.environ[name] for name in ("LC_ALL", "LC_MESSAGES", "LANG") if os.environ.get(name)), "")
    if sys.platform == "win32" and not system:
        import locale

        system = locale.getlocale()[0] or ""
    return "ru" if system.lower().startswith(("ru", "be", "kk", "ky", "hy")) else "en"
