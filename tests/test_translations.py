"""The Russian catalogue and the guides keep up with the source. `scripts/translations.py` lists what is missing."""

import re
import string

import pytest

from app.workstation import manual
from methods.registry import method_infos
from resources.i18n import LANGUAGES, _, language
from scripts import translations as script

RUSSIAN = script.translations(script.PO)
CYRILLIC = re.compile("[А-яЁё]")

# What a user types, or a maker prints, in Latin letters. Symbols, abbreviations and settings' names pass by their form.
LATIN_WORDS = {
    *("Kelvinbench", "Excel", "Windows", "Linux", "Debian", "Ubuntu", "Fedora", "Lake", "Shore", "Fluke", "Hart"),
    *("kelvinbench", "demo", "resume", "postgresql", "user", "server", "database", "host"),
    *("serial", "superseded", "thermostat", "value", "pair", "pipe", "limit", "own"),
    *("Prologix", "Zlower", "Zupper"),
    *("restore", "create", "callendar", "alpha", "delta", "beta", "channel", "true", "false"),
}
PAGES = """home part bench file running result spare runs review part-history register benches calculator laboratory
    people types archive workstation"""
PROMPTS = """room safety readiness examine connect_bead connect_channels immerse warm_up set_voltage set_resistance
    set_temperature read switch_off trim_supply trim_arm choose_range next_part fault bad_lead"""


@pytest.fixture(scope="module")
def marked():
    return script.source_strings()


def fields(template):
    return {tuple(field) for _text, *field in string.Formatter().parse(template) if field[0] is not None}


def prose(template):
    return " ".join(text for text, *_field in string.Formatter().parse(template))


def english_words(template):
    return set(re.findall(r"(?<![\w.-])[A-Za-z][a-z]{2,}\b", prose(template))) - LATIN_WORDS


def guide(code, name):
    return script.ROOT / "docs" / ("ru" if code == "ru" else "") / name


def test_calls_inside_f_strings_are_found():
    source = """f"{_('One')}: {text('Two ' 'parts', n=N_('Three'))} {_(variable)} {field.text('Not ours')}" """
    assert script.marked_strings(source) == {"One", "Two parts", "Three"}


def test_every_marked_string_is_translated(marked):
    assert sorted(marked.keys() - RUSSIAN.keys()) == []


def test_no_translation_outlives_its_string(marked):
    assert sorted(RUSSIAN.keys() - marked.keys()) == []


def test_translations_keep_their_fields_and_formats():
    assert [english for english, russian in RUSSIAN.items() if fields(english) != fields(russian)] == []


def test_the_compiled_catalogue_matches_its_source():
    assert script.MO.read_bytes() == script.compiled(RUSSIAN)
    with language("ru"):
        assert {english: _(english) for english in RUSSIAN} == RUSSIAN


def test_a_retired_entry_is_compiled_and_yields_to_a_current_one(tmp_path, monkeypatch):
    retired = tmp_path / "retired.po"
    retired.write_text('msgid "Old"\nmsgstr "Прежнее"\n\nmsgid "Kept"\nmsgstr "Устаревшее"\n', encoding="utf-8")
    monkeypatch.setattr(script, "RETIRED", retired)
    compiled = script.compiled({"Kept": "Нынешнее"})
    assert [word.encode() in compiled for word in ("Прежнее", "Нынешнее", "Устаревшее")] == [True, True, False]


def test_nothing_is_left_in_english():
    assert [russian for russian in RUSSIAN.values() if english_words(russian)] == []
    wordy = [english for english in RUSSIAN if re.search(r"\b[a-z]{2,}\b", prose(english))]
    assert [english for english in wordy if not CYRILLIC.search(RUSSIAN[english])] == []


@pytest.mark.parametrize("code", LANGUAGES)
def test_each_topic_has_its_help(code):
    wanted = {*PAGES.split(), *method_infos(), *(f"prompt:{key}" for key in PROMPTS.split())}
    with language(code):
        sections = manual.sections()
    assert sorted(wanted - sections.keys()) == []
    for topic in wanted:
        heading = sections[topic].strip().splitlines()[0]
        assert heading.startswith("#")
        assert bool(CYRILLIC.search(heading)) == (code == "ru")


@pytest.mark.parametrize("name", manual.GUIDES)
@pytest.mark.parametrize("code", LANGUAGES)
def test_the_guides_name_labels_as_the_window_does(code, name):
    labels = set(RUSSIAN.values() if code == "ru" else RUSSIAN)
    named = re.findall(r"\*\*([^*]+)\*\*", guide(code, name).read_text(encoding="utf-8"))
    assert sorted({" ".join(label.split()) for label in named} - labels) == []


@pytest.mark.parametrize("name", manual.GUIDES)
@pytest.mark.parametrize("code", LANGUAGES)
def test_the_guides_link_to_pages_that_exist(code, name):
    path = guide(code, name)
    pages = re.findall(r"\]\(([^)#]+\.md)", path.read_text(encoding="utf-8"))
    assert [page for page in pages if not (path.parent / page).is_file()] == []
