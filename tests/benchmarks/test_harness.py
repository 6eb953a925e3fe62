"""The baselines are right and the cheap benchmarks run. Nothing here judges a time."""

from contextlib import closing

import numpy as np
import pytest

pytest.importorskip("psutil")

from app.lab.lab import Lab
from app.runs.finding import find_runs, load_run
from benchmarks import archive, cloning, importing, its90, long_run, null_search, pairing, start_up, steady_point
from benchmarks.desktop import open_window
from benchmarks.figures import Figure
from benchmarks.timing import medians
from methods.curves.platinum import deviation_w
from storage import search
from storage.search import RunFilter


def test_a_figure_is_met_only_if_all_its_targets_hold():
    assert Figure("x", 40, "ms", ("peer", 100), max_ratio=0.5, at_most=50).is_met
    assert Figure("x", 40, "ms", ("peer", 100)).is_met is None
    for target in ({"max_ratio": 0.3, "at_most": 50}, {"max_ratio": 0.5, "at_most": 0}, {"at_least": 41}):
        assert str(Figure("x", 40, "ms", ("peer", 100), **target)).endswith("MISSED")


def test_repeats_are_interleaved_and_the_warm_up_is_not_counted():
    calls = iter(range(8))
    assert medians({"a": lambda: next(calls), "b": lambda: {"n": next(calls)}}, repeats=3) == {"a": 4, "b": {"n": 5}}


@pytest.mark.parametrize(("guard", "fewest", "most"), [(0.15, 5, 29), (1.0, 30, 30)])
def test_the_plain_script_finds_as_many_and_as_good_pairs(tmp_path, guard, fewest, most):
    ours, script = map(pairing.run, pairing.commands(pairing.write_batch(tmp_path / "batch.csv", 61), guard).values())
    assert fewest <= ours["pairs"] == script["pairs"] <= most
    assert ours["usage"] == pytest.approx(script["usage"], rel=1e-6)


def test_bisection_reaches_the_same_tolerance_in_its_usual_number_of_tries():
    # On the ordinary bench the holder goes on warming after any search has ended, so the tolerance cannot be seen.
    found = null_search.summary(null_search.Bisecting, parts=5, preset="ideal")
    assert found["off_pct"] <= 0.105
    assert 6 < found["settlings"] < 12


def test_the_truth_notices_a_point_taken_early(monkeypatch):
    monkeypatch.setattr(steady_point, "TIME_CONSTANTS_S", (300, 300))
    patient = steady_point.watched_wait(1, in_water=True)
    monkeypatch.setattr(steady_point, "wait_until_steady", lambda session, read, *rule: read())
    hasty = steady_point.watched_wait(1, in_water=True)
    assert hasty.drift_share > 1 >= patient.drift_share
    assert hasty.needed_s == pytest.approx(patient.needed_s)


def test_no_steady_point_is_early_or_under_the_minimum(tmp_path):
    assert [str(figure) for figure in steady_point.measure(tmp_path, parts=30) if figure.is_met is False] == []


def test_its90_is_judged_by_the_fixed_points_of_the_scale(tmp_path):
    pytest.importorskip("ptcal")
    w = its90.resistances_ohm(np.array([83.8058, 692.677])) / its90.RTPW_OHM
    wr = w - np.where(w < 1, deviation_w(its90.CURVE.below, w), deviation_w(its90.CURVE.above, w))
    assert wr == pytest.approx([0.21585975, 2.56891730], abs=1e-8)
    assert all(figure.is_met for figure in its90.measure(tmp_path, count=500, sample=20) if figure.unit == "µK")


def test_the_cloned_archive_holds_what_the_searches_are_named_for(tmp_path):
    with closing(Lab.open(str(cloning.build_archive(tmp_path / "archive.sqlite", 200)))) as lab:
        rare, common, former, never, *_digits = (
            [run.id for run in find_runs(lab, RunFilter(text=typed))] for typed in archive.SEARCHES.values()
        )
        assert len(find_runs(lab, RunFilter())) == 200
        assert (rare, never, former) == ([1], [], list(range(30, 4, -1)))
        assert len(common) > 20
        assert not load_run(lab, 1).damage


@pytest.mark.parametrize("recent", [3, 60])
def test_the_searches_find_the_same_by_the_plans_for_a_large_archive(tmp_path, monkeypatch, recent):
    with closing(Lab.open(str(cloning.build_archive(tmp_path / "archive.sqlite", 200)))) as lab:

        def pages():
            words = [*archive.SEARCHES.values(), f"{cloning.COMMON_OWNER} {cloning.OPERATORS[0]}"]
            return [find_runs(lab, RunFilter(text=typed), 5, before) for typed in words for before in (None, 100, 20)]

        expected = pages()
        monkeypatch.setattr(search, "_RARE", 0)
        monkeypatch.setattr(search, "_RECENT", recent)
        assert pages() == expected


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_imported_lot_is_stored_whole(tmp_path, kind):
    with closing(Lab.open()) as lab:
        run = load_run(lab, importing.import_file(lab, importing.write_lot(tmp_path / f"lot.{kind}", 20)))
    assert [item.verdict for item in run.result.items] == ["measured"] * 20


def test_the_first_paint_comes_before_the_archive():
    found = start_up.start("kelvinbench")
    assert found["painted_mb"] < found["ready_mb"]


def test_stop_is_clicked_on_the_real_page(qapp):
    window = open_window()
    try:
        assert long_run.stop_while_heating(window).keys() == {"safe", "answered", "stall", "result"}
    finally:
        window.release()
        window.close()
        window.deleteLater()
