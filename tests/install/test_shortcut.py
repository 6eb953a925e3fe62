import subprocess
import sys
from pathlib import Path, PurePosixPath

import pytest

from app.workstation import shortcut
from resources.errors import UserError
from ui.cli.main import main

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are Linux's")


def fields(entry):
    return dict(line.split("=", 1) for line in entry.splitlines()[1:])


@on_linux
def test_the_entry_goes_to_the_data_home_and_names_real_files(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "мои данные"))
    assert main(["shortcut"]) == 0
    path = tmp_path / "мои данные" / "applications" / "kelvinbench.desktop"
    assert str(path) in capsys.readouterr().out
    entry = fields(path.read_text(encoding="utf-8"))
    assert Path(entry["Icon"]).is_file()
    assert Path(entry["Exec"].strip('"')).is_file()


@on_linux
def test_a_relative_data_home_is_ignored(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", "relative")
    monkeypatch.setenv("HOME", str(tmp_path))
    assert shortcut.install_shortcut() == tmp_path / ".local/share/applications/kelvinbench.desktop"


@on_linux
def test_a_folder_that_cannot_be_made_gives_a_message(tmp_path, monkeypatch):
    (tmp_path / "applications").touch()
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    with pytest.raises(UserError, match="could not be written"):
        shortcut.install_shortcut()


def test_the_command_is_quoted_as_the_specification_asks():
    entry = fields(shortcut.desktop_entry(PurePosixPath(r'/Моя папка/100% "$a"\b')))
    assert entry["Exec"] == r'"/Моя папка/100%% \\"\\$a\\"\\\\b"'


def test_a_link_that_powershell_refused_is_not_left_in_the_start_menu(tmp_path, monkeypatch):
    targets = []

    def refuse(command, env, **options):
        targets.append(Path(env["LINK_TARGET"]).name)
        raise subprocess.CalledProcessError(1, command)

    monkeypatch.setenv("APPDATA", str(tmp_path))
    monkeypatch.setattr(shortcut, "_launcher", lambda: Path("kelvinbench-window.exe"))
    monkeypatch.setattr(subprocess, "run", refuse)
    with monkeypatch.context() as windows, pytest.raises(UserError, match="PowerShell"):
        windows.setattr(sys, "platform", "win32")
        shortcut.install_shortcut()
    assert targets == ["kelvinbench-window.exe"]
    assert list(tmp_path.rglob("*.lnk")) == []
