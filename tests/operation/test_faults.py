"""After each fault the workspace holds all that was acknowledged, and nothing half done."""

import sys
from datetime import datetime, timedelta

import pytest
import requests
from servers import Place

# End the process, with no clean-up, straight after it has sent such a statement.
DIE_AFTER = """
import os
from django.db.backends.utils import CursorWrapper
run = CursorWrapper._execute
def execute(self, sql, *rest):
    done = run(self, sql, *rest)
    if {0!r} in sql:
        os._exit(9)
    return done
CursorWrapper._execute = execute
"""
IMPATIENT = "from railrams.workspace import settings; settings.JOB_SILENCE = 4"
EVENT = {"date": "2024-03-05", "asset": "011", "part": "lamp"}


def log(folder, rows):
    lines = [
        f"{datetime(2024, 1, 2) + timedelta(minutes=9 * n)},012,lamp,A,dark,0,note {n}"
        for n in range(rows)
    ]
    header = "date,asset,part,position,mode,delay_minutes,notes"
    (folder / "log.csv").write_text("\n".join([header, *lines]))
    return folder / "log.csv"


def test_a_server_killed_in_an_import(place, tmp_path):
    # By now the rows are written, and the import is about to call itself done.
    with place.serving(
        before=IMPATIENT + DIE_AFTER.format('UPDATE "workspace_workspace" SET "revision"')
    ) as server:
        address = server.sign_in().upload(log(tmp_path, 50))
        server.post(address, {"step": "commit"}, allow_redirects=False)
        assert server.process.wait(60) == 9
    with place.serving(before=IMPATIENT) as server:
        assert server.count("events") == 3
        server.sign_in().page_with(address, "cut off")
        server.post(address, {"step": "commit"})
        server.page_with(address, "Imported on")
        assert server.count("events") == 53


def test_a_server_killed_in_a_completion(place):
    done = {"outcome": "replaced", "date": "2024-04-01"}
    with place.serving(before=DIE_AFTER.format('UPDATE "workspace_workorder"')) as server:
        asked = server.call(
            "post", "requests", {"asset": "011", "part": "relay", "position": "L", "note": "noisy"}
        )
        server.call("post", f"requests/{asked.json()['id']}/order", {})
        with pytest.raises(requests.ConnectionError):
            server.call("post", "orders/1/complete", done)

    def state():
        stock = server.call("get", "parts?q=relay").json()["items"][0]["stock"]
        return server.call("get", "orders/1").json()["state"], server.count("events"), stock

    with place.serving() as server:
        assert state() == ("assigned", 3, 5)
        server.call("post", "orders/1/complete", done)
    with place.serving() as server:
        assert state() == ("completed", 4, 4)


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux, to limit another process's files")
@pytest.mark.parametrize("place", ["sqlite"], indirect=True)
def test_a_disk_that_takes_no_more(place, tmp_path):
    import resource

    def limit(size):
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    with place.serving() as server:
        address = server.sign_in().upload(log(tmp_path, 9000))
        limit((place.folder / "workspace.sqlite3-wal").stat().st_size + 400_000)
        server.post(address, {"step": "commit"})
        server.page_with(address, "cut off")
        answers = []
        while 503 not in answers:
            answers.append(
                server.call("post", "events", EVENT | {"delay_minutes": len(answers)}).status_code
            )
        assert set(answers) <= {201, 503}
        assert server.get("/").status_code == 200
        limit(resource.RLIM_INFINITY)
        assert server.call("post", "events", EVENT).status_code == 201
    with place.serving() as server:
        assert server.count("events") == 3 + answers.count(201) + 1


@pytest.mark.parametrize("place", ["postgresql"], indirect=True)
def test_a_database_that_restarts(place, cluster, tmp_path):
    with place.serving() as server:
        assert server.sign_in().call("post", "events", EVENT).status_code == 201
        cluster.stop()
        try:
            assert [server.get(path).status_code for path in ("/", "/healthz")] == [503, 503]
            assert server.call("post", "events", EVENT | {"notes": "lost"}).status_code == 503
        finally:
            cluster.start()
        assert server.count("events") == 4
        server.post(address := server.upload(log(tmp_path, 5)), {"step": "commit"})
        server.page_with(address, "Imported on")


@pytest.mark.parametrize("place", ["postgresql"], indirect=True)
def test_two_servers_behave_as_one(place, tmp_path):
    elsewhere = Place(tmp_path / "elsewhere", place.url)
    elsewhere.token = place.token

    def failures(server):
        return server.call("get", "results/indices").json()["items"][0]["failures"]

    with place.serving() as first, elsewhere.serving() as second:
        second.session = first.sign_in().session
        assert (failures(first), failures(second)) == (3, 3)
        address = first.upload(log(tmp_path, 5))
        second.post(address, {"step": "commit"})
        first.page_with(address, "Imported on")
        assert (failures(first), failures(second)) == (8, 8)
        assert second.get("/imports/files/7/").content == (tmp_path / "log.csv").read_bytes()
        second.post("/sign-out/", {})
        assert first.get("/").url.startswith(f"{first.address}/sign-in/")
        for server in first, second, first, second:
            server.post("/sign-in/", {"username": "admin", "password": "wrong"})
        assert (
            first.post("/sign-in/", {"username": "admin", "password": "wrong"}).status_code == 429
        )
