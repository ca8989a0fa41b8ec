import polars as pl
import pytest

from railrams.tables.cells import order_words
from railrams.tables.event_kinds import EventKind, renewing_kinds, renews_item
from railrams.workspace.models import Event


def test_the_database_and_the_reader_know_the_same_kinds_as_the_enum():
    assert [value for value, _label in Event._meta.get_field("kind").choices] == list(EventKind)
    assert set(order_words.KIND.values()) == set(EventKind)


@pytest.mark.parametrize(
    ("repairable", "expected"),
    [(False, ["failure", "preventive", "install"]), (True, ["preventive", "install"])],
)
def test_a_failure_renews_only_a_part_that_is_not_repairable(repairable, expected):
    assert renewing_kinds(repairable=repairable) == expected
    events = pl.DataFrame({"kind": [kind.value for kind in EventKind], "repairable": repairable})
    renewing = events.filter(renews_item(pl.col("kind"), pl.col("repairable")))
    assert renewing["kind"].to_list() == expected
