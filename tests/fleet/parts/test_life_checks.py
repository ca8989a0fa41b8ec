from datetime import date, timedelta

import numpy as np
import pytest

from railrams import analyze, read_tables


@pytest.fixture
def cautions(write):
    """Forty cars for 3,000 days, with lives drawn by `life(random, line, day fitted)`."""

    def cautions(life):
        random, start, events = np.random.default_rng(1), date(2015, 1, 1), []
        for car in range(40):
            day = 0
            while (day := day + 1 + int(life(random, car % 2, day))) < 3000:
                events.append(f"{start + timedelta(days=day)},C{car},p")
        folder = write(
            events="date,asset,part|" + "|".join(events),
            assets="asset,type,line,in_service|"
            + "|".join(f"C{car},car,{car % 2},{start}" for car in range(40)),
            usage="asset,date,km|"
            + "|".join(
                f"C{car},{start},0|C{car},{start + timedelta(days=3000)},3000" for car in range(40)
            ),
            bom="type,part|car,p",
        )
        (part,) = analyze(read_tables(folder)).parts
        assert len(part.checks.fits) == 7
        return [caution.code for caution in part.cautions]

    return cautions


def test_a_young_fleet_that_wears_out_raises_no_alarm(cautions):
    assert cautions(lambda random, line, day: 400 * random.weibull(3)) == []


def test_lines_that_differ_are_named(cautions):
    assert "lines-differ" in cautions(
        lambda random, line, day: (300 + 200 * line) * random.weibull(2)
    )


def test_lives_that_shorten_over_the_years_make_the_fit_unsound(cautions):
    assert "lives-trend" in cautions(lambda random, line, day: (500 - day / 10) * random.weibull(2))


def test_a_clearly_better_distribution_is_named(cautions):
    assert cautions(lambda random, line, day: random.lognormal(5, 0.7)) == ["better-distribution"]
