"""Runs for tests of the archive, made the way a laboratory makes them."""

import datetime
from contextlib import closing
from dataclasses import replace

from app.importing.evaluate import evaluate_table
from app.importing.save import save_evaluated
from app.lab import people, restoring
from app.lab.benches import Bench, SimulationOptions
from app.running.simulation import simulation_settings
from app.running.starting import start_run
from app.tables.grid import load_file
from methods.registry import load_method
from resources import FOLDER

EXAMPLES = FOLDER / "examples"
TODAY = datetime.date.today()
PASSWORD = "long enough"
COMPLETE = {
    **{"ambient_c": "20", "humidity_pct": "50", "pressure_kpa": "100", "inspection": "pass", "insulation_mohm": "500"},
    **{"systematic_mk": "1;1", "interval_months": "24", "model": "ТСПН-5", "date": TODAY.isoformat()},
    **{"manufacturer": "Изготовитель", "year": "2020"},
}
STAFF = {"technician": "Technician A", "supervisor": "Supervisor B", "administrator": "Administrator C"}


def from_file(lab, method_id="cold-resistance", path=None, standards=None, **typed):
    method = load_method(method_id)
    grid = load_file(path or EXAMPLES / f"{method_id}.csv")
    return save_evaluated(
        lab, replace(evaluate_table(method, method.parse_settings(typed), grid), standards=standards or {})
    )


def verification(lab, standards=None, **typed):
    """Thermometer 001, which passes."""
    return from_file(lab, "thermometer", standards=standards, **COMPLETE | typed)


def simulation(lab, method_id="cold-resistance", seed=1, defect="", **typed):
    """A runner that has not been started."""
    method = load_method(method_id)
    bench = Bench(simulated=SimulationOptions(seed=seed, defect=defect))
    runner = start_run(lab, method, simulation_settings(method, typed), bench)
    runner.operator = runner.simulated.technician
    return runner


def simulated(lab, method_id="cold-resistance", **typed):
    (runner := simulation(lab, method_id, **typed)).drive()
    assert (runner.progress().status, runner.progress().crash) == ("finished", None)
    return runner.run.id


def turn_accounts_on(lab):
    for role, name in STAFF.items():
        people.save_person(lab, people.Person(name=name, role=role), PASSWORD)
    people.set_accounts(lab, True)


def restore(lab, path, **terms):
    with closing(restoring.Backup(path)) as backup:
        return restoring.restore(lab, backup, **terms)
