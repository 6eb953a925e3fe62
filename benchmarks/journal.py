"""The journal, the queue for Arshin and the search by number, among 100,000 documents of ten years.

The baseline is to open each run, as a run's page does. The runs are copies of one row, each with a protocol, a
certificate and, but for the last month's, the register's number.
"""

import datetime
from contextlib import closing
from functools import partial

from app import review
from app.documents.journal import counts_table, journal_table
from app.lab.lab import Lab
from app.runs.finding import find_runs, load_run
from app.runs.journal import read_journal
from app.runs.register_queue import register_queue
from benchmarks.figures import Figure
from benchmarks.timing import medians, seconds
from storage import trail
from storage.schema import documents, events, runs
from storage.search import RunFilter
from tests.lab import making

DAYS = 3650
UNSENT_DAYS = 30


def _add_copies(connection, count):
    real = dict(connection.execute(runs.select()).mappings().one()) | {"result": None}
    issuing = connection.execute(events.select().where(events.c.kind == "issued")).all()
    now = datetime.datetime.now(datetime.UTC)
    run_rows, event_rows, document_rows = [], [], []
    for run_id in range(2, count + 1):
        age = datetime.timedelta(DAYS * (count - run_id) / count)
        day = (now - age).date().isoformat()
        run_rows.append(real | {"id": run_id, "day": day})
        logged = []
        for data in map(trail.data_of, issuing):
            number = f"{data['kind'][0].upper()}-{run_id}"
            logged.append(("issued", data | {"number": number, "day": day}))
            document_rows.append({"number": number, "run_id": run_id, "kind": data["kind"], "serial": "", "pdf": b""})
        if age.days > UNSENT_DAYS:
            logged.append(("registered", {"serial": data["serial"], "number": str(run_id), "old": ""}))
        same = {"run_id": run_id, "at": (now - age).isoformat(), "who": "", "seal": "", "hash": ""}
        for place, (kind, data) in enumerate(logged):
            event_rows.append(same | {"id": 100 * run_id + place, "kind": kind, "data": trail.to_json(data)})
    for table, rows in ((runs, run_rows), (events, event_rows), (documents, document_rows)):
        connection.execute(table.insert(), rows)


def measure(folder, count=50_000, repeats=3):
    def journal(days):
        found = read_journal(lab, datetime.date.today() - datetime.timedelta(days))
        return journal_table(found), counts_table(found.entries)

    with closing(Lab.open(str(folder / "journal.sqlite"))) as lab:
        review.approve(lab, making.verification(lab))
        with lab.archive.writing() as connection:
            _add_copies(connection, count)
        assert [run.id for run in find_runs(lab, RunFilter(f"C-{count // 2}"))] == [count // 2]
        tasks = {  # each with the days of runs that the baseline must open
            "The journal of a month, with its counts": (partial(journal, 30), 30),
            "The journal of a year": (partial(journal, 365), 365),
            "The journal of ten years": (partial(journal, DAYS), DAYS),
            "The queue for Arshin, looking back a year": (partial(register_queue, lab), 365),
            "A run by its document's number": (partial(find_runs, lab, RunFilter(f"C-{count // 2}"), 100), 0),
        }
        contestants = {what: partial(seconds, task) for what, (task, _days) in tasks.items()}
        taken_s = medians(contestants | {"run": partial(seconds, load_run, lab, 1)}, repeats)
    for what, (_task, days) in tasks.items():
        opening_ms = 1e3 * taken_s["run"] * count * days / DAYS
        yield Figure(what, 1e3 * taken_s[what], "ms", ("opening each run, from one", opening_ms) if days else None)
