import pytest

from railrams import Settings, read_tables
from railrams.fleet.field_diagrams import FieldEstimates


def test_the_bill_in_series_shares_failures_by_running(write):
    folder = write(
        assets="asset,type,in_service|A,old,2020-01-01|B,new,2020-04-09",
        usage="asset,date,hours|A,2020-01-01,0|A,2020-04-10,1000|B,2020-04-09,0|B,2020-04-10,10",
        bom="type,subsystem,part,position,quantity|old,Doors,relay,D,1|old,Fire,relay,F,1|new,Lights,relay,L,20",
        events="date,asset,part,position|2020-02-01,A,relay,D|2020-03-01,A,relay,F",
    )
    diagram = FieldEstimates.of(read_tables(folder), Settings()).in_series("A", [])
    assert diagram.mttf == pytest.approx(500)
