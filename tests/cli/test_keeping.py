"""No command destroys records."""

import json
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from app.workstation.folders import home_folder
from tests.lab.making import EXAMPLES
from ui.cli.main import main


@pytest.fixture
def live():
    return home_folder() / "archive.sqlite"


def save(cli, *options):
    return cli.json("evaluate", "cold-resistance", EXAMPLES / "cold-resistance.csv", "--save", *options)["run"]


def issue(cli, *options):
    return cli.text("approve", save(cli, *options), *options).split()[-1]


def alter(path, statement="UPDATE readings SET data = '{}' WHERE run_id = 1"):
    with closing(sqlite3.connect(path)) as outside, outside:
        outside.execute(statement)


def test_a_missing_archive_is_not_replaced_by_an_empty_one(cli, live):
    first = issue(cli)
    cli.text("backup", "--out", "lab.sqlite")
    good = Path("lab.sqlite").read_bytes()
    live.unlink()
    for command in (["backup", "--out", "lab.sqlite"], ["check"], ["runs"], ["simulate", "cold-resistance"]):
        assert "is missing" in cli.refusal(*command)
    assert (Path("lab.sqlite").read_bytes(), live.exists()) == (good, False)
    cli.text("create")
    assert issue(cli) > first
    assert "left as it is" in cli.refusal("backup", "--out", "lab.sqlite")
    assert Path("lab.sqlite").read_bytes() == good
    assert "already" in cli.refusal("create")


def test_nothing_is_checked_or_backed_up_before_there_is_an_archive(cli, live):
    assert "There is no archive" in cli.refusal("check")
    assert "There is no archive" in cli.refusal("backup", "--out", "lab.sqlite")
    assert not live.exists()
    assert cli.json("runs") == []


def test_an_absent_drive_is_not_taken_for_a_first_use(cli, tmp_path):
    place = tmp_path / "drive" / "lab.sqlite"
    save(cli, "--db", place)
    place.parent.rename(tmp_path / "unplugged")
    assert "is missing" in cli.refusal("runs", "--db", place)
    (home_folder() / "preferences.json").write_text(json.dumps({"archive": str(tmp_path / "never" / "a.sqlite")}))
    assert "is missing" in cli.refusal("runs")
    assert not place.parent.exists()


def test_a_script_may_start_its_simulations_afresh(cli):
    for _attempt in range(2):
        assert cli.json("simulate", "cold-resistance", "--db", "trial.sqlite")["run"] == 1
        Path("trial.sqlite").unlink()


def test_a_script_may_start_its_own_archive_afresh_until_it_issues_a_document(cli):
    own = ("--db", "own.sqlite")
    for _attempt in range(2):
        assert save(cli, *own) == 1
        Path("own.sqlite").unlink()
        assert "is missing" in cli.refusal("runs", *own)
    issue(cli, *own)
    Path("own.sqlite").unlink()
    assert "is missing" in cli.refusal("simulate", "cold-resistance", *own)


def test_swapped_arguments_leave_the_live_archive_alone(cli, live):
    save(cli)
    cli.text("backup", "--out", "old.sqlite")
    issue(cli)
    assert "worked in" in cli.refusal("backup", "--db", "old.sqlite", "--out", live)
    assert len(cli.json("runs")) == 2


