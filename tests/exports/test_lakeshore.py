import re

import numpy as np
import pytest

from app.exports.exporting import export_runs
from resources.errors import InputError
from tests.documents.making import cold_lot, simulate, thermometers


def read_340(path):
    head, _columns, body = path.read_bytes().decode("ascii").split("\r\n\r\n")
    header = {label: value.strip() for label, value in (line.split(":") for line in head.splitlines())}
    return header, [re.split(r" {2,}", line.strip()) for line in body.splitlines()]


@pytest.mark.parametrize(
    ("given", "bound_mk"), [({}, 1.5), ({"range": "77-373"}, 1.0), ({"sensor": "rhfe"}, 1.5)], ids=str
)
def test_the_table_read_back_follows_the_curve_as_closely_as_reported(lab, tmp_path, given, bound_mk):
    run = thermometers(lab, **given)
    (path,), warnings = export_runs(lab, "340", [run.id], tmp_path / "x.340")
    header, rows = read_340(path)
    numbers, r_ohm, t_k = np.array(rows, dtype=float).T
    assert (header["Sensor Model"], header["Serial Number"]) == ("TSPN-5", "007")
    assert header["Data Format"][0] == "3" and header["Temperature coefficient"][0] == "2"
    assert list(numbers) == list(range(1, int(header["Number of Breakpoints"]) + 1)) and len(rows) <= 200
    assert all(len(cell.replace(".", "").lstrip("0")) <= 6 for row in rows for cell in row)
    assert (np.diff(r_ohm) > 0).all() and (np.diff(t_k) > 0).all()
    curve = run.method.verification.curve(run.item(None))
    assert t_k[0] <= curve.range_k[0] + 1e-5 and t_k[-1] >= curve.range_k[1] - 1e-3
    probes_ohm, even_ohm = np.geomspace(r_ohm[0], r_ohm[-1], 30011), np.linspace(r_ohm[0], r_ohm[-1], 200)
    true_k = curve.temperatures_k(probes_ohm)
    error_mk = 1e3 * np.abs(np.interp(probes_ohm, r_ohm, t_k) - true_k).max()
    even_k = [float(f"{each:.6g}") for each in curve.temperatures_k(even_ohm)]
    even_mk = 1e3 * np.abs(np.interp(probes_ohm, even_ohm, even_k) - true_k).max()
    assert error_mk < min(bound_mk, even_mk)
    assert float(re.search(r"within (\S+) mK", " ".join(warnings))[1]) == pytest.approx(error_mk, rel=0.1)


def test_each_thermometer_has_its_own_file_whatever_its_number(lab, tmp_path):
    run = thermometers(lab, serials=("../Ж:1", "..\\ж/1"))
    paths, warnings = export_runs(lab, "340", [run.id], tmp_path / "x.340")
    assert {path.parent for path in paths} == {tmp_path} and len({path.name.casefold() for path in paths}) == 2
    assert read_340(paths[0])[0]["Serial Number"] == "../ZH_1" and "../ZH_1" in " ".join(warnings)


def test_a_simulated_curve_says_so(lab, tmp_path):
    (path,), _warnings = export_runs(lab, "340", [simulate(lab, "thermometer").id], tmp_path / "x.340")
    assert read_340(path)[0]["Sensor Model"] == "SIMULATED"


def test_a_run_with_no_curve_is_refused(lab, tmp_path):
    for run in (cold_lot(lab, ["1"]), thermometers(lab, "damaged")):
        with pytest.raises(InputError, match="no curve"):
            export_runs(lab, "340", [run.id], tmp_path / "x.340")
