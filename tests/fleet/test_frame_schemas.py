import polars as pl
import pytest
from examples import DATA

from railrams import analyze, read_tables
from railrams.fleet.history.build import HISTORY_EVENTS
from railrams.tables.bom.bills import BILL
from railrams.tables.schemas.frame_schema import FrameSchema
from railrams.tables.schemas.history_tables import EVENTS

SCHEMA = FrameSchema(("id slot", int, "row numbers"), ("age?", float, "in days"))


@pytest.mark.parametrize(
    ("columns", "fault"),
    [
        ({"id": [1]}, r"slot \(row numbers\)"),
        ({"id": [1], "slot": [1], "age": [1]}, "age"),
        ({"id": [1], "slot": [1], "run": [1.0]}, "undeclared columns: run"),
    ],
)
def test_a_frame_that_departs_from_its_schema_is_refused(columns, fault):
    with pytest.raises(TypeError, match=fault):
        SCHEMA.check(pl.DataFrame(columns))


def test_an_optional_column_may_be_absent_and_an_empty_one_untyped():
    frame = pl.DataFrame({"id": [1], "slot": [None]})
    assert SCHEMA.check(frame) is frame


def test_the_frames_built_on_input_tables_add_only_declared_columns():
    history = analyze(read_tables(DATA / "depot")).history
    assert set(history.events.columns) == set(HISTORY_EVENTS.names) > set(EVENTS.schema)
    assert set(history.bill.columns) == set(BILL.names)
