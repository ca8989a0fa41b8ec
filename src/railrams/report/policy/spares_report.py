"""The result of `railrams spares`, in each of its forms."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from railrams.language import _
from railrams.notes import Note
from railrams.policy import SparesForecast
from railrams.report.policy import policy_charts
from railrams.report.policy.age_units import Units
from railrams.report.policy.replacement_tables import POLICY_NAMES
from railrams.report.render.document import (
    Block,
    Document,
    Finding,
    Section,
    Sheet,
    Table,
    charts_of,
    sheet_of,
)
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import level
from railrams.tables import Source


def when_to_order(forecast: SparesForecast) -> str | None:
    """Say when to order, or None if the stock is not known."""
    if forecast.stock is None:
        return None
    if forecast.order_in_days is None:
        return _("no order needed")
    return (
        _("order now")
        if forecast.order_in_days < 1
        else _("order within {count:day|days}", count=int(forecast.order_in_days))
    )


def months_sheet(forecasts: Mapping[str | None, SparesForecast]) -> Sheet:
    """The sheet of each part's forecast, month by month."""
    headers = [
        _("Part"),
        _("Month from now"),
        _("Failures"),
        _("Planned"),
        _("Total so far"),
        _("Lower bound"),
        _("Upper bound"),
    ]
    return sheet_of(
        _("Spares"),
        headers,
        [(name, *month) for name, each in forecasts.items() for month in each.months],
    )


@dataclass(frozen=True)
class SparesReport:
    """The report of a spares forecast.

    There is no `forecast` where the lives gave no model, for the `reason` given.
    """

    forecast: SparesForecast | None
    units: Units
    reason: Note | None
    notes: Sequence[Note]
    sources: Sequence[Source]

    def document(self, brief: bool) -> Document:
        forecast, subtitle = self.forecast, ""
        blocks: list[Block] = [
            Finding(_("No estimate."), self.reason.message if self.reason else "")
        ]
        if forecast:
            policy = (
                f"{_(POLICY_NAMES[forecast.policy])}, {self.units.show(forecast.interval)}"
                if forecast.interval
                else _("Run to failure")
            )
            subtitle = _(
                "{count:item|items} fitted; {policy}", count=forecast.fitted, policy=policy
            )
            blocks = [_finding(forecast), _months(forecast)]
            if not brief:
                figures = {
                    _("Expected each month"): policy_charts.monthly_demand(forecast),
                    _("Total so far"): policy_charts.cumulative_demand(forecast),
                }
                blocks.insert(1, charts_of(figures))
        sections = [Section(_("Decision"), blocks, "decision", brief=True)]
        return Document(
            _("Spares forecast"), subtitle, with_note_sections(sections, self.notes, self.sources)
        )

    def json(self) -> dict[str, Any]:
        return (
            {"status": "ok", **asdict(self.forecast)}
            if self.forecast
            else {"status": "no-estimate", "reason": self.reason}
        )

    def sheets(self) -> list[Sheet]:
        return [months_sheet({None: self.forecast})] if self.forecast else []


def _finding(forecast: SparesForecast) -> Finding:
    last = forecast.months[-1]
    headline = _(
        "Expect to use {total} spares in {months:month|months} ({lower} to {upper}).",
        total=last.total,
        months=last.month,
        lower=last.lower,
        upper=last.upper,
    )
    return Finding(headline, " ".join(_advice(forecast)), "act")


def _advice(forecast: SparesForecast) -> Iterator[str]:
    service = level(forecast.service_level)
    if forecast.stock_needed is not None:
        yield _(
            "A stock of {count} covers the lead time of {days:g} days with {level} certainty.",
            count=forecast.stock_needed,
            days=forecast.lead_time_days,
            level=service,
        )
    if order := when_to_order(forecast):
        yield _("With {count} in stock: {order}.", count=forecast.stock, order=order)
    if forecast.order_quantity:
        yield _(
            "Buying {count} covers the whole period with {level} certainty.",
            count=forecast.order_quantity,
            level=service,
        )
    if then := forecast.last_year:
        yield _(
            "A year ago, the same forecast for {items} of the items would have been {total} "
            "({lower} to {upper}). They used {used}.",
            **then._asdict(),
        )
    if forecast.overdue:
        yield _(
            "{count:item is|items are} past the interval, and count as replaced at once.",
            count=forecast.overdue,
        )


def _months(forecast: SparesForecast) -> Table:
    rows = [
        [
            str(each.month),
            f"{each.failures:,.2f}",
            f"{each.planned:,.2f}",
            f"{each.total:,.1f}",
            _("{lower} to {upper}", lower=each.lower, upper=each.upper),
        ]
        for each in forecast.months
    ]
    caption = (
        _("The range allows for chance, and for the error of the life model.")
        if forecast.model_error
        else _("The range allows for chance, and takes the life model as exact.")
    )
    if forecast.causes:
        caption += " " + _("Planned includes defects, damage and no fault found.")
    return Table(
        [_("Month from now"), _("Failures"), _("Planned"), _("Total so far"), _("90% range")],
        rows,
        caption=caption,
    )
