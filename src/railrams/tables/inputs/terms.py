"""The terms of a demonstration test, as a small file that both parties can sign."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date, datetime
from hashlib import sha256
from pathlib import Path
from typing import Any

from railrams.demonstration.plan_request import PlanRequest
from railrams.language import N_, Text, _
from railrams.notes import InputError, Note, check_choice, problem
from railrams.tables.formats.toml_files import read_toml
from railrams.tables.inputs.plan_table import read_plan

MEASURES = {"mdbf": "distance", "mdbsf": "distance", "mtbf": "hours", "mtbsf": "hours"}
HEADINGS = {
    "item": N_("Item, measure and acceptance value"),
    "units": N_("Units that take part"),
    "settling_in": N_("Settling-in period"),
    "plan": N_("Test plan"),
    "mission": N_("Mission profile, and what counts as running"),
    "conditions": N_("Operating and maintenance conditions"),
    "failures": N_("Failure categories, and those not charged to the supplier"),
}
# Each required term: its type, an example for the blank form, and what it means.
_REQUIRED: dict[str, tuple[type, str, str]] = {
    "item.description": (str, '""', N_("What is tested, such as one trainset.")),
    "item.measure": (str, '"mdbsf"', N_("mdbf, mdbsf, mtbf or mtbsf.")),
    "item.lower": (float, "0", N_("The lower MTBF, which the buyer wants to rule out.")),
    "item.unit": (str, '"km"', N_("km, mi or hours.")),
    "units.assets": (list, '["*"]', N_("Names of top-level assets; * is a wildcard.")),
    "settling_in.start": (date, "2000-01-01", N_("Nothing before this day counts.")),
    "settling_in.days": (float, "0", N_("Nor do a unit's first days in service.")),
    "mission.profile": (str, '""', N_("The service that the units run.")),
    "mission.running": (str, '""', N_("What the meter readings include.")),
    "conditions.operation": (str, '""', N_("Operating and environmental conditions.")),
    "conditions.maintenance": (str, '""', N_("Who maintains the units, and how.")),
    "failures.definition": (str, '""', N_("What counts as a failure, in words.")),
    "failures.service_delay": (float, "5", N_("Minutes of delay that make a service failure.")),
    "failures.not_chargeable": (str, '""', N_("What is not charged to the supplier, in words.")),
    "failures.not_chargeable_codes": (
        list,
        "[]",
        N_("Failure codes that are not charged; * is a wildcard."),
    ),
}
# The fields of a plan request, but with a `file` and its `basis` in place of a table.
_PLAN_TERMS: dict[str, type] = {
    **{each.name: float for each in fields(PlanRequest) if each.name != "table"},
    **dict.fromkeys(("name", "kind", "file", "basis"), str),
}
_PLAN_HINT = N_("Give name; or kind, alpha, beta and ratio, as for railrams plan.")
_TYPES = {
    str: N_("text in quotation marks"),
    float: N_("a number, zero or more"),
    list: N_("a list of names in brackets"),
    date: N_("a date such as 2024-03-05, without quotation marks"),
}


@dataclass(frozen=True)
class Terms:
    """The agreed terms of a reliability demonstration, which `demonstrate` applies.

    `read_terms` returns them from a file.

    Attributes:
        lower: The lower MTBF, which the buyer wants to rule out, in `unit`.
        request: The plan as it was asked for. Its `plan(lower)` builds the `DemonstrationPlan`.
        measure: `mdbf`, `mdbsf`, `mtbf` or `mtbsf`, or None to let the records decide.
        unit: `km`, `mi` or `hours`. `demonstrate` refuses tables in another unit of distance, so
            read the records with this one as their `ReadOptions.distance_unit`.
        assets: The names of the top-level assets that take part, where `*` is a wildcard.
        start: The day before which nothing counts.
        settling_days: The first days of each unit's service, which do not count.
        service_delay: The minutes of delay that make a service failure.
        not_chargeable_codes: The failure codes that are not charged, where `*` is a wildcard.
        stated: The file as it was written, by section. It is empty if there was no file.
        digest: The SHA-256 of that file.
        plan_digest: The SHA-256 of the plan file that it names, if any.
        trust_blanks: The log's columns in which a blank is an answer, as in `Settings`.

    Example:
        >>> from railrams import read_terms
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> text = '''
        ... item = {description = "One trainset", measure = "mdbsf", lower = 100000, unit = "km"}
        ... units = {assets = ["T*"]}
        ... settling_in = {start = 2024-01-01, days = 30}
        ... plan = {name = "XVII-D"}
        ... mission = {profile = "Line 5", running = "Revenue service"}
        ... conditions = {operation = "In tunnel", maintenance = "By the depot"}
        ... [failures]
        ... definition = "A fault that delays a train"
        ... service_delay = 5
        ... not_chargeable = "Vandalism"
        ... not_chargeable_codes = ["V*"]
        ... '''
        >>> with TemporaryDirectory() as folder:
        ...     file = Path(folder, "terms.toml")
        ...     _ = file.write_text(text)
        ...     terms = read_terms(file)
        >>> round(terms.request.plan(terms.lower).longest * terms.lower)  # the test's km
        430000
    """

    lower: float
    request: PlanRequest
    measure: str | None = None
    unit: str | None = None
    assets: tuple[str, ...] = ("*",)
    start: date | None = None
    settling_days: float = 0
    service_delay: float = 5
    not_chargeable_codes: tuple[str, ...] = ()
    stated: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    digest: str | None = None
    plan_digest: str | None = None
    trust_blanks: tuple[str, ...] = ()


def blank_terms() -> str:
    """The text of a terms file to fill in, with each term explained."""
    lines = []
    for section, heading in HEADINGS.items():
        lines += [f"# {_(heading)}", f"[{section}]"]
        for name, (_type, example, meaning) in _REQUIRED.items():
            if name.startswith(f"{section}."):
                lines.append(f"{name.partition('.')[2]} = {example}  # {_(meaning)}")
        if section == "plan":
            lines.append(f'name = "I-D"  # {_(_PLAN_HINT)}')
        lines.append("")
    return "\n".join(lines)


def read_terms(path: Path) -> Terms:
    """Read the terms of a demonstration from the TOML file that both parties sign.

    `railrams terms` writes a blank one. `InputError` lists every term that is missing, unknown or
    of the wrong type.

    Args:
        path: The file, as a `pathlib.Path`. A plan file that it names is sought beside it.

    Example:
        >>> from railrams import read_terms
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> text = '''
        ... item = {description = "One trainset", measure = "mdbsf", lower = 100000, unit = "km"}
        ... units = {assets = ["T*"]}
        ... settling_in = {start = 2024-01-01, days = 30}
        ... plan = {name = "XVII-D"}
        ... mission = {profile = "Line 5", running = "Revenue service"}
        ... conditions = {operation = "In tunnel", maintenance = "By the depot"}
        ... [failures]
        ... definition = "A fault that delays a train"
        ... service_delay = 5
        ... not_chargeable = "Vandalism"
        ... not_chargeable_codes = ["V*"]
        ... '''
        >>> with TemporaryDirectory() as folder:
        ...     file = Path(folder, "terms.toml")
        ...     _ = file.write_text(text)
        ...     terms = read_terms(file)
        >>> terms.lower, terms.unit, terms.request.plan().reject_at
        (100000, 'km', 3)
    """
    stated, data = read_toml(path)
    return terms_of(stated, path, sha256(data).hexdigest())


def terms_of(stated: Mapping[str, Any], path: Path, digest: str) -> Terms:
    """Check the terms that were stated, and build them.

    `stated` is shaped as the file is. A plan's own file lies beside `path`.
    """
    flat = {
        f"{section}.{name}": value
        for section, terms in stated.items()
        for name, value in (terms.items() if isinstance(terms, dict) else [("", terms)])
    }
    if faults := _term_problems(flat, path.name):
        raise InputError(*faults)
    measure, unit = flat["item.measure"].lower().replace("mk", "md"), flat["item.unit"].lower()
    check_choice("item.measure", measure, list(MEASURES))
    check_choice("item.unit", unit, ("km", "mi") if MEASURES[measure] == "distance" else ("hours",))
    plan = dict(stated["plan"])
    basis = plan.pop("basis", "lower")
    check_choice("plan.basis", basis, ("lower", "upper") if "file" in plan else ("lower",))
    plan_digest = None
    if "file" in plan:
        table = path.parent / plan.pop("file")
        plan["table"] = read_plan(
            table, plan.get("ratio"), plan.get("name"), in_upper=basis == "upper"
        )
        plan_digest = sha256(table.read_bytes()).hexdigest()
    return Terms(
        flat["item.lower"],
        PlanRequest(**plan),
        measure,
        unit,
        tuple(flat["units.assets"]),
        flat["settling_in.start"],
        flat["settling_in.days"],
        flat["failures.service_delay"],
        tuple(flat["failures.not_chargeable_codes"]),
        stated,
        digest,
        plan_digest,
        tuple(flat.get("failures.trust_blanks", ())),
    )


def _term_problems(flat: dict[str, Any], source: str) -> list[Note]:
    types = {name: kind for name, (kind, *_rest) in _REQUIRED.items()} | {
        f"plan.{name}": kind for name, kind in _PLAN_TERMS.items()
    }
    types["failures.trust_blanks"] = list
    meanings = {name: meaning for name, (*_rest, meaning) in _REQUIRED.items()}
    missing = [
        name
        for name in _REQUIRED
        if str(flat.get(name, "")).strip() == ""
        or (name in ("item.lower", "units.assets") and not flat[name])
    ]
    missing += [f"plan.{name}" for name in _plan_needs(flat) if f"plan.{name}" not in flat]
    faults = []
    for name in missing:
        template = N_("{source} lacks the term {name}. {meaning}")
        meaning = Text(meanings.get(name, _PLAN_HINT))
        faults.append(problem("missing-term", template, source=source, name=name, meaning=meaning))
    for name, value in flat.items():
        if name not in types:
            template = N_("{source} has a term that is not known: {name}.")
            faults.append(problem("unknown-term", template, source=source, name=name.rstrip(".")))
        elif not _has_type(value, types[name]):
            template = N_("In {source}, {name} must be {kind}.")
            expected = Text(_TYPES[types[name]])
            faults.append(problem("bad-term", template, source=source, name=name, kind=expected))
    return faults


def _plan_needs(flat: dict[str, Any]) -> tuple[str, ...]:
    given = {name.removeprefix("plan.") for name in flat if name.startswith("plan.")}
    kind = flat.get("plan.kind")
    if "file" in given:
        return ("ratio",)
    if not given or "name" in given:
        return ("name",)
    if kind == "assurance":
        return ()
    if kind == "fixed" and given & {"length", "duration"}:
        return ("beta",)
    return "kind", "alpha", "beta", "ratio"


def _has_type(value: Any, kind: type) -> bool:
    if kind is float:
        return type(value) in (int, float) and 0 <= value < 1e15
    if kind is list:
        return isinstance(value, list) and all(isinstance(each, str) for each in value)
    return isinstance(value, kind) and not isinstance(value, datetime)
