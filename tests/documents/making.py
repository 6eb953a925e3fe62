"""Runs to print and export. A real one is made of the simulated bench's readings, saved as a file's would be."""

import datetime
import io
import struct
import tempfile
import zlib
from dataclasses import replace
from functools import cache
from pathlib import Path

from pypdf import PdfReader

from app import review
from app.importing.evaluate import Evaluated
from app.importing.save import save_evaluated
from app.lab.benches import Bench, SimulationOptions
from app.lab.details import LabDetails
from app.lab.lab import Lab
from app.running.simulation import simulation_settings
from app.running.starting import start_run
from app.runs.finding import load_run
from app.runs.saving import supersede
from methods.frame.equipment import Equipment
from methods.frame.readings import Reading
from methods.registry import load_method

DETAILS = LabDetails(
    name="Лаборатория низких температур",
    accreditation="RA.RU.000000",
    city="Город",
    address="ул. Примерная, 1",
    cipher="АБВ",
    head_post="Начальник отдела",
    head_name="Руководитель",
    document_language="en",
)
PARTICULARS = {
    "model": "ТСПН-5",
    "manufacturer": "Завод-изготовитель",
    "owner": "ООО «Заказчик»",
    "year": 2019,
    "date": datetime.date(2026, 4, 14),
    "interval_months": 12,
    "type_number": "12345-19",
}
STANDARDS = {
    "reference": Equipment(
        name="ПТС-10М", serial="0417", registry="mieta", registration="11804.99.1Р.00000001", grade=1, error_mk=3
    ),
    "readout": Equipment(name="МИТ 8.15", kind="bridge", serial="088", registration="19736-11", certificate="С-1"),
}


def open_lab(folder, details=DETAILS):
    lab = Lab.open(str(Path(folder) / "lab.sqlite"))
    lab.user = "Поверитель"
    lab.save_details(details)
    return lab


def start_simulation(lab, method_id, defect="", **given):
    method = load_method(method_id)
    runner = start_run(
        lab, method, simulation_settings(method, given), Bench(simulated=SimulationOptions(defect=defect))
    )
    runner.operator = runner.simulated.technician
    return runner


def simulate(lab, method_id, defect="", **given):
    runner = start_simulation(lab, method_id, defect, **given)
    runner.drive()
    assert runner.progress().crash is None
    return load_run(lab, runner.run.id)


@cache
def measured(method_id, defect="", **given):
    """The settings and readings of a simulated run."""
    with tempfile.TemporaryDirectory() as folder:
        lab = open_lab(folder)
        run = simulate(lab, method_id, defect, **given)
        lab.close()
    return run.planned, run.effective_readings()


def save(lab, method_id, settings, readings, standards=None):
    method = load_method(method_id)
    evaluated = Evaluated(method, settings, "readings.csv", readings, [], method.evaluate(settings, readings))
    return load_run(lab, save_evaluated(lab, replace(evaluated, standards=standards or {})))


def thermometers(lab, defect="", serials=("007",), stated=None, standards=STANDARDS, without_point=None, **given):
    """The defect is the first thermometer's."""
    names = {f"{index:03}": serial for index, serial in enumerate(serials, 1)}
    settings, readings = measured("thermometer", defect, serial=";".join(names), **given)
    renamed = [
        Reading(
            {
                name: names[value] if name == "serial" else value
                for name, value in each.values.items()
                if name not in PARTICULARS
            },
            line,
            each.is_fact,
        )
        for line, each in enumerate(readings, 1)
        if without_point is None or each.values.get("point") != without_point
    ]
    settings = settings.model_copy(update=PARTICULARS | {"serial": ""} | (stated or {}))
    return save(lab, "thermometer", settings, renamed, standards)


def cold_lot(lab, serials, **given):
    rows = [
        Reading({"serial": serial, "ratio": 1.0, "decades_ohm": 2000.0 + index % 97 / 3}, index + 2)
        for index, serial in enumerate(serials)
    ]
    return save(lab, "cold-resistance", load_method("cold-resistance").parse_settings(given), rows)


def approved(lab, run):
    review.approve(lab, run.id)
    return load_run(lab, run.id)


def corrected(lab, run, reason="Owner misspelt", **amendments):
    new_id = review.start_correction(lab, run.id, reason)
    review.amend(lab, new_id, None, amendments or {"owner": "АО «Другой»"}, reason)
    return approved(lab, load_run(lab, new_id))


def with_superseded(lab, reason):
    """A run whose first step's readings are superseded."""
    run = simulate(lab, "thermometer")
    step = next(reading.step for reading in run.readings if not reading.is_fact)
    with lab.archive.writing() as connection:
        supersede(connection, lab.who, run.id, step, reason)
    return load_run(lab, run.id)


def pages(pdf):
    """Each page's text, with every run of white space as one space."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def squeezed(words):
    return "".join(words.split())


def holds(text, words):
    """Wherever the lines happen to break."""
    return squeezed(words) in squeezed("".join(text))


def png(width=60, height=30):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    head = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)
    pixels = zlib.compress((b"\0" + b"\x20\x50\x90" * width) * height)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", head) + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")
