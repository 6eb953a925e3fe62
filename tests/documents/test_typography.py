import io
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from app import review
from app.documents import blocks
from app.documents.blanks import printed_blank
from app.documents.issuing import make_document
from app.documents.journal import journal_table
from app.documents.protocol import protocol
from app.documents.stationery import Stationery
from app.documents.typesetting import typeset
from app.documents.typography import NO_BREAK, column_heading, composed, label
from app.runs.journal import read_journal
from app.runs.views import settings_table
from methods.frame.report import check_figures
from methods.frame.results import Check
from methods.registry import load_method
from resources.i18n import Text, format_date, language
from tests.documents.making import DETAILS, approved, cold_lot, holds, measured, pages, save, simulate, thermometers
from tests.lab.making import from_file


def lines_of(pdf):
    text = "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages)
    return [" ".join(line.split()) for line in text.splitlines()]


@pytest.mark.parametrize(
    "tied",
    [
        "от~40~до~100~°C; 55~%; 0,5~мВт/К",
        "МИТ 8.15 №~088, рег.~№~19736-11",
        "Run No.~7 took 5~min at P~=~0.95",
        "(37,89~±~0,71)~мВт, ≤~2~%",
        "ГОСТ~Р~8.854-2013, GOST~R~EN~1434-5-2011",
        "5 Ампер, 3 Kelvin, 2 серии",
    ],
)
def test_what_belongs_together_is_tied(tied):
    assert composed(tied.replace("~", " ")).replace(NO_BREAK, "~") == tied


def test_a_minus_is_a_minus_but_a_hyphen_stays():
    assert [composed(each) for each in ("-0,19", "(-1.5)", "-5 °C")] == ["−0,19", "(−1.5)", f"−5{NO_BREAK}°C"]
    kept = ["-1,65E-04", "2026-04-14", "A-1.5", "-12", "-1.5/2", "-1.25a", "R0"]
    assert list(map(composed, kept)) == kept
    assert label("Nominal R0") == "Nominal R₀"


@given(st.text("12,.- №=+KВ%Ом(", max_size=60))
def test_only_spaces_and_minus_signs_change(words):
    assert composed(words).replace(NO_BREAK, " ").replace("−", "-") == words


def test_no_line_starts_with_a_unit_or_ends_with_the_number_sign():
    filled = [blocks.paragraph("i" * shift + " 100 °C № 17" * 30) for shift in range(12)]
    lines = lines_of(typeset([blocks.Document("", [], "", "", filled)], DETAILS))
    assert len(lines) > 40 and not [line for line in lines if line.startswith("°C") or line.endswith("№")]


@pytest.mark.parametrize(
    ("value", "limit", "unit", "shown"),
    [
        (0.04928, 4, "mK", ("0.05 mK", "≤ 4 mK")),
        (1.8731, 2, "%", ("1.87 %", "≤ 2 %")),
        (4.0004, 4, "mK", ("4.0004 mK", "≤ 4 mK")),
        (0.07734, 0.97321234567891, "", ("0.077", "≤ 0.973")),
        (0.84414321, 0.844235, "", ("0.8441432", "≤ 0.844235")),
        (2000.333, 2000.5, "Ω", ("2000.33 Ω", "≤ 2000.5 Ω")),
    ],
)
def test_a_check_has_the_digits_of_its_tables(value, limit, unit, shown):
    assert check_figures(Check("x", Text("x"), "", "pass", value, limit, unit=unit)) == shown


def test_a_certificate_cites_the_procedure_by_its_title_and_keeps_its_formula_whole(lab):
    lab.save_details(DETAILS.model_copy(update={"document_language": "ru"}))
    run = approved(lab, thermometers(lab))
    pdf = make_document(lab, run)
    front, reverse = pages(pdf)
    assert holds(front, "ГОСТ Р 8.854-2013 «ГСИ. Термопреобразователи сопротивления эталонные низкотемпературные")
    with language("ru"):
        assert holds(front, f"Дата выдачи {format_date(run.approval.at.astimezone().date())}")
    assert any(re.search("ΔW = a.* Σ c.*1…5", line) for line in lines_of(pdf))
    assert "TPW" not in front + reverse and "МТШ-90" in reverse


