"""The built wheel, in a clean environment away from the checkout."""

import os
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

from pypdf import PdfReader

from methods.registry import method_infos
from resources.i18n import _, language

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("app", "instruments", "methods", "resources", "storage", "ui")
# Runs the real entry point, and leaves as soon as its event loop has a window on the screen.
OPEN_WINDOW = """
import os, sys
from importlib.metadata import entry_points
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

def report():
    for window in QApplication.topLevelWidgets():
        if window.isVisible():
            print(window.inherits("QMainWindow"), window.windowIcon().pixmap(32).isNull(), flush=True)
    os._exit(0)

run_loop = QApplication.exec
QApplication.exec = lambda *application: QTimer.singleShot(0, report) or run_loop()
sys.exit(entry_points(group="gui_scripts")["kelvinbench-window"].load()())
"""


def test_the_wheel_runs_the_demo_and_opens_the_window(tmp_path):
    """One test, so that parallel workers do not each install Qt."""
    folder = tmp_path / "Моя лаборатория"
    folder.mkdir()
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    variables |= {"KELVINBENCH_HOME": str(folder / "мои данные"), "QT_QPA_PLATFORM": "offscreen"}

    def run(*command):
        done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, encoding="utf-8", timeout=900)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT)
    (wheel,) = folder.glob("*.whl")
    sources = [path for package in PACKAGES for path in (ROOT / package).rglob("*") if path.is_file()]
    with zipfile.ZipFile(wheel) as packed:
        expected = {path.relative_to(ROOT).as_posix() for path in sources if "__pycache__" not in path.parts}
        assert expected - set(packed.namelist()) == set()

    venv.create(folder / "среда", symlinks=os.name != "nt")
    commands = folder / "среда" / ("Scripts" if os.name == "nt" else "bin")
    pip = [sys.executable, "-m", "pip", "--python", folder / "среда"]
    run(*pip, "install", "--no-compile", "--constraint", ROOT / "constraints.txt", wheel)

    run(commands / "kelvinbench", "demo", "--out", "мои документы", "--lang", "ru")
    for method, info in method_infos().items():
        first_page = PdfReader(folder / "мои документы" / f"{method}-protocol.pdf").pages[0].extract_text()
        with language("ru"):
            assert "".join(_(info.title).split()) in "".join(first_page.split())

    assert run(commands / "python", "-c", OPEN_WINDOW).split() == ["True", "False"]
    log = folder / "мои данные" / "kelvinbench.log"
    assert not log.exists() or "Traceback" not in log.read_text(encoding="utf-8")
