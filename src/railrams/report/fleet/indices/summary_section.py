"""The summary at the head of a report."""

from functools import partial
from typing import Any

import polars as pl

from railrams.fleet import Analysis
from railrams.fleet.indices.comparisons import year_on_year
from railrams.language import N_, _
from railrams.report.fleet.indices.extremes import blanks, figure, is_open
from railrams.report.fleet.indices.index_labels import (
    CLASS_NAMES,
    INDEX_METERS,
    leading_index,
    with_worded_keys,
)
from railrams.report.render.document import Block, Finding, Lookup, Paragraph, Section, Tile, Tiles
from railrams.report.render.note_sections import is_question
from railrams.report.render.number_text import amount, bounds, number, share, unit_of, whole

_SAID_FIRST = ("chargeability-not-supplied", "failures-cluster")


def headline_tiles(fleet: dict[str, Any], analysis: Analysis) -> list[Tile]:
    """A tile for each index that one row of indices has."""
    settings = analysis.settings
    records = Lookup("failures") if analysis.failures.height else None
    service = records and Lookup("failures", "service", "true")
    if asset_class := fleet.get("asset_class"):
        linked = records and "asset_class" in analysis.failures
        records, service = Lookup("failures", "asset_class", asset_class) if linked else None, None
    others = _("{count:more was|more were} not chargeable", count=fleet["not_chargeable"] or 0)
    detail = others if fleet["not_chargeable"] else ""
    detail = _joined(detail, blanks(fleet["blank_chargeable"]))
    tiles = [Tile(_("Failures"), figure(fleet, "failures", whole), detail, records)]
    if fleet["service_failures_most"] is not None:
        rule = _("{minutes:g} min or more, or out of service", minutes=settings.service_delay)
        count, rule = (
            figure(fleet, "service_failures", whole),
            _joined(rule, blanks(fleet["blank_service"])),
        )
        tiles.append(Tile(_("Service failures"), count, rule, service))
    if fleet["distance"]:
        unit, metered = unit_of("distance", analysis.distance_unit), fleet["failures_in_mdbf"]
        run, detail = amount(fleet["distance"], unit, 4), ""
        if fleet["distance"] >= 1e7:
            run = _("{number} million {unit}", number=number(fleet["distance"] / 1e6, 4), unit=unit)
        if metered != fleet["failures"]:
            detail = _("with {count:failure|failures} in it", count=metered)
        tiles.append(Tile(_("Distance run"), run, detail))
    for name in _means(fleet):
        unit = unit_of(INDEX_METERS[name], analysis.distance_unit)
        mean = figure(fleet, name, partial(amount, unit=unit))
        mean = mean if fleet[name] or is_open(fleet, name) else _("no failures yet")
        detail = bounds(fleet[f"{name}_lower"], fleet[f"{name}_upper"], settings.confidence)
        tiles.append(Tile(name.upper(), mean, detail))
    if not _means(fleet) and fleet["mean_days"]:
        rate, lower, upper = (1 / fleet[f"mean_days{end}"] for end in ("", "_upper", "_lower"))
        of_all, of_one = _("Failures a day, whole fleet"), _("Failures a day, one asset")
        name = of_all if fleet["per"] == "fleet" else of_one
        tiles.append(Tile(name, number(rate), bounds(lower, upper, settings.confidence)))
    if fleet["delay_minutes"] is not None:
        delay = figure(fleet, "delay_minutes", lambda n: _("{minutes} min", minutes=whole(n)))
        tiles.append(Tile(_("Delay"), delay, blanks(fleet["blank_delay"])))
    return tiles + _maintainability_tiles(fleet, analysis)


def _joined(*details: str) -> str:
    return "; ".join(filter(None, details))


def _means(fleet: dict[str, Any]) -> list[str]:
    return [
        name
        for name in INDEX_METERS
        if fleet[f"{name}_lower"] and (name != "mcbf" or not fleet["distance"])
    ]


