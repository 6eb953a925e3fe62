"""What this workstation remembers between starts."""

import json
import os
import sys
from contextlib import suppress
from typing import Any

from app.workstation.files import write_whole
from app.workstation.folders import home_folder


def load() -> dict[str, Any]:
    try:
        return dict(json.loads((home_folder() / "preferences.json").read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def remember(**changes: Any) -> None:
    with suppress(OSError):  # a full disk must not stop a test for the sake of a window size
        content = json.dumps(load() | changes, ensure_ascii=False, indent=1)
        write_whole(home_folder() / "preferences.json", content.encode())


def archive_location(given: str | None = None) -> str:
    return given or load().get("archive") or str(home_folder() / "archive.sqlite")


def preferred_language() -> str:
    """The one chosen in Settings; else Russian on a system in Russian or a neighbouring language."""
    if (chosen := load().get("language")) in ("ru", "en"):
        return str(chosen)
    system = next((os.environ[name] for name in ("LC_ALL", "LC_MESSAGES", "LANG") if os.environ.get(name)), "")
    if sys.platform == "win32" and not system:
        import locale

        system = locale.getlocale()[0] or ""
    return "ru" if system.lower().startswith(("ru", "be", "kk", "ky", "hy")) else "en"