def test_a_thermometers_protocol_agrees_with_itself(lab):
    run = thermometers(lab)
    item = run.item(None)
    tables = {each.title: each for each in run.method.report_item(run.settings, run.result, item).tables}
    points = tables["Points"]
    spread, residual = (points.headings.index(f"{name}, mK") for name in ("Range of readings", "Residual"))
    assert all(float(row[spread]) > 0 for row in points.rows if row[1] in ("TPW", "Ga"))
    fit = next(check for check in item.checks if check.id == "fit")
    largest_mk = max(abs(float(row[residual])) for row in points.rows if row[0] != "2")
    assert largest_mk > 0 and check_figures(fit)[0] == f"{largest_mk:.2f} mK"
    budget = next(table for title, table in tables.items() if "largest confidence error" in title)
    assert budget.rows[-1][-1] == f"{item.values['confidence_error_mk']:.2f}"
    assert {row[1] for row in budget.rows} == {"θ", "S", "Δ"}


def test_the_drift_on_a_parts_page_is_the_certificates(lab):
    first = thermometers(lab)
    earlier = replace(first.item(None), values=first.item(None).values | {"rtpw_ohm": 24.905})
    second = thermometers(lab, stated={"kind": "periodic", "previous_rtpw_ohm": 24.905})
    (table,) = second.method.verification.drift(
        [(first.settings, earlier), (second.settings, second.item(None))]
    ).tables
    assert float(table.rows[1][2]) < -500
    assert holds(pages(make_document(lab, second, "certificate", None, "en")), table.rows[1][2].replace("-", "−"))


def test_signatures_never_leave_the_conclusion(lab):
    document = protocol(Stationery(cold_lot(lab, ["A1"]), DETAILS))
    filler = blocks.paragraph("line")
    shifted = [replace(document, blocks=[filler] * count + document.blocks[-1:]) for count in range(38, 56, 2)]
    printed = pages(typeset(shifted, DETAILS))
    signed = [page for page in printed if "Measured by" in page]
    assert len(printed) > len(signed) == len(shifted)
    assert all("Conclusion" in page and "No. A1" in page and "position" not in page for page in signed)


def test_a_lot_states_its_limit_once_and_a_few_parts_get_no_histogram(lab):
    limits = {"resistance_ohm_min": 1990, "resistance_ohm_max": 2010.5}
    few, many = (
        " ".join(pages(make_document(lab, cold_lot(lab, map(str, range(count)), **limits), None, None, "en")))
        for count in (2, 12)
    )
    assert few.count("1990 … 2010.5 Ω") == 1
    assert "Histogram" in many and "Histogram" not in few


def test_a_crowded_passport_keeps_to_one_page(lab):
    settings, readings = measured("pairing")
    run = save(lab, "pairing", settings.model_copy(update={"owner": "длинное имя " * 30}), readings)
    (page,) = pages(make_document(lab, run, "passport", run.result.extras["pairs"][0]["hot"], "ru"))
    assert holds(page, "Комплект соответствует требованиям") and holds(page, "подпись")


def test_no_raw_key_is_printed(lab):
    assert "_" not in " ".join(pages(make_document(lab, simulate(lab, "direct-dt"), None, None, "ru")))


def test_a_headings_unit_stays_with_the_last_of_several_words():
    headings = ["Supply voltage,~V", "Отсчёт по декадам,~Ом", "Температура, К"]
    assert [column_heading(each.replace("~", " ")).replace(NO_BREAK, "~") for each in headings] == headings


@pytest.mark.parametrize(
    ("ends", "shown"), [(("min", "max"), "980 … 3060 Ω"), (("min",), "≥ 980 Ω"), (("max",), "≤ 3060 Ω")]
)
def test_a_limit_takes_one_line_of_the_parameters(lab, ends, shown):
    run = cold_lot(lab, ["1"], **{f"resistance_ohm_{end}": {"min": 980, "max": 3060}[end] for end in ends})
    assert [row for row in settings_table(run).rows if "980" in row[1] or "3060" in row[1]] == [
        ["Cold resistance: limit", shown]
    ]


def test_a_russian_blank_has_no_stored_english_word():
    method = load_method("pair-verification")
    with language("ru"):
        words = pages(printed_blank(method, method.settings()))
    assert holds(words, "горячий") and not holds(words, "hot")


def test_the_journal_names_one_passport_and_gives_a_batch_no_verdict(lab):
    review.approve(lab, from_file(lab, "pairing"))
    table = journal_table(read_journal(lab))
    found = {(row[table.headings.index("Document")], row[table.headings.index("Verdict")]) for row in table.rows}
    assert found == {("Protocol", ""), ("Picking list", ""), ("Passport of a pair", "")}
