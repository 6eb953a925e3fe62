"""What the window needs from the system, found out before Qt can abort the process for the lack of it.

The scripts import this before anything is installed, so it uses only the standard library.
"""

import ctypes
import importlib.util
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from resources.errors import UserError
from resources.i18n import _


class Library(NamedTuple):
    """A system library, with its packages' names."""

    file: str
    apt: str
    dnf: str


# What Qt's wheels link to and do not carry.
COMMON_LIBRARIES = (
    Library("libGL.so.1", "libgl1", "libglvnd-glx"),
    Library("libEGL.so.1", "libegl1", "libglvnd-egl"),
    Library("libX11.so.6", "libx11-6", "libX11"),
    Library("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    Library("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Library("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Library("libfreetype.so.6", "libfreetype6", "freetype"),
    Library("libdbus-1.so.3", "libdbus-1-3", "dbus-libs"),
    Library("libzstd.so.1", "libzstd1", "libzstd"),
    Library("libbrotlidec.so.1", "libbrotli1", "libbrotli"),
    Library("libgssapi_krb5.so.2", "libgssapi-krb5-2", "krb5-libs"),
)
PLUGIN_LIBRARIES = {
    "xcb": (
        Library("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb"),
        Library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
        Library("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
        Library("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
        Library("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
        Library("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
        Library("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
        Library("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
        Library("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
        Library("libxcb-render.so.0", "libxcb-render0", "libxcb"),
        Library("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
        Library("libxcb-shm.so.0", "libxcb-shm0", "libxcb"),
        Library("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
        Library("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
        Library("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
    ),
    "wayland": (
        Library("libwayland-client.so.0", "libwayland-client0", "libwayland-client"),
        Library("libwayland-cursor.so.0", "libwayland-cursor0", "libwayland-cursor"),
    ),
}


def has_display() -> bool:
    return sys.platform in ("win32", "darwin") or bool(_usable_plugins())


def require_qt_libraries() -> None:
    if sys.platform != "linux" or not _is_qt_from_wheel():
        return
    # Qt goes on to the next plugin when one does not load, so one that is whole is enough.
    lacks = (missing(PLUGIN_LIBRARIES.get(plugin, ())) for plugin in _usable_plugins())
    none: list[Library] = []
    if absent := missing(COMMON_LIBRARIES) + min(lacks, key=len, default=none):
        raise UserError(
            _(
                "The window needs system libraries that are not installed. On Debian or Ubuntu run “{apt}”; "
                "on Fedora, “{dnf}”.",
                apt="sudo apt install " + " ".join(each.apt for each in absent),
                dnf="sudo dnf install " + " ".join(dict.fromkeys(each.dnf for each in absent)),
            )
        )


def missing(libraries: Sequence[Library]) -> list[Library]:
    return [library for library in libraries if not _loads(library.file)]


def _loads(file: str) -> bool:
    try:
        ctypes.CDLL(file)
    except OSError:
        return False
    return True


def _usable_plugins() -> list[str]:
    """The platform plugins that Qt will try, less those that have no server to talk to."""
    has_server = {
        "wayland": bool(os.environ.get("WAYLAND_DISPLAY")) or os.environ.get("XDG_SESSION_TYPE") == "wayland",
        "xcb": bool(os.environ.get("DISPLAY")),
    }
    asked = (os.environ.get("QT_QPA_PLATFORM") or "wayland;xcb").split(";")
    names = [each.partition(":")[0].removesuffix("-egl") for each in asked if each]
    return [name for name in names if has_server.get(name, True)]


def _is_qt_from_wheel() -> bool:
    """A distribution's or conda's Qt links to other libraries, and brings them along."""
    spec = importlib.util.find_spec("PySide6")
    return bool(spec and spec.origin and (Path(spec.origin).parent / "Qt" / "lib").is_dir())
