"""The table of equipment that shares an inspection budget."""

from railrams.language import N_
from railrams.notes import InputError, Place, problem
from railrams.policy.inspection.budget import Equipment
from railrams.policy.inspection.defect_model import InspectionCosts, InspectionModel, Spacing
from railrams.policy.replacement.cost_curves import Policy
from railrams.tables.options import ReadOptions
from railrams.tables.reading.reader import Paths, read_tables, refuse_problems
from railrams.tables.schemas.schema import Column, Table
from railrams.tables.table_set import Tables

_NUMBER_COLUMNS = {
    "defect_rate": "결함률",
    "failure_rate": "고장률",
    "preventive_cost": "inspection cost, 점검비용",
    "corrective_cost": "defect cost, 결함보수비용",
    "failure_cost": "고장비용",
    "repair_cost": "수리비용",
    "outage_cost": "공급지장비용",
    "planned_outage_cost": "계획정지비용",
    "preventive_time": "inspection time, 점검시간",
    "corrective_time": "결함보수시간",
    "repair_time": "수리시간",
}
_REQUIRED = list(_NUMBER_COLUMNS)[:5]
EQUIPMENT = Table(
    "equipment",
    "설비",
    N_("One row for each kind of equipment, with the options of railrams inspect as columns."),
    (
        Column("name", "name", "equipment, type, part, 설비명, 설비, 명칭", "", required=True),
        Column("quantity", "count", "qty, count, number, 수량", "", positive=True),
        *(
            Column(
                name,
                "number",
                synonyms,
                "",
                required=name in _REQUIRED,
                quantity="money" if name.endswith("cost") else None,
            )
            for name, synonyms in _NUMBER_COLUMNS.items()
        ),
    ),
    key=("name",),
)


def read_equipment(
    paths: Paths, options: ReadOptions, spacing: Spacing, policy: Policy
) -> tuple[list[Equipment], Tables]:
    """Read the kinds of equipment strictly, since a lost row would hand its share to others."""
    tables = read_tables(paths, options, [EQUIPMENT])
    refuse_problems(tables.notes, N_("A budget cannot be shared until these are mended."))
    equipment, errors = [], []
    for row in tables.frames["equipment"].filter("selected").sort("name").iter_rows(named=True):
        numbers = {name: row[name] or 0.0 for name in _NUMBER_COLUMNS}
        costs = {name: value for name, value in numbers.items() if name.endswith("cost")}
        rest = {name: value for name, value in numbers.items() if name not in costs}
        try:
            model = InspectionModel(**rest, spacing=spacing, policy=policy)
            equipment.append(
                Equipment(row["name"], row["quantity"] or 1, model, InspectionCosts(**costs))
            )
        except InputError as error:
            place = [Place(row["source"], row["row"])]
            errors += [
                problem(note.code, note.template, place, **note.values) for note in error.notes
            ]
    if errors:
        raise InputError(*errors)
    return equipment, tables
