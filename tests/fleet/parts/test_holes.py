"""Whole analyses of simulated histories with holes, against their truth."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from examples import DATA, codes, note
from holed_fleets import INTERVAL, Fleet, simulate

from railrams import RenewalFunction, Settings, Tables, Weibull, analyze, read_tables


def analysed(holes, seed=1, change=None, confidence=0.95, **fleet):
    records = simulate(Fleet(holes=frozenset(holes.split()), **{"shape": 3.0} | fleet), seed)
    frames = records.frames | (change(records.frames) if change else {})
    return analyze(Tables(frames), Settings(confidence=confidence)), records


def cautions(part):
    return [each.code for each in part.cautions]


def holds(part, name, truth):
    _value, lower, upper = part.fit.estimates[name]
    return lower < truth < upper


@pytest.mark.parametrize(
    ("example", "failures", "scale", "column"),
    [
        ("no-position", 945, 2000, "position"),
        ("late-log", 1651, 2000, "install"),
        ("late-log-long-life", 229, 9000, "install"),
        ("late-log-no-position", 423, 4500, "position"),
    ],
)
def test_the_examples_give_their_truth(example, failures, scale, column):
    tables, truth = read_tables(DATA / "histories" / example), Weibull(3, scale)
    analysis = analyze(tables)
    (part,) = analysis.parts
    assert (part.failures, part.verdict, cautions(part)) == (failures, "replace", [])
    assert holds(part, "shape", 3) and holds(part, "scale", scale)
    assert analysis.completeness.column == column

    def cost(age):
        return (100 + 1400 * truth.unreliability(age)) / truth.restricted_mean(age)

    assert cost(part.replacement.interval) < 1.005 * cost(np.linspace(0.1, 1, 500) * scale).min()
    ages = (analysis.end - tables["assets"]["in_service"]).dt.total_days().to_numpy()
    renewals = RenewalFunction(truth)
    expected = 8 * (renewals(ages + 365.25) - renewals(ages)).sum()
    assert analysis.spares[part.part].months[-1].total == pytest.approx(expected, rel=0.06)
    seen = [(each.observed, each.expected) for each in part.weibull.by_age]
    assert np.sum(seen, axis=0) == pytest.approx([failures] * 2, rel=0.02)


@pytest.mark.parametrize(
    ("example", "shape", "scale", "within"),
    [("overhauls", 3.0517, 1307.19, 0.01), ("swapped-serials", 3.3194, 1469.01, 5e-4)],
)
def test_overhauls_and_serials_give_the_fit_of_the_true_lives(example, shape, scale, within):
    part = analyze(read_tables(DATA / "histories" / example)).parts[0]
    assert part.weibull.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=within)


def test_failures_found_at_examinations_are_no_wear_out():
    tables = read_tables(DATA / "histories/found-at-examination")
    (part,) = analyze(tables).parts
    assert (part.verdict, part.failures) == ("no-wear-out", 356)
    assert holds(part, "shape", 1) and holds(part, "scale", 400)
    only_found = tables["events"].filter(kind="failure")
    (unlogged,) = analyze(replace(tables, frames={**tables.frames, "events": only_found})).parts
    assert unlogged.verdict == "no-wear-out" and holds(unlogged, "shape", 1)


@pytest.mark.parametrize("shape", [1.0, 3.0])
def test_failures_on_examination_days_get_no_replacement(shape):
    analysis, _truth = analysed(
        "examined", shape=shape, change=lambda f: {"events": f["events"].drop("found")}
    )
    (part,) = analysis.parts
    assert "found-in-doubt" in cautions(part) and analysis.completeness.column == "found"
    assert part.verdict != "replace" and part.replacement.interval is None


def test_an_examination_that_cannot_find_it_bounds_no_failure():
    def with_weekly_checks(frames):
        log = frames["events"]
        days = pl.datetime_range(log["date"].min(), log["date"].max(), "1w", eager=True)
        weekly = frames["assets"].join(days.alias("date").to_frame(), how="cross")
        weekly = weekly.filter(pl.col("date") > pl.col("in_service"))
        weekly = weekly.select("asset", "date", kind=pl.lit("inspection"), code=pl.lit("W"))
        return {"events": pl.concat([log, weekly], how="diagonal")}

    plain, weekly = (
        analysed("examined", shape=1.0, change=each)[0] for each in (None, with_weekly_checks)
    )
    assert weekly.parts[0].fit.parameters == pytest.approx(plain.parts[0].fit.parameters, rel=1e-3)


@pytest.mark.parametrize(
    ("holes", "caution"),
    [
        ("half-named", None),
        ("named-lately", None),
        ("late meter", None),
        ("late serials", "swaps-carried-back"),
        ("late no-position damage", None),
        ("late examined", "found-at-examination"),
        ("late overhauls", "cycle-carried-back"),
        ("late interval", "interval-carried-back"),
        ("late no-in-service", "in-service-assumed"),
        ("late no-position overhauls meter", "cycle-carried-back"),
    ],
)
def test_each_hole_leaves_the_truth_and_no_false_trend(holes, caution):
    analysis, records = analysed(holes, assets=400, confidence=0.999)
    (part,) = analysis.parts
    failures = records.frames["events"].filter("chargeable", kind="failure").height
    assert (part.failures, cautions(part)) == (failures, [caution] if caution else [])
    assert holds(part, "shape", 3) and holds(part, "scale", Fleet(3).scale)
    assert part.fit.estimates["shape"].lower > 2


@pytest.mark.parametrize("holes", ["late", "no-position", "late half-named", "late no-position"])
def test_the_chance_of_being_past_the_limit_is_what_happens(holes):
    def with_limit(frames):
        return {"parts": frames["parts"].select("part", current_interval=float(INTERVAL))}

    analysis, records = analysed(holes, assets=500, change=with_limit)
    ages = records.ages["part 000"]
    due = analysis.due.with_columns(
        past=pl.Series(
            [ages[each] >= INTERVAL for each in analysis.due["asset", "position"].rows()]
        )
    )
    chance = pl.col("chance_past_limit")
    for rows in due.filter(chance < 0.45), due.filter(chance >= 0.45):
        assert rows["chance_past_limit"].sum() == pytest.approx(
            rows["past"].sum(), abs=3 * rows.height**0.5 / 2
        )
    expected = (
        due.filter(~pl.col("age_is_estimate"))["past"].sum()
        + note(analysis, "due-estimated").values["expected"]
    )
    assert expected == pytest.approx(sum(age >= INTERVAL for age in ages.values()), rel=0.1)
    year = analysis.spares["part 000"].months[-1]
    assert year.lower < year.total < year.upper


def test_a_rate_that_doubles_in_the_last_year_is_still_noticed():
    def with_a_bad_year(frames):
        log = frames["events"]
        again = log.filter(pl.col("date").dt.year() == 2024, kind="failure")
        return {
            "events": pl.concat([log, again.with_columns(pl.col("date") - pl.duration(days=40))])
        }

    analysis, _records = analysed("late no-position", assets=300, change=with_a_bad_year)
    assert "lives-trend" in cautions(analysis.parts[0])


@pytest.mark.parametrize("age", ["young", "old"])
def test_without_dates_of_entering_service_the_dependence_is_given(age):
    analysis, _records = analysed("late no-in-service", assets=300, age=age)
    (part,) = analysis.parts
    (said,) = [each.message for each in part.cautions if each.code == "in-service-assumed"]
    assert "long in service" in said and "new, " in said
    assert analysis.completeness.column == "in_service"


def test_a_meters_total_stands_in_for_the_date_of_entering_service():
    def with_totals(frames):
        assets, log = frames["assets"], frames["events"]
        ends = pl.DataFrame({"date": [log["date"].min(), log["date"].max()]})
        usage = assets.join(ends, how="cross").select(
            "asset", "date", distance=(pl.col("date") - pl.col("in_service")).dt.total_days()
        )
        return {"assets": assets.drop("in_service"), "usage": usage}

    dated, by_meter = (analysed("late", assets=200, change=each)[0] for each in (None, with_totals))
    assert by_meter.parts[0].fit.parameters == pytest.approx(
        dated.parts[0].fit.parameters, rel=1e-3
    )


def test_a_later_period_keeps_what_the_log_knew_before_it():
    records = simulate(Fleet(3.0, holes=frozenset({"late", "half-named"}), assets=400), 2)
    log = records.frames["events"]
    since = log["date"].median()
    (part,) = analyze(Tables(records.frames), Settings(since=since)).parts
    assert part.failures == log.filter(pl.col("date") >= since, kind="failure").height
    assert holds(part, "shape", 3)


def test_a_repairable_part_is_as_old_as_its_asset():
    def repairable(frames):
        return {"parts": frames["parts"].with_columns(repairable=True)}

    # Renewals that are taken for repairs: at a shape of 1 the two are the same.
    analysis, records = analysed("late no-position", shape=1.0, assets=200, change=repairable)
    (part,) = analysis.parts
    assert part.failures == records.frames["events"].filter(kind="failure").height
    assert holds(part, "shape", 1)


def test_failures_that_name_only_the_trainset():
    def in_trains(frames):
        train = "T" + pl.col("asset").str.slice(1, 3)
        assets = frames["assets"].with_columns(parent=train)
        named = pl.col("asset").str.ends_with("1")
        return {
            "assets": assets,
            "events": frames["events"].with_columns(
                asset=pl.when(named).then("asset").otherwise(train)
            ),
        }

    analysis, records = analysed(
        "no-position", positions=2, assets=200, age="young", change=in_trains
    )
    (part,) = analysis.parts
    assert part.failures == records.frames["events"].filter(kind="failure").height
    assert holds(part, "shape", 3) and "part-not-fitted" not in codes(analysis)


def test_the_report_shows_the_holes(run, run_json, tmp_path):
    folder = DATA / "histories/late-log-no-position"
    found = run_json("analyze", folder)
    assert found["completeness"] | {"message": ""} == {
        "failures": 423,
        "known": 0,
        "holes": {"position": 423},
        "column": "position",
        "message": "",
    }
    assert all(
        0.2 <= item["chance_past_limit"] <= 1 for item in found["due"] if item["status"] != "soon"
    )
    for language, heading in (
        ("en", "Failures, observed and expected"),
        ("ko", "관측 고장과 기대 고장"),
    ):
        run(
            "analyze",
            folder,
            "--lang",
            language,
            "--out",
            tmp_path / "r.html",
            "--out",
            tmp_path / "r.xlsx",
        )
        assert heading in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_list_of_what_was_delivered_is_not_what_is_in_place():
    def with_delivery_list(frames):
        places = pl.DataFrame(
            {"position": ["1", "2", "3", "4"], "part": "part 000", "kind": "install"}
        )
        fitted = frames["assets"].select("asset", date="in_service").join(places, how="cross")
        return {"events": pl.concat([frames["events"], fitted], how="diagonal")}

    plain, listed = (
        analysed("late", change=each)[0].parts[0] for each in (None, with_delivery_list)
    )
    assert listed.fit.parameters == pytest.approx(plain.fit.parameters, rel=0.01)


def changed_log(*columns):
    return lambda frames: {"events": frames["events"].with_columns(*columns)}


def test_failures_that_are_booked_weekly_are_no_wear_out():
    weekly = changed_log(pl.col("date").dt.truncate("4w"))
    analysis, _records = analysed(
        "late no-position", shape=1.0, positions=8, assets=100, parts=4, change=weekly
    )
    assert np.median([part.fit.parameters["shape"] for part in analysis.parts]) == pytest.approx(
        1, abs=0.12
    )


@pytest.mark.parametrize("found", ["examination", None])
def test_a_find_that_is_booked_the_day_after_still_belongs_to_its_examination(found):
    failure = pl.col("kind") == "failure"
    late = changed_log(
        pl.col("date") + pl.duration(days=failure.cast(pl.Int64)),
        pl.when(failure).then(pl.lit(found, pl.String)).alias("found"),
    )
    (part,) = analysed("examined", shape=1.0, assets=150, change=late)[0].parts
    assert holds(part, "shape", 1) and ("found-in-doubt" in cautions(part)) == (found is None)


def test_planned_replacements_of_single_items_with_no_position_give_no_shape():
    nameless = changed_log(pl.lit(None, pl.String).alias("position"))
    analysis, _records = analysed("interval", change=nameless)
    (part,) = analysis.parts
    assert (part.verdict, part.fit.reason.code) == ("no-estimate", "planned-without-position")
    assert "replaced-singly" in codes(analysis)


def test_unequal_assets_are_not_taken_for_early_failures():
    def uneven(frames):
        log = frames["events"]
        worse = log.filter(pl.col("asset").str.contains("[0-2]$"), kind="failure")
        later = worse.with_columns(date=worse["date"].shuffle(1))
        return {"events": pl.concat([log, later])}

    (part,) = analysed("late no-position", shape=1.0, assets=150, change=uneven)[0].parts
    assert "assets-differ" in cautions(part) and part.verdict == "wear-out-unclear"


def test_blank_serials_among_items_that_move_get_a_caution():
    blank = changed_log(
        pl.when(pl.int_range(pl.len()) % 3 > 0).then(pl.col("serial_off", "serial_on"))
    )
    analysis, _records = analysed("serials", change=blank)
    assert "serials-missing" in cautions(analysis.parts[0])
    assert analysis.completeness.column == "serial"


def test_the_spares_allow_for_the_overhauls_to_come():
    analysis, records = analysed("overhauls", assets=400)
    months = analysis.spares["part 000"].months
    assert sum(each.failures for each in months) == pytest.approx(
        records.next_year["part 000"], rel=0.2
    )
    assert sum(each.planned for each in months) == pytest.approx(1600 * 365 / 1350, rel=0.2)
