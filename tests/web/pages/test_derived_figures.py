"""Figures that a page gets from the workspace's queries, against answers worked by hand."""

from datetime import timedelta

import pytest

from railrams.workspace.imports.steps import import_files
from railrams.workspace.models import Asset, Part, RepairRequest

FLEET = {
    "assets": "asset,parent,type,in_service|T1,,train,2024-01-01|C1,T1,car,|C2,T1,car,",
    "usage": "asset,date,distance|T1,2024-01-01,0|T1,2024-12-01,9000",
    "bom": "type,part,position|car,relay,L|car,relay,R",
    "parts": "part,stock,lead_time_days|relay,1,10",
}


def log(*positions):
    rows = (f"2024-03-{day:02},C1,relay,{each}" for day, each in enumerate(positions, 1))
    return "|".join(["date,asset,part,position", *rows])


@pytest.mark.parametrize(("named", "compared"), [(9, True), (8, False)])
def test_positions_are_compared_until_over_a_tenth_name_none(site, as_role, write, named, compared):
    import_files([write(**FLEET, events=log(*"L" * named, ""))])
    page = as_role("viewer").get("/drill-down/?part=relay").text
    assert ("1 failure is in none of these rows" in page) == compared
    assert ("Too many of its failures name no position" in page) != compared


def test_a_visit_adds_up_its_cars_and_parts_are_ordered_a_lead_time_ahead(site, as_role, write):
    import_files([write(**FLEET, events=log("L"))])
    day = site.now().date() + timedelta(30)
    for car, hours in ("C1", 1.5), ("C2", 2):
        RepairRequest.objects.create(
            asset=Asset.objects.get(asset=car),
            part=Part.objects.get(),
            action="replace",
            state="planned",
            due_on=day,
            planned_on=day,
            labour_hours=hours,
        )
    client = as_role("viewer")
    calendar = client.get(f"/plan/?month={day}").text
    assert "T1 <span>2 jobs</span>" in calendar and ">3.5 h<" in calendar
    assert f">{day - timedelta(10)}<" in client.get("/plan/parts/").text


def test_the_worksheet_gives_an_rpn_only_for_all_three_ratings(site, as_role, write):
    fmea = "part,mode,severity,occurrence,detection|relay,welded,7,3,2|relay,open,5,4,"
    import_files([write(fmea=fmea)])
    page = as_role("viewer").get("/fmea/worksheet/").text
    assert page.count("RPN ") == 1 and ">RPN 42<" in page
