"""Write the Python reference in `docs/python` from the docstrings of the public names.

Run `python docs/make_reference.py` after changing one. A class's members are listed if they are
promised in `tests/data/promises/python.txt`, so pin a new one first.
"""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import griffe

import railrams

FOLDER = Path(__file__).with_name("python")
PROMISES = Path(__file__).parents[1] / "tests/data/promises/python.txt"

# Each page's title and modules, in the order shown. A name goes to the closest module listed.
SUBJECTS = {
    "reading": ("Reading files", "tables.reading tables tables.inputs"),
    "fleet": ("Analysing a fleet", "fleet.analysis fleet.settings fleet"),
    "fitting": ("Fitting lifetimes", "life.lifetimes life.fitting life"),
    "distributions": ("Life distributions", "life.models.distributions life.models"),
    "survival": ("Survival curves and trends", "life.nonparametric life.recurrent"),
    "bayesian": ("Bayesian estimates", "life.bayes"),
    "replacement": ("Replacement and spares", "policy.replacement policy.spares policy"),
    "inspection": (
        "Inspection",
        "policy.inspection.defect_model policy.inspection policy.inspection.markov",
    ),
    "demonstration": (
        "Reliability demonstration",
        "demonstration.standard_plans demonstration.design demonstration.base_plan demonstration "
        "tables.inputs.terms fleet.demonstration",
    ),
    "diagrams": ("Block diagrams and allocation", "system.diagrams system.allocation"),
    "fmea": ("FMEA, tasks and failure codes", "system"),
    "notes": ("Notes and errors", "notes"),
}
BANNER = "<!-- Written by docs/make_reference.py. Change the docstrings, and run it again. -->"
INTRODUCTION = """\
Import every name from `railrams` itself, as in `from railrams import Lifetimes, fit`. Later
releases keep these names, their arguments and their members. Module paths are not promised.

Only the readers and the fleet analysis convert units. Elsewhere, give ages, times and costs in one
unit each, and results come back in the same. Input that cannot be used raises `InputError`. The
examples are run as tests."""

Member = griffe.Function | griffe.Attribute


@dataclass
class Sections:
    """A docstring taken apart. `arguments` and `attributes` map names to their descriptions."""

    text: str = ""
    arguments: dict[str, str] = field(default_factory=dict)
    attributes: dict[str, str] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    example: str = ""

    @property
    def opening(self) -> str:
        return one_line(self.text.partition("\n\n")[0])


def one_line(text: str) -> str:
    return " ".join(text.split())


def sections(thing: griffe.Object) -> Sections:
    found = Sections()
    # Detached from its object, the docstring takes no types from the signature.
    docstring = griffe.Docstring(thing.docstring.value if thing.docstring else "")
    whole = {"returns_multiple_items": False, "returns_named_value": False}
    for section in docstring.parse("google", warnings=False, **whole):
        match section.kind.value:
            case "text":
                found.text = f"{found.text}\n\n{section.value}".strip()
            case "parameters":
                found.arguments |= {e.name.lstrip("*"): e.description for e in section.value}
            case "attributes":
                found.attributes |= {e.name: e.description for e in section.value}
            case "returns" | "raises" as kind:
                # What stands before a colon is taken for a type, and is put back here.
                parts = (filter(None, (e.annotation, e.description)) for e in section.value)
                found.remarks[kind.title()] = " ".join(": ".join(map(str, p)) for p in parts)
            case "admonition" if section.value.kind == "example":
                found.example = section.value.description
            case _:
                raise ValueError(f"{thing.path} has a section that the reference cannot show.")
    return found


@cache
def package() -> griffe.Module:
    return griffe.load("railrams", search_paths=[Path(railrams.__file__).parents[1]])


@cache
def definition(name: str) -> griffe.Class | griffe.Function:
    module = getattr(railrams, name).__module__.removeprefix("railrams.")
    return package()[f"{module}.{name}"]


def members(name: str) -> dict[str, Member]:
    """A class's public members, each from the nearest class that describes it."""
    thing, promised = definition(name), PROMISES.read_text(encoding="utf-8").splitlines()
    found: dict[str, Member] = {}
    for owner in [thing, *thing.mro()] if thing.is_class else []:
        for key, member in owner.members.items():
            if key not in found or (member.docstring and not found[key].docstring):
                found[key] = member
    return {key: member for key, member in found.items() if f"{name}.{key}" in promised}


def is_field(member: Member) -> bool:
    return member.is_attribute and "property" not in member.labels


def parameters(thing: griffe.Class | griffe.Function) -> list[griffe.Parameter]:
    if thing.is_class and "NamedTuple" in map(str, thing.bases):
        return [
            griffe.Parameter(each.name, annotation=each.annotation, default=each.value)
            for each in thing.attributes.values()
            if is_field(each)
        ]
    return [p for p in thing.parameters if p.name not in ("self", "cls") and p.name[0] != "_"]


def subject(name: str) -> tuple[str, int]:
    """The page of a name, and the place of its module on that page."""
    path = definition(name).path
    _length, page, place = max(
        (len(module), page, place)
        for page, (_title, modules) in SUBJECTS.items()
        for place, module in enumerate(modules.split())
        if path.startswith(f"railrams.{module}.")
    )
    return page, place


def names_on(page: str) -> list[str]:
    def order(name: str) -> tuple[object, ...]:
        thing = definition(name)
        return subject(name), thing.module.path, thing.is_class, thing.lineno

    return sorted((name for name in railrams.__all__ if subject(name)[0] == page), key=order)


