import numpy as np
import polars as pl
import pytest
from examples import codes, index
from recurring_faults import depot, failures
from scipy import stats

from railrams import Tables, analyze
from railrams.fleet.indices.count_bounds import count_bounds
from railrams.fleet.indices.drill_down import Scope, breakdown
from railrams.fleet.indices.formulas import with_indices

TRAINS = 300


@pytest.fixture(scope="module")
def analysis():
    """Door faults fail four times each, and horns once. The fleet's MDBF is 7,500 km."""
    rows = failures(1, TRAINS, 4) + failures(2, TRAINS, 1, "horn")
    return analyze(depot(rows, TRAINS))


def covered(rows, truth):
    return ((rows["mdbf_lower"] <= truth) & (truth <= rows["mdbf_upper"].fill_null(np.inf))).mean()


def test_the_dispersion_is_the_size_of_a_cluster_and_the_bounds_cover(analysis):
    assert index(analysis, "part", "door")["dispersion"] == pytest.approx(4, rel=0.1)
    assert index(analysis)["dispersion"] == pytest.approx(2.5, rel=0.1)
    assert "failures-cluster" in codes(analysis)
    for level in "line", "asset":
        assert covered(analysis.indices.filter(level=level), 7500) >= 0.93
    assert covered(analysis.monthly.filter(level="line", partial=False), 7500) >= 0.93
    assert covered(analysis.rolling.filter(level="line").drop_nulls("mdbf"), 7500) >= 0.93


def test_a_part_that_does_not_cluster_keeps_its_exact_bounds(analysis):
    horn = index(analysis, "part", "horn")
    count, distance = horn["failures"], 2 * horn["distance"]
    assert horn["mdbf_lower"] == pytest.approx(distance / stats.chi2.ppf(0.975, 2 * count + 2))
    assert horn["mdbf_upper"] == pytest.approx(distance / stats.chi2.ppf(0.025, 2 * count))


def test_the_drill_down_has_the_same_bounds(analysis):
    tallies = breakdown(analysis.history, Scope(line="L7"), "fleet", analysis.settings)
    row = with_indices(tallies, analysis.settings, "km").row(0, named=True)
    assert row["dispersion"] > 1
    assert row["mdbf_lower"] == pytest.approx(index(analysis, "line", "L7")["mdbf_lower"])


def test_bad_trains_and_a_season_are_no_clusters():
    rows = failures(3, 30, 1) + failures(4, 3, 1, mdbf=3000)
    rows += [row for row in failures(5, 30, 1, mdbf=4000) if 6 <= row[0].month <= 8]
    assert index(analyze(depot(rows, 30)))["dispersion"] == 1


def test_widening_never_narrows_a_bound():
    counts = np.arange(30.0)
    exact, wide = (count_bounds(counts, counts, each, 0.95) for each in (1, 6))
    assert (wide[0] <= exact[0]).all() and (wide[1] > exact[1]).all()


@pytest.mark.parametrize("size", [1, 5])
def test_totals_show_clusters_by_their_scatter(size):
    counts = size * np.random.default_rng(0).poisson(40 / size, 200)
    totals = pl.DataFrame({"period": np.arange(200).astype(str), "failures": counts})
    found = index(analyze(Tables({"totals": totals.with_columns(distance=1e5)})))
    assert found["dispersion"] == (1 if size == 1 else pytest.approx(size, rel=0.3))
