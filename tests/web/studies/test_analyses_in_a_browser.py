"""The published answers, reached through the pages alone."""

import pytest
from browsers import PHONE
from examples import DATA

from railrams.web.studies.catalogue import EXAMPLES


def begin(visitor, title, role="engineer"):
    visitor.sign_in(role)
    visitor.get_by_role("link", name="Analyses", exact=True).click()
    visitor.press(title)


def paste(visitor, text):
    """Into the grid's corner, as Excel gives it."""
    visitor.locator(".grid input").first.evaluate(
        """(cell, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        text.replace("\n", "\r\n"),
    )


def test_the_door_relay_and_a_cost_that_moves_it(visitor):
    begin(visitor, "Replacement")
    visitor.enter({"Data": "stated", "Weibull shape": "1.153,115666"})
    visitor.enter({"Preventive cost": "2,171,000", "Failure cost": "29,677,000"})
    visitor.press("Run")
    visitor.sees("Replace each item at about 72,800")
    visitor.is_accessible()
    visitor.enter({"Failure cost": "free"})
    visitor.keyboard.press("Tab")
    visitor.sees("Enter a number")
    visitor.enter({"Failure cost": 40_000_000})
    visitor.keyboard.press("Tab")
    visitor.enter({"Title": "Line 5"})
    visitor.enter({"Failure cost": 60_000_000})
    visitor.keyboard.press("Tab")
    visitor.sees("Replace each item at about 36,000")
    visitor.wait_for_selector(".chart svg")
    visitor.get_by_label("Title").press("Enter")
    visitor.sees("Line 5", "As engineer saved it", "Replace each item at about 36,000")


def test_ktx_pasted_from_excel(visitor):
    begin(visitor, "Verdict from period totals", "viewer")
    paste(visitor, EXAMPLES["ktx"].values["table"])
    visitor.enter({"Lower MTBF": 121_000, "Standard plan": "I-D"})
    visitor.press("Run")
    visitor.sees("Undetermined")
    visitor.enter({"Standard plan": "", "kind of test": "fixed", "Buyer's risk": 0.1})
    visitor.enter({"Set length": 19_946_701})
    visitor.press("Run")
    visitor.sees("Accept.")
    assert (visitor.tile("Failures counted"), visitor.tile("MDBF")) == ("119", "167,600 km")
    visitor.is_accessible()


def test_the_brake_from_a_file_and_then_edited(visitor, tmp_path):
    begin(visitor, "Reliability block diagram")
    (tmp_path / "brake.csv").write_text(EXAMPLES["brake"].values["table"].replace("\t", ","))
    with visitor.expect_navigation():
        visitor.get_by_label("Or load a file").set_input_files(tmp_path / "brake.csv")
    assert visitor.tile("MTTF") == "1,029 h"
    visitor.enter({"Row 3, quantity": 1})
    visitor.keyboard.press("Tab")
    visitor.sees("2,058 h")
    visitor.set_viewport_size(PHONE)
    visitor.is_accessible()


def test_inspection_in_five_states(visitor):
    begin(visitor, "Inspection in five states", "viewer")
    visitor.sees("0.138", "3,915")
    visitor.press("Run")
    visitor.get_by_role("button", name="한국어").click()
    visitor.sees("0.138", "주기")


def test_a_parts_best_age_is_adopted_as_its_policy(visitor, depot, run_json):
    part = next(
        p for p in run_json("analyze", DATA / "depot")["parts"] if p["verdict"] == "replace"
    )
    best = float(f"{part['replacement']['interval']:.3g}")
    begin(visitor, "Replacement")
    visitor.enter({"Part": part["part"]})
    visitor.press("Run")
    visitor.sees(f"about {best:,.0f} km", "The lives behind it")
    visitor.press("Adopt as the part's policy")
    visitor.press("Adopt")
    visitor.sees(f"{best:,.0f}", "What they said when it was adopted")


@pytest.mark.parametrize("address", ["/tests/add/", "/analyses/fit/?part=relay", "/fmea/tasks/"])
def test_other_pages_are_accessible(visitor, small, address):
    visitor.sign_in("engineer")
    visitor.open(address)
    visitor.is_accessible()
