"""This workstation's own folder and log, and the drive that a path is on."""

import logging
import os
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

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
