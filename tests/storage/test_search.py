import datetime

from app.runs.finding import find_runs, runs_of_part
from storage import search
from storage.search import RunFilter
from tests.lab.making import from_file, simulated

PARTS = (
    ("ТС-0421", "ТСПН-5", "ФБУ «Тульский ЦСМ»", "2024-03-01"),
    ("AB17/3", "Pt100", "Termex Khimmash", "2025-06-15"),
    ("007", "СТ3-19", "Щёлковский завод", "2026-01-10"),
)
FOUND = {
    1: [
        "тспн",
        "ТсПн-5",
        "tspn",
        "TCПH",
        "0421",
        "42",
        "tc-0421",
        "тс0421",
        "цсм",
        "CSM",
        "tssm",
        "tulskiy",
        "фбу тул",
    ],
    2: ["ab17", "АВ17", "b17/3", "pt100", "РТ100", "пт100", "термекс", "химмаш", "KHIM"],
    3: ["007", "ct3", "st3-19", "щелковский", "shchelkovskij", "ЗАВОД", "щёлковский".replace("ё", "е\u0308")],
    None: ["спн", "тспн pt100", "%", "_", "'; --", "#part", "ъ", "я" * 500],
}


def fill(lab, folder):
    for number, (serial, model, owner, day) in enumerate(PARTS):
        (path := folder / "part.csv").write_text(f"serial,ratio,decades_ohm\n{serial},1,2000\n", encoding="utf-8")
        lab.user = f"Operator {'QZ'[number % 2]}"
        limit = {"resistance_ohm_max": 1500} if number == 2 else {}
        from_file(lab, path=path, model=model, owner=owner, date=day, **limit)


def ids(lab, limit=None, before=None, **wanted):
    return [run.id for run in find_runs(lab, RunFilter(**wanted), limit, before)]


def test_words_are_found_in_either_alphabet_and_any_case(lab, tmp_path, monkeypatch):
    fill(lab, tmp_path)
    wanted = {typed: [run_id] if run_id else [] for run_id, spellings in FOUND.items() for typed in spellings}
    assert {typed: ids(lab, text=typed) for typed in wanted} == wanted
    monkeypatch.setattr(search, "_RARE", 0)  # the other plan, for words that many runs have
    assert {typed: ids(lab, text=typed) for typed in wanted} == wanted
    assert [run.id for run, _item in runs_of_part(lab, " tc-0421")] == [1]


def test_filters_and_pages(lab, tmp_path):
    fill(lab, tmp_path)
    simulated(lab, "direct-dt")
    assert ids(lab) == [4, 3, 2, 1]
    assert ids(lab, limit=2, before=4) == [3, 2]
    assert ids(lab, method="direct-dt") == [4]
    assert ids(lab, verdict="fail") == [3]
    assert ids(lab, review="pending", operator="Operator Q") == [3, 1]
    assert ids(lab, text="operator z") == [3, 2]  # a word's beginning: завод too
    assert ids(lab, status="running") == []
    assert ids(lab, since=datetime.date(2024, 3, 1), until=datetime.date(2025, 6, 15)) == [2, 1]
