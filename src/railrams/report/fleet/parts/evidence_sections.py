"""The report's evidence for each part."""

from railrams.fleet import Analysis, PartAssessment
from railrams.fleet.parts.advice import block_excess
from railrams.language import N_, _
from railrams.report.fleet.parts.decision_sections import leading_parts
from railrams.report.fleet.parts.part_findings import finding, verdict_words
from railrams.report.fleet.parts.task_words import comparison
from railrams.report.life import life_charts, model_tables
from railrams.report.policy import policy_charts, replacement_tables
from railrams.report.policy.age_units import Units
from railrams.report.render.document import (
    Block,
    Chart,
    Charts,
    Lookup,
    Paragraph,
    Section,
    Tile,
    Tiles,
)
from railrams.report.render.number_text import amount, bounds, share, unit_of


def evidence(analysis: Analysis) -> Section:
    """A section for each part, with its fit, its charts and its checks."""
    opened = {n for n, _part in leading_parts(analysis)}
    sections = [
        Section(
            f"{part.part}: {verdict_words(part)[0]}",
            _evidence(part, analysis),
            f"part-{n}",
            folded=n not in opened,
        )
        for n, part in enumerate(analysis.parts)
    ]
    return Section(_("Evidence for each part"), sections, "evidence")


def _evidence(part: PartAssessment, analysis: Analysis) -> list[Block]:
    unit = unit_of(part.meter, analysis.distance_unit)
    fit, policy = part.fit, part.replacement

    def estimate(name: str, value: float | None, lower: float | None, upper: float | None) -> Tile:
        return Tile(name, amount(value, unit), bounds(lower, upper, analysis.settings.confidence))

    counts, left_out = f"{part.failures:,} / {part.suspensions:,}", part.lives_left_out
    rest = _("{fitted} fitted now; {count:life|lives} left out", fitted=part.fitted, count=left_out)
    tiles = [Tile(_("Failures / suspensions"), counts, rest, Lookup("lives", "part", part.part))]
    # Under wear-out and planned replacement, running over failures says little about life.
    if part.mean.lower and (
        part.repairable or part.verdict not in ("replace", "needs-costs", "does-not-pay")
    ):
        tiles.append(estimate(_("MTBF of one item"), *part.mean))
    charts = []
    if fit.model and part.oldest_age and part.verdict != "too-few":
        tiles.append(estimate(_("Weibull scale"), *fit.estimates["scale"]))
        if part.b10:
            tiles.append(estimate(_("B10 life"), *part.b10))
        if plot := life_charts.failures_by_age(fit, unit):
            caption = _("The points keep to the band if the model fits. This needs no item's age.")
            charts.append(Chart(_("Failures, observed and expected"), plot, caption))
        if part.b10 and (plot := life_charts.probability_plot({None: fit}, unit)):
            caption = _("The points lie along the line if the Weibull fits.")
            if (known := fit.lives.failures) < fit.failures:
                caption += " " + _(
                    "They are the {count:failure|failures} of known age.", count=known
                )
            charts.append(Chart(_("Weibull probability plot"), plot, caption))
        per = 1000
        title = _("Cost per {per} {unit}", per=per, unit=unit)
        if curve := policy_charts.cost_curve(policy, part.oldest_age, unit, per, title):
            costs = {
                "preventive": f"{policy.preventive_cost:,.10g} {analysis.currency or ''}".strip(),
                "failure": f"{policy.failure_cost:,.10g} {analysis.currency or ''}".strip(),
            }
            caption = _(
                "A planned replacement costs {preventive} and a failure {failure}.", **costs
            )
            if policy.reliability:
                reach = share(policy.reliability)
                caption += " " + _("{share} of items reach the best age.", share=reach)
            charts.append(Chart(_("Cost of one item against its replacement age"), curve, caption))
    blocks: list[Block] = [finding(part, analysis), Tiles(tiles), Charts(charts)]
    return blocks + comparison(part, analysis) + _advice(part, analysis) + _checks(part)


def _advice(part: PartAssessment, analysis: Analysis) -> list[Block]:
    advice, units = part.advice, Units(part.meter, analysis.distance_unit)
    if advice is None or not part.replacement.interval:
        return []
    spread, block = advice.with_fit, advice.block
    sentences = [replacement_tables.spread_sentence(spread, units)] if spread else []
    if block and block.interval and (excess := block_excess(block, part.replacement)) is not None:
        template = N_("Replacing all of them together every {age} would cost {extra:%} more.")
        sentences.append(_(template, age=units.show(block.interval), extra=round(excess, 3)))
    tables = [replacement_tables.shifts(advice.with_failure_cost, part.replacement, units)]
    if advice.examinations:
        tables.append(replacement_tables.examinations(advice.examinations, units))
    return [
        Paragraph(" ".join(sentences)),
        Section(_("Other costs and intervals"), tables, folded=True),
    ]


def _checks(part: PartAssessment) -> list[Block]:
    checks = part.checks
    if checks is None:
        return []
    tests = {_("Trend with fitting date"): checks.trend}
    blocks: list[Block] = [model_tables.ranking_table(checks.fits, on_paper=False)]
    if (known := checks.fits[0].failures) < part.failures:
        text = _(
            "The distributions are ranked on {count} of the failures: those of known age, or a "
            "sample of the assets.",
            count=known,
        )
        blocks.insert(0, Paragraph(text))
    if checks.lines and checks.lines.fits:
        blocks.append(model_tables.groups_table(checks.lines.fits, _("Line")))
    if checks.lines:
        tests[_("Lines: log-rank")] = checks.lines.log_rank
        tests[_("Lines: likelihood ratio")] = checks.lines.likelihood_ratio
    title = _("Other distributions, lines and trend")
    return [Section(title, [*blocks, model_tables.tests_table(tests)], folded=not checks.cautions)]
