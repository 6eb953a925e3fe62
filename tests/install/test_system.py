import sys

import pytest

from resources.errors import UserError
from ui.desktop import system

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="other systems always have a display and Qt's libraries"
)
X11, WAYLAND = {"DISPLAY": ":0"}, {"WAYLAND_DISPLAY": "wayland-0"}


@pytest.fixture
def machine(monkeypatch):
    def set_up(variables, *absent):
        for name in ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "QT_QPA_PLATFORM"):
            monkeypatch.delenv(name, raising=False)
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr(system, "_loads", lambda file: not file.startswith(absent))

    return set_up


def complaint():
    try:
        system.require_qt_libraries()
    except UserError as error:
        return str(error)
    return ""


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({}, False),
        ({"DISPLAY": ""}, False),
        ({"QT_QPA_PLATFORM": "xcb"}, False),
        ({"QT_QPA_PLATFORM": "offscreen"}, True),
        (X11, True),
        (WAYLAND, True),
    ],
)
def test_display(machine, variables, expected):
    machine(variables)
    assert system.has_display() is expected


def test_every_missing_library_is_named_at_once(machine):
    machine(X11, "libEGL", "libxcb-cursor", "libxcb-shm", "libxcb-xkb")
    assert "apt install libegl1 libxcb-cursor0 libxcb-shm0 libxcb-xkb1”" in complaint()
    assert "dnf install libglvnd-egl xcb-util-cursor libxcb”" in complaint()


@pytest.mark.parametrize(
    ("variables", "absent", "is_refused"),
    [
        (X11, "libwayland", False),
        (WAYLAND, "libwayland", True),
        (X11 | WAYLAND, "libwayland", False),
        (X11 | WAYLAND, "libxcb", False),
        (X11 | WAYLAND | {"QT_QPA_PLATFORM": "xcb"}, "libxcb", True),
        (X11 | {"QT_QPA_PLATFORM": "offscreen"}, "libxcb", False),
        ({"QT_QPA_PLATFORM": "offscreen"}, "libGL", True),
    ],
)
def test_only_a_plugin_that_qt_would_need_counts(machine, variables, absent, is_refused):
    machine(variables, absent)
    assert bool(complaint()) is is_refused


def test_the_real_loader_tells_present_from_absent():
    absent = system.Library("libkelvinbench-absent.so.1", "", "")
    assert system.missing([*system.COMMON_LIBRARIES, absent]) == [absent]
