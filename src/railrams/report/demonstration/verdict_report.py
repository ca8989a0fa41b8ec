"""The result of `railrams demonstrate`, in each of its forms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from railrams.fleet.demonstration.record import EXCLUSIONS
from railrams.fleet.demonstration.verdict import Demonstration
from railrams.language import N_, _
from railrams.notes import Note
from railrams.report.demonstration import plan_charts, plan_report
from railrams.report.demonstration.plan_report import Scale
from railrams.report.life import model_tables
from railrams.report.render.document import (
    Block,
    Document,
    Finding,
    Paragraph,
    Section,
    Sheet,
    Table,
    Tile,
    Tiles,
    Tone,
    charts_of,
)
from railrams.report.render.json_output import fields
from railrams.report.render.note_sections import with_note_sections
from railrams.report.render.number_text import amount, first_of, level, span, unit_of, whole
from railrams.tables.inputs.terms import HEADINGS, MEASURES

_STATES = {
    "accept": N_("accept"),
    "reject": N_("reject"),
    "continue": N_("continue"),
    "undetermined": N_("undetermined"),
}
_HEADLINES: dict[str, tuple[str, Tone]] = {
    "accept": (N_("Accept."), "fine"),
    "reject": (N_("Reject."), "watch"),
    "continue": (N_("Continue the test."), "act"),
    "undetermined": (N_("Undetermined: the totals cannot decide."), "watch"),
}
_WITHHELD = {
    "blanks": N_("Undetermined: blank cells decide it."),
    "clusters": N_("Undetermined: the failures cluster, so the plan's risks do not hold."),
}
_ROUTINE_WARNINGS = ("chargeability-not-supplied", "terms-not-applied")
_MOST_ROWS = 2000


@dataclass(frozen=True)
class DemonstrationReport:
    """The report of a demonstration test's verdict."""

    test: Demonstration

    @property
    def notes(self) -> Sequence[Note]:
        return self.test.notes

    @cached_property
    def scale(self) -> Scale:
        return Scale(
            self.test.terms.lower,
            unit_of(MEASURES[self.test.record.measure], self.test.distance_unit),
        )

    @cached_property
    def look_risk(self) -> float:
        return self.test.repeated_look_risk

    @cached_property
    def path(self) -> pl.DataFrame:
        """The steps, each beside its period or failure. The last may be neither."""
        steps, lower = self.test.verdict.steps, self.test.terms.lower
        frame = pl.DataFrame(
            [step[:3] for step in steps],
            schema={"time": pl.Float64, "failures": pl.Int64, "state": pl.String},
            orient="row",
        )
        rows = self.test.record.rows.drop("running", "failures", strict=False).head(
            len(steps) if self.test.record.is_totals else steps[-1].failures
        )
        gap = rows.clear(len(steps) - rows.height)
        return pl.concat([rows, gap]).hstack(frame.with_columns(running=pl.col("time") * lower))

    def document(self, brief: bool) -> Document:
        test, scale = self.test, self.scale
        blocks: list[Block] = [
            self._finding(),
            self._tiles(),
            Paragraph(
                _(
                    "The estimate is over all the records. Its bounds take the running as fixed "
                    "beforehand, and do not allow for sequential stopping."
                )
            ),
        ]
        if test.record.looks > 1:
            text = _(
                "Go by the plan, whose risks hold however often you look, and not by the bound. "
                "Taken afresh at each of the {looks} months or periods so far, the lower bound "
                "would pass a fleet with only the lower MTBF {risk:.0%} of the time, against "
                "{once:%} allowed for one look.",
                looks=test.record.looks,
                risk=self.look_risk,
                once=1 - test.confidence,
            )
            blocks.append(Paragraph(text))
        if not brief:
            chart = plan_charts.decision_chart(
                test.plan,
                test.terms.lower,
                scale.title(_("Running")),
                test.verdict.steps,
                totals=test.record.is_totals,
            )
            blocks.append(charts_of({_("Decision chart"): chart}))
        plan: list[Block] = [
            Paragraph(plan_report.rule(test.plan, scale)),
            *self._risks(),
        ]
        if test.record.is_totals:
            text = _(
                "These risks assume that every failure is judged as it happens. Totals are judged "
                "only at the end of each period."
            )
            plan.append(Paragraph(text))
        if not brief:
            plan.append(plan_report.curves({plan_report.plan_title(test.plan): test.plan}, scale))
        sections = [
            Section(_("Verdict"), blocks, "verdict", brief=True),
            Section(_("Terms"), self._terms(), "terms"),
            Section(_("Plan and risks"), plan, "plan", brief=True),
            Section(
                _("Was the failure rate constant?"), self._constancy(), "constancy", brief=True
            ),
            Section(
                _("Step by step"),
                [self._table(self._path_sheet())],
                "steps",
                brief=test.record.is_totals,
            ),
            Section(
                _("Failures left out"),
                [self._table(self._excluded_sheet())] if test.record.excluded.height else [],
                "excluded",
                brief=True,
            ),
            Section(_("Decision table"), plan_report.decision_table(test.plan, scale), "table"),
        ]
        lower = f"{test.terms.lower:,.10g} {scale.unit}"
        subtitle = _(
            "{plan}; lower {measure} {lower}",
            plan=plan_report.plan_title(test.plan),
            measure=test.record.measure.upper(),
            lower=lower,
        )
        return Document(
            _("Reliability demonstration"),
            subtitle,
            with_note_sections(sections, self.notes, test.sources),
        )

    def _risks(self) -> list[Block]:
        test = self.test
        stated = plan_report.risks(test.plan, self.scale)
        if test.record.dispersion == 1:
            return [stated]
        tiles = [
            Tile(label, f"{risk:.0%}", _("{risk:.2%} if failures were independent", risk=plain))
            for label, risk, plain in (
                (_("Supplier's true risk"), test.grounds.true_alpha, test.plan.true_alpha),
                (_("Buyer's true risk"), test.grounds.true_beta, test.plan.true_beta),
            )
        ]
        text = _(
            "These are the risks of the plan's own rule, with counts that vary {times:.1f} times "
            "as much as those of independent failures. A test about that many times as long would "
            "have the risks that were agreed.",
            times=test.record.dispersion,
        )
        return [Tiles(tiles), Paragraph(text)]

    def _finding(self) -> Finding:
        test, (headline, tone) = self.test, _HEADLINES[self.test.verdict.decision]
        headline = _WITHHELD.get(test.grounds.withheld or "", headline)
        sentences = list(self._evidence())
        warnings = [
            n for n in test.notes if n.level == "warning" and n.code not in _ROUTINE_WARNINGS
        ]
        if warnings:
            sentences += [_("Check before relying on it:"), *(note.message for note in warnings)]
        return Finding(_(headline), " ".join(sentences), "watch" if warnings else tone)

    def _evidence(self) -> Iterator[str]:
        test, verdict, scale = self.test, self.test.verdict, self.scale
        state = {
            "running": scale.limit(verdict.steps[-1].time),
            "count": verdict.steps[-1].failures,
        }
        if test.grounds.withheld:
            yield from self._why_withheld()
        elif verdict.unsettled and verdict.accept_probability is not None:
            yield from self._why_undetermined(verdict.unsettled)
        elif verdict.needed is not None:
            yield _(
                "After {running} and {count:failure|failures}, another {needed} with no "
                "failure would accept.",
                needed=scale.limit(verdict.needed),
                **state,
            )
        else:
            template = (
                N_("Decided by {running} and {count:failure|failures}. Nothing later changes it.")
                if test.record.is_totals
                else N_(
                    "Decided at {running} and {count:failure|failures}. Nothing later changes it."
                )
            )
            yield _(template, **state)
            if verdict.decision == "reject" and test.plan.kind == "all-equipment":
                yield _("Stop for corrective action, and then begin again.")
        if not test.grounds.withheld:
            if test.record.fewest < test.record.most:
                yield _("Whatever the blank cells hold, the decision is the same.")
            if test.record.dispersion > 1:
                yield _(
                    "The failures cluster. An accept or a reject is given only where the records "
                    "bear it out at the agreed risks."
                )
        if (verdict.unseen_crossing or 0) >= 0.005:
            yield _(
                "Judged failure by failure, it might have gone otherwise: there is a "
                "{chance:%} chance that a line was crossed inside a period.",
                chance=verdict.unseen_crossing,
            )
        if test.rate_is_constant is False:
            yield _("The failure rate was not constant, so the stated risks may not hold.")
        if any(note.level == "problem" for note in test.notes):
            yield _("Some input could not be used, and may change this.")

    def _why_withheld(self) -> Iterator[str]:
        test, grounds = self.test, self.test.grounds
        if grounds.withheld == "blanks":
            yield _(
                "With {fewest:failure|failures} the plan says “{best}”, and with {most} it says "
                "“{worst}”. Fill in the blanks to settle it.",
                fewest=test.record.fewest,
                most=test.record.most,
                best=_(_STATES[grounds.at_best]),
                worst=_(_STATES[grounds.at_worst]),
            )
            return
        yield _(
            "The plan's own rule says “{decision}”, but with such clusters the supplier's risk is "
            "{alpha:.0%} and the buyer's {beta:.0%}. The records do not bear it out at the agreed "
            "risks.",
            decision=_(_STATES[grounds.by_plan]),
            alpha=grounds.true_alpha,
            beta=grounds.true_beta,
        )
        if test.verdict.needed is not None:
            needed = self.scale.limit(test.verdict.needed)
            yield _("Another {needed} with no failure would accept.", needed=needed)

    def _why_undetermined(self, unsettled: tuple[int, int]) -> Iterator[str]:
        verdict, longest = self.test.verdict, self.test.plan.longest
        first, last = (self.test.record.rows["period"][n] for n in unsettled)
        yield _(
            "The verdict turns on when the failures of period {periods} came. Their dates, with "
            "the meter readings, would settle it.",
            periods=first if first == last else _("{first} to {last}", first=first, last=last),
        )
        if verdict.steps[-1].time >= longest:
            yield _(
                "The plan ends at {length}. If the failures fell at random, the chance of accept "
                "is {chance:.2f}.",
                length=self.scale.limit(longest),
                chance=verdict.accept_probability,
            )
        else:
            yield _(
                "If the failures fell at random, the chance of accept so far is {chance:.2f}, and "
                "of reject {reject:.2f}.",
                chance=verdict.accept_probability,
                reject=verdict.reject_probability,
            )
        if verdict.simulated:
            yield _("That chance is simulated.")

    def _tiles(self) -> Tiles:
        test, unit = self.test, self.scale.unit
        confidence, record = level(test.confidence), test.record
        count = whole(record.failures)
        value = test.estimate.value
        mean = amount(value, unit, 4) if value else _("no failures yet")
        if record.fewest < record.most:
            count = span(record.fewest, record.most, show=whole)
            mean = span(*test.extremes, show=lambda each: amount(each, unit, 4))
        return Tiles(
            [
                Tile(
                    _("Failures counted"),
                    count,
                    _("{count} left out", count=record.excluded.height)
                    if record.excluded.height
                    else "",
                ),
                Tile(
                    _("Running"),
                    f"{whole(record.total)} {unit}",
                    _("{count:unit|units}", count=record.units) if record.units else "",
                ),
                Tile(
                    record.measure.upper(),
                    mean,
                ),
                Tile(
                    _("One-sided {level} lower bound", level=confidence),
                    amount(test.estimate.lower, unit, 4),
                ),
            ]
        )

    def _terms(self) -> list[Block]:
        terms = self.test.terms
        if not terms.stated:
            return [
                Paragraph(
                    _("No terms were given, so every unit and every chargeable failure counts.")
                )
            ]
        rows = [
            [
                _(heading) if n == 0 else "",
                name,
                ", ".join(value) if isinstance(value, list) else str(value),
            ]
            for section, heading in HEADINGS.items()
            for n, (name, value) in enumerate(terms.stated[section].items())
        ]
        blank = ["_" * 28] * 3
        digests = [_("SHA-256 of the terms file: {digest}", digest=terms.digest)]
        if terms.plan_digest:
            digests.append(_("SHA-256 of the plan file: {digest}", digest=terms.plan_digest))
        return [
            Table(
                [_("Term"), _("Name"), _("Value")],
                rows,
                labels=3,
                caption=" ".join(digests),
            ),
            Table(
                [_("Agreed by"), _("Name"), _("Signature"), _("Date")],
                [[_("Buyer"), *blank], [_("Supplier"), *blank]],
                labels=4,
            ),
        ]

    def _constancy(self) -> list[Block]:
        constant = self.test.rate_is_constant
        if constant is None:
            return [Paragraph(_("There are too few failures or periods to test for a trend."))]
        text = (
            _("A constant failure rate fits.")
            if constant
            else _("The failure rate was not constant, so the stated risks may not hold.")
        )
        return [
            Paragraph(text),
            model_tables.tests_table(
                {
                    _("Trend (Laplace; above 0 is worsening)"): self.test.trend,
                    _("Scatter (chi-square)"): self.test.scatter,
                }
            ),
        ]

    def _headers(self) -> dict[str, str]:
        return {
            "period": _("Period"),
            "date": _("Date"),
            "asset": _("Asset"),
            "code": _("Code"),
            "part": _("Part"),
            "source": _("File"),
            "row": _("Row"),
        }

    def _path_sheet(self) -> Sheet:
        frame = self.path.with_columns(
            pl.col("state").replace({name: _(words) for name, words in _STATES.items()})
        )
        headers = {
            "state": _("State"),
            "running": self.scale.title(_("Running")),
            "time": _("lower MTBFs"),
            "failures": _("Failures"),
        }
        return Sheet(_("Step by step"), frame, self._headers() | headers)

    def _excluded_sheet(self) -> Sheet:
        frame = self.test.record.excluded
        if frame.height:
            frame = frame.with_columns(
                pl.col("reason").replace({name: _(words) for name, words in EXCLUSIONS.items()})
            )
        return Sheet(_("Failures left out"), frame, self._headers() | {"reason": _("Reason")})

    def _table(self, sheet: Sheet) -> Table:
        keys = [key for key in sheet.headers if key in sheet.frame and sheet.frame[key].count()]
        formats = {"date": "%Y-%m-%d", "running": ",.0f", "time": ",.2f"}
        rows = [
            [
                "" if value is None else format(value, formats.get(key, ""))
                for key, value in row.items()
            ]
            for row in sheet.frame.select(keys).head(_MOST_ROWS).iter_rows(named=True)
        ]
        headers = [sheet.headers[key] for key in keys]
        labels = len(set(keys) - {"running", "time", "failures"})
        return Table(headers, rows, labels, caption=first_of(_MOST_ROWS, sheet.frame.height))

    def json(self) -> dict[str, Any]:
        test, verdict = self.test, self.test.verdict
        return {
            **fields(
                verdict, "decision accept_probability reject_probability simulated unseen_crossing"
            ),
            "unsettled_periods": verdict.unsettled
            and [test.record.rows["period"][n] for n in verdict.unsettled],
            "needed": None if verdict.needed is None else verdict.needed * test.terms.lower,
            "estimate": test.estimate.value,
            "lower_bound": test.estimate.lower,
            "upper_bound": test.estimate.upper,
            "bounds_allow_for_stopping": False,
            "repeated_look_risk": self.look_risk,
            **fields(test.grounds, "by_plan at_worst at_best withheld true_alpha true_beta"),
            **fields(test.record, "dispersion looks"),
            **dict(zip(("estimate_worst", "estimate_best"), test.extremes, strict=True)),
            "failures_fewest": test.record.fewest,
            "failures_most": test.record.most,
            "running": test.record.total,
            **fields(test.record, "measure failures units"),
            **fields(test, "confidence distance_unit rate_is_constant trend scatter"),
            "plan": plan_report.plan_json(test.plan, self.scale),
            "terms": test.terms.stated or None,
            "terms_sha256": test.terms.digest,
            "plan_sha256": test.terms.plan_digest,
            "steps": self.path,
            "excluded": test.record.excluded,
        }

    def sheets(self) -> list[Sheet]:
        return [
            self._path_sheet(),
            self._excluded_sheet(),
            *plan_report.plan_sheets(self.test.plan, self.scale),
        ]
