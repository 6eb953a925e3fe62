"""This workstation's own files: its preferences, its log and, unless told otherwise, its archive."""

import json
import logging
import os
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import Any

from platformdirs import user_data_path


def home_folder() -> Path:
    folder = Path(os.environ.get("KELVINBENCH_HOME") or user_data_path("Kelvinbench", appauthor=False))
    with suppress(OSError):  # whatever then needs the folder says so; `evaluate` does without it
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def log_path() -> Path:
    return home_folder() / "kelvinbench.log"


def start_logging() -> None:
    logger = logging.getLogger("kelvinbench")
    for old in list(logger.handlers):
        logger.removeHandler(old)
        old.close()
    handler: logging.Handler = logging.NullHandler()
    with suppress(OSError):
        handler = RotatingFileHandler(log_path(), maxBytes=2_000_000, backupCount=2, encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logger.addHandler(handler)


def write_whole(path: Path, content: bytes) -> None:
    """The file is either the old one or the new one, never half of either."""
    partial = path.with_name(f"{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        with suppress(OSError):
            partial.unlink()


def preferences() -> dict[str, Any]:
    try:
        return dict(json.loads((home_folder() / "preferences.json").read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def remember(**changes: Any) -> None:
    with suppress(OSError):  # a full disk must not stop a test for the sake of a window size
        content = json.dumps(preferences() | changes, ensure_ascii=False, indent=1)
        write_whole(home_folder() / "preferences.json", content.encode())


def archive_location(given: str | None = None) -> str:
    return given or preferences().get("archive") or str(home_folder() / "archive.sqlite")


def preferred_language() -> str:
    """The one chosen in Settings; else Russian on a system in Russian or a neighbouring language."""
    if (chosen := preferences().get("language")) in ("ru", "en"):
        return str(chosen)
    system = next((os.environ[name] for name in ("LC_ALL", "LC_MESSAGES", "LANG") if os.environ.get(name)), "")
    if sys.platform == "win32" and not system:
        import locale

        system = locale.getlocale()[0] or ""
    return "ru" if system.lower().startswith(("ru", "be", "kk", "ky", "hy")) else "en"


def is_on_network(path: Path) -> bool:
    """SQLite's locks cannot be trusted on a shared drive."""
    if str(path).startswith(("\\\\", "//")):
        return True
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == 4)  # DRIVE_REMOTE
    return _file_system(path).startswith(("nfs", "cifs", "smb", "fuse.sshfs", "fuse.gvfs"))


def _file_system(path: Path, mounts: Path = Path("/proc/mounts")) -> str:
    try:
        rows = [line.split() for line in mounts.read_text(encoding="utf-8", errors="replace").splitlines()]
    except OSError:
        return ""
    holding = [row for row in rows if len(row) > 2 and path.is_relative_to(row[1].replace("\\040", " "))]
    return max(holding, key=lambda row: len(row[1]))[2] if holding else ""
