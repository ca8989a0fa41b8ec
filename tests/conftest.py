import gc
import json
import os
import re
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from typer.testing import CliRunner

from railrams import language
from railrams.cli.app import app

pytest_plugins = ["workspaces", "browsers"]
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, phases=[Phase.generate]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def only_translated_texts(monkeypatch):
    """Whatever a test has worded must be in the catalogue, however it came to be worded."""
    korean, missing = language._catalogue("ko")._catalog, set()

    def gettext(template):
        if template not in korean and re.search("[a-z]{3}", re.sub("{.*?}", "", template)):
            missing.add(template)
        return template

    monkeypatch.setattr(language._catalogue("en"), "gettext", gettext)
    yield
    assert not missing


@pytest.fixture(autouse=True)
def only_settings_that_a_page_has(monkeypatch, request):
    """Whatever a test has shown on a page, it may name no setting that has no field there."""
    lacking = set()
    if {"as_role", "visitor"} & set(request.fixturenames):
        monkeypatch.setattr(language, "as_argument", lambda name, _value: lacking.add(name) or name)
    yield
    assert not lacking


@pytest.fixture(scope="session")
def real_data():
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("RAILRAMS_TEST_DATA", default))
    if not folder.is_dir():
        pytest.skip(f"no third-party data in {folder}")
    return folder


@pytest.fixture
def write(tmp_path):
    """Write tables from text, with | between rows, and give their folder."""

    def write(**tables):
        for name, text in tables.items():
            rows = [row.strip() for row in text.strip().replace("|", "\n").splitlines()]
            (tmp_path / f"{name}.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
        return tmp_path

    return write


@pytest.fixture(scope="session")
def run():
    def run(*arguments, status=0):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture(scope="session")
def run_json(run):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return lambda *arguments: json.loads(run(*arguments, "--json").stdout, parse_constant=refuse)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr[2]}"
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "site" in item.fixturenames:
            threads = "live_server" in item.fixturenames
            # Other tests make the same queries as those of the browser and of the forms.
            if not (threads or item.get_closest_marker("of_forms")):
                item.add_marker("database")
            if not item.get_closest_marker("django_db"):
                item.add_marker(pytest.mark.django_db(transaction=threads))


def pytest_collection_finish():
    # What has been imported stays, so the collector need not look through it again and again.
    gc.freeze()


def pytest_configure(config):
    if config.getoption("thorough"):
        os.environ["RAILRAMS_TEST_THOROUGH"] = "1"


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="try every awkward input, not a few")
    parser.addoption("--pin", action="store_true", help="add new public names to data/promises")
