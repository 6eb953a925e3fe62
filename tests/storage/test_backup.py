from contextlib import closing

import pytest

from app import review
from app.documents.issuing import make_document
from app.lab import backups
from app.lab.lab import Lab
from app.runs.finding import find_runs, load_run
from resources.errors import InputError, UserError
from storage.search import RunFilter
from tests.lab.making import from_file, restore, simulated, simulation
from tests.storage.outside import contents, execute


def test_a_backup_is_an_archive_with_the_same_contents(lab, location, tmp_path):
    review.approve(lab, from_file(lab, owner="Завод"))
    simulated(lab)
    backups.back_up(lab, path := tmp_path / "copies" / "копия.sqlite")
    assert contents(path) == contents(location)
    assert [each.name for each in path.parent.iterdir()] == [path.name]
    with closing(Lab.open(str(path))) as copy:
        assert (backups.check(copy), backups.fingerprint(copy)) == ([], backups.fingerprint(lab))
        assert [run.id for run in find_runs(copy, RunFilter(text="zavod"))] == [1]
        assert from_file(copy) == 3


def test_restore_keeps_what_it_replaces_and_gives_no_number_twice(lab, location, tmp_path):
    from_file(lab)
    backups.back_up(lab, path := tmp_path / "backup.sqlite")
    review.approve(lab, from_file(lab))
    lost, before = load_run(lab, 2).issued[0].number, contents(location)
    assert contents(restore(lab, path)) == before
    assert ([run.id for run in find_runs(lab, RunFilter())], backups.check(lab)) == ([1], [])
    review.approve(lab, 1)
    assert load_run(lab, 1).issued[0].number > lost


def test_an_archive_moves_to_postgresql_and_back(database, tmp_path):
    with closing(Lab.open()) as first, closing(Lab.open(database)) as shared:
        review.approve(first, from_file(first, owner="Завод"))
        backups.back_up(first, there := tmp_path / "there.sqlite")
        restore(shared, there)
        simulated(shared)
        backups.back_up(shared, back := tmp_path / "back.sqlite")
        with closing(Lab.open(str(tmp_path / "last.sqlite"))) as last:
            restore(last, back)
            assert [backups.check(each) for each in (shared, last)] == [[], []]
            assert len({make_document(each, load_run(each, 1)) for each in (first, shared, last)}) == 1
            assert load_run(last, 2).readings == load_run(shared, 2).readings


def test_what_is_not_a_sound_backup_is_not_restored(lab, location, tmp_path):
    from_file(lab)
    for name in ("altered", "newer"):
        backups.back_up(lab, tmp_path / name)
    execute(str(tmp_path / "altered"), "DELETE FROM readings")
    execute(str(tmp_path / "newer"), "UPDATE alembic_version SET version_num = '9999'")
    execute(str(tmp_path / "foreign"), "CREATE TABLE theirs (name TEXT)")
    (tmp_path / "empty").touch()
    (tmp_path / "text").write_bytes(b"serial,r_ohm\n" * 50)
    before = contents(location)
    for name, words in {
        "altered": "not intact",
        "newer": "newer was written by a newer",
        "foreign": "foreign is not a Kelvinbench archive",
        "text": "text is not a Kelvinbench archive",
        "empty": "empty is not a backup",
        "absent": "absent is not a backup",
    }.items():
        with pytest.raises(InputError, match=words):
            restore(lab, tmp_path / name)
    assert contents(location) == before


def test_a_backup_is_made_during_a_run_but_not_restored_under_one(lab, tmp_path):
    runner = simulation(lab)
    backups.back_up(lab, path := tmp_path / "backup.sqlite")
    with pytest.raises(InputError, match="is running"):
        restore(lab, path)
    runner.drive()
    restore(lab, path)
    assert load_run(lab, 1).status == "interrupted"


def test_a_damaged_archive_does_not_replace_a_good_backup(lab, location, tmp_path):
    from_file(lab)
    backups.back_up(lab, path := tmp_path / "backup.sqlite")
    good = path.read_bytes()
    execute(location, "DELETE FROM readings")
    with pytest.raises(UserError, match="left as it is"):
        backups.back_up(lab, path)
    with pytest.raises(UserError, match="written, but it is not intact"):
        backups.back_up(lab, tmp_path / "new.sqlite")
    assert path.read_bytes() == good
