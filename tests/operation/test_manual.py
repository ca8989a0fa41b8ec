"""The manual's pages that need a workspace, run as they are written."""

import os
import shutil
import subprocess
import sys

import pytest
from examples import DATA
from manual import ON_A_WORKSPACE, WALK_IN_A_BROWSER, blocks, check_quote, commands, steps
from servers import Place

SCRIPTS = {
    page: [(command, []) for command in commands(page)] for page in ON_A_WORKSPACE if commands(page)
} | {WALK_IN_A_BROWSER: steps(WALK_IN_A_BROWSER)}


@pytest.mark.parametrize("page", SCRIPTS)
def test_commands_run_and_print_what_is_quoted(page, tmp_path, monkeypatch):
    shutil.copytree(DATA, tmp_path / "tests/data")
    monkeypatch.chdir(tmp_path)
    place = Place("railrams-workspace")
    for command, quotes in SCRIPTS[page]:
        if command[0] == "serve":
            with place.serving(*command[1:]) as server:
                assert server.get("/healthz").status_code == 200
        else:
            output = place.run(*command)
            for quote in quotes:
                check_quote(quote, output)


@pytest.mark.parametrize("place", ["sqlite"], indirect=True)
def test_the_api_example_adds_its_failure_once(place):
    with place.serving() as server:
        settings = os.environ | {"TOKEN": place.token, "ADDRESS": server.address, "no_proxy": "*"}
        for _n in range(2):
            code = "".join(blocks("api", "python"))
            printed = subprocess.check_output([sys.executable, "-c", code], env=settings, text=True)
            added, interval, fitted, _mean = printed.splitlines()
            assert added.split() == ["4", "4", "7500.0"]
            assert (round(float(interval), -3), "shape" in fitted) == (40_000, True)


def test_a_new_workspace_takes_the_machines_time_zone_and_a_piped_password(tmp_path):
    place = Place(tmp_path / "w")
    place.settings["TZ"] = "Asia/Seoul"
    place.init().password = "아주 길고 긴 비밀번호입니다"
    (tmp_path / "password").write_text(place.password + "\n", encoding="utf-8")
    with (tmp_path / "password").open("rb") as piped:
        place.run("user", "password", "ADMIN", "--password-stdin", stdin=piped)
    with place.serving() as server:
        assert 'value="Asia/Seoul" selected' in server.sign_in().get("/settings/").text
