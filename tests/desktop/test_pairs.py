"""The pairing wizard's jobs, clicked through."""

import pytest
from PySide6.QtWidgets import QApplication

from tests.lab.making import from_file
from tests.methods.bench import Trial


def test_a_simulated_pair_is_verified_and_gets_its_certificate(person):
    person.begin("pairing", "simulated", job="Verify a pair", serial="6499/6499А")
    person.click("Start")
    person.follow()
    (item,) = person.result_page.run.result.items
    assert (item.serial, item.verdict) == ("6499/6499А", "pass")
    assert "Find a spare" not in person.buttons()
    assert "6499/6499А" in person.print_document("Certificate of verification")


def test_one_click_leads_from_a_failed_pair_to_its_spare(person, tmp_path):
    def rows(heading, *sensors):
        points = [
            (names, t, r0 * (1 + 3.9083e-3 * t - 5.775e-7 * t * t)) for names, r0 in sensors for t in (0, 50, 100)
        ]
        return "\n".join([f"{heading};t_c;r_ohm", *(";".join(map(str, point)) for point in points)])

    (path := tmp_path / "spare.csv").write_text(rows("serial", ("S", 100.004)), encoding="utf-8")
    from_file(person.lab, "pairing", path)
    QApplication.clipboard().setText(rows("serial;pair;pipe", ("7;7;hot", 100.08), ("7A;7;cold", 100)))
    person.begin("pairing", "file", job="Verify a pair")
    person.click("Paste rows")
    person.click("Evaluate")
    assert person.wait(lambda: person.result_page).run.result.verdict == "fail"
    person.click("Find a spare")
    person.wait(lambda: person.window.wizard.page.table.table.rows)
    person.click("Take this spare")
    person.click("Take it")
    (pair,) = person.wait(lambda: person.result_page).run.result.extras["pairs"]
    assert (pair["hot"], pair["cold"]) == ("S", "7A")


def test_a_pair_is_verified_by_hand_on_sheets(person):
    bench = Trial("pair-verification", serial="6499/6499А").bench
    person.begin("pairing", "hand", job="Verify a pair", serial="6499/6499А")
    person.click("Start")
    (item,) = person.follow(bench.technician).result.items
    assert item.verdict == "pass"
    assert item.values["usage"] == pytest.approx(bench.specimen(item.serial).truth["usage"], abs=0.03)
