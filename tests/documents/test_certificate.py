import datetime
import re
from unicodedata import normalize

import numpy as np
import pytest

from app.documents.issuing import available_documents, make_document
from app.runs.finding import load_run
from methods.curves.its90 import reference_t_k
from methods.frame.report import explain
from resources.errors import InputError
from resources.i18n import _, format_date, language
from tests.documents.making import DETAILS, approved, holds, pages, start_simulation, thermometers

NUMBER = r"-?\d+(?:[.,]\d+)?(?:E[+-]\d\d)?"


def number(printed):
    return float(printed.replace(",", "."))


def test_the_eleven_fields_of_section_13(lab):
    run = thermometers(lab)
    front, reverse = pages(make_document(lab, run, "certificate", None, "en"))
    values = run.item(None).values
    assert holds(front, "Measuring instrument Standard platinum resistance thermometer of grade 2, ТСПН-5")
    assert holds(front, "Serial number 007")
    assert holds(front, "Manufacturer Завод-изготовитель Year of manufacture 2019")
    assert holds(reverse, "Calibration range 13.8 to 303 K")
    assert holds(reverse, "Measuring current 1 mA")
    assert holds(reverse, f"triple point of water {values['rtpw_ohm']:#.10g}")
    fitted = [point for point in run.item(None).workings["points"] if point["is_fitted"]]
    assert len(fitted) == 8
    assert all(f"{point['t_k']:.5f} {point['r_ohm'] / values['rtpw_ohm']:.10f}" in reverse for point in fitted)
    assert holds(reverse, "Date of calibration 2026-04-14")
    assert holds(reverse, "ΔW = a(W − 1) + b(W − 1)²")
    assert holds(reverse, f"c₅ {values['below']['c5']:.11E}")
    assert holds(front, "Valid until 2027-04-13")
    assert holds(front, "Verification mark and seal")


@pytest.mark.parametrize("code", ["ru", "en"])
def test_the_present_day_fields_fit_the_front_side(lab, code):
    lab.save_details(DETAILS.model_copy(update={"document_language": code}))
    stated = {"composition": "капсула и кабель", "sticker": "12345678901", "modification": "исп. 2"}
    run = thermometers(lab, stated=stated | {"kind": "periodic", "previous_certificate": "С-77"})
    lab.user = DETAILS.head_name
    run = approved(lab, run)
    front, reverse = pages(make_document(lab, run, None, None, None))
    with language(code):
        worded = [
            _("Record number in FGIS Arshin"),
            _("The instrument has passed periodic verification and is fit for use."),
            _(run.method.info.standard),
            _("in full"),
            format_date(datetime.date(2026, 4, 14)),
            _("Page {page} of {pages}", page=1, pages=2),
            _(" {value:g} ", value=run.settings.ambient_c),
        ]
        assert holds(reverse, _("End of document")) and not holds(front, _("End of document"))
    lab_lines = [DETAILS.name, DETAILS.accreditation, DETAILS.address, DETAILS.head_post, DETAILS.head_name, "АБВ"]
    own = ["12345-19", "С-77", "ООО «Заказчик»", "Поверитель", "0417", "11804.99.1Р.00000001", *stated.values()]
    numbers = [each.number for each in run.issued]
    wanted = [*worded, *lab_lines, *own, *numbers, *run.software.values()]
    assert [each for each in wanted if not holds(front, each)] == []


def test_a_crowded_front_side_keeps_its_signatures(lab):
    stated = {"owner": "длинное имя " * 90, "composition": "капсула и кабель " * 60}
    front, _reverse = pages(make_document(lab, thermometers(lab, stated=stated), None, None, "en"))
    assert holds(front, stated["composition"]) and holds(front, DETAILS.head_name)


def typed_back_platinum(reverse, r_ohm):
    w = r_ohm / number(re.search(r"(?<![\d.,])\d\d[.,]\d{8} ", reverse)[0])
    *below, (_name, above) = re.findall(rf"(?<!\S)(a|b|m|c\d) (?=\S+E)({NUMBER})", normalize("NFKC", reverse))
    terms = {"a": w - 1, "m": w - 1, "b": (w - 1) ** 2} | {f"c{i}": np.log(w) ** (i + 2) for i in range(1, 6)}
    deviation = sum(number(value) * terms[name] for name, value in below)
    return reference_t_k(w - np.where(w < 1, deviation, number(above) * (w - 1)))