def test_only_a_backups_own_continuation_takes_its_place(cli):
    save(cli)
    cli.text("backup", "--out", "nightly.sqlite")
    save(cli)
    cli.text("backup", "--out", "nightly.sqlite")
    assert len(cli.json("runs", "--db", "nightly.sqlite")) == 2
    save(cli, "--db", "other.sqlite")
    Path("thesis.docx").write_bytes(b"ten years of work")
    for name in ("other.sqlite", "thesis.docx"):
        before = Path(name).read_bytes()
        assert "left as it is" in cli.refusal("backup", "--out", name)
        assert Path(name).read_bytes() == before
    assert not list(Path().glob("*.partial*"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_preferences_saved_by_notepad_are_read(cli, live, tmp_path, encoding):
    save(cli, "--db", "общий.sqlite")
    chosen = json.dumps({"archive": str(tmp_path / "общий.sqlite")}, ensure_ascii=False)
    (home_folder() / "preferences.json").write_text(chosen, encoding=encoding)
    assert (len(cli.json("runs")), live.exists()) == (1, False)


@pytest.mark.parametrize("content", ['{"archive": "lab.sqlite",\n}', "", "[]", '{"archive": 5}'])
def test_unreadable_preferences_open_no_archive_and_are_not_overwritten(cli, live, content):
    from app.workstation import preferences

    (file := home_folder() / "preferences.json").write_text(content, encoding="utf-8")
    assert "preferences.json cannot be read" in cli.refusal("runs")
    preferences.remember(geometry="any")
    assert (file.read_text(encoding="utf-8"), live.exists()) == (content, False)


def test_reading_a_backup_changes_nothing_in_its_folder(cli):
    issue(cli)
    cli.text("backup", "--out", copy := Path("media/lab.sqlite"))
    before = copy.read_bytes()
    for command in (
        ["check"],
        ["runs"],
        ["show", 1],
        ["document", 1, "--out", "1.pdf"],
        ["export", "csv", 1, "--out", "1.csv"],
        ["backup", "--out", "again.sqlite"],
    ):
        cli.text(*command, "--db", copy)
    cli.text("restore", copy)
    assert (copy.read_bytes(), list(copy.parent.iterdir())) == (before, [copy])


def test_what_a_killed_backup_left_is_cleared_by_the_next(cli):
    save(cli)
    for name in ("lab-2026-01-01.sqlite.0123abcd.partial", "film.0123abcd.partial"):
        Path(name).write_bytes(b"half")
    cli.text("backup", "--out", "lab-2026-01-02.sqlite")
    assert [path.name for path in Path().glob("*.partial")] == ["film.0123abcd.partial"]


def test_a_restore_says_what_will_vanish_and_gives_no_number_again(cli):
    save(cli)
    cli.text("backup", "--out", "old.sqlite")
    lost = issue(cli)
    said = cli.json("restore", "old.sqlite", "--dry-run")["warnings"]
    assert said == [f"Issued documents that the backup lacks: {lost}.", "Runs that the backup lacks: 2."]
    assert len(cli.json("runs")) == 2
    assert cli.json("restore", "old.sqlite")["warnings"] == said
    assert issue(cli) > lost
    assert [run["run"] for run in cli.json("runs")] == [3, 1]
    assert cli.json("check")["intact"]


def test_an_old_copy_put_back_by_hand_is_noticed_and_gives_no_number_again(cli, live):
    save(cli)
    cli.text("backup", "--out", "old.sqlite")
    lost = issue(cli)
    live.write_bytes(Path("old.sqlite").read_bytes())
    assert "an older copy" in cli.call("runs")[2]
    assert issue(cli) > lost


def test_another_computer_learns_the_numbers_from_the_folder_of_backups(cli, tmp_path, monkeypatch):
    (folder := tmp_path / "server").mkdir()
    cli.text("backup-folder", folder)
    issue(cli)
    lost = issue(cli)
    [automatic] = folder.glob("*.sqlite")
    monkeypatch.setenv("KELVINBENCH_HOME", str(tmp_path / "new computer"))
    cli.text("restore", automatic)
    assert issue(cli) > lost


def test_with_only_the_backup_to_go_by_a_restore_warns_and_can_skip_numbers(cli, tmp_path, monkeypatch):
    issue(cli)
    cli.text("backup", "--out", "old.sqlite")
    lost = issue(cli)
    monkeypatch.setenv("KELVINBENCH_HOME", str(tmp_path / "new computer"))
    assert "--skip-numbers" in cli.json("restore", "old.sqlite", "--skip-numbers", 1)["warnings"][0]
    assert issue(cli) > lost


def test_accepted_damage_stays_flagged_and_blocks_neither_backup_nor_restore(cli, live):
    save(cli), save(cli)
    cli.text("backup", "--out", "lab.sqlite")
    unharmed = Path("lab.sqlite").read_bytes()
    alter(live)
    assert cli.call("check")[0] == cli.call("backup", "--out", "lab.sqlite")[0] == 1
    assert "Give a reason" in cli.refusal("check", "--accept-damage", " ")
    cli.text("check", "--accept-damage", "Edited with a database viewer")
    assert [each["run"] for each in cli.json("check")["accepted"]] == [1]
    assert "its readings were altered" in cli.text("show", 1)
    assert "is kept as" in cli.json("backup", "--out", "lab.sqlite")["warnings"][0]
    assert [path.read_bytes() for path in Path().glob("lab-before-damage-*")] == [unharmed]
    cli.text("restore", "lab.sqlite")
    alter(live, "UPDATE readings SET data = '{\"r_ohm\": 1}' WHERE run_id = 1")
    assert cli.call("check")[0] == 1


def test_a_damaged_backup_is_restored_once_its_damage_is_accepted(cli, live):
    save(cli), save(cli)
    alter(live)
    cli.call("backup", "--out", "only.sqlite")
    live.unlink()
    assert "--accept-damage" in cli.refusal("restore", "only.sqlite")
    assert not live.exists()
    cli.text("restore", "only.sqlite", "--accept-damage", "The only copy")
    assert (len(cli.json("runs")), len(cli.json("check")["accepted"])) == (2, 1)


def test_commands_work_with_no_console(cli, monkeypatch):
    save(cli)
    for name in ("stdin", "stdout", "stderr"):
        monkeypatch.setattr(sys, name, None)
    assert main(["backup", "--out", "lab.sqlite"]) == 0
    assert Path("lab.sqlite").is_file()


def test_a_failed_start_with_no_console_is_shown_and_logged(monkeypatch):
    shown = []
    monkeypatch.setattr("ui.cli.main.show_without_qt", shown.append)
    monkeypatch.setattr("ui.desktop.start.has_display", lambda: False)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["--lang", "en"]) == 1
    assert "no display" in shown[0]
    assert "no display" in (home_folder() / "kelvinbench.log").read_text(encoding="utf-8")
