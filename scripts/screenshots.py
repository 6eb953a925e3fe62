"""Make the manual's pictures by working the real window: `python -m scripts.screenshots`.

With `--all DIR` every page goes to DIR, for a look at each in both languages and themes.
"""

import argparse
import datetime
import os
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtPdf import QPdfDocument
from PySide6.QtWidgets import QApplication

from app.documents.issuing import make_document
from app.lab import equipment
from app.workstation import preferences
from methods.frame.equipment import Equipment
from resources import FOLDER
from resources.i18n import LANGUAGES, _, set_language
from resources.numbers import exact
from tests.desktop.driving import Person

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
PAGE_SIZE = QSize(744, 1052)


class Tour:
    def __init__(self, folder: Path, is_whole: bool) -> None:
        self.person, self.folder, self.is_whole = Person(), folder, is_whole
        folder.mkdir(parents=True, exist_ok=True)

    def shoot(self, name: str, in_manual: bool = True) -> None:
        painted_s = time.monotonic() + 0.15
        self.person.wait(lambda: time.monotonic() > painted_s)
        if in_manual or self.is_whole:
            self.person.view.grab().save(str(self.folder / f"{name}.png"))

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
        self.shoot("simulated-bench", False)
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
            self.shoot(method, False)

    def thermometer(self) -> None:
        person = self.person
        person.begin("thermometer", "simulated", serial="0421")
        person.click("Start")
        person.follow(until=lambda prompt: prompt.key == "examine")
        self.shoot("inspection", False)
        card = person.follow(until=lambda prompt: prompt.key == "immerse" and not prompt.about.get("cell_k"))
        self.hold_when(lambda runner, shown: runner.progress().step.key == "point:1:17" and len(shown.samples) > 56)
        person.answer(card)
        self.shoot_held("thermometer-live")
        run = person.follow()
        self.shoot("thermometer-result", False)
        for number, tab in enumerate(("Readings", "Plots of the steps", "Equipment and settings", "History")):
            person.open_tab(tab)
            self.shoot(f"tab-{number}", False)
        self.draw_pages(make_document(person.lab, run, "certificate", None, self.folder.name[:2]), "certificate")
        person.click("Print: {document}", document=_("Certificate of verification"))
        self.shoot("preview", False)
        person.click("Close")
        person.click("Calculator")
        person.fill(search="0421")
        person.fill(K="77.35")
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
        sheet.save(str(self.folder / f"{name}.png"))

    def pairs(self) -> None:
        person = self.person
        person.begin("pairing", "simulated")
        person.click("Start")
        run = person.follow()
        self.shoot("pairs")
        person.result_page.parts.choose(run.result.items.index(run.item(run.result.extras["pairs"][0]["hot"])))
        self.shoot("pair", False)
        person.begin("pairing", "simulated", "Measure ΔT directly")
        person.click("Start")
        person.follow()
        self.shoot("direct", False)
        person.click("New test")
        person.press(person.field("pairing"))
        person.click("Find a spare")
        self.shoot("spare", False)

    def by_hand(self) -> None:
        """The guide's first run, and a water point with two digits swapped."""
        person = self.person
        room = {"ambient_c": 20.4, "humidity_pct": 55.0, "pressure_kpa": 100.2}
        person.begin("power-sensitivity", "hand", serial="101")
        person.click("Start")
        person.answer(person.prompt(), room)
        for key, value in (("chamber_c", 25.03), ("u1_v", 1.612), ("u_v", 15.03), ("u2_v", 1.448), ("u_v", 1.503)):
            person.prompt()
            person.type_cell(key, exact(value))
        person.prompt()
        self.shoot("form")
        person.follow()
        person.begin("thermometer", "hand", serial="0423")
        person.fill(systematic_mk="3")
        person.click("Start")
        while not (card := person.prompt()).question.prompt.sheet:
            ticks = {entry.key: True for entry in card.question.prompt.entries if entry.kind == "tick"}
            person.answer(card, room | ticks | {"insulation_mohm": 1000.0})
        for row, r_ohm in enumerate((25.51235, 25.52135, 25.51237, 25.51234)):
            person.type_cell(f"{row}:0", exact(r_ohm))
            person.prompt()
        self.shoot("sheet")
        person.click("Stop")
        person.wait(lambda: person.result_page)
        person.open_tab("Sheets")
        self.shoot("sheets-tab", False)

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
        self.shoot("bench")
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
        self.shoot("review")
        for action, name in (
            (lambda: person.click("Approve…"), "approve"),
            (lambda: person.pick("More", "Amend the particulars…"), "amend"),
        ):
            action()
            self.shoot(name, False)
            person.click("Cancel")
        for page, name in (("Runs", "runs"), ("New test", "agenda"), ("Equipment", "equipment")):
            person.click(page)
            self.shoot(name, name != "agenda")
        person.click("Add…")
        self.shoot("standard", False)
        person.click("Cancel")
        person.open_tab("Benches")
        self.shoot("benches", False)
        person.click("Settings")
        for number, tab in enumerate(("Laboratory", "People", "Part types", "Archive", "This workstation", "About")):
            person.open_tab(tab)
            self.shoot(f"settings-{number}", False)
        person.window.show_help()
        self.shoot("help", False)
        person.click("Close")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", type=Path, metavar="DIR")
    parser.add_argument("--theme", default="light")
    parser.add_argument("--lang", nargs="*", default=list(LANGUAGES))
    options = parser.parse_args()
    application = QApplication([])
    for code in options.lang:
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["KELVINBENCH_HOME"] = scratch
            set_language(code)
            preferences.remember(theme=options.theme, speed="fastest")
            tour = Tour((options.all or IMAGES) / code, bool(options.all))
            try:
                for leg in (tour.thermistors, tour.thermometer, tour.pairs, tour.by_hand, tour.supervision):
                    leg()
            finally:
                tour.person.leave()
    application.quit()


if __name__ == "__main__":
    main()
