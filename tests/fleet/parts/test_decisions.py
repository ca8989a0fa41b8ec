"""Each part's one decision, on simulated depots whose logs would mislead a plain fit."""

from functools import cache

import numpy as np
import polars as pl
import pytest
from examples import DATA
from scipy import integrate, stats

from railrams import Settings, Tables, analyze, read_tables
from railrams.report.fleet.analysis_report import AnalysisReport


@cache
def analysed(name, **settings):
    return analyze(read_tables(DATA / "histories" / name), Settings(**settings))


def tasks(name, **settings):
    return {each.task: each for each in analysed(name, **settings).parts[0].decision.tasks}


def without(name, *columns):
    frames = read_tables(DATA / "histories" / name).frames
    blank = {column: pl.lit(None, frames["parts"][column].dtype) for column in columns}
    return analyze(Tables({**frames, "parts": frames["parts"].with_columns(**blank)})).parts[0]


def test_a_replacement_that_works_is_kept_and_nothing_contradicts_it():
    analysis = analysed("replacement-in-force")
    (part,), (mode,) = analysis.parts, analysis.modes
    assert [each[:3] for each in part.decision.tasks] == [("replacement", 600, "days")]
    assert (part.verdict, part.replacement.status) == ("wear-out-unclear", "no-estimate")
    assert mode.decision[:2] == ("replacement", 600)
    true_share = 1 - np.exp(-600 / 6000 - (600 / 1200) ** 8)
    assert true_share < part.decision.tasks[0].risk < 1.4 * true_share


def test_the_rhythm_of_the_log_tells_what_is_in_force():
    decision = without("replacement-in-force", "current_interval").decision
    assert decision.in_force == (("replacement", 600, "days", "log", False),)
    assert not decision.changes


def test_an_inspection_that_works_is_kept_and_its_finds_need_spares():
    assert tasks("inspection-in-force")["inspection"].interval == 30
    spares = analysed("inspection-in-force").spares["damper"]
    assert spares.months[-1].lower < 320 * 365 / 915 < spares.months[-1].upper
    assert spares.causes["defects"] == pytest.approx(9 * spares.causes["failures"], rel=0.1)
    assert sum(spares.causes.values()) == pytest.approx(spares.months[-1].total)


def test_last_years_forecast_is_held_against_the_removals_of_the_log():
    log = read_tables(DATA / "histories" / "inspection-in-force")["events"]
    year = log.filter(pl.col("date").dt.year() == 2024, pl.col("date").dt.ordinal_day() > 1)
    removed = year.filter(pl.col("kind").is_in(["failure", "preventive"])).height
    then = analysed("inspection-in-force").spares["damper"].last_year
    assert (then.items, then.used) == (320, pytest.approx(removed, abs=2))
    assert then.lower <= then.used <= then.upper


def test_the_log_overrules_an_optimistic_warning():
    found, (part,) = tasks("optimistic-warning"), analysed("optimistic-warning").parts
    days, risk = found["inspection"].interval, found["inspection"].risk
    assert days <= 30
    assert 1 + 60 / days * np.expm1(-days / 60) < risk < 0.25
    assert "redesign" in found
    assert "warning-contradicted" in [note.code for note in part.decision.notes]
    assert analysed("optimistic-warning").modes[0].decision.interval == days


def test_no_inspection_is_said_to_catch_defects_that_give_no_warning():
    found = tasks("sudden-defects")
    assert (found["inspection"].interval, "redesign" in found) == (30, True)
    assert found["inspection"].risk == pytest.approx(stats.beta.ppf(0.975, 44, 394))
    assert analysed("sudden-defects").inspections[0].best.interval == 30


def test_a_season_is_not_taken_for_ageing():
    (part,) = analysed("hot-summers").parts
    assert [(t.task, t.reason.code) for t in part.decision.tasks] == [
        ("run-to-failure", "seasonal")
    ]
    assert (part.verdict, part.replacement.interval) == ("no-wear-out", None)


def test_early_failures_do_not_hide_wear_out():
    def reliability(age):
        return 0.25 * np.exp(-((age / 40) ** 0.7)) + 0.75 * np.exp(-((age / 1500) ** 5))

    def cost(age):
        return (3000 - 2900 * reliability(age)) / integrate.quad(reliability, 0, age)[0]

    (part,), age = analysed("early-and-worn").parts, tasks("early-and-worn")["replacement"].interval
    assert cost(age) < 1.01 * min(map(cost, range(500, 1500, 20)))
    assert (part.verdict, part.replacement.interval) == ("replace", pytest.approx(age, rel=0.01))
    saving = part.decision.saving
    assert saving.value == pytest.approx((cost(5000) - cost(age)) * 200 * 365.25, rel=0.1)
    assert saving.lower < saving.value < saving.upper
    assert part.decision.chance_of_loss == 0


def test_without_costs_the_tasks_in_force_stay():
    part = without("replacement-in-force", "preventive_cost", "failure_cost")
    assert [each[:2] for each in part.decision.tasks] == [("replacement", 600)]


def test_a_least_reliability_is_kept_by_its_lower_bound():
    analysis = analyze(read_tables(DATA / "depot"), Settings(min_reliability=0.97))
    relay = next(each for each in analysis.parts if each.part == "door relay")
    bound = relay.weibull.b_life(3).lower
    assert relay.decision.tasks[0].interval <= relay.advice.reliable.interval <= bound
    assert relay.replacement.interval <= bound


def test_the_json_and_the_report_give_the_tasks():
    report = AnalysisReport(analysed("optimistic-warning"))
    part = report.json()["parts"][0]
    assert [each.task for each in part["tasks"]] == ["inspection", "redesign"]
    assert "of defects fail before they are found" in part["summary"]
    sheet = next(each for each in report.sheets() if each.name == "Tasks")
    assert sheet.frame.height == 2
    assert "The plans that were compared" in repr(report.document(brief=False))
