"""An entry in the desktop's menu: a .desktop file on Linux, a Start-menu shortcut on Windows."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from resources import FOLDER
from resources.errors import UserError
from resources.i18n import _, language

LAUNCHER = "kelvinbench-window"
# Paths come in variables, so that none needs quoting. WScript.Shell would lose letters outside the ANSI code page.
_FILL_IN_LINK = (
    "$ErrorActionPreference = 'Stop'; "
    "$link = (New-Object -ComObject Shell.Application).NameSpace($env:LINK_FOLDER).ParseName($env:LINK_NAME).GetLink; "
    "$link.Path = $env:LINK_TARGET; $link.SetIconLocation($env:LINK_ICON, 0); $link.Save()"
)


def install_shortcut() -> Path:
    """For this user only. Returns the file that it wrote."""
    if sys.platform == "darwin":
        raise UserError(_("A menu entry can be added only on Linux and Windows"))
    install = _install_link if sys.platform == "win32" else _install_entry
    try:
        return install(_launcher())
    except (OSError, subprocess.SubprocessError) as error:
        cause = getattr(error, "strerror", None) or "PowerShell"
        raise UserError(_("The menu entry could not be written ({cause})", cause=cause)) from error


def desktop_entry(launcher: Path) -> str:
    lines = ["[Desktop Entry]", "Type=Application", "Name=Kelvinbench"]
    for key, code in (("Comment", "en"), ("Comment[ru]", "ru")):
        with language(code):
            lines.append(f"{key}={_('A workstation for temperature laboratories')}")
    argument = re.sub(r'(["`$\\])', r"\\\1", str(launcher)).replace("%", "%%")
    lines += [
        f'Exec="{_escaped(argument)}"',  # quoted as an argument, then escaped like any other value
        f"Icon={_escaped(str(FOLDER / 'icons' / 'kelvinbench.svg'))}",
        "Terminal=false",
        "Categories=Science;Physics;",
        "StartupWMClass=Kelvinbench",
    ]
    return "\n".join(lines) + "\n"


def _escaped(value: str) -> str:
    return value.replace("\\", "\\\\").replace("\n", "\\n").replace("\t", "\\t").replace("\r", "\\r")


def _launcher() -> Path:
    """This environment's own first: the menu does not have the terminal's PATH."""
    found = shutil.which(LAUNCHER, path=sysconfig.get_path("scripts")) or shutil.which(LAUNCHER)
    if not found:
        raise UserError(_("The command {command} is not installed, so there is nothing to link to", command=LAUNCHER))
    return Path(found).absolute()


def _install_entry(launcher: Path) -> Path:
    data_home = Path(os.environ.get("XDG_DATA_HOME", ""))
    if not data_home.is_absolute():  # the XDG specification has a relative one ignored
        data_home = Path.home() / ".local" / "share"
    entry = data_home / "applications" / "kelvinbench.desktop"
    entry.parent.mkdir(parents=True, exist_ok=True)
    entry.write_text(desktop_entry(launcher), encoding="utf-8", errors="surrogateescape")
    return entry


def _install_link(launcher: Path) -> Path:
    roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
    link = roaming / "Microsoft" / "Windows" / "Start Menu" / "Programs" / "Kelvinbench.lnk"
    link.parent.mkdir(parents=True, exist_ok=True)
    link.write_bytes(b"")  # the shell edits a link, but does not create one
    paths = {
        "LINK_FOLDER": str(link.parent),
        "LINK_NAME": link.name,
        "LINK_TARGET": str(launcher),
        "LINK_ICON": str(FOLDER / "icons" / "kelvinbench.ico"),
    }
    try:
        subprocess.run(
            ["powershell", "-NoProfile", "-NonInteractive", "-Command", _FILL_IN_LINK],
            env=os.environ | paths,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=True,
            timeout=60,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except (OSError, subprocess.SubprocessError):
        link.unlink()
        raise
    return link
