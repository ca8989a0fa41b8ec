"""The lives that an analysis rests on: a part's from the workspace, or a table's."""

from typing import Any

import polars as pl
from django import forms
from django.core.exceptions import ValidationError

from railrams.fleet import PartAssessment
from railrams.fleet.history.lives import ENDINGS, REASONS
from railrams.language import N_
from railrams.language import _ as gettext
from railrams.life import Lifetimes
from railrams.life.models.distributions import NAMES
from railrams.notes import Note, info, refusal, warning
from railrams.report.render.document import Cell, Link, Section, Table
from railrams.report.render.quantities import number as rounded
from railrams.tables.inputs.life_records import LifeRecords, read_lifetimes
from railrams.web.forms.fields import Day, Named, Text
from railrams.web.rendering import url
from railrams.web.studies.base import Study, choice
from railrams.web.studies.limits import MOST_GROUPS
from railrams.web.values import shown
from railrams.workspace.lazy_text import _
from railrams.workspace.models import Part
from railrams.workspace.models.catalogue import METERS
from railrams.workspace.results.part_lives import part_lives

_SHOWN = 100
_GROUPINGS = {
    "": "–",
    "line": N_("Line"),
    "type": N_("Type"),
    "position": N_("Position"),
    "mode": N_("Failure mode"),
}
OF_A_PART = "part lines since until meter grouping"


def distribution(*, compared: bool = False) -> forms.ChoiceField:
    return choice(
        _("Distribution"), ({"": N_("compare all seven")} if compared else {}) | dict(NAMES)
    )


def life_cells(row: dict[str, Any]) -> list[str | Cell]:
    ended = gettext(ENDINGS[row["ended_by"]])
    return [
        row["asset"],
        row["position"],
        shown(row["fitted"]),
        shown(row["ended"]),
        Cell(ended, href=url("events-detail", row["row"])) if row["row"] else ended,
        gettext(REASONS[row["left_out"]]) if row["left_out"] else "",
        rounded(row["entry"]),
        rounded(row["age"]),
    ]


def life_headers() -> list[str]:
    where = [
        gettext("Asset"),
        gettext("Position"),
        gettext("Fitted"),
        gettext("Ended"),
        gettext("Ended by"),
    ]
    return [*where, gettext("Left out because"), gettext("Entry age"), gettext("Age")]


class OnLives(Study):
    headers = "age failed"
    part = Named(Part, label=_("Part"))
    lines = Text(
        label=_("Lines"),
        required=False,
        max_length=500,
        help_text=_("Separated by commas. Empty means all."),
    )
    since = Day(label=_("Observe from"), required=False)
    until = Day(label=_("Until"), required=False)
    meter = choice(_("Ages by"), {"": N_("automatic")} | METERS)
    grouping = choice(_("Group by"), _GROUPINGS)
    by = Text(label=_("Group by the header"), required=False, max_length=200)

    def assessment(self) -> PartAssessment:
        found = next(
            (each for each in self.results.analysis.parts if each.part == str(self.given.part)),
            None,
        )
        if not (found and found.failures + found.suspensions + found.lives_left_out):
            raise ValidationError(
                {
                    "part": gettext(
                        "No item of this part is known to be fitted. Put it into the bill of "
                        "materials first."
                    )
                }
            )
        return found

    def _part_lives(self) -> tuple[pl.DataFrame, list[Note]]:
        given = self.given
        return part_lives(
            self.site.revision, str(given.part), given.meter or None, given.since, given.until
        )

    def workspace_lives(self) -> pl.DataFrame:
        self.assessment()
        lives, _warnings = self._part_lives()
        if self.given.lines:
            wanted = [each.strip() for each in self.given.lines.split(",") if each.strip()]
            if set(wanted) - set(known := lives["line"].drop_nulls().unique().sort().to_list()):
                raise ValidationError(
                    {"lines": gettext("The part runs on these lines: {names}.", names=known)}
                )
            lives = lives.filter(pl.col("line").is_in(wanted))
        return lives

    def records(self) -> LifeRecords:
        if self.given.source == "table":
            with self.table_file() as path:
                records = read_lifetimes(path, self.reading, self.given.by)
        else:
            records = self._of_part()
        if max(len(set(each or ())) for each in (records.groups, records.modes)) > MOST_GROUPS:
            field = "by" if self.given.source == "table" else "grouping"
            raise ValidationError(
                {field: gettext("Up to {most} groups can be compared here.", most=MOST_GROUPS)}
            )
        return records

    def _of_part(self) -> LifeRecords:
        part, lives = self.assessment(), self.workspace_lives()
        used = lives.filter("used")
        if used.is_empty():
            raise refusal(
                "no-lives",
                N_("No life of this {@part} with a known fitting date lies in this period."),
            )
        notes: list[Note] = [each for each in part.cautions if each.code != "better-distribution"]
        notes += self._part_lives()[1]
        if left_out := lives.height - used.height:
            notes.append(
                info(
                    "lives-left-out",
                    N_("{count:life was|lives were} left out. The list of lives says why."),
                    count=left_out,
                )
            )
        if part.repairable:
            notes.append(
                warning(
                    "repairable",
                    N_(
                        "It is repaired in place, so the model is a power-law process and a "
                        "repair renews nothing."
                    ),
                )
            )
        labels = used[self.given.grouping].fill_null("–").to_list() if self.given.grouping else None
        asked = {
            name: self.data.get(name) or None
            for name in ("part", "lines", "since", "until", "meter")
        }
        table = Table(
            life_headers(),
            [
                life_cells(row)
                for row in lives.sort("ended", descending=True).head(_SHOWN).to_dicts()
            ],
            6,
        )
        latest = Section(
            gettext(
                "The first {shown} of {count}.", shown=min(_SHOWN, lives.height), count=lives.height
            ),
            [table],
            folded=True,
        )
        self.appendix.append(
            Section(
                gettext("The lives behind it"),
                [
                    latest,
                    Link(
                        gettext("Sort, search or export all {count}", count=lives.height),
                        url("lives", **asked),
                    ),
                ],
                "lives",
            )
        )
        unit = self.site.distance_unit if used["meter"][0] == "distance" else used["meter"][0]
        groups, modes = (None, labels) if self.given.grouping == "mode" else (labels, None)
        return LifeRecords(
            Lifetimes(used["age"], used["failed"], entry=used["entry"]),
            groups,
            modes,
            unit,
            None,
            (),
            tuple(notes),
        )