def typed_back_rhodium_iron(reverse, r_ohm):
    pieces = re.findall(rf"A = ({NUMBER}) \S+ B = ({NUMBER})", reverse.replace("−", "-"))
    tables = re.findall(rf"(?: \d+ (?=\S+E){NUMBER})+", reverse)
    formulas = re.findall(r"T = Σ.*?/B\)", reverse)
    each_k = []
    for (a, b), terms, formula in zip(pieces, tables, formulas, strict=True):
        scaled = (r_ohm - number(a)) / number(b)
        x = np.log(scaled) if "ln" in formula else scaled
        each_k.append(sum(number(c) * x ** int(power) for power, c in re.findall(rf" (\d+) ({NUMBER})", terms)))
    colder_k, warmer_k = each_k
    return np.where(np.cumsum(colder_k > 29) == 0, colder_k, warmer_k)


@pytest.mark.parametrize("code", ["ru", "en"])
@pytest.mark.parametrize(
    ("given", "typed_back"),
    [
        ({}, typed_back_platinum),
        ({"range": "77-373"}, typed_back_platinum),
        ({"sensor": "rhfe"}, typed_back_rhodium_iron),
    ],
)
def test_the_curve_typed_back_from_the_page_is_ours(lab, code, given, typed_back):
    run = thermometers(lab, **given)
    curve = run.method.verification.curve(run.item(None))
    r_ohm = np.geomspace(*map(curve.resistance_ohm, curve.range_k), 300)
    reverse = " ".join(pages(make_document(lab, run, "certificate", None, code))[1:])
    assert np.abs(typed_back(reverse, r_ohm) - curve.temperatures_k(r_ohm)).max() < 1e-5


def test_each_thermometer_gets_the_document_of_its_verdict(lab):
    run = thermometers(lab, "insulation", ("BAD", "G-1", "G-2"))
    assert list(available_documents(run)) == ["certificate", "notice", "protocol"]
    certificates = pages(make_document(lab, run, None, None, "en"))
    assert [re.search(r"Page \d of \d", page)[0] for page in certificates] == ["Page 1 of 2", "Page 2 of 2"] * 2
    assert "G-1" in certificates[0] and "G-2" in certificates[2] and not holds(certificates, "BAD")
    (notice,) = pages(make_document(lab, run, None, "BAD", "en"))
    failed = next(check for check in run.item("BAD").checks if check.status == "fail")
    assert "is unfit for use" in notice and holds(notice, explain(failed)) and "Valid until" not in notice
    with pytest.raises(InputError, match=re.escape(explain(failed))):
        make_document(lab, run, "certificate", "BAD", None)
    with pytest.raises(InputError, match="It passed"):
        make_document(lab, run, "notice", "G-1", None)


@pytest.mark.parametrize("kind", ["certificate", "notice"])
def test_an_incomplete_or_unfinished_run_gets_neither(lab, kind):
    run = thermometers(lab, without_point="54")
    missing = next(check for check in run.item(None).checks if check.status == "incomplete")
    assert list(available_documents(run)) == ["protocol"]
    with pytest.raises(InputError, match=re.escape(explain(missing).removesuffix("."))):
        make_document(lab, run, kind, None, None)
    runner = start_simulation(lab, "thermometer")
    unfinished = load_run(lab, runner.run.id)
    with pytest.raises(InputError, match="not finished"):
        make_document(lab, unfinished, kind, None, None)
    assert holds(pages(make_document(lab, unfinished, None, None, "en")), "The run is not finished")
    runner.drive()


@pytest.mark.parametrize(("kind", "serial", "named"), [("passport", None, "passport"), (None, "9", "007")])
def test_an_unknown_kind_or_part_is_bad_input(lab, kind, serial, named):
    with pytest.raises(InputError, match=named):
        make_document(lab, thermometers(lab), kind, serial, None)
