import re
from dataclasses import replace
from datetime import date, datetime
from html import unescape

import pytest
from auditlog.models import LogEntry
from django.core.exceptions import ValidationError
from maintenance_steps import change_policy, complete, decide, order_for, raised, task

from railrams.fleet.maintenance.policies import PartPolicy
from railrams.fleet.maintenance.recommendations import supports
from railrams.life import Estimate
from railrams.workspace.imports.steps import import_files
from railrams.workspace.maintenance.backlog import risk_of
from railrams.workspace.maintenance.policies import adopt, adopt_decision
from railrams.workspace.maintenance.standings import standings
from railrams.workspace.models import Part, Policy, RepairRequest, Workspace
from railrams.workspace.records.editing import save_record
from railrams.workspace.records.exports import exported_tables
from railrams.workspace.results import live
from railrams.workspace.results.snapshot import take_snapshot
from railrams.workspace.storage.transactions import changing

INSPECTION = {"kind": "inspection", "interval": 30, "meter": "days", "reason": "trial"}


def cells(name):
    return Part.objects.values_list("current_interval", "inspection_interval").get(part=name)


def standing(snapshot, name="relay"):
    return standings(snapshot, Part.objects.get(part=name))[0]


def test_each_task_has_its_own_request_and_a_replacement_restarts_both(first_snapshot, working):
    change_policy("lamp", first_snapshot, **INSPECTION, labour_hours=0.25)
    raised()
    own = RepairRequest.objects.filter(asset__asset="021", part__part="lamp")
    assert set(own.values_list("action", "due_on", "labour_hours")) == {
        ("replace", date(2024, 2, 15), 1),
        ("inspect", date(2024, 1, 31), 0.25),
    }
    assert risk_of(own) == (2, pytest.approx(own[0].expected_cost))
    complete(order_for("021", "lamp", action="replace"))
    assert raised(date(2024, 5, 5), asset__asset="021", part__part="lamp") == [
        ("021 · lamp · A", date(2024, 5, 10))
    ]
    assert own.filter(action="inspect", state="lapsed").count() == 1


def test_the_catalogues_interval_stays_beside_an_adopted_inspection(first_snapshot, write):
    import_files([write(parts="part,current_interval|relay,15000")])
    change_policy("relay", first_snapshot, **INSPECTION)
    assert raised(action="replace")[0] == ("021 · relay · L", date(2024, 3, 16))
    parts = "part,current_interval,inspection_interval|relay,14000,90 days"
    assert "keep the intervals" in str(import_files([write(parts=parts)]).notes)
    row = exported_tables()["parts"].filter(part="relay").row(0, named=True)
    assert (row["current_interval"], row["inspection_interval"]) == ("14000.0", "30.0 days")


def test_examinations_count_for_an_inspection_in_force_only_until_it_is_adopted(
    first_snapshot, write
):
    events = "date,asset,kind|2024-03-01,T2,inspection|2024-04-09,T2,inspection"
    import_files([write(events=events, parts="part,inspection_interval|lamp,30 days")])
    for name in "lamp", "relay":
        change_policy(name, first_snapshot, **INSPECTION, since=datetime(2024, 3, 20))
    limits = take_snapshot().limits.filter(asset="021")
    assert set(limits["part", "position", "age"].rows()) == {
        ("lamp", "A", 40),
        ("relay", "L", 100),
        ("relay", "R", 40),
    }


def test_a_block_of_spares_does_not_follow_the_inspections(first_snapshot, working):
    change_policy("relay", first_snapshot, kind="block")
    before = take_snapshot().spares_basis("relay").next_block
    change_policy("relay", first_snapshot, **INSPECTION)
    assert list(take_snapshot().spares_basis("relay").next_block) == list(before)


def test_the_api_adds_a_task_and_withdraws_one_with_its_reason(working, call):
    added = call("post", "policies", INSPECTION | {"part": "lamp", "version": 1}).json()
    assert cells("lamp") == (9_000, 30)
    no_task = {"part": "lamp", "kind": "run-to-failure", "reason": "cheap", "version": 1}
    assert "Withdraw the inspection first" in call("post", "policies", no_task).text
    age = Policy.objects.get(part__part="lamp", kind="age")
    for version, reason, status in (2, "slip", 409), (1, " ", 422), (1, "slip", 200):
        body = {"version": version, "reason": reason}
        assert call("post", f"policies/{age.pk}/withdraw", body).status_code == status
    assert cells("lamp") == (None, 30)
    assert LogEntry.objects.get(action=LogEntry.Action.DELETE).changes["reason"][0] == "slip"
    # With one policy, each post replaces it, as it always has.
    assert call("post", "policies", no_task).json()["id"] == added["id"]
    assert cells("lamp") == (None, None)
    again = call("post", "policies", INSPECTION | {"part": "lamp", "version": 2}).json()
    assert (again["id"], again["action"], cells("lamp")) == (added["id"], "inspect", (None, 30))


def test_a_safety_parts_last_task_is_withdrawn_only_with_the_override(
    first_snapshot, working, write, as_role
):
    import_files([write(fmea="part,mode,severity_level|relay,opens in motion,1")])
    change_policy("relay", first_snapshot, **INSPECTION)
    client, pk = as_role("engineer"), Part.objects.get(part="relay").pk

    def withdraw(action, **more):
        return client.post(
            f"/policies/{pk}/withdraw/{action}/", {"version": 1, "reason": "slip"} | more
        )

    assert withdraw("inspect").status_code == 302
    assert "the last task" in withdraw("replace").text
    assert cells("relay") == (15_000, None)
    assert withdraw("replace", override="on").status_code == 302
    assert (cells("relay"), raised(part__part="relay")) == ((None, None), [])
    assert client.get(f"/policies/{pk}/").text.count("Reason: slip") == 2


