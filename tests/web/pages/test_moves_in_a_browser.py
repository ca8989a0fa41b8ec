"""Moving a car, and then recording what happened before that, as a user does."""

from playwright.sync_api import expect

from railrams.workspace.models import Asset, Event


def test_a_car_moves_and_a_back_dated_failure_still_finds_it(small, visitor):
    visitor.sign_in("engineer")
    visitor.open(f"/assets/{Asset.objects.get(asset='012').pk}/edit/")
    visitor.enter({"Parent": "T2"})
    visitor.press("Save")
    visitor.sees("Give the day of the change")
    visitor.is_accessible()
    visitor.enter({"From when?": "2024-03-01"})
    visitor.press("Save")
    visitor.sees("at first", "2024-03-01")
    visitor.is_accessible()

    visitor.open("/record-failure/?asset=T1&part=relay")
    places = visitor.get_by_label("Position")
    expect(places).not_to_contain_text("012")
    visitor.enter({"Date": "2024-02-20T09:00"})
    expect(places).to_contain_text("012 · R")
    visitor.enter({"Position": "012 · R", "Found": "examination"})
    visitor.press("Save")
    visitor.sees("Saved.")
    assert Event.objects.get(found="examination").asset.asset == "012"
