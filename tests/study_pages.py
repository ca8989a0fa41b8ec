"""Sending the form of an analysis page, as a browser would."""

import re

from railrams.web.studies.catalogue import PAGES
from railrams.workspace.models import SavedAnalysis, Workspace


def blank_form(kind):
    return PAGES[kind](None, None, Workspace.get())


def posted(client, kind, values, **more):
    usual = {name: field.initial for name, field in blank_form(kind).fields.items()}
    usual = {name: value for name, value in usual.items() if value and name != "table"}
    return client.post(f"/analyses/{kind}/", usual | values | more)


def saved_json(client, kind, values):
    """Run the page and save its result, which keeps what `--json` would give."""
    answer = posted(client, kind, values, step="save")
    assert answer.status_code == 302, re.findall('(?:"fault"[^>]*|<p)>([^<]+)', answer.text)
    return SavedAnalysis.objects.latest("id").result["figures"]
