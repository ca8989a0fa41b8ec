"""The report's sections on inspections and spares."""

from dataclasses import replace

from railrams.fleet import Analysis
from railrams.fleet.parts.inspections import PartInspection
from railrams.fleet.parts.spares.basis import by_order_date
from railrams.language import _
from railrams.policy import SparesForecast
from railrams.policy.pace import DAYS_A_YEAR
from railrams.report.policy import inspection_tables, policy_charts
from railrams.report.policy.spares_report import when_to_order
from railrams.report.render.document import Block, Cell, Chart, Charts, Finding, Section, Table
from railrams.report.render.number_text import ABSENT, level, whole


def inspections(analysis: Analysis, *, brief: bool) -> Section:
    """The finding on each inspected part, with its evidence."""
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
    headline = _("{name}: {text}", name=found.part, text=words.headline)
    blocks: list[Block] = [replace(words, headline=headline, body=body)]
    evidence: list[Block] = [inspection_tables.rates_table(rates, days)] if rates.model else []
    if found.best and not brief:
        per = found.items * DAYS_A_YEAR
        caption = _(
            "Yearly figures are for {count:item|items}, in the long run.", count=found.items
        )
        figure = policy_charts.inspection_costs(found.best, days, per, _("Cost a year"))
        chart = Chart(_("Spending against interruption"), figure)
        evidence += [inspection_tables.plans_table(found.best, days, per, caption), Charts([chart])]
    return [*blocks, Section(_("Evidence"), evidence, folded=True)] if evidence else blocks


def spares(analysis: Analysis) -> Section:
    """Each part's demand in the coming year, and when to order if its stock is known."""
    rows = [_spares_row(part, forecast) for part, forecast in by_order_date(analysis.spares)]
    headers = [_("Part"), _("Failures"), _("Defects"), _("Planned"), _("Other")]
    headers += [_("90% range"), _("Last year")]
    caption = _(
        "Under the tasks in force. With lead_time_days and stock in the parts table, this would "
        "say when to order."
    )
    if any((each.lead_time_days, each.stock) != (None, None) for each in analysis.spares.values()):
        headers += [_("For the lead time"), _("Stock"), _("When to order")]
        caption = _(
            "Under the tasks in force, from the items' ages now. The stock for the lead time is "
            "at {level} certainty.",
            level=level(analysis.settings.service_level),
        )
    caption += " " + _(
        "Other is damage and no fault found. The range allows for the model's error. Last year "
        "gives what was used, and the range that the log until then would have given. * marks "
        "figures for only some of the items."
    )
    table = Table(headers, [row[: len(headers)] for row in rows], wordy=(9,), caption=caption)
    return Section(_("Spares for the next 12 months"), [table], "spares", brief=True)


def _spares_row(part: str, forecast: SparesForecast) -> list[str | Cell]:
    year, order = forecast.months[-1], when_to_order(forecast)
    causes, then = forecast.causes or {}, forecast.last_year
    other = causes["damage"] + causes["no-fault-found"]
    demands = causes["failures"], causes["defects"], causes["planned"], other
    return [
        part,
        *(f"{demand:,.1f}" for demand in demands),
        _("{lower} to {upper}", lower=year.lower, upper=year.upper),
        Cell(
            f"{then.used:,} ({_('{lower} to {upper}', lower=then.lower, upper=then.upper)})"
            + "*" * (then.items < 0.8 * forecast.fitted),
            tone="plain" if then.lower <= then.used <= then.upper else "watch",
        )
        if then
        else ABSENT,
        whole(forecast.stock_needed),
        whole(forecast.stock),
        Cell(order, tone="act" if forecast.order_in_days == 0 else "plain") if order else ABSENT,
    ]
