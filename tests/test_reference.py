"""Every public name is documented in full, and the committed Python reference shows it."""

import inspect
import re
from importlib.util import module_from_spec, spec_from_file_location

import pytest
from manual import ROOT

import railrams

spec = spec_from_file_location("make_reference", ROOT / "docs/make_reference.py")
reference = module_from_spec(spec)
spec.loader.exec_module(reference)

PROMISED = reference.PROMISES.read_text(encoding="utf-8").splitlines()


def is_sentence(text):
    """A fragment that only qualifies a field would begin with that field's name in backticks."""
    return bool(re.fullmatch(r"[A-Z].*\.", text)) and len(text.split()) >= 3


def promised_parameters(name):
    pattern = re.compile(rf"{re.escape(name)}\(\S+: (\w+)\)")
    return {found[1] for line in PROMISED if (found := pattern.fullmatch(line))}


def faults(name):
    thing, members = reference.definition(name), reference.members(name)
    doc = reference.sections(thing)
    if not is_sentence(doc.opening):
        yield "does not open with a sentence"
    if not re.search(r"^>>> from railrams import .*^(?!>>>|\.\.\.).", doc.example, re.M | re.S):
        yield "has no example that imports from railrams and shows a result"
    promised = {line.partition(".")[2] for line in PROMISED if re.fullmatch(rf"{name}\.\w+", line)}
    fields = promised - {key for key, each in members.items() if not reference.is_field(each)}
    described = doc.arguments | doc.attributes
    for key in (promised_parameters(name) | fields) - described.keys():
        yield f"does not describe {key}"
    if inspect.isclass(getattr(railrams, name)):
        for key in (
            described.keys() - promised - {each.name for each in reference.parameters(thing)}
        ):
            yield f"describes {key}, which is not public"
    for key in promised - fields:
        member = reference.sections(members[key])
        if not is_sentence(member.opening):
            yield f"{key} does not open with a sentence"
        wanted = reference.parameters(members[key]) if members[key].is_function else []
        if {each.name for each in wanted} != member.arguments.keys():
            yield f"{key} does not describe exactly its parameters"


@pytest.mark.parametrize("name", railrams.__all__)
def test_a_public_name_is_documented_in_full(name):
    assert sorted(faults(name)) == []


@pytest.fixture(scope="module")
def pages():
    return reference.pages()


def test_the_committed_pages_are_current(pages):
    committed = {file.name: file.read_text("utf-8") for file in reference.FOLDER.glob("*.md")}
    stale = [name for name in pages | committed if pages.get(name) != committed.get(name)]
    assert stale == [], "run python docs/make_reference.py"


def test_the_index_lists_every_public_name_once(pages):
    listed = re.findall(r"^\| \[`(\w+)`\]", pages["README.md"], re.M)
    assert sorted(listed) == sorted(railrams.__all__)


def test_every_link_leads_to_one_heading(pages):
    anchors = {
        name: [
            re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall("^#+ (.*)", text, re.M)
        ]
        for name, text in pages.items()
    }
    for name, text in pages.items():
        for page, anchor in re.findall(r"\]\(([\w.]*)#([\w-]+)\)", text):
            assert anchors[page or name].count(anchor) == 1, (name, page, anchor)
