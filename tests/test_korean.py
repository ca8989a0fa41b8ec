"""The Korean catalogue covers every message and keeps its placeholders."""

import re
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.frontend import parse_mapping_cfg
from babel.messages.pofile import read_po

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def catalogue() -> Catalog:
    with (ROOT / "src/railrams/locale/ko/LC_MESSAGES/railrams.po").open("rb") as file:
        return read_po(file)


def placeholders(template: str) -> set[tuple[str, str]]:
    fields = Formatter().parse(template)
    return {(name, spec or "") for _text, name, spec, _conversion in fields if name is not None}


def test_every_message_is_translated(catalogue):
    with (ROOT / "babel.cfg").open(encoding="utf-8") as file:
        methods, options = parse_mapping_cfg(file)
    messages = {found[2] for found in extract_from_dir(ROOT / "src", methods, options)}
    # Babel does not look inside f-strings.
    sources = "".join(file.read_text(encoding="utf-8") for file in ROOT.glob("src/**/*.py"))
    messages |= set(re.findall(r"\{(?:_|gettext)\('([^']*)'", sources))
    translated = {message.id for message in catalogue if message.string and not message.fuzzy}
    assert messages
    assert not catalogue.fuzzy
    assert messages - translated == set()


def test_translations_keep_their_placeholders(catalogue):
    for message in catalogue:
        if message.id:
            # A plural spec prints an English noun, so Korean drops it.
            wanted = {
                (name, "" if "|" in spec else spec) for name, spec in placeholders(message.id)
            }
            assert placeholders(message.string) == wanted, message.id
