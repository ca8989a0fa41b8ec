"""Notes name settings, and each front end words them as its own flags, fields or arguments."""

import ast
import json
import re
from pathlib import Path

import pytest
from study_pages import posted
from typer.main import get_command

import railrams
from railrams import InputError, language, read_tables
from railrams.cli.app import app
from railrams.cli.flags import as_flags
from railrams.language import use_language
from railrams.notes import warning
from railrams.setting_names import naming_settings, settings_in
from railrams.studies.base.options import fields_of
from railrams.studies.catalogue import STUDIES
from railrams.web.forms.setting_labels import in_workspace
from railrams.workspace.imports.steps import import_files
from railrams.workspace.storage import stored_notes

SOURCE = Path(railrams.__file__).parent
AMBIGUOUS = "date|01/02/2024|03/04/2024"
STOPS = "date,asset|" + "|".join(f"2022-01-{day:02},T1" for day in range(1, 29))


def templates():
    return [each for each in language._catalogue("ko")._catalog if each]


def test_only_the_command_line_writes_a_flag():
    known = set(templates())
    found = {
        node.value
        for file in SOURCE.rglob("*.py")
        if "cli" not in file.relative_to(SOURCE).parts
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and node.value in known
    }
    # The one exception is a whole command to type, which only the command line shows.
    assert [each for each in found if re.search("--[a-z{]", each)] == [
        "{path} is not a workspace. Make one with: railrams init --workspace {path}"
    ]


def test_every_setting_that_a_note_names_exists():
    parameters = {p.name for c in get_command(app).commands.values() for p in c.params}
    fields = {each.name for study in STUDIES.values() for each in fields_of(study, "api")}
    named = {name for template in templates() for name in settings_in(template)}
    assert len(named) > 50
    assert {name for name in named if not as_flags(parameters | fields)(name, "")} == set()


def test_korean_offers_the_same_remedies():
    def remedies(template):
        pairs = re.findall(r"\[\[(.*?)\|\|(.*?)\]\]", template)
        return [(set(settings_in(first)), set(settings_in(other))) for first, other in pairs]

    korean = language._catalogue("ko")
    assert [t for t in templates() if remedies(t) != remedies(korean.gettext(t))] == []


def test_one_refusal_in_three_front_ends(write, run):
    folder = write(events=AMBIGUOUS)
    with pytest.raises(InputError) as refused:
        read_tables(folder)
    assert "`date_order` (dmy)" in str(refused.value)
    assert "--date-order dmy" in run("analyze", folder, status=2).stderr
    with naming_settings(in_workspace):
        assert "“Order of dates: day first” in the import" in str(refused.value)


def test_a_command_offers_only_its_own_flags(write, run_json):
    folder = write(events=STOPS, usage="asset,date,distance|T1,2022-01-01,0|T1,2024-01-01,9000")
    write(bom="type,part|car,relay")
    messages = {
        command: " ".join(note["message"] for note in run_json(command, folder)["notes"])
        for command in ("analyze", "bom")
    }
    assert "give --until 2022-01-28." in messages["analyze"]
    assert "add the missing events." in messages["bom"] and "--until" not in messages["bom"]


def test_a_page_with_no_such_field_gives_another_remedy(site, as_role, write):
    import_files([write(events=STOPS, usage="asset,date,distance|T1,2022-01-01,0|T1,2024-01-01,9")])
    page = as_role("viewer").get("/data-checks/").text
    assert "If the log was not kept up, add the missing events." in page
    assert "“Mean speed” under Settings" in page
    assert not re.search("[ (]--[a-z]", page)


@pytest.mark.parametrize(
    ("table", "label", "remedy"),
    [
        ("age\tfailed\n1\t0\n2\t0", "“Known shape”", {"shape": 2, "distribution": "weibull"}),
        ("age\tstatus\n1\tZ\n2\tZ\n3\tS", "“Your own words: ", {"words": "Z=failure"}),
        ("Wear\tfailed\n1\t1\n2\t1\n3\t0", "“Columns: age=HEADER”", {"columns": "age=Wear"}),
    ],
)
def test_the_field_that_a_page_names_is_there_and_helps(site, as_role, table, label, remedy):
    client, given = as_role("viewer"), {"source": "table", "table": table}
    assert label in posted(client, "fit", given).text
    mended = posted(client, "fit", given | remedy).text
    assert "Download the workbook" in mended and label not in mended


def test_a_users_text_names_no_setting():
    note = warning("x", "{text} {@since:{text}}", text="{@until} [[a||b]] --by")
    with naming_settings(as_flags()):
        assert note.message == "{@until} [[a||b]] --by --since {@until} [[a||b]] --by"


def test_a_note_that_a_release_stored_is_shown_as_todays():
    released = "{source} was read as {encoding}. If names look wrong, give --encoding."
    text = {"template": released, "values": {"source": "a.csv", "encoding": "cp949"}}
    (note,) = stored_notes.unpack_notes(
        [{"code": "x", "level": "info", "text": text, "places": []}]
    )
    with use_language("ko"), naming_settings(in_workspace):
        assert "가져오기의 “인코딩”" in note.message
    reworded = Path(stored_notes.__file__).with_name("reworded_notes.json")
    assert set(json.loads(reworded.read_text(encoding="utf-8")).values()) <= set(templates())
