from datetime import date, timedelta

import numpy as np
import pytest

from railrams import analyze, read_tables

START = date(2020, 1, 1)


@pytest.fixture
def depot(write):
    """Forty trains inspected every 30 days, with a defect every 200 and a failure 50 days after."""

    def depot(logged=lambda train, day: True, more=""):
        random, rows = np.random.default_rng(1), []
        for train in range(40):
            rows += [
                (day, train, ",inspection") for day in range(30, 1500, 30) if logged(train, day)
            ]
            now = 0
            while (now := now + random.exponential(200)) < 1470:
                fails, found = now + random.exponential(50), 30 * np.ceil(now / 30)
                now = min(fails, found)
                if fails < found or logged(train, now):
                    rows.append(
                        (int(now), train, "brake,failure" if fails < found else "brake,defect")
                    )
        folder = write(
            events="date,asset,part,kind|"
            + "|".join(f"{START + timedelta(day)},T{train},{rest}" for day, train, rest in rows)
            + more,
            assets="asset,type,in_service|" + "|".join(f"T{n},set,{START}" for n in range(40)),
            usage="asset,date,km|"
            + "|".join(f"T{n},{START},0|T{n},{START + timedelta(1485)},1485" for n in range(40)),
            bom="type,part|set,brake|set,filter",
            parts="part,inspection_cost,preventive_cost,failure_cost,current_interval|brake,10,100,5000,|filter,,,,100",
        )
        return analyze(read_tables(folder))

    return depot


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"logged": lambda train, day: day > 900},
        {"logged": lambda train, day: train < 20},
        {"more": "|2021-01-05,T0,brake,inspection"},
    ],
    ids=["all", "late", "half the fleet", "one names the part"],
)
def test_rates_come_from_the_time_that_the_inspections_cover(depot, options):
    (found,) = depot(**options).inspections
    rates = found.rates
    assert rates.interval == pytest.approx(30, rel=0.02)
    assert rates.defect_rate.lower < 1 / 200 < rates.defect_rate.upper
    assert rates.failure_rate.lower < 1 / 50 < rates.failure_rate.upper
    partly = "inspections-cover-part" in [note.code for note in found.notes]
    assert (found.best.status, partly) == ("optimum", "logged" in options)


def test_a_part_that_never_failed_still_needs_its_planned_spares(depot):
    assert depot().spares["filter"].months[-1].total == pytest.approx(40 * 4)


@pytest.mark.parametrize(("interval", "doubted"), [(60_000, True), (900, False)])
def test_an_interval_with_no_unit_and_no_readings_may_not_be_in_days(write, interval, doubted):
    folder = write(
        assets="asset,type,in_service|T1,car,2024-01-01",
        bom="type,part|car,relay",
        parts=f"part,current_interval|relay,{interval}",
        events="date,asset,part|2024-01-05,T1,relay|2024-06-01,T1,relay",
    )
    (part,) = analyze(read_tables(folder)).parts
    assert ("interval-in-days" in [note.code for note in part.cautions]) == doubted
