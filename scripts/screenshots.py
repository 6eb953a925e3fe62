"""Make the manual's pictures by working the real window: `python -m scripts.screenshots`.

With `--all DIR` every page goes to DIR, for a look at each in both languages and themes.
"""

import argparse
import datetime
import os
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np
from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtPdf import QPdfDocument
from PySide6.QtWidgets import QApplication

from app.documents.issuing import make_document
from app.lab import equipment
from app.lab.benches import SimulationOptions
from app.running.control import RealClock
from app.running.simulation import SimulatedBench
from app.workstation import preferences
from methods.frame.equipment import Equipment
from methods.registry import load_method
from resources import FOLDER
from resources.i18n import LANGUAGES, _, set_language
from resources.numbers import exact
from tests.desktop.driving import Person

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
IN_MANUAL = {"approve", "bench", "certificate", "file", "form", "result", "sheet", "wiring"}
PAGE_SIZE = QSize(744, 1052)
SETTLING_S = 0.6  # a page lays itself out over several turns of the event loop, and some cards come after a pause
ROOM = {"ambient_c": 20.4, "humidity_pct": 55.0, "pressure_kpa": 100.2}


def save_small(image: QImage, path: Path) -> None:
    """In 256 colours, which halves the bytes. Each rough hue gets one first, so that a rare red stays red."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    colours, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    colours = colours[np.argsort(-counts)]
    _hues, first_of_hue = np.unique(colours & 0xE0E0E0, return_index=True)
    palette = list(dict.fromkeys([*colours[np.sort(first_of_hue)[:200]].tolist(), *colours.tolist()]))[:256]
    image.convertToFormat(QImage.Format.Format_Indexed8, palette).save(str(path), quality=0)


class Tour:
    """A walk through the window, which takes pictures on its way."""

    def __init__(self, folder: Path, is_whole: bool) -> None:
        self.person, self.folder, self.is_whole = Person(), folder, is_whole
        folder.mkdir(parents=True, exist_ok=True)

    def shoot(self, name: str) -> None:
        if name in IN_MANUAL or self.is_whole:
            self.settle()
            self.settle()
            save_small(self.person.view.grab().toImage(), self.folder / f"{name}.png")

    def settle(self) -> None:
        settled_s = time.monotonic() + SETTLING_S / 2
        self.person.wait(lambda: time.monotonic() > settled_s)

    def work_as(self, name: str) -> None:
        self.person.lab.user = name
        self.person.window.show_user()

    def hold_when(self, is_there) -> None:
        """Stop the simulated clock at the moment that the picture wants."""
        runner, self.is_held, self.is_released = self.person.runner, False, False
        sleep = runner.clock.sleep

        def held_sleep(seconds: float) -> None:
            while not self.is_released and is_there(runner, runner.live_view()):
                self.is_held = True
                runner._control.sleep(0.01)
            sleep(seconds)

        runner.clock.sleep = held_sleep

    def shoot_held(self, name: str) -> None:
        self.person.wait(lambda: self.is_held and not self.person.window.wizard.running.prompt)
        self.shoot(name)
        self.is_released = True

    def thermistors(self) -> None:
        person = self.person
        self.shoot("home")
        person.press(person.field("power-sensitivity"))
        self.shoot("part")
        person.click("Next")
        self.shoot("simulated-bench")
        person.click("Start")
        card = person.follow(until=lambda prompt: prompt.key == "connect_bead")
        self.shoot("wiring")
        self.hold_when(lambda runner, shown: len(shown.marks) > 1 and abs(shown.samples[-1][1]) < 0.3)
        person.answer(card)
        self.shoot_held("null")
        person.follow()
        self.shoot("result")
        for method in ("thermal-coupling", "cold-resistance"):
            person.begin(method, "simulated", count="20")
            person.click("Start")
            person.follow()
            self.shoot(method)

    def thermometer(self) -> None:
        person = self.person
        person.begin("thermometer", "simulated", serial="0421")
        person.click("Start")
        person.follow(until=lambda prompt: prompt.key == "examine")
        self.shoot("inspection")
        card = person.follow(until=lambda prompt: prompt.key == "immerse" and not prompt.about.get("cell_k"))
        self.hold_when(lambda runner, shown: runner.progress().step.key == "point:1:17" and len(shown.samples) > 56)
        person.answer(card)
        self.shoot_held("thermometer-live")
        run = person.follow()
        self.shoot("thermometer-result")
        for number, tab in enumerate(("Readings", "Plots of the steps", "Equipment and settings", "History")):
            person.open_tab(tab)
            self.shoot(f"tab-{number}")
        self.draw_pages(make_document(person.lab, run, "certificate", None, self.folder.name[:2]), "certificate")
        person.click("Print: {document}", document=_("Certificate of verification"))
        self.shoot("preview")
        person.click("Close")
        person.click("Calculator")
        person.fill(search="0421")
        person.fill(K=exact(77.35))
        self.shoot("calculator")

    def draw_pages(self, pdf: bytes, name: str) -> None:
        source, document = QBuffer(), QPdfDocument()
        source.setData(pdf)
        source.open(QBuffer.OpenModeFlag.ReadOnly)
        document.load(source)
        sheet = QImage(2 * PAGE_SIZE.width() + 30, PAGE_SIZE.height() + 20, QImage.Format.Format_RGB32)
        sheet.fill(Qt.GlobalColor.lightGray)
        with QPainter(sheet) as painter:
            for page in range(2):
                left = 10 + page * (PAGE_SIZE.width() + 10)
                painter.fillRect(left, 10, PAGE_SIZE.width(), PAGE_SIZE.height(), Qt.GlobalColor.white)
                painter.drawImage(left, 10, document.render(page, PAGE_SIZE))
        save_small(sheet, self.folder / f"{name}.png")

    def pairs(self) -> None:
        person = self.person
        person.begin("pairing", "simulated")
        person.click("Start")
        run = person.follow()
        self.shoot("pairs")
        person.result_page.parts.choose(run.result.items.index(run.item(run.result.extras["pairs"][0]["hot"])))
        self.shoot("pair")
        person.begin("pairing", "simulated", "Measure ΔT directly")
        person.click("Start")
        person.follow()
        self.shoot("direct")
        person.click("New test")
        person.press(person.field("pairing"))
        person.click("Find a spare")
        self.shoot("spare")

    def first_run(self) -> None:
        """As the technician's guide has it."""
        person = self.person
        self.work_as(_("Technician"))
        person.begin("power-sensitivity", "hand", serial="101")
        person.click("Start")
        person.answer(person.prompt(), ROOM)
        person.prompt()
        person.click("It had its {minutes:g} min beforehand", minutes=1)
        for key, value in (("chamber_c", 25.03), ("u1_v", 1.612), ("u_v", 15.03), ("u2_v", 1.448), ("u_v", 1.503)):
            person.prompt()
            person.type_cell(key, exact(value))
        person.prompt()
        self.shoot("form")
        person.follow()

    def several_tests(self) -> None:
        """A point that is read by hand, with one digit wrong. Of two other tests, one measures and one asks."""
        person = self.person
        person.window.forget_tests()
        self.work_as(_("Technician"))
        person.begin("cold-resistance", "simulated", count="20")
        person.click("Start")
        card = person.follow(until=lambda prompt: prompt.key == "connect_bead")
        self.hold_when(lambda runner, shown: True)
        person.answer(card)
        person.begin("pairing", "simulated")
        person.click("Start")
        person.follow(until=lambda prompt: prompt.key == "connect_channels")
        method = load_method("thermometer")
        serials = {"serial": "0423; 0424; 0425"}
        bench = SimulatedBench(method, method.parse_settings(serials), SimulationOptions(seed=3))
        with (
            patch.object(RealClock, "now_s", lambda clock: bench.world.now_s),
            patch.object(RealClock, "sleep", lambda clock, seconds: bench.world.advance(seconds)),
        ):
            person.begin("thermometer", "hand", **serials)
            person.fill(systematic_mk="3")
            person.click("Start")
            card = person.follow(bench.technician, until=lambda prompt: prompt.sheet and len(prompt.sheet.empty) >= 20)
            for number in range(17):
                cell = card.grid.filled.empty[0]
                value = bench.technician.ask(card.question.prompt)["value"]
                person.type_cell(cell.key, exact(round(value + (0.01 if number == 6 else 0), 5)))
                card = person.prompt()
            self.shoot("sheet")
            person.click("Stop")
            person.wait(lambda: person.result_page)
        person.open_tab("Sheets")
        self.shoot("sheets-tab")
        self.is_released = True

    def supervision(self) -> None:
        person, today = self.person, datetime.date.today()
        for name, kind, days, errors in (
            (_("Reference thermometer"), "thermometer", 400, {"grade": 1, "error_mk": 3}),
            (_("Resistance bridge"), "bridge", 30, {"error_pct": 0.0001}),
            (_("Triple-point-of-water cell"), "cell", 700, {"error_mk": 0.4}),
        ):
            title, due = _("{name} (example)", name=name), today + datetime.timedelta(days)
            equipment.save_equipment(person.lab, Equipment(name=title, kind=kind, serial="1", due=due, **errors))
        person.begin("thermometer", "hand", serial="0422")
        person.fill(systematic_mk="3")
        self.shoot("bench")
        person.window.forget_tests()
        person.begin("power-sensitivity", "file")
        person.click("Example")
        self.shoot("file")
        person.click("Evaluate")
        person.wait(lambda: person.result_page)
        QApplication.clipboard().setText((FOLDER / "examples" / "power-sensitivity.csv").read_text(encoding="utf-8"))
        person.begin("power-sensitivity", "file")
        person.click("Paste rows")
        person.click("Evaluate")
        person.window.show_run(person.wait(lambda: person.result_page).run.id)
        self.work_as(_("Supervisor"))
        self.shoot("review")
        for action, name in (
            (lambda: person.click("Approve…"), "approve"),
            (lambda: person.pick("More", "Amend the particulars…"), "amend"),
        ):
            action()
            self.shoot(name)
            person.click("Cancel")
        for name, page in {"runs": "Runs", "journal": "Journal", "agenda": "New test", "register": "Equipment"}.items():
            person.click(page)
            self.shoot(name)
        person.click("Add…")
        self.shoot("standard")
        person.click("Cancel")
        person.open_tab("Benches")
        self.shoot("benches")
        person.click("Settings")
        tabs = ("Laboratory", "Approval", "People", "Part types", "Archive", "This workstation", "About")
        for number, tab in enumerate(tabs):
            person.open_tab(tab)
            self.shoot(f"settings-{number}")
        person.window.show_help()
        self.shoot("help")
        person.click("Close")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", type=Path, metavar="DIR")
    parser.add_argument("--theme", default="light")
    parser.add_argument("--lang", nargs="*", default=list(LANGUAGES))
    options = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")  # the same pictures with any desktop, or none
    application = QApplication([])
    for code in options.lang:
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["KELVINBENCH_HOME"] = scratch
            set_language(code)
            preferences.remember(theme=options.theme, speed="fastest")
            tour = Tour((options.all or IMAGES) / code, bool(options.all))
            try:
                tour.thermistors()
                tour.thermometer()
                tour.pairs()
                tour.first_run()
                tour.supervision()
                tour.several_tests()
            finally:
                tour.person.leave()
    application.quit()


if __name__ == "__main__":
    main()
