import io

import pytest
from pypdf import PdfReader

from app.documents.issuing import make_document
from app.documents.logo import logo_from_file
from resources.errors import InputError
from tests.documents.making import DETAILS, cold_lot, holds, pages, png, thermometers

MARKUP = '#panic("x") *b* _i_ $x^2$ ] ) \\n <a> @ref // c -- "q" {page} `r` ffi'


def test_markup_stays_text(lab):
    lab.save_details(DETAILS.model_copy(update={"name": MARKUP}))
    run = thermometers(lab, serials=("#[1",), stated={"owner": MARKUP})
    for kind in ("certificate", "protocol"):
        front = pages(make_document(lab, run, kind, None, "en"))[0]
        assert front.replace(" ", "").count(MARKUP.replace(" ", "")) == 2 and "#[1" in front


@pytest.mark.parametrize("odd", ["\u200b", "\u202e", "\u00ad", "\ue000", "\ufffe", "\x07", "\ufe0f"])
def test_an_unseen_character_is_printed_as_its_code(lab, odd):
    printed = pages(make_document(lab, cold_lot(lab, [f"12{odd}34"]), None, None, "en"))
    assert holds(printed, f"12[U+{ord(odd):04X}]34")


@pytest.mark.parametrize("foreign", ["温", "🙂", "𓀀", "Ա"])
def test_a_character_that_our_fonts_lack_is_borrowed_or_coded(lab, foreign):
    printed = pages(make_document(lab, cold_lot(lab, [f"Ж{foreign}7"]), None, None, "en"))
    assert holds(printed, f"Ж{foreign}7") or holds(printed, f"Ж[U+{ord(foreign):04X}]7")


def test_the_longest_texts_are_printed_whole(lab):
    owner, serial = "длинное имя " * 160, "0123456789" * 30
    printed = pages(make_document(lab, thermometers(lab, serials=(serial,), stated={"owner": owner}), None, None, "en"))
    assert holds(printed, serial) and "".join(printed).count("длинное") == 160


def test_the_logo_is_printed(lab, tmp_path):
    (path := tmp_path / "logo.png").write_bytes(png())
    lab.save_details(DETAILS.model_copy(update={"logo": logo_from_file(path)}))
    front, _reverse = PdfReader(io.BytesIO(make_document(lab, thermometers(lab), None, None, None))).pages
    assert [each.get_object()["/Width"] for each in front["/Resources"]["/XObject"].values()] == [60]


@pytest.mark.parametrize(
    "content", [None, b"", b"<svg/>", png()[:50], b"\xff\xd8\xff junk", png() + bytes(600_000)], ids=range(6)
)
def test_a_bad_logo_is_refused(tmp_path, content):
    path = tmp_path / "logo.png"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=r"logo\.png"):
        logo_from_file(path)
