"""Replacement and spares."""

import re
from dataclasses import replace

import polars as pl
from django import forms
from django.core.exceptions import ValidationError

from railrams.fleet.parts.spares import constant_rate, shares_used
from railrams.language import N_
from railrams.language import _ as gettext
from railrams.life import Distribution, Lifetimes
from railrams.life.lifetimes import Floats
from railrams.notes import Note, warning
from railrams.policy.pace import Pace
from railrams.policy.replacement.policy_comparison import (
    LifeModel,
    model_from_lives,
    study_replacement,
)
from railrams.report.policy.age_units import Units
from railrams.report.policy.replacement_report import ReplacementReport
from railrams.report.render.outputs import Result
from railrams.studies.life_models import resolved_units, stated_model
from railrams.studies.spares import spares_report
from railrams.tables.inputs.life_records import LifeRecords, read_fitted
from railrams.web.forms.fields import Count, Text
from railrams.web.navigation import Action
from railrams.web.rendering import url
from railrams.web.studies.base import choice, fraction, number, source
from railrams.web.studies.life import confidence
from railrams.web.studies.limits import MOST_GROUPS
from railrams.web.studies.lives import OF_A_PART, OnLives, distribution
from railrams.workspace.lazy_text import _
from railrams.workspace.models import Part, Policy

UNITS = {
    "": "–",
    "hours": N_("h"),
    "km": N_("km"),
    "mi": N_("miles"),
    "cycles": N_("cycles"),
    "days": N_("days"),
    "years": N_("years"),
}
POLICIES = {
    "age": N_("by age"),
    "block": N_("all at once (block)"),
    "minimal": N_("minimal repair"),
}
_PACE = "unit speed hours_per_day distance_per_day cycles_per_day"
FROM_PART = _("For a part of the workspace, empty means the catalogue's.")


def adoption(part: Part, kind: str, interval: float | None, meter: str) -> Action:
    proposed = (
        {"kind": kind, "interval": f"{interval:.3g}", "meter": meter}
        if interval
        else {"kind": "run-to-failure"}
    )
    if interval:
        proposed["interval"] = repr(float(proposed["interval"]))
    return Action(
        gettext("Adopt as the part's policy"), url("policy-edit", part.pk, **proposed), "engineer"
    )


class _OnModel(OnLives):
    shown_for = {
        "workspace": OF_A_PART,
        "table": "by",
        "workspace table": "distribution",
        "stated": "weibull oldest fitted age",
        "table stated": _PACE,
    }
    source = source("workspace", "table", "stated")
    distribution = distribution()
    weibull = Text(
        label=_("Weibull shape, scale and number fitted"),
        max_length=2000,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("Such as 2.5,1000. Several lines, each with its number, make a mixture."),
    )
    unit = choice(_("Unit of age"), UNITS)
    speed = number(_("Mean speed"))
    hours_per_day = number(_("Hours a day"), most=24)
    distance_per_day = number(_("Distance a day"))
    cycles_per_day = number(_("Cycles a day"))

    def stated(self) -> tuple[Distribution | None, float | None]:
        if (
            len(lines := [line for line in self.given.weibull.splitlines() if line.strip()])
            > MOST_GROUPS
        ):
            raise ValidationError(
                {"weibull": gettext("Up to {most} groups can be compared here.", most=MOST_GROUPS)}
            )
        return stated_model(lines, None)

    def slips(self) -> list[Note]:
        """Other fields take 115,666 as one number."""
        template = N_(
            "The scale was read as {scale}, with {count} fitted. If that is one number, leave out "
            "its comma."
        )
        split = re.findall(r"(?m)^[^,]+,\s*(\d{1,3}),(\d{3})\s*$", self.given.weibull)
        return [warning("split-number", template, scale=a, count=b) for a, b in split]

    def units(self, header: str | None) -> Units:
        given = self.given
        if given.source != "workspace":
            pace = Pace(
                given.hours_per_day, given.distance_per_day, given.cycles_per_day, given.speed
            )
            return resolved_units(given.unit or None, header, pace)
        # The recent pace of the chosen items, as in the due list.
        history, lives = self.results.analysis.history, self.workspace_lives()
        assert history
        ids = dict(history.register.frame["asset", "id"].rows())
        assets = [ids[name] for name in lives.filter("current")["asset"] if name in ids]
        daily = {
            name: float(meter.daily()[assets].mean()) or None
            for name, meter in history.meters.items()
            if assets and meter.known[assets].all()
        }
        hours = daily.get("hours")
        pace = Pace(
            hours if hours and hours <= 24 else None, daily.get("distance"), daily.get("cycles")
        )
        return replace(resolved_units(None, header, pace), distance_unit=self.site.distance_unit)

    def fill_in(self, **known: float | None) -> None:
        self.cleaned_data |= {
            name: value for name, value in known.items() if self.cleaned_data[name] is None
        }

    def interval_in_force(self, units: Units) -> float | None:
        """On the meter of the ages."""
        part = self.given.part
        factor = units.pace.factors(part.current_interval_meter or self.assessment().meter).get(
            units.meter or ""
        )
        return part.current_interval * factor if part.current_interval and factor else None


