"""railrams label"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from railrams.language import N_
from railrams.notes import refusal
from railrams.studies.base import parsing
from railrams.studies.base.options import COMMAND_ONLY, option
from railrams.studies.base.shared_options import Files, Reading, files_option
from railrams.studies.base.study import Context, Study, StudyResult


@dataclass(frozen=True, kw_only=True)
class LabelStudy(Study, Reading):
    """Suggest the part, mode or action of each order from its description."""

    files: Files = files_option("FILE", "Orders, of which some have a label.", required=True)
    text: str | None = option(
        N_("Header of the text"), "The column of descriptions.", metavar="HEADER"
    )
    label: str | None = option(N_("Header of the label"), "The column of labels.", metavar="HEADER")
    keywords: Mapping[str, str] = option(
        N_("Keywords"),
        "A word that points to a label, such as DCU=door controller.",
        N_("A word and its label on each line, such as DCU=door controller."),
        parse=parsing.named_texts,
        metavar="WORD=LABEL",
        default={},
    )
    catalogue: Path | None = option(
        "", "A parts table, whose names are learnt too.", front_ends=COMMAND_ONLY, metavar="FILE"
    )
    write: Path | None = option(
        "",
        "Write a new copy of the file with its suggestions, for analyze and import.",
        front_ends=COMMAND_ONLY,
        metavar="FILE.csv",
    )

    def run(self, context: Context) -> StudyResult:
        from railrams.report.fleet.label_report import LabelReport
        from railrams.report.render.csv_export import write_csv
        from railrams.tables.labelling.label_file import label_file, with_suggestions

        given = {name: header for name in ("text", "label") if (header := getattr(self, name))}
        reading = replace(self.reading, columns={**self.columns, **given})
        found = label_file(self.files[0], reading, self.keywords, self.catalogue)
        if self.write:
            rows = with_suggestions(self.files[0], found, self.encoding)
            try:
                with self.write.open("xb") as stream:
                    write_csv(rows, stream)
            except OSError as error:
                template = N_("{path} cannot be written: {cause}.")
                raise refusal(
                    "cannot-write", template, path=str(self.write), cause=error.strerror
                ) from None
        return StudyResult(LabelReport(found), found.sources, [self.write] if self.write else [])
