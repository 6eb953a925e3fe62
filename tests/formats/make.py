"""Make the fixture of the present format, once, when it is released: `python -m tests.formats.make`."""

import datetime
import hashlib
import json
import os
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path

from app import review
from app.documents.issuing import reprint
from app.lab import backups, benches, equipment, part_types, people
from app.lab.approval_rules import ApprovalRules, load_rules, save_rules
from app.lab.details import LabDetails
from app.lab.lab import Lab
from app.review.rereading import correct_reading, strike_reading
from app.runs.finding import find_runs, load_run
from app.runs.traceability import promote
from methods.frame.equipment import Equipment
from methods.registry import load_method
from storage.runs import load_pdf
from storage.schema import REVISION
from storage.search import RunFilter
from tests.documents.making import thermometers
from tests.lab import making
from ui.cli.json_output import run_json

FOLDER = Path(__file__).parent


def fill(lab):
    lab.user = "Supervisor B"
    lab.save_details(LabDetails(name="Лаборатория", cipher="АБ"))
    people.save_person(lab, people.Person(name=lab.user, role="administrator"), making.PASSWORD)
    cell = equipment.save_equipment(
        lab, Equipment(name="Cell", kind="cell", error_mk=0.4, due=datetime.date(2200, 1, 1))
    )
    supply = benches.RoleAssignment(driver="keithley-2400", address="ASRL1::INSTR", options={"baud": "9600"})
    benches.save_bench(
        lab,
        benches.Bench(name="Room 2", links={"supply": supply, "water_cell": benches.RoleAssignment(standard=cell.key)}),
    )
    part_types.save_type(lab, load_method("power-sensitivity"), {"model": "Т8", "r_ohm": "160", "power_mw_max": "12"})

    first = making.verification(lab, {"water_cell": cell}, owner="Завод")
    review.approve(lab, first)
    correction = review.start_correction(lab, first, "The owner's name")
    review.amend(lab, correction, None, {"owner": "Фабрика"}, "As in the contract")
    promote(lab, load_run(lab, first), "001")
    review.return_run(lab, making.from_file(lab, "power-sensitivity", power_mw_max="12"), "Measure again")
    for method_id in ("power-sensitivity", "thermal-coupling", "cold-resistance", "direct-dt"):
        making.simulated(lab, method_id)
    making.simulated(lab, "cold-resistance", defect="open", count="2")
    making.simulated(lab, "pairing", count="3")
    making.simulated(lab, "thermometer", sensor="rhfe")

    put_things_right(lab, cell)

    stopped = making.simulation(lab, "thermometer")
    sleep = stopped.clock.sleep

    def stop_at_17_k(seconds):
        if stopped.progress().step.key == "point:1:17":
            stopped.stop()
        sleep(seconds)

    stopped.clock.sleep = stop_at_17_k
    stopped.drive()


def put_things_right(lab, cell):
    """Two owners in one run, a correction that keeps some documents, annulments, and passports with numbers."""
    save_rules(lab, ApprovalRules(notice_pattern="И-{yy}/{number:3}", posts={lab.user: "Инженер"}, bars=()))
    shared = thermometers(lab, "insulation", ("A-1", "A-2", "B-1"), standards={}).id
    review.amend_parts(lab, shared, {"B-1": {"owner": "Институт", "sticker": "12345678901"}}, "As in the order")
    review.change_equipment(lab, shared, {"water_cell": cell.key}, "Left out")
    review.approve(lab, shared, acknowledged=review.brief(lab, load_run(lab, shared)).concerns)
    review.enter_register_number(lab, shared, "A-2", "462546997")
    correction = review.start_correction(lab, shared, "A misread plate")
    review.correct_serial(lab, correction, "B-1", "B-7", "A misread plate")
    review.approve(lab, correction)
    review.annul_document(lab, correction, load_run(lab, correction).documents[1].number, "Withdrawn")

    lot = making.from_file(lab, "power-sensitivity")
    correct_reading(lab, lot, 1, {"u_v": "1.31"}, "As in the notebook")
    strike_reading(lab, lot, 2, "Another lot's")
    review.approve(lab, lot)
    review.annul_run(lab, lot, "The wrong chamber")
    review.approve(lab, making.from_file(lab, "pairing"))


def document_digest(lab, run, document):
    """Of the very bytes. One that is in force must also reprint as them."""
    with lab.archive.reading() as connection:
        pdf = load_pdf(connection, document.number)
    assert (reprint(lab, run, [document]) == pdf) == document.is_valid
    return hashlib.sha256(pdf).hexdigest()


def contents(lab):
    """What every later version must still find in it."""
    runs = [load_run(lab, each.id) for each in find_runs(lab, RunFilter())]
    return {
        "runs": {str(run.id): run_json(run) for run in runs},
        "readings": {
            str(run.id): hashlib.sha256(repr([each.values for each in run.readings]).encode()).hexdigest()
            for run in runs
        },
        "documents": {each.number: document_digest(lab, run, each) for run in runs for each in run.issued},
        "standards": [each.model_dump(mode="json") for each in equipment.list_equipment(lab)],
        "benches": [each.model_dump(mode="json") for each in benches.list_benches(lab)],
        "type": dict(part_types.find_type(lab, load_method("power-sensitivity"), "Т8").settings),
        "rules": load_rules(lab).model_dump(mode="json"),
        "details": lab.details().model_dump(mode="json"),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["KELVINBENCH_HOME"] = scratch
        with closing(Lab.open()) as lab:
            fill(lab)
            backups.back_up(lab, copy := Path(scratch) / "copy.sqlite")
            found = json.dumps(contents(lab), ensure_ascii=False, indent=1)
        with zipfile.ZipFile(FOLDER / f"{REVISION}.zip", "x", zipfile.ZIP_LZMA) as packed:
            packed.write(copy, "archive.sqlite")
            packed.writestr("contents.json", found)
