import pytest
from django.core.exceptions import ValidationError
from maintenance_steps import (
    change_policy,
)

from railrams.fleet.parts.spares.basis import forecast_from
from railrams.workspace.imports.steps import import_files
from railrams.workspace.maintenance.standings import standings
from railrams.workspace.models import (
    Part,
)
from railrams.workspace.results.snapshot import take_snapshot


def test_an_override_needs_a_reason_and_safety_is_never_run_to_failure(depot, write):
    with pytest.raises(ValidationError, match="give your reason"):
        change_policy("door relay", interval=900_000)
    import_files([write(fmea="part,mode,severity_level|brake valve,sticks,1")])
    with pytest.raises(ValidationError, match="never run to failure"):
        change_policy("brake valve", kind="run-to-failure", reason="cheaper")


def test_a_policy_is_flagged_when_the_data_move_and_never_changes_by_itself(depot, write):
    def standing():
        return next(each for each in standings(take_snapshot()) if each.part.part == "door relay")

    policy = change_policy("door relay", interval=standing().proposed["replace"].interval)
    assert (policy.interval, policy.overrides, policy.evidence["failures"], standing().flagged) == (
        96_600,
        False,
        135,
        False,
    )
    import_files([write(parts="part,failure_cost|door relay,52000")])
    assert (standing().flagged, standing().policies["replace"].interval) == (True, 96_600)
    change_policy("door relay", reason="waiting for the next overhaul")
    assert standing().flagged is False


def test_items_that_lack_the_policys_meter_are_named(working, write, as_role):
    import_files([write(usage="asset,date,hours|T1,2024-01-01,0|T1,2024-04-10,900")])
    assert [each.unmetered for each in standings(take_snapshot())] == [0, 0]
    change_policy("relay", interval=500, meter="hours")
    assert "relay: 2 items have no readings" in as_role("viewer").get("/").text


def test_neither_a_file_nor_an_edit_moves_the_interval_of_a_policy(working, write, call):
    batch = import_files([write(parts="part,stock,current_interval|relay,1,200000")])
    assert "keep the intervals of their policies" in str(batch.notes)
    relay = Part.objects.get(part="relay")
    assert (relay.stock, relay.current_interval) == (1, 15_000)
    for cells, status in ({"current_interval": 9}, 422), ({"stock": 2}, 200):
        answer = call("patch", f"parts/{relay.pk}", cells | {"version": relay.version})
        assert answer.status_code == status


def test_a_snapshot_gives_the_basis_of_its_spares_under_an_adopted_block(working):
    change_policy("relay", kind="block")
    snapshot = take_snapshot()
    basis = snapshot.spares_basis("relay")
    # T2 is past its block. T1 has 5,000 km to go, at 100 km a day where the mean relay runs 133.
    assert sorted(basis.next_block) == pytest.approx([0] * 2 + [5000 * 4 / 3] * 4)
    found, expected = forecast_from(basis, 0.95), snapshot.analysis.spares["relay"]
    assert (found.policy, found.months) == ("block", expected.months)
    assert snapshot.spares_basis("lamp").next_block is None
