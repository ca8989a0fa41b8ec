import numpy as np
import pytest

from railrams import InputError, Recurrences, read_recurrences, trend


def from_file(real_data, name):
    return trend(read_recurrences(real_data / "recurrent" / f"{name}.csv").groups[None])


def fleet(random, units=12, shape=1.0):
    start, end = random.choice([0, 2.0], units), random.uniform(5, 10, units)
    counts = random.poisson((end / 3) ** shape - (start / 3) ** shape)
    unit = np.repeat(np.arange(units), counts)
    ages = random.uniform(start[unit] ** shape, end[unit] ** shape) ** (1 / shape)
    return Recurrences(ages, unit, dict(enumerate(end)), dict(enumerate(start)))


def test_valve_seats(real_data):
    curve = from_file(real_data, "valveseat").mean_cumulative
    assert [curve.at(age).value for age in (200, 400, 600)] == pytest.approx(
        [0.268293, 0.658537, 1.014264], abs=1e-6
    )


def test_halfbeak(real_data):
    found = from_file(real_data, "halfbeak")
    figures = (
        *found.process.parameters.values(),
        found.laplace.statistic,
        found.mil_hdbk_189.statistic,
    )
    assert figures == pytest.approx((2.76031, 5.447256, 7.595954, 51.4435), rel=2e-6)
    assert found.direction == "worsening"


def test_a_unit_watched_to_its_last_failure_has_the_textbook_forms():
    ages = np.array([10, 25, 31, 31, 40.0])
    found = trend(Recurrences(ages))
    shape = 5 / np.log(40 / ages).sum()
    assert found.process.parameters == pytest.approx(
        {"shape": shape, "scale": 40 / 5 ** (1 / shape)}
    )
    assert found.current_mtbf.value == pytest.approx(40 / (5 * shape))
    assert found.laplace.statistic == pytest.approx((ages[:4].mean() - 20) / (40 / np.sqrt(48)))
    assert found.mil_hdbk_189.degrees == 8


def test_the_variance_matches_its_definition():
    data = fleet(np.random.default_rng(1))
    curve = trend(data).mean_cumulative
    watched = (data.start[:, None] < curve.age) & (curve.age <= data.end[:, None])
    failed = np.array(
        [np.isin(curve.age, data.age[data.unit == n]) for n in range(len(data.names))]
    )
    deviation = watched * (failed - failed.sum(axis=0) / watched.sum(axis=0)) / watched.sum(axis=0)
    assert curve.std_error == pytest.approx(np.sqrt((deviation.cumsum(axis=1) ** 2).sum(axis=0)))


def test_the_tests_hold_their_level_over_many_units_and_the_fit_finds_the_truth():
    random = np.random.default_rng(2)
    runs = [trend(fleet(random)) for _run in range(600)]
    alarms = [[run.laplace.p_value < 0.05, run.mil_hdbk_189.p_value < 0.05] for run in runs]
    assert np.mean(alarms, axis=0) == pytest.approx([0.05, 0.05], abs=0.025)
    found = trend(fleet(random, 3000, 0.7))
    assert found.direction == "improving"
    assert found.process.parameters == pytest.approx({"shape": 0.7, "scale": 3}, rel=0.05)


def test_lives_between_leave_out_an_unknown_start():
    lives, _units, lost = Recurrences(
        [4, 9, 9, 7], list("aaab"), {"a": 12, "b": 8, "c": 3}, {"b": 5}
    ).lives_between()
    assert (lives.age.tolist(), lives.failures, lost) == ([4, 5, 3, 1, 3], 2, 2)


def test_a_failure_after_the_end_is_named():
    with pytest.raises(InputError, match="row 2"):
        Recurrences([1, 9], end=5)


def test_units_that_agree_exactly_still_leave_doubt():
    value, lower, upper = trend(Recurrences(range(100, 105), range(5), 500)).mean_cumulative.at(200)
    assert lower < 0.5 < value < 2 < upper
