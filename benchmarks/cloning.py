"""An archive of any size in seconds: a few real runs, and copies of their rows under new numbers.

The copies keep the originals' seals, so they can be listed and found, but only the real runs open as intact.
"""

import datetime
import random
from contextlib import closing

from sqlalchemy import func, select

from app.lab.lab import Lab
from app.runs.finding import part_mark
from storage import search
from storage.schema import events, readings, runs
from tests.lab import making

REAL_RUNS = 4
RARE_OWNER, COMMON_OWNER, FORMER_OWNER = "Kriotekh", "Metrology", "Vympel"
FORMER_SHARE = 0.15  # the former owner has all of the oldest runs and no new one: the worst case for a search
OTHER_OWNERS = ("Teplopribor", "Энергосервис", "Elemer", "Водоканал")
MODELS = ("СТ3-18", "СТ3-29", "ТСПН-5", "ТКП-20")
OPERATORS = ("Ivanova", "Petrov", "Sidorov")


class _TermCollector:
    """Stands in for a connection, so that the real indexer gives each copy's terms and one statement stores them."""

    def __init__(self):
        self.rows = []

    def execute(self, statement, rows=()):
        self.rows += [(row["term"], row["run_id"]) for row in rows]


def build_archive(path, count):
    """Run 1 is a thermometer's verification. One copy in fifty is of it, and the others are of thermistor lots."""
    with closing(Lab.open(str(path))) as lab:
        making.verification(lab, owner=RARE_OWNER)
        for method_id in ("power-sensitivity", "cold-resistance", "thermal-coupling"):
            making.from_file(lab, method_id)
        with lab.archive.writing() as connection:
            _add_copies(connection, count)
    return path


def _add_copies(connection, count):
    chance, terms, plan = random.Random(1), _TermCollector(), []
    for run_id in range(REAL_RUNS + 1, count + 1):
        serial, model, operator = f"{chance.randrange(10**6):06}", chance.choice(MODELS), chance.choice(OPERATORS)
        owner = FORMER_OWNER if run_id <= FORMER_SHARE * count else chance.choice((COMMON_OWNER, *OTHER_OWNERS))
        day = datetime.date.today() - datetime.timedelta(3650 * (count - run_id) // count)
        source = 1 if run_id % 50 == 0 else chance.randint(2, REAL_RUNS)
        review = "pending" if run_id > count - 30 else "approved"
        plan.append((run_id, source, serial, model, operator, owner, day.isoformat(), review))
        search.index_run(terms, run_id, [serial], (model, owner, operator), [part_mark(serial)])
    own = ("serials", "model", "operator", "owner", "day", "review")
    connection.exec_driver_sql("PRAGMA cache_size = -200000")
    connection.exec_driver_sql(f"CREATE TEMP TABLE plan (id INTEGER PRIMARY KEY, source, {', '.join(own)})")
    connection.exec_driver_sql(f"INSERT INTO plan VALUES (?, ?{', ?' * len(own)})", plan)
    stride = connection.scalar(select(func.max(events.c.id)))
    _copy(connection, runs, "id", {name: f"plan.{name}" for name in ("id", *own)})
    _copy(connection, readings, "run_id", {"run_id": "plan.id"})
    _copy(connection, events, "run_id", {"run_id": "plan.id", "id": f"plan.id * {stride} + old.id"})
    connection.exec_driver_sql("INSERT INTO terms (term, run_id) VALUES (?, ?)", terms.rows)


def _copy(connection, table, key, changed):
    names = [column.name for column in table.columns]
    values = ", ".join(changed.get(name, f"old.{name}") for name in names)
    connection.exec_driver_sql(
        f"INSERT INTO {table.name} ({', '.join(names)}) "
        f"SELECT {values} FROM plan CROSS JOIN {table.name} AS old ON old.{key} = plan.source"
    )
