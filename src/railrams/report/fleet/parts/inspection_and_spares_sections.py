"""The report's sections on inspections and spares."""

from dataclasses import replace

from railrams.fleet import Analysis
from railrams.fleet.parts.inspections import PartInspection
from railrams.language import _
from railrams.policy.pace import DAYS_A_YEAR
from railrams.report.policy import inspection_tables, policy_charts
from railrams.report.policy.spares_report import when_to_order
from railrams.report.render.document import Block, Cell, Chart, Charts, Finding, Section, Table
from railrams.report.render.quantities import ABSENT, level, whole


def inspections(analysis: Analysis, *, brief: bool) -> Section:
    blocks = [block for each in analysis.inspections for block in _inspection(each, brief=brief)]
    return Section(_("Inspections"), blocks, "inspections", brief=True)


def _inspection(found: PartInspection, *, brief: bool) -> list[Block]:
    days, rates = _("days"), found.rates
    words = (
        inspection_tables.finding(found.best, days)
        if found.best
        else Finding(_("No estimate."), rates.reason.message if rates.reason else "")
    )
    body = " ".join([words.body, *(note.message for note in found.notes)]).strip()
    blocks: list[Block] = [
        replace(
            words, headline=_("{name}: {text}", name=found.part, text=words.headline), body=body
        )
    ]
    evidence: list[Block] = [inspection_tables.rates_table(rates, days)] if rates.model else []
    if found.best and not brief:
        per = found.items * DAYS_A_YEAR
        caption = _(
            "Yearly figures are for {count:item|items}, in the long run.", count=found.items
        )
        chart = Chart(
            _("Spending against interruption"),
            policy_charts.inspection_costs(found.best, days, per, _("Cost a year")),
        )
        evidence += [inspection_tables.plans_table(found.best, days, per, caption), Charts([chart])]
    return [*blocks, Section(_("Evidence"), evidence, folded=True)] if evidence else blocks


def spares(analysis: Analysis) -> Section:
    def urgency(part: str) -> tuple[float, float]:
        forecast = analysis.spares[part]
        return 1e9 if forecast.order_in_days is None else forecast.order_in_days, -round(
            forecast.months[-1].total, 6
        )

    rows: list[list[str | Cell]] = []
    for part in sorted(analysis.spares, key=urgency):
        forecast = analysis.spares[part]
        year, order = forecast.months[-1], when_to_order(forecast)
        failures = sum(month.failures for month in forecast.months)
        rows.append(
            [
                part,
                f"{failures:,.1f}",
                f"{max(year.total - failures, 0):,.1f}",
                _("{lower} to {upper}", lower=year.lower, upper=year.upper),
                whole(forecast.stock_needed),
                whole(forecast.stock),
                Cell(order, tone="act" if forecast.order_in_days == 0 else "plain")
                if order
                else ABSENT,
            ]
        )
    headers = [
        _("Part"),
        _("Failures"),
        _("Planned"),
        _("90% range"),
        _("For the lead time"),
        _("Stock"),
        _("When to order"),
    ]
    caption = _(
        "Under the current intervals, from the items' ages now. The stock for the lead time is at "
        "{level} certainty.",
        level=level(analysis.settings.service_level),
    )
    if not any(
        each.lead_time_days is not None or each.stock is not None
        for each in analysis.spares.values()
    ):
        headers, caption = (
            headers[:4],
            _(
                "Under the current intervals. With lead_time_days and stock in the parts table, "
                "this would say when to order."
            ),
        )
    table = Table(headers, [row[: len(headers)] for row in rows], wordy=(6,), caption=caption)
    return Section(_("Spares for the next 12 months"), [table], "spares", brief=True)
