"""The report of an analysis: decisions first, then the evidence, then the assumptions."""

from collections.abc import Callable, Iterator, Sequence

from railrams.fleet import Analysis
from railrams.fleet.history.reconciliation import outcome_counts
from railrams.language import _
from railrams.report.fleet.analysis_sheets import record_sets
from railrams.report.fleet.indices import trend_and_target_sections
from railrams.report.fleet.indices.level_sections import level_sections
from railrams.report.fleet.indices.summary_section import summary
from railrams.report.fleet.indices.tree_sections import segment_sections, tree_sections
from railrams.report.fleet.parts import (
    decision_sections,
    evidence_sections,
    inspection_and_spares_sections,
    mode_sections,
)
from railrams.report.fleet.reconciliation_section import reconciliation_section
from railrams.report.render import note_sections
from railrams.report.render.document import Document, Notes, Paragraph, Section
from railrams.report.render.number_text import level


def analysis_document(
    analysis: Analysis,
    diagrams: Sequence[Section] = (),
    *,
    simulated: bool = False,
    brief: bool = False,
    rows_href: Callable[[str], str] | None = None,
) -> Document:
    """Put the report's sections in order. With `brief`, only the terminal's are made.

    On a page, `rows_href` gives the address of the rows that have an outcome.
    """
    has_parts = bool(analysis.parts)
    sections = [
        reconciliation_section(outcome_counts(analysis.reconciliation), rows_href),
        note_sections.problems(analysis.notes),
        note_sections.questions(analysis.notes),
        summary(analysis),
        decision_sections.decisions(analysis) if has_parts else None,
        decision_sections.due(analysis) if any(part.fitted for part in analysis.parts) else None,
        inspection_and_spares_sections.inspections(analysis, brief=brief),
        mode_sections.tasks(analysis) if analysis.modes else None,
        inspection_and_spares_sections.spares(analysis) if analysis.spares else None,
        trend_and_target_sections.targets(analysis) if analysis.targets.height else None,
        None if brief else trend_and_target_sections.over_time(analysis),
        None if brief else trend_and_target_sections.rankings(analysis),
        level_sections(analysis),
        *(() if brief else _structure(analysis)),
        *diagrams,
        evidence_sections.evidence(analysis) if has_parts and not brief else None,
        note_sections.assumptions(analysis.notes),
        Section(_("What more data would add"), [Notes(analysis.missing)], "missing", brief=True)
        if analysis.missing
        else None,
        note_sections.what_was_read(analysis.sources),
        _method(analysis),
    ]
    return Document(
        title=_("Reliability analysis"),
        subtitle=_subtitle(analysis),
        sections=[section for section in sections if section and section.blocks],
        banner=_("Simulated data. No real fleet is shown.") if simulated else None,
        records={} if brief or rows_href else record_sets(analysis),
    )


def _structure(analysis: Analysis) -> Iterator[Section]:
    unit = analysis.distance_unit
    if analysis.trees.height:
        trees = tree_sections(analysis.trees, unit, folded=True)
        yield Section(_("Along the bill of materials"), trees, "trees")
    if analysis.segments.height:
        yield Section(_("By failure code"), segment_sections(analysis.segments, unit), "segments")
    if analysis.modes:
        yield mode_sections.field_check(analysis)


def _subtitle(analysis: Analysis) -> str:
    months = analysis.monthly.filter(level="fleet")["month"]
    first, last = analysis.start or months[0], analysis.end or months[-1]
    text = _("{first} to {last}", first=first, last=last)
    if filters := [f"{header}={glob}" for header, glob in analysis.only]:
        text += " · " + _("only {filters}", filters=filters)
    return text


def _method(analysis: Analysis) -> Section:
    paragraphs = [
        _(
            "MDBF and MTBF are the mean distance and time between failures; MDBSF and MTBSF count "
            "service failures only, and MCBF counts in cycles. Each is total running over total "
            "failures. The {level} bounds are exact for a constant failure rate. With no failures "
            "there is only a one-sided lower bound.",
            level=level(analysis.settings.confidence),
        )
    ]
    if analysis.parts:
        paragraphs += [
            _(
                "A life runs from fitting to removal in one position, and ends in a failure only "
                "if that was chargeable. Every other life, also one still running, is a "
                "suspension. Each part has a Weibull maximum-likelihood fit, with "
                "likelihood-ratio bounds or, from 100 failures, Fisher bounds. A shape above 1 "
                "means wear-out, and below 1 early failures."
            ),
            _(
                "Where a failure names no position, or an item was fitted before the log, the "
                "likelihood covers every way in which the positions may have been renewed. A "
                "failure that was found at an examination lies between that and the one before."
            ),
            _(
                "The tasks in force stay unless a change costs less under every model that the "
                "data leave open, or a limit for safety asks for it. The costs are those that were "
                "supplied, and the result is no substitute for a safety case."
            ),
        ]
    return Section(_("Method"), [Paragraph(text) for text in paragraphs], "method")