def heading(name: str) -> str:
    # The word "class" also keeps the anchors of `Fit` and `fit` apart.
    return f"class {name}" if definition(name).is_class else name


def link(name: str) -> str:
    return f"[`{name}`]({subject(name)[0]}.md#{heading(name).lower().replace(' ', '-')})"


def linked(text: str, local: set[str]) -> str:
    """Link the public names in `text`, except those that mean something else here."""
    public = set(railrams.__all__) - local
    return re.sub(r"`(\w+)`", lambda word: link(word[1]) if word[1] in public else word[0], text)


def type_text(annotation: str | griffe.Expr | None) -> str:
    """An annotation as it is written, with the package's own aliases spelt out."""
    if not isinstance(annotation, griffe.Expr):
        return annotation or ""
    text = ""
    for part in annotation.iterate(flat=True):
        path = part.canonical_path if isinstance(part, griffe.ExprName) else ""
        meant = package()[path.removeprefix("railrams.")] if path.startswith("railrams.") else None
        text += type_text(meant.value) if meant and meant.is_attribute else str(part)
    return text


def signature(label: str, thing: griffe.Class | griffe.Function) -> str:
    kinds, words = griffe.ParameterKind, []
    stars = {kinds.var_positional: "*", kinds.var_keyword: "**"}
    for each in parameters(thing):
        if each.kind == kinds.keyword_only and not any(word[0] == "*" for word in words):
            words.append("*")
        if each.kind in stars:
            words.append(stars[each.kind] + each.name)
        else:
            words.append(each.name if each.default is None else f"{each.name}={each.default}")
    returns = f" -> {type_text(thing.returns)}" if thing.is_function and thing.returns else ""
    line = f"{label}({', '.join(words)}){returns}"
    if len(line) > 88:
        line = f"{label}(\n" + "".join(f"    {word},\n" for word in words) + f"){returns}"
    decorator = "@classmethod\n" if "classmethod" in thing.labels else ""
    return f"```python\n{decorator}{line}\n```"


def table(headers: list[str], rows: list[list[str]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows] if rows else []
    cells = ([one_line(cell).replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def described(kind: str, meanings: dict[str, str], types: dict[str, object]) -> str:
    """The table of parameters or attributes."""
    rows = []
    for name, meaning in meanings.items():
        text = type_text(types.get(name))
        rows.append([f"`{name}`", f"`{text}`" if text else "", meaning])
    return table([kind, "Type", "Meaning"], rows)


def prose(text: str) -> str:
    # Outside code, Markdown would take the stars of a formula for emphasis.
    return re.sub(r"(`[^`]*`)|\*", lambda found: found[1] or r"\*", text)


def call_blocks(label: str, thing: griffe.Class | griffe.Function) -> Iterator[str]:
    """How to call a function, a method or a constructor."""
    doc = sections(thing)
    # A result is only returned, so its constructor is of no interest.
    if thing.is_function or doc.arguments:
        yield signature(label, thing)
    yield prose(doc.text)
    types = {each.name: each.annotation for each in parameters(thing)}
    yield described("Parameter", {k: prose(v) for k, v in doc.arguments.items()}, types)
    for title, text in doc.remarks.items():
        yield f"**{title}:** {prose(one_line(text))}"


def example_block(thing: griffe.Object) -> str:
    example = sections(thing).example
    return example and f"```pycon\n{textwrap.dedent(example)}\n```"


def entry(name: str) -> str:
    """The section of one public name. What it inherits from a public class is only linked."""
    thing, everything = definition(name), members(name)
    bases = [b.name for b in thing.mro() if b.name in railrams.__all__] if thing.is_class else []
    listed = {key: each for key, each in everything.items() if each.parent.name not in bases}
    attributes = sections(thing).attributes | {
        key: sections(each).text for key, each in listed.items() if "property" in each.labels
    }
    types = {key: each.annotation for key, each in everything.items() if each.is_attribute}
    blocks = [
        f"## {heading(name)}",
        *call_blocks(name, thing),
        described("Attribute", {key: prose(text) for key, text in attributes.items()}, types),
        *(f"It also has the members of `{base}`." for base in bases),
        example_block(thing),
    ]
    for key, method in listed.items():
        if method.is_function:
            label = f"{name}.{key}"
            blocks += [f"### {label}", *call_blocks(label, method), example_block(method)]
    local = {name, *everything, *(each.name for each in parameters(thing))}
    return "\n\n".join(linked(block, local) for block in blocks if block)


def summary(page: str) -> str:
    rows = [[link(name), prose(sections(definition(name)).opening)] for name in names_on(page)]
    return table(["Name", "What it is"], rows)


def pages() -> dict[str, str]:
    """The text of each page, by its file name."""
    index = [BANNER, "# Python reference", linked(INTRODUCTION, set())]
    found = {}
    for page, (title, _modules) in SUBJECTS.items():
        index += [f"## [{title}]({page}.md)", summary(page)]
        top = [BANNER, f"# {title}", "Part of the [Python reference](README.md).", summary(page)]
        text = "\n\n".join([*top, *map(entry, names_on(page))])
        found[f"{page}.md"] = text.replace(f"]({page}.md#", "](#") + "\n"
    return {"README.md": "\n\n".join(index) + "\n", **found}


def main() -> None:
    written = pages()
    FOLDER.mkdir(exist_ok=True)
    for stale in FOLDER.glob("*.md"):
        stale.unlink()
    for name, text in written.items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