def test_the_form_catches_a_change_meanwhile_and_asks_before_it_ends_a_task(working, as_role):
    client, lamp = as_role("engineer"), Policy.objects.get(part__part="lamp")
    address = f"/policies/{lamp.part_id}/edit/"
    given = {"part": "lamp", "kind": "run-to-failure", "meter": "days", "action": "replace"}
    given |= {"labour_hours": 1, "reason": "cheap"}
    assert "has just changed" in client.post(address, given).text
    given["seen"] = f"{lamp.pk}.1"
    asked = "Run to failure ends this task: replace at an age: 9,000 km."
    assert (asked in client.post(address, given).text, cells("lamp")) == (True, (9_000, None))
    assert client.post(address, given | {"confirmed": asked}).status_code == 302
    assert cells("lamp") == (None, None)


@pytest.mark.parametrize("by_inspection", [True, False])
def test_an_interval_that_an_inspection_once_erased_is_pointed_out(
    first_snapshot, working, as_role, by_inspection
):
    policy = Policy.objects.get(part__part="relay")
    del policy.evidence["tasks"]
    inspection = INSPECTION | {"action": "inspect"}
    # Release 0.1.0 saved the policy, and then emptied the part's interval.
    for change in [{"kind": "run-to-failure", "interval": None}] * (not by_inspection) + [
        inspection
    ]:
        with changing(None):
            vars(policy).update(change)
            policy.save()
            policy.part.current_interval = policy.part.current_interval_meter = None
            save_record(policy.part)
    told = "relay lost a task when its inspection was adopted: replace at an age: 15,000 km."
    assert (told in as_role("viewer").get("/policies/").text) == by_inspection
    change_policy("relay", first_snapshot, interval=15_000, reason="restored")
    assert standing(first_snapshot).erased is None


def test_a_decision_is_adopted_whole_and_a_task_that_it_gains_is_flagged(first_snapshot):
    replacement = task("replacement", 12_000, "distance", risk=0.01, low=0, high=12_400)
    tests = task("inspection", 60, "days"), task("failure-finding", 20, "days", high=21)
    alone = decide(first_snapshot, "relay", replacement)
    both = decide(alone, "relay", *tests, replacement)
    with changing(None) as site:
        adopt_decision(standing(alone), {"replace": 2}, alone, site, None)
    assert (standing(alone).flagged, standing(both).lacking) == (False, {"inspect"})
    with changing(None) as site:
        adopt_decision(standing(both), {"inspect": 0.5}, both, site, None)
    assert set(Policy.objects.values_list("kind", "interval", "labour_hours", "overrides")) == {
        ("age", 12_000, 2, False),
        ("inspection", 20, 0.5, False),
    }
    assert (standing(both).flagged, standing(alone).doubted) == (False, {"inspect"})
    longer = Policy.objects.get(kind="age")
    longer.interval = 12_401
    with changing(None) as site, pytest.raises(ValidationError, match="give your reason"):
        adopt(longer, both, site, None)


def test_the_page_and_the_api_give_a_decision_that_one_post_adopts(
    first_snapshot, as_role, call, monkeypatch
):
    tasks = task("inspection", 60, "days"), task("replacement", 12_000, "distance", risk=0.01)
    figures = {"saving": Estimate(900, 100, 2000), "chance_of_loss": 0.02}
    snapshot = decide(first_snapshot, "relay", *tasks, **figures)
    snapshot = replace(snapshot, revision=Workspace.get().revision)
    monkeypatch.setattr(live, "take_snapshot", lambda: snapshot)
    (advice,) = (each for each in call("get", "recommendations").json() if each["part"] == "relay")
    assert (advice["kind"], advice["interval"], advice["chance_of_loss"]) == ("age", 12_000, 0.02)
    assert advice["saving"] == {"value": 900, "lower": 100, "upper": 2000}
    assert [(t["kind"], t["risk"]) for t in advice["tasks"]] == [
        ("inspection", None),
        ("age", 0.01),
    ]
    client, address = as_role("engineer"), f"/policies/{standing(snapshot).record.pk}/adopt/"
    hours = {"replace": 2, "inspect": 0.5}
    refused = client.post(address, hours | {"seen": "other tasks"}).text
    assert ("have just changed" in refused, cells("relay")) == (True, (None, None))
    seen = unescape(re.search('name="seen" value="(.*?)"', refused)[1])
    assert client.post(address, hours | {"seen": seen}).status_code == 302
    assert cells("relay") == (12_000, 60)


def test_a_task_that_is_kept_stays_on_its_own_clock(first_snapshot, working):
    change_policy("relay", first_snapshot, kind="block")
    kept = decide(first_snapshot, "relay", task("replacement", 15_000, "distance", "keep"))
    assert standing(kept).proposed == {"replace": PartPolicy("block", 15_000, "distance")}


def test_support_ends_at_the_limit_on_any_meter(small):
    snapshot = decide(
        take_snapshot(), "relay", task("replacement", 12_000, "distance", risk=0.01, high=12_000)
    )
    found, history = standing(snapshot), snapshot.analysis.history
    # Four relays run 100 km a day and two 200, so 12,000 km take 90 days.
    policies = {
        PartPolicy("age", 12_000, "distance"): True,
        PartPolicy("age", 12_001, "distance"): False,
        PartPolicy("block", 90, "days"): True,
        PartPolicy("age", 91, "days"): False,
        PartPolicy("age", 91, "cycles"): None,
        PartPolicy("run-to-failure"): False,
    }
    assert {p: supports(p, found.part, history) for p in policies} == policies
