"""The manual's commands and code run, and its worked figures are what they give."""

import doctest
import pkgutil
import re
import shutil
from importlib import import_module

import pytest
from manual import (
    ON_A_WORKSPACE,
    PAGES,
    ROOT,
    WALK_IN_A_BROWSER,
    WALKS,
    blocks,
    check_quote,
    commands,
    steps,
)

import railrams
from railrams import language
from railrams.tables.schemas.history_tables import HISTORY


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests/data", tmp_path / "tests/data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if commands(page) and page not in ON_A_WORKSPACE]
)
def test_commands_run_with_every_output(run, run_json, page):
    for command in commands(page):
        if command[0] in ("terms", "starter"):
            run(*command)
            continue
        assert "Wrote r.xlsx" in run(*command, "--out", "r.html", "--out", "r.xlsx").stdout
        assert run_json(*command, "--lang", "ko")["version"]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python") and page != "api"]
)
def test_code_runs(page):
    for code in blocks(page, "python"):
        names = {}
        exec(code, names)
        assert len(names) > 2


@pytest.mark.parametrize("walk", [walk for walk in WALKS if walk != WALK_IN_A_BROWSER])
def test_a_walk_quotes_what_its_commands_print(run, tmp_path, walk):
    for name, text in re.findall(r"`([\w.-]+)`:\n\n```csv\n(.*?)```", WALKS[walk], re.DOTALL):
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert any(quotes for _command, quotes in steps(walk))
    for command, quotes in steps(walk):
        refused = any(quote.startswith("Error:") for quote in quotes)
        output = run(*command, status=2 if refused else 0).output
        for quote in quotes:
            check_quote(quote, output)


@pytest.mark.parametrize("quote", ["MDBF 28", "8,300 km", "MDBF 28,400 km", "km\n...\nMDBF"])
def test_a_quote_that_is_cut_changed_or_out_of_order_is_caught(quote):
    with pytest.raises(AssertionError):
        check_quote(quote, "MDBF   28,300 km")


@pytest.fixture
def korean():
    return language._catalogue("ko")._catalog


def test_what_the_walks_put_in_bold_is_a_text_of_the_product(korean):
    labels = {label for text in WALKS.values() for label in re.findall(r"\*\*(.+?)\*\*", text)}
    assert labels and labels - korean.keys() == set()


def test_the_glossary_has_the_catalogues_korean_terms(korean):
    rows = [line.split(" | ") for line in PAGES["glossary"].splitlines() if line.startswith("| [")]
    assert len(rows) > 50
    for link, term, meaning, korean_meaning in rows:
        english = re.match(r"\| \[(.+?)\]", link)[1]
        # These two are not translated.
        kept = english if english in ("MDBF", "MDBSF") else None
        assert term == korean.get(english, korean.get(english.lower(), kept)), english
        assert meaning.isascii() and re.search("[가-힣]", korean_meaning), english


@pytest.mark.parametrize("table", HISTORY, ids=lambda table: table.name)
def test_the_manual_names_each_column(table):
    rows = re.findall(rf"^\| `{table.name}` \|.*", "\n".join(PAGES.values()), re.MULTILINE)
    assert {column.name for column in table.own_columns} <= set(re.findall(r"\w+", " ".join(rows)))


def test_links_lead_somewhere():
    for file in [*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md")]:
        for path, anchor in re.findall(
            r"\]\(([^):#]*)#?([^):]*)\)", file.read_text(encoding="utf-8")
        ):
            target = file.parent / path if path else file
            assert target.exists(), (file.name, path)
            if anchor:
                headings = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                slugs = [
                    re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
                ]
                assert anchor in slugs, (file.name, anchor)


def test_docstring_examples():
    modules = [
        each.name
        for each in pkgutil.walk_packages(railrams.__path__, "railrams.")
        if "__main__" not in each.name
    ]
    results = [doctest.testmod(import_module(name)) for name in modules]
    assert (sum(each.failed for each in results), sum(each.attempted for each in results) > 10) == (
        0,
        True,
    )


def test_the_door_relay_page(run_json):
    results = [run_json(*command) for command in commands("door-relay")]
    for found in results:
        ages = " | ".join(f"{age:,.0f}" for age in (found["interval"], *found["band"]))
        assert (
            f"{ages} | {found['cost_rate']:.3f} | {found['run_to_failure_cost_rate']:.3f}"
            in PAGES["door-relay"]
        )
    line_5 = results[0]
    assert (line_5["preventive_cost"], line_5["failure_cost"], line_5["extrapolated"]) == (
        2_171_000,
        29_677_000,
        True,
    )
    days = 72_829 * 29.36 / 285
    expected = {
        "hours": 72_829,
        "distance": 285 * days,
        "cycles": 552 * days,
        "days": days,
        "years": days / 365.25,
    }
    assert line_5["interval_in"] == pytest.approx(expected, rel=1e-5)
    assert line_5["per_year"]["cost"] == pytest.approx(
        1200 * 255.454 * 365.25 * 285 / 29.36, rel=1e-5
    )
