"""The summary at the head of a report."""

from typing import Any

from railrams.fleet import Analysis
from railrams.language import N_, _
from railrams.report.fleet.indices.index_labels import INDEX_METERS, leading_index
from railrams.report.render.document import Block, Finding, Lookup, Paragraph, Section, Tile, Tiles
from railrams.report.render.quantities import amount, bounds, number, share, unit_of, whole


def headline_tiles(fleet: dict[str, Any], analysis: Analysis) -> list[Tile]:
    """Every index that one row has."""
    settings = analysis.settings
    records = Lookup("failures") if analysis.failures.height else None
    aside = (
        _("{count:more was|more were} not chargeable", count=fleet["not_chargeable"])
        if fleet["not_chargeable"]
        else ""
    )
    figures = [Tile(_("Failures"), whole(fleet["failures"]), aside, records)]
    if fleet["service_failures"] is not None:
        rule = _("{minutes:g} min or more, or out of service", minutes=settings.service_delay)
        figures.append(
            Tile(
                _("Service failures"),
                whole(fleet["service_failures"]),
                rule,
                records and Lookup("failures", "service", "true"),
            )
        )
    if fleet["distance"]:
        unit = unit_of("distance", analysis.distance_unit)
        run = amount(fleet["distance"], unit, 4)
        if fleet["distance"] >= 1e7:
            run = _("{number} million {unit}", number=number(fleet["distance"] / 1e6, 4), unit=unit)
        same = fleet["failures_in_mdbf"] == fleet["failures"]
        figures.append(
            Tile(
                _("Distance run"),
                run,
                ""
                if same
                else _("with {count:failure|failures} in it", count=fleet["failures_in_mdbf"]),
            )
        )
    shown = _means(fleet)
    for name in shown:
        detail = bounds(fleet[f"{name}_lower"], fleet[f"{name}_upper"], settings.confidence)
        value = (
            amount(fleet[name], unit_of(INDEX_METERS[name], analysis.distance_unit))
            if fleet[name]
            else _("no failures yet")
        )
        figures.append(Tile(name.upper(), value, detail))
    if not shown and fleet["mean_days"]:
        detail = bounds(
            1 / fleet["mean_days_upper"], 1 / fleet["mean_days_lower"], settings.confidence
        )
        name = (
            _("Failures a day, whole fleet")
            if fleet["per"] == "fleet"
            else _("Failures a day, one asset")
        )
        figures.append(Tile(name, number(1 / fleet["mean_days"]), detail))
    if fleet["delay_minutes"] is not None:
        figures.append(Tile(_("Delay"), _("{minutes} min", minutes=whole(fleet["delay_minutes"]))))
    return figures + _upkeep(fleet, analysis)


def _means(fleet: dict[str, Any]) -> list[str]:
    return [
        name
        for name in INDEX_METERS
        if fleet[f"{name}_lower"] and (name != "mcbf" or not fleet["distance"])
    ]


def summary(analysis: Analysis) -> Section:
    fleet = analysis.indices.filter(level="fleet").row(0, named=True)
    shown = _means(fleet)
    blocks: list[Block] = [Tiles(headline_tiles(fleet, analysis))]
    if shown and analysis.start:
        blocks.append(
            Paragraph(_("Means between failures are for one train, or other top-level asset."))
        )
    elif shown:
        blocks.append(
            Paragraph(
                _(
                    "Means are the file's running over its failures: per car if it counts car "
                    "distance, per train if train distance."
                )
            )
        )
    blocks += [
        Paragraph(note.message)
        for note in analysis.notes
        if note.code == "chargeability-not-supplied"
    ]
    warnings = sum(note.level == "warning" for note in analysis.notes)
    if warnings:
        blocks.append(
            Paragraph(_("See also {count:warning|warnings} on the data, below.", count=warnings))
        )
    blocks += fleet_findings(analysis)
    return Section(_("Summary"), blocks, "summary", brief=True)


def _upkeep(fleet: dict[str, Any], analysis: Analysis) -> list[Tile]:
    settings, figures = analysis.settings, []
    if fleet["mttr"] is not None:
        detail = _(
            "{share:%} repaired within {hours:g} h",
            share=fleet["maintainability"],
            hours=settings.repair_within,
        )
        figures.append(Tile("MTTR", amount(fleet["mttr"], _("h"), 2), detail))
    operational, inherent = fleet["operational_availability"], fleet["inherent_availability"]
    if operational is not None:
        detail = _("inherent: {share:.2%}", share=inherent) if inherent else ""
        figures.append(Tile(_("Operational availability"), f"{operational:.2%}", detail))
    elif inherent:
        figures.append(Tile(_("Inherent availability"), f"{inherent:.2%}"))
    if fleet["safety_index"] is not None:
        detail = _(
            "grade I failures per million km; {count} of severity 1 in all",
            count=fleet["severity_1_failures"],
        )
        figures.append(Tile(_("Safety index"), number(fleet["safety_index"]), detail))
    if fleet["mission_reliability_lower"] is not None:
        meter = "hours" if settings.mission_hours else "distance"
        length = settings.mission_hours or settings.mission_distance
        mission = f"{length:,.10g} {unit_of(meter, analysis.distance_unit)}"
        detail = _("lower bound: {share:%}", share=fleet["mission_reliability_lower"])
        figures.append(
            Tile(
                _("Reliability over {mission}", mission=mission),
                share(fleet["mission_reliability"]),
                detail,
            )
        )
    return figures


def fleet_findings(analysis: Analysis) -> list[Finding]:
    """Where the failures come from, and which way the fleet is going."""
    findings = []
    for name in "subsystem", "code", "part":
        worst = {
            row["by"]: row
            for row in analysis.pareto.filter(level=name, rank=1).iter_rows(named=True)
        }
        if worst and analysis.pareto.filter(level=name, rank=2).height:
            names = {
                by: f"{row['key']} ({row['name']})" if row["name"] else row["key"]
                for by, row in worst.items()
            }
            headline = _(
                "Most failures: {name}, {share:%} of all.",
                name=names["failures"],
                share=worst["failures"]["share"],
            )
            delay = worst.get("delay_minutes")
            body = (
                _(
                    "Most delay: {name}, {share:%} of all.",
                    name=names["delay_minutes"],
                    share=delay["share"],
                )
                if delay
                else ""
            )
            findings.append(Finding(headline, body))
            break
    windows = analysis.rolling.filter(level="fleet", partial=False)
    index = leading_index(windows)
    if index and windows.height >= 24 and windows[index][-1] and windows[index][-13]:
        now, before = windows[index][-1], windows[index][-13]
        unit, lower, upper = (
            unit_of(INDEX_METERS[index], analysis.distance_unit),
            windows[f"{index}_lower"],
            windows[f"{index}_upper"],
        )
        headline = _(
            "{index} in the last 12 months: {value}.", index=index.upper(), value=amount(now, unit)
        )
        if upper[-1] < lower[-13]:
            template = N_("That is clearly worse than the {value} of the 12 months before.")
        elif lower[-1] > upper[-13]:
            template = N_("That is clearly better than the {value} of the 12 months before.")
        else:
            template = N_(
                "In the 12 months before it was {value}, and the bounds of the two overlap."
            )
        findings.append(
            Finding(
                headline,
                _(template, value=amount(before, unit)),
                "watch" if upper[-1] < lower[-13] else "plain",
            )
        )
    return findings
