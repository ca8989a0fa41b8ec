from railrams import AllEquipmentPlan, AssurancePlan, TablePlan
from railrams.demonstration.decision_table import decision_rows


def test_a_table_plan_gives_back_its_own_rows():
    plan = TablePlan(ratio=2, accept=[3, 4, 5], reject=[None, None, 1])
    assert decision_rows(plan) == [(0, None, 3), (1, None, 4), (2, 1, 5)]


def test_an_all_equipment_table_runs_until_its_reject_line_passes_the_end():
    plan = AllEquipmentPlan(ratio=2, slope=2, above=3, below=2, length=3)
    assert decision_rows(plan) == [(0, None, 3), (1, None, 5), (2, 2, 7), (3, 4, 9)]


def test_an_assurance_test_has_no_table():
    assert decision_rows(AssurancePlan.for_pass_probability()) == []
