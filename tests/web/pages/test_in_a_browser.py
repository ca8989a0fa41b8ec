import pytest
from browsers import PHONE
from examples import DATA
from playwright.sync_api import expect

from railrams.report.render.number_text import amount, whole
from railrams.workspace.models import Event


def import_through_pages(visitor, files, *, look=False):
    visitor.open("/imports/")
    visitor.get_by_label("Files").set_input_files(files)
    for button, then in ("Upload", "Check the rows"), ("Check the rows", "Import these rows"):
        visitor.press(button)
        visitor.sees(then)
        if look:
            visitor.is_accessible()


def commit(visitor):
    visitor.press("Import these rows")
    visitor.sees("Imported on")


@pytest.mark.parametrize("name", ["depot", "depot-korean", "toronto"])
def test_an_import_shows_the_figures_of_analyze(visitor, run_json, request, name):
    files = sorted((DATA / name).glob("*.csv")) or [
        request.getfixturevalue("real_data") / "toronto/ttc-subway-delay-data-2024.xlsx"
    ]
    expected = run_json("analyze", *files)["indices"]
    visitor.sign_in("engineer")
    visitor.sees("No figures yet")
    import_through_pages(visitor, files, look=name == "depot")
    commit(visitor)
    visitor.press("Dashboard")
    assert visitor.tile("Failures") == whole(expected[0]["failures"])
    assert visitor.tile("Service failures") == whole(expected[0]["service_failures"])
    if name != "toronto":
        assert visitor.tile("MDBF") == amount(expected[0]["mdbf"], "km")
    visitor.is_accessible()
    line = next(row for row in expected if row["level"] == "line")
    visitor.open(f"/drill-down/?line={line['key']}")
    assert visitor.tile("Failures") == whole(line["failures"])


def test_bad_rows_stop_an_import_until_they_are_left_out_and_it_can_be_undone(visitor, write):
    visitor.sign_in("engineer")
    import_through_pages(
        visitor, [write(events="date,asset|2024-01-01,A|never,B|2024-02-01,A") / "events.csv"]
    )
    visitor.press("Import these rows")
    visitor.sees("Nothing was imported", "row 3")
    visitor.get_by_label("Leave out").check()
    commit(visitor)
    assert Event.objects.count() == 2
    visitor.get_by_text("Undo this import").click()
    visitor.press("Undo")
    expect(visitor.locator(".lead")).to_have_text("undone")
    assert Event.objects.count() == 0


def test_a_technician_records_a_coded_failure_on_a_phone(visitor, small):
    visitor.sign_in("engineer")
    visitor.open("/imports/")
    visitor.press("Load the starter set")
    for n in range(3):
        with visitor.expect_navigation():
            visitor.locator(f"#id_table-{n}").select_option("skip")
    visitor.press("Check the rows")
    commit(visitor)
    visitor.set_viewport_size(PHONE)
    visitor.context.clear_cookies()
    visitor.open("/")
    visitor.is_accessible()
    visitor.sign_in("technician")
    visitor.get_by_role("link", name="Record a failure").click()
    visitor.enter({"Asset": "t1", "Delay": 12})
    visitor.locator("select#id_part").select_option("relay")
    visitor.get_by_label("Position").select_option(label="012 · R")
    visitor.enter(
        {
            "Symptom": "05",
            "Cause": "08",
            "Action": "1",
            "Cause group": "1",
            "Date": "2024-03-20T09:30",
        }
    )
    visitor.is_accessible()
    visitor.press("Save")
    visitor.sees("A-05-08-1-1-D1", "welded")
    visitor.open("/")
    # The cause now decides what is chargeable, and the three earlier failures have none.
    assert (visitor.tile("Failures"), visitor.tile("MDBF")) == ("1 to 4", "7,500 km to 30,000 km")


def test_the_drill_down_leads_from_the_fleet_to_a_position(visitor, small):
    visitor.sign_in("viewer")
    visitor.get_by_role("link", name="Drill-down").click()
    for step, failures in (
        ("1", "2"),
        ("T1", "2"),
        ("011", "2"),
        ("Doors", "1"),
        ("Control", "1"),
        ("relay", "1"),
    ):
        visitor.locator("table").get_by_role("link", name=step, exact=True).click()
        assert visitor.tile("Failures") == failures
    visitor.sees("011 / L")
    assert visitor.locator(".trail a").all_inner_texts() == [
        "Fleet",
        "Line 1",
        "T1",
        "011",
        "Doors",
        "Control",
    ]
    visitor.is_accessible()


def test_every_page_of_the_menu_is_accessible(visitor, small):
    visitor.sign_in("administrator")
    for address in visitor.locator("#menu a").evaluate_all("links => links.map(a => a.pathname)"):
        visitor.open(address)
        visitor.is_accessible()
