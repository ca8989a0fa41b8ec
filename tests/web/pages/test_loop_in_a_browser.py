"""Round the whole loop, through the pages alone."""

from datetime import date, timedelta

import pytest
from browsers import PHONE

from railrams.workspace.imports.steps import import_files
from railrams.workspace.models import RepairRequest


def ago(days):
    return date.today() - timedelta(days)


@pytest.mark.database
def test_from_a_reading_to_finished_work(visitor, write):
    folder = write(
        assets=f"asset,type,in_service|T1,car,{ago(100)}",
        usage=f"asset,date,distance|T1,{ago(100)},0|T1,{ago(50)},500",
        bom="type,part,position|car,relay,L|car,lamp,A",
        parts="part,preventive_cost,failure_cost,current_interval,stock|relay,1,10,,3|lamp,1,1000,400,",
        fmea="part,mode,severity_level,occurrence_level|relay,welded,2,2|lamp,dark,4,3",
        events=f"date,asset,kind|{ago(100)},T1,inspection|{ago(70)},T1,inspection",
    )
    import_files([folder])
    visitor.sign_in("engineer")
    visitor.open("/settings/")
    visitor.enter({"Planning horizon": 5})
    visitor.press("Save")
    visitor.open("/policies/")
    visitor.press("relay")
    visitor.press("Set another policy")
    visitor.enter({"Interval": 1200, "Reason": "The maker's advice"})
    visitor.press("Adopt")
    visitor.open("/guides/")
    visitor.press("New procedure")
    visitor.enter(
        {"Title": "Change the relay", "Part": "relay", "Safety notes": "Secure the train"}
    )
    visitor.locator("#id_step-0-text").fill("Isolate the door")
    visitor.locator("#id_step-1-text").fill("Swap the relay")
    visitor.is_accessible()
    visitor.press("Save")

    def requested():
        visitor.open("/requests/")
        return visitor.locator("tbody td:first-child").all_inner_texts()

    assert requested() == ["T1 · lamp · A"]
    visitor.open("/usage/add/")
    visitor.enter({"Asset": "T1", "Date": f"{ago(2)}T08:00", "Distance": 1300})
    visitor.press("Save")
    assert requested() == ["T1 · relay · L", "T1 · lamp · A"]
    visitor.sees("1,300 of 1,200 km (adopted age)")
    visitor.open("/")
    visitor.sees("2 items are past the limit")

    visitor.open("/plan/")
    visitor.press("Plan the open requests")
    assert set(RepairRequest.objects.values_list("planned_on", flat=True)) == {ago(-20)}
    visitor.open(f"/plan/?month={ago(-20)}")
    visitor.is_accessible()
    visitor.press("T1 2 jobs")
    visitor.enter({"Assigned to": "technician"})
    visitor.press("Make work orders for all")

    visitor.set_viewport_size(PHONE)
    visitor.sign_in("technician")
    visitor.open("/orders/?mine=1")
    visitor.press("T1 · relay · L")
    visitor.press("Start")
    visitor.sees("Secure the train")
    for step in "Isolate the door", "Swap the relay":
        visitor.get_by_label(step).check()
    visitor.enter({"Labour hours": 0.5, "Cost": 40, "Serial fitted": "SN-7"})
    visitor.is_accessible()
    visitor.press("Complete")
    visitor.sees("The work is recorded", "preventive replacement")

    assert requested() == ["T1 · lamp · A"]
    visitor.open("/")
    visitor.sees("1 item is past the limit", "1 order waits to be signed off")
    visitor.open("/usage/add/")
    visitor.enter({"Asset": "T1", "Date": f"{ago(-1)}T00:00", "Distance": 1330})
    visitor.press("Save")
    visitor.press("T1")
    visitor.get_by_text("2 items").click()
    age = visitor.locator("#fitted tr", has_text="relay").locator("td").last.inner_text()
    assert 0 < float(age.split()[0]) < 15
    visitor.open("/serial/?name=SN-7")
    visitor.sees("still fitted")
    visitor.sign_in("engineer")
    visitor.open("/requests/?closed=1")
    visitor.press("T1 · relay · L")
    visitor.press("Work order")
    visitor.press("Sign off")
    visitor.sees("signed off")