def summary(analysis: Analysis) -> Section:
    """The fleet's headline indices, what they are for, and what stands out in them."""
    fleet = analysis.indices.filter(level="fleet").row(0, named=True)
    of_log = _("Means between failures are for one train, or other top-level asset.")
    of_totals = _(
        "Means are the file's running over its failures: per car if it counts car distance, per "
        "train if train distance."
    )
    headlines: list[Block] = [Tiles(headline_tiles(fleet, analysis))]
    if (classes := analysis.indices.filter(level="class")).height:
        headlines = [
            Section(_(CLASS_NAMES[row["key"]]), [Tiles(headline_tiles(row, analysis))], brief=True)
            for row in classes.to_dicts()
        ]
        of_log = _(
            "Means between failures are for one train, or for one asset of fixed plant. The two "
            "are never added together."
        )
    texts = [of_log if analysis.start else of_totals] if _means(fleet) else []
    texts += [note.message for note in analysis.notes if note.code in _SAID_FIRST]
    if count := sum(note.level == "warning" and not is_question(note) for note in analysis.notes):
        texts.append(_("See also {count:warning|warnings} on the data, below.", count=count))
    blocks: list[Block] = [*headlines, *map(Paragraph, texts)]
    pareto = with_worded_keys(analysis.pareto, analysis)
    blocks += [*_worst_source(pareto, fleet["blank_delay"]), *_direction(analysis)]
    return Section(_("Summary"), blocks, "summary", brief=True)


def _maintainability_tiles(fleet: dict[str, Any], analysis: Analysis) -> list[Tile]:
    settings, tiles = analysis.settings, []
    if fleet["mttr"] is not None:
        in_time, hours = figure(fleet, "maintainability", share), settings.repair_within
        detail = _("{share} repaired within {hours:g} h", share=in_time, hours=hours)
        detail = _joined(detail, blanks(fleet["blank_repair"]))
        tiles.append(Tile("MTTR", amount(fleet["mttr"], _("h"), 2), detail))
    operational, inherent = fleet["operational_availability"], fleet["inherent_availability"]
    if operational is not None:
        detail = _("inherent: {share:.2%}", share=inherent) if inherent else ""
        value = figure(fleet, "operational_availability", "{:.2%}".format)
        detail = _joined(detail, blanks(fleet["blank_downtime"]))
        tiles.append(Tile(_("Operational availability"), value, detail))
    elif inherent:
        tiles.append(
            Tile(_("Inherent availability"), f"{inherent:.2%}", blanks(fleet["blank_repair"]))
        )
    if fleet["safety_index"] is not None:
        detail = _(
            "grade I failures per million km; {count} of severity 1 in all",
            count=fleet["severity_1_failures"],
        )
        tiles.append(Tile(_("Safety index"), figure(fleet, "safety_index"), detail))
    if fleet["mission_reliability_lower"] is not None:
        meter = "hours" if settings.mission_hours else "distance"
        length = settings.mission_hours or settings.mission_distance
        mission = f"{length:,.10g} {unit_of(meter, analysis.distance_unit)}"
        detail = _("lower bound: {share:%}", share=fleet["mission_reliability_lower"])
        name = _("Reliability over {mission}", mission=mission)
        tiles.append(Tile(name, share(fleet["mission_reliability"]), detail))
    return tiles


def _worst_source(pareto: pl.DataFrame, blank_delays: int) -> list[Finding]:
    """Where most failures and most delay come from, at the first level that has a choice."""

    def values(row: dict[str, Any]) -> dict[str, Any]:
        name = f"{row['key']} ({row['name']})" if row["name"] else row["key"]
        return {"name": name, "share": row["share"]}

    for level in "subsystem", "code", "part":
        if pareto.filter(level=level, rank=2).height:
            worst = {
                row["by"]: values(row) for row in pareto.filter(level=level, rank=1).to_dicts()
            }
            headline = _("Most failures: {name}, {share:%} of all.", **worst["failures"])
            delay = worst.get("delay_minutes")
            body = _("Most delay: {name}, {share:%} of all.", **delay) if delay else ""
            if delay and blank_delays:
                body = _("Most recorded delay: {name}, {share:%} of it.", **delay)
            return [Finding(headline, body)]
    return []


def _direction(analysis: Analysis) -> list[Finding]:
    """Which way the fleet is going."""
    windows = analysis.rolling.filter(level="fleet", partial=False)
    if not ((index := leading_index(windows)) and (years := year_on_year(windows, index))):
        return []
    unit = unit_of(INDEX_METERS[index], analysis.distance_unit)
    now, before = amount(years.now, unit), amount(years.before, unit)
    template = {
        "worse": N_("That is clearly worse than the {value} of the 12 months before."),
        "better": N_("That is clearly better than the {value} of the 12 months before."),
        None: N_("In the 12 months before it was {value}, and the bounds of the two overlap."),
    }[years.change]
    headline = _("{index} in the last 12 months: {value}.", index=index.upper(), value=now)
    if "asset_class" in windows:
        headline = f"{_(CLASS_NAMES[windows['asset_class'][0]])}: {headline}"
    body = _(template, value=before)
    return [Finding(headline, body, "watch" if years.change == "worse" else "plain")]
