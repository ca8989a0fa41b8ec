import pickle
from dataclasses import fields, is_dataclass, replace
from datetime import date, datetime

import numpy as np
import polars as pl
import pytest
from examples import DATA

from railrams import Settings, analyze, read_tables
from railrams.fleet.evidence.gathering import gather_evidence
from railrams.fleet.evidence.mode_records import mode_records
from railrams.fleet.evidence.part_evidence import (
    PART_LIVES,
    CatalogueEntry,
    InspectionCounts,
    PartEvidence,
)
from railrams.fleet.history.build import history_of
from railrams.fleet.history.lives import rebuild_lives
from railrams.fleet.indices.tallies import item_tallies
from railrams.fleet.parts.assessment import assess_part
from railrams.fleet.parts.tasks import plan_tasks

# A fixed period, since by default any part's first event may begin it.
SETTINGS = Settings(date(2018, 1, 1), date(2023, 12, 31))


@pytest.fixture(scope="module")
def tables():
    """The example depot, with two modes for the relay and its inspections."""
    read = read_tables(DATA / "depot")
    relay, even = pl.col("part") == "door relay", pl.col("row") % 2 == 0
    events = read["events"].with_columns(
        mode=pl.when(relay).then(pl.when(even).then(pl.lit("welds")).otherwise(pl.lit("burns")))
    )
    defects = events.filter(relay).head(30).with_columns(kind=pl.lit("defect"))
    inspections = events.with_columns(kind=pl.lit("inspection"), part=pl.lit(None, pl.String))
    fmea = {
        "part": ["door relay", "compressor", "door relay", "no such part"],
        "mode": ["welds", "seizes", "burns", "cracks"],
        "severity_level": [1, 2, 3, 4],
        "occurrence_level": 3,
    }
    frames = {"events": pl.concat([events, defects, inspections]), "fmea": pl.DataFrame(fmea)}
    return replace(read, frames={**read.frames, **frames})


def evidence_of(tables):
    history, _notes = history_of(tables, SETTINGS)
    lives, _notes = rebuild_lives(history)
    per_item, modes = item_tallies(history, SETTINGS), mode_records(history, SETTINGS)
    return {each.catalogue.part: each for each in gather_evidence(history, lives, per_item, modes)}


def plain(value):
    """A result as nested lists, which can be compared."""
    if is_dataclass(value):
        return [plain(getattr(value, field.name)) for field in fields(value)]
    if isinstance(value, dict):
        return plain(list(value.items()))
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(each) for each in value]
    return plain(vars(value)) if hasattr(value, "__dict__") else value


def results_for(analysis, name):
    return (
        next(part for part in analysis.parts if part.part == name),
        next((each for each in analysis.inspections if each.part == name), None),
        analysis.spares.get(name),
        [mode for mode in analysis.modes if mode.part == name],
    )


def test_a_part_assessed_alone_from_pickled_evidence_is_as_in_the_whole_analysis(tables):
    analysis, evidence = analyze(tables, SETTINGS), evidence_of(tables)
    assert set(evidence) == {part.part for part in analysis.parts}
    assert evidence["door relay"].inspections
    assert [mode.mode for mode in analysis.modes] == ["welds", "seizes", "burns", "cracks"]
    for name, gathered in evidence.items():
        packed = pickle.dumps(gathered)
        assert len(packed) < 10_000 + 300 * gathered.lives.height
        assert not any(other.encode() in packed for other in evidence if other != name)
        alone = pickle.loads(packed)
        tasks = plan_tasks(alone, assess_part(alone, SETTINGS), SETTINGS)
        whole = results_for(analysis, name)
        assert plain([tasks.part, tasks.inspection, tasks.spares, tasks.modes]) == plain(whole)


def test_another_parts_failures_change_neither_evidence_nor_result(tables):
    dropped = pl.col("part").eq_missing("compressor") & (pl.col("row") % 3 == 0)
    fewer = replace(tables, frames={**tables.frames, "events": tables["events"].filter(~dropped)})
    before, after = evidence_of(tables), evidence_of(fewer)
    assert [name for name in before if before[name] != after[name]] == ["compressor"]
    one, other = (results_for(analyze(each, SETTINGS), "door relay") for each in (tables, fewer))
    assert plain(one) == plain(other)


def test_many_failures_that_name_no_part_reach_every_parts_evidence(tables):
    part = pl.when(pl.col("part") != "brake valve").then("part")
    events = tables["events"].with_columns(part)
    evidence = evidence_of(replace(tables, frames={**tables.frames, "events": events}))
    unnamed = evidence_of(tables)["brake valve"].logged_failures
    assert {each.unnamed_failures for each in evidence.values()} == {unnamed}


def test_evidence_written_by_hand_is_assessed_with_no_tables():
    # Forty failures at the quantiles of a Weibull with shape 3 and scale 1,000, and ten new items.
    ages = 1000 * (-np.log(1 - (np.arange(40) + 0.5) / 40)) ** (1 / 3)
    ages = np.append(np.random.default_rng(1).permutation(ages), [1.0] * 10)
    failed = np.arange(50) < 40
    lives = pl.DataFrame({"age": ages, "run": ages, "failed": failed, "current": ~failed})
    lives = lives.with_columns(
        line=pl.lit("1"),
        fitted=datetime(2020, 1, 1) + pl.duration(days=pl.int_range(50)),
        ended_by=pl.when("failed").then(pl.lit("failure")).otherwise(pl.lit("running")),
        entry=0.0,
        used=True,
        after_defect=False,
        first_day=0.0,
        last_day="age",
        life=pl.int_range(50),
    )
    rest = {name: kind for name, (kind, _meaning) in PART_LIVES.columns.items()}
    rest = {name: kind for name, kind in rest.items() if name not in lives and "?" not in name}
    lives = pl.concat([lives, pl.DataFrame(schema=rest)], how="diagonal")
    evidence = PartEvidence(
        CatalogueEntry("relay", "days", preventive_cost=1, failure_cost=10),
        lives,
        logged_failures=40,
        metered_failures=40,
        running=ages.sum(),
        yearly_use=3652.5,
        inspections=InspectionCounts(10, 1200, 60, 40, 36_000, 36_000, (0, 0, 0), 0),
    )
    part = assess_part(evidence, Settings())
    assert (part.verdict, part.failures, part.suspensions, part.fitted) == ("replace", 40, 10, 10)
    assert part.weibull.parameters == pytest.approx({"shape": 3, "scale": 1000}, rel=0.02)
    assert part.mean.value == pytest.approx(ages.sum() / 40)
    tasks = plan_tasks(evidence, part, Settings())
    assert tasks.inspection.rates.interval == pytest.approx(30)
    assert [each.task for each in tasks.part.decision.tasks] == ["replacement", "inspection"]
    # No life ends at a defect, so only the ten new items' failures within a year take spares.
    failures = 10 * (1 - np.exp(-(0.366**3)))
    assert tasks.spares.months[-1].total == pytest.approx(failures, rel=0.05)
