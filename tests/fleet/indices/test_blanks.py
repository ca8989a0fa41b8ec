import polars as pl
import pytest
from examples import codes, index
from scipy import stats

from railrams import Settings, Tables, analyze, read_tables
from railrams.report.fleet.indices.summary_section import headline_tiles

USAGE = "asset,date,distance|T1,2024-01-01,0|T1,2024-12-31,120000"


def log(header, *cells):
    return f"date,asset,{header}|" + "|".join(
        f"2024-{n:02}-15,T1,{each}" for n, each in enumerate(cells, 1)
    )


def test_what_a_blank_delay_means_goes_by_the_effect_and_the_setting(write):
    cells = "9,delay", "0,none", ",none", ",withdrawn", ",delay", ",", "2,"
    tables = read_tables(write(events=log("delay_minutes,effect", *cells), usage=USAGE))
    analysis = analyze(tables)
    fleet = index(analysis)
    assert (fleet["service_failures"], fleet["service_failures_most"]) == (2, 5)
    assert (fleet["mdbsf_worst"], fleet["mdbsf"], fleet["mdbsf_best"]) == (24_000, 60_000, 60_000)
    assert fleet["mdbsf_lower"] == pytest.approx(240_000 / stats.chi2.ppf(0.975, 12))
    assert fleet["mdbsf_upper"] == pytest.approx(240_000 / stats.chi2.ppf(0.025, 4))
    assert {"delay-not-given", "effect-not-given"} <= set(codes(analysis))
    tiles = {tile.label: tile.value for tile in headline_tiles(fleet, analysis)}
    assert (tiles["Service failures"], tiles["Delay"]) == ("2 to 5", "at least 11 min")
    # A delay that is said to have happened stays unknown.
    trusting = analyze(tables, Settings(trust_blanks=["delay", "effect"]))
    assert index(trusting)["service_failures_most"] == 3


@pytest.mark.parametrize(("first", "fewest"), [("yes", 1), ("", 3)])
def test_blank_chargeability_is_open_unless_the_log_marks_only_exceptions(write, first, fewest):
    folder = write(events=log("chargeable", first, "no", "", ""), usage=USAGE)
    fleet = index(analyze(read_tables(folder)))
    assert (fleet["failures_fewest"], fleet["failures"]) == (fewest, 3)
    assert fleet["mdbf_upper"] == pytest.approx(240_000 / stats.chi2.ppf(0.025, 2 * fewest))


def test_blank_amounts_are_known_from_one_side(write):
    events = log("downtime_hours,repair_hours,cost", "24,1,5", "24,9,", ",,", ",,")
    analysis = analyze(read_tables(write(events=events, usage=USAGE)))
    fleet = index(analysis)
    assert [fleet[f"blank_{name}"] for name in ("downtime", "repair", "cost")] == [2, 2, 3]
    assert (fleet["maintainability_worst"], fleet["maintainability_best"]) == (0.25, 0.75)
    tiles = {tile.label: tile.value for tile in headline_tiles(fleet, analysis)}
    assert tiles["Operational availability"] == "at most 99.45%"


def totals(service, target, **settings):
    months = [f"2024-{n:02}" for n in range(1, 13)]
    rows = {"period": months, "failures": 50, "service_failures": service, "distance": 1e5}
    frames = {"totals": pl.DataFrame(rows), "targets": pl.DataFrame({"mdbsf": [float(target)]})}
    return analyze(Tables(frames), Settings(**settings))


@pytest.mark.parametrize(
    ("target", "status"), [(2000, "met"), (10_000, "undetermined"), (50_000, "missed")]
)
def test_a_target_is_decided_only_if_both_extremes_agree(target, status):
    analysis = totals([10, None] * 6, target)
    row = analysis.targets.row(0, named=True)
    assert (row["worst"], row["best"]) == pytest.approx((1.2e6 / 360, 1.2e6 / 60))
    assert row["status"] == row["recent_status"] == status
    assert analysis.rolling["service_failures"].count() == 0


def test_blank_totals_may_be_declared_to_mean_none():
    assert index(totals([10, None] * 6, 1, trust_blanks=["delay"]))["mdbsf_worst"] == 20_000


def test_failures_of_no_subsystem_may_be_any_subsystems(write):
    events = log("subsystem", "Doors", *[""] * 11)
    folder = write(events=events, usage=USAGE, targets="subsystem,mdbf|Doors,12000")
    row = analyze(read_tables(folder)).targets.row(0, named=True)
    assert (row["worst"], row["best"], row["status"]) == (10_000, 120_000, "undetermined")