class ReplacementStudy(_OnModel):
    title = N_("Replacement")
    about = N_("The age or interval that costs least. Change a cost, and the curve follows.")
    groups = {
        _("Life model"): "source part distribution table upload weibull",
        _("Costs"): "preventive_cost failure_cost policy current_interval",
    }
    more = f"lines since until meter grouping by oldest {_PACE} min_reliability confidence decimal"
    preventive_cost = number(_("Preventive cost"), help_text=FROM_PART)
    failure_cost = number(_("Failure cost"))
    policy = choice(_("Policy"), POLICIES)
    current_interval = number(_("Current interval"))
    oldest = number(_("Oldest observed"))
    min_reliability = fraction(_("Least reliability"))
    confidence = confidence()

    def run(self) -> Result:
        given, records, count, notes = self.given, None, None, list[Note]()
        if given.source == "stated":
            model, count = self.stated()
            life, notes = LifeModel(model, oldest=given.oldest), self.slips()
        else:
            records = self.records()
            life = model_from_lives(
                records.lives, given.distribution, records.groups, None, given.confidence
            )
            notes += records.notes
        units = self.units(records.unit if records else None)
        part = self.assessment() if given.source == "workspace" else None
        if part:
            count = self.workspace_lives().filter("current").height or None
            self.fill_in(
                preventive_cost=given.part.preventive_cost,
                failure_cost=given.part.failure_cost,
                current_interval=self.interval_in_force(units),
            )
        if part and part.repairable:
            if given.distribution != "weibull" or given.policy == "block":
                raise ValidationError(
                    {
                        "part": gettext(
                            "It is repaired in place, so only the Weibull and minimal repair apply."
                        )
                    }
                )
            self.cleaned_data["policy"] = "minimal"
        self.need("preventive_cost", "failure_cost")
        given = self.given
        study = study_replacement(
            life,
            given.policy,
            given.preventive_cost,
            given.failure_cost,
            current_interval=given.current_interval,
            min_reliability=given.min_reliability,
        )
        if part and records and life.distribution:
            study = replace(study, policies={"minimal": study.chosen}) if part.repairable else study
            if records.lives.failures < self.site.min_failures:
                raise ValidationError(
                    {
                        "part": gettext(
                            "With {count:failure|failures}, no interval is recommended. The "
                            "settings ask for {least}.",
                            count=records.lives.failures,
                            least=self.site.min_failures,
                        )
                    }
                )
            kind = "block" if given.policy == "block" else "age"
            self.actions.append(
                adoption(given.part, kind, study.chosen.interval, given.meter or part.meter)
            )
        sources = records.sources if records else ()
        return Result(ReplacementReport(study, units, count, ({}, {}), notes, sources), sources)


class SparesStudy(_OnModel):
    title = N_("Spares")
    about = N_("How many spares the fitted items will need, and when to order.")
    groups = {
        _("Life model"): f"source part table upload weibull fitted age {_PACE}",
        _("Stock"): "interval months lead_time stock service_level",
    }
    more = "lines distribution policy next_block decimal"
    fitted = Count(label=_("Fitted now"), min_value=1, max_value=10**7, required=False)
    age = number(_("Their age"), least=0)
    interval = number(_("Interval"), help_text=FROM_PART)
    policy = choice(_("Policy"), {"": N_("automatic")} | dict(list(POLICIES.items())[:2]))
    next_block = number(_("Use until the next block"), least=0)
    months = Count(label=_("Months ahead"), min_value=1, max_value=120, initial=12)
    lead_time = number(_("Lead time (days)"), least=0, most=3650)
    stock = Count(label=_("Stock"), min_value=0, max_value=10**9, required=False)
    service_level = fraction(_("Chance of not running out"), initial=0.95)

    def _fitted_now(self, records: LifeRecords) -> tuple[Lifetimes, Floats | None]:
        """The ages of its fitted items, and their use until an adopted block. What the form leaves
        empty comes from its policy."""
        part = self.given.part
        if self.assessment().repairable:
            raise ValidationError(
                {"part": gettext("It is repaired in place, so its failures need no spares.")}
            )
        adopted = Policy.objects.filter(part=part, kind="block").exists()
        if adopted and not self.given.policy:
            self.cleaned_data["policy"] = "block"
        in_force = self.interval_in_force(self.units(records.unit))
        self.fill_in(interval=in_force, lead_time=part.lead_time_days, stock=part.stock)
        items = self.workspace_lives().filter("current")
        ages, left = items.select(pl.coalesce("age", "run")).to_series(), None
        if adopted and in_force and self.given.policy == "block":
            used = in_force * shares_used(items, self.results.snapshot.limits)
            left = (self.given.interval - used).clip(0)
        return Lifetimes(ages, [False] * ages.len()), left

    def _with_few_failures(self, life: LifeModel, lives: Lifetimes) -> LifeModel:
        """As the whole analysis forecasts it."""
        exposure = float(lives.count @ (lives.age - lives.entry))
        model = constant_rate(lives.failures and exposure / lives.failures, self.given.interval)
        template = N_("The failures give no life model, so their rate so far is taken to go on.")
        return LifeModel(model, cautions=[warning("constant-rate", template)]) if model else life

    def run(self) -> Result:
        records, left = None, None
        if self.given.source == "stated":
            model, count = self.stated()
            self.fill_in(fitted=count)
            self.need("fitted")
            life, now = (
                LifeModel(model),
                Lifetimes([self.given.age or 0], [False], [self.given.fitted]),
            )
        elif self.given.source == "table":
            with self.table_file() as path:
                records, now = read_fitted(path, self.reading, only_ages=False)
        else:
            now, left = self._fitted_now(records := self.records())
        given = self.given
        if records:
            life = model_from_lives(records.lives, given.distribution)
            if life.distribution is None and given.source == "workspace":
                life = self._with_few_failures(life, records.lives)
        options = {
            name: self.cleaned_data[name]
            for name in ("interval", "stock", "next_block", "months", "service_level")
        }
        if given.next_block is None:
            options["next_block"] = left
        notes, sources = (
            ([*records.notes, *life.cautions], records.sources) if records else (self.slips(), ())
        )
        units = self.units(records.unit if records else None)
        report = spares_report(
            life,
            now,
            units,
            notes,
            sources,
            policy=given.policy or "age",
            lead_time_days=given.lead_time,
            **options,
        )
        return Result(report, sources)
