"""The tables of block diagrams and of allocation. Their times are in hours."""

from collections.abc import Sequence
from dataclasses import replace

from railrams.language import N_
from railrams.notes import Place, refusal, warning
from railrams.system import Subsystem
from railrams.system.allocation import Sharing
from railrams.system.flows import Flow
from railrams.tables.inputs.hourly_rates import OTHER_UNIT, in_hours
from railrams.tables.options import ReadOptions
from railrams.tables.reading.reader import Paths, read_tables, refuse_problems
from railrams.tables.schemas.schema import Column, Table
from railrams.tables.table_set import Tables, places


def _number_column(name: str, synonyms: str, *, positive: bool = True) -> Column:
    return Column(name, "number", synonyms, "", positive=positive, weight=0.5, merged="unclear")


_BLOCK = Column("block", "name", "name, item, 블록, 블록명, 명칭", "", required=True)
_MTBF = _number_column("mtbf", "mttf, 평균고장간격")
_LIFE = (
    _number_column("rate", "failure rate, lambda, 고장률"),
    _MTBF,
    _number_column("shape", "beta, 형상모수"),
    _number_column("scale", "eta, 척도모수"),
    Column("distribution", "name", "분포", "", weight=0.5),
    _number_column("mu", "", positive=False),
    _number_column("sigma", ""),
    _number_column("mttr", "평균수리시간", positive=False),
    Column("part", "name", "부품, 부품명", "", weight=0.5),
)
BLOCKS = Table(
    "blocks",
    "rbd, 신뢰도블록도",
    "",
    (
        _BLOCK,
        Column("parent", "name", "상위, 상위블록", ""),
        Column("needs", "name", "k, 필요수량", ""),
        Column(
            "quantity",
            "count",
            "qty, 수량",
            "",
            positive=True,
            most=10_000,
            weight=0.5,
            merged="unclear",
        ),
        *_LIFE,
    ),
    repeats=True,
)
NETWORK = Table(
    "network",
    "네트워크",
    "",
    (
        _BLOCK,
        Column("from", "name", "시점", "", required=True),
        Column("to", "name", "종점", "", required=True),
        *_LIFE,
    ),
    repeats=True,
)
FLOWS = Table(
    "flows",
    "fbd, 기능블록도",
    "",
    (
        Column("from", "name", "source, 시점, 출발", "", required=True),
        Column("to", "name", "target, 종점, 도착", "", required=True),
        Column("flow", "text", "carries, label, 흐름, 전달내용", ""),
    ),
)
ALLOCATION = Table(
    "allocation",
    "신뢰도할당",
    "",
    (
        Column("subsystem", "name", "system, name, 하위시스템, 장치, 장치명", "", required=True),
        Column("weight", "number", "가중치", "", merged="unclear"),
        _number_column("similar_mtbf", "유사차량 mtbf"),
        _number_column("predicted_mtbf", "예측 mtbf"),
        _number_column("mtbf", "measured mtbf, field mtbf, 실적 mtbf, 평균고장간격"),
    ),
    repeats=True,
)


def read_strictly(paths: Paths, options: ReadOptions | None, tables: Sequence[Table]) -> Tables:
    """Read tables and refuse any fault, since a lost row would pass for a part that never fails."""
    found = read_tables(paths, options, tables)
    refuse_problems(found.notes, N_("A system cannot be worked out until these are mended."))
    columns = {column.name: column for table in tables for column in table.columns}
    for source in found.sources:
        for name, header in source.columns.items():
            if not name.endswith(("rate", "mtbf", "scale", "mttr", "mu", "sigma")):
                continue
            if not in_hours(columns[name], header):
                place = [Place(source.name, source.header_row)]
                raise refusal("not-hours", OTHER_UNIT, place, header=header)
    # A block may well be called "Sum", and a misspelt header passes for a column left out.
    notes = [replace(n, level="warning") if n.code == "totals-row" else n for n in found.notes]
    if ignored := [header for source in found.sources for header in source.ignored]:
        template = N_("These columns were not used: {names}.")
        notes.append(warning("columns-not-used", template, names=ignored))
    return replace(found, notes=tuple(notes))


def read_subsystems(
    paths: Paths, options: ReadOptions | None = None, sharing: Sharing = "weights"
) -> tuple[list[Subsystem], Tables]:
    """Read the subsystems of an allocation.

    With no weights, each subsystem's is its failure rate in a similar fleet.
    """
    tables = read_strictly(paths, options, [ALLOCATION])
    rows = tables.frames["allocation"].filter("selected")
    if (twice := rows.filter(rows["subsystem"].is_duplicated())).height:
        template = N_("A subsystem may have only one row.")
        raise refusal("repeated-subsystem", template, places(twice, "subsystem"))
    weights = rows["weight"] if rows["weight"].count() else 1 / rows["similar_mtbf"]
    if sharing == "equal" and not weights.count():
        weights = weights.fill_null(1)
    columns = rows["subsystem"], weights, rows["mtbf"], rows["predicted_mtbf"]
    return [Subsystem(*row) for row in zip(*columns, strict=True)], tables


def read_flows(paths: Paths, options: ReadOptions | None = None) -> tuple[list[Flow], Tables]:
    """Read the flows of a functional diagram, with one spelling for each block."""
    tables = read_strictly(paths, options, [FLOWS])
    rows = tables.frames["flows"].filter("selected").select("from", "to", "flow").rows()
    spelt = {name.casefold(): name for row in reversed(rows) for name in row[1::-1]}
    flows = [
        Flow(spelt[one.casefold()], spelt[other.casefold()], what) for one, other, what in rows
    ]
    return flows, tables
