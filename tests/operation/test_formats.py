"""A workspace of every released format opens whole. No file in `data/formats` is ever changed."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.management import call_command
from examples import DATA
from servers import Place

FORMATS = sorted(path.stem for path in (DATA / "formats").glob("*.zip"))


def within(then, now):
    """Later versions may add keys."""
    if isinstance(then, dict):
        return {key: within(value, now.get(key)) for key, value in then.items()}
    if isinstance(then, list) and len(then) == len(now):
        return [within(*pair) for pair in zip(then, now, strict=True)]
    return now


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
@pytest.mark.parametrize("version", FORMATS)
def test_it_opens_whole(empty, version, database):
    place, backup = empty(database), DATA / "formats" / f"{version}.zip"
    if place.url:
        place.run("restore", shutil.copy(backup, place.folder.parent))
    else:
        with ZipFile(backup) as archive:
            archive.extract("workspace.sqlite3", place.folder)
    held = json.loads(backup.with_suffix(".json").read_text(encoding="utf-8"))
    place.password, place.token = held["password"], held["token"]
    with place.serving() as server:
        for path, then in held["api"].items():
            assert within(then, server.call("get", path).json()) == then, path
        server.sign_in()
        for path, text in held["pages"].items():
            answer = server.get(path)
            assert (answer.status_code, text in answer.content.decode(errors="replace")) == (
                200,
                True,
            ), path


@pytest.mark.parametrize("place", ["sqlite"], indirect=True)
def test_an_upgrade_copies_the_workspace_first_and_a_newer_one_is_refused(place, tmp_path):
    def execute(path, statement):
        with closing(sqlite3.connect(path)) as database, database:
            return database.execute(statement).fetchall()

    database, applied = (
        place.folder / "workspace.sqlite3",
        "FROM django_migrations WHERE app = 'sessions'",
    )
    execute(database, f"DELETE {applied}")
    execute(database, "DROP TABLE django_session")
    assert "was upgraded" in place.run("user", "list")
    [copy] = place.folder.glob("before-upgrade-*")
    assert [execute(each, f"SELECT count(*) {applied}") for each in (copy, database)] == [
        [(0,)],
        [(1,)],
    ]
    execute(
        database,
        "INSERT INTO django_migrations VALUES (9999, 'workspace', '9999_later', '2999-01-01')",
    )
    assert "newer railrams" in place.run("serve", status=2)
    assert "newer railrams" in Place(tmp_path / "other").run("restore", database, status=2)


def test_a_released_inspection_is_kept_whole_and_written_into_the_catalogue(tmp_path):
    def rows(path, statement):
        with closing(sqlite3.connect(path)) as database, database:
            return database.execute(statement).fetchall()

    with ZipFile(DATA / "formats" / "0.1.0.zip") as archive:
        old = Path(archive.extract("workspace.sqlite3", tmp_path))
    rows(old, "UPDATE workspace_policy SET kind = 'inspection', action = 'inspect', meter = 'days'")
    columns = ", ".join(
        name for _n, name, *_more in rows(old, "PRAGMA table_info(workspace_policy)")
    )
    kept = f"SELECT {columns} FROM workspace_policy", "SELECT * FROM auditlog_logentry"
    listed = "SELECT part, inspection_interval, inspection_interval_meter FROM workspace_part"
    (place := Place(tmp_path / "restored")).run("restore", old)
    new = place.folder / "workspace.sqlite3"
    assert [rows(new, each) for each in kept] == [rows(old, each) for each in kept]
    assert sorted(rows(new, listed)) == [("lamp", 9000, "days"), ("relay", None, None)]


def test_the_migrations_are_those_of_the_models(db):
    call_command("makemigrations", "workspace", check=True, dry_run=True, verbosity=0)
