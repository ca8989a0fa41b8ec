"""Every page that links lead to, on the demo's fleet."""

import pickle
import re
from datetime import date
from html import unescape

import pytest
from django.test import Client

from railrams.cli.workspace.demo import write_sample
from railrams.workspace import demo
from railrams.workspace.models import User
from railrams.workspace.results import live
from railrams.workspace.results.snapshot import take_snapshot, without_detail


def crawl(client):
    """One page of each form of address."""
    waiting, seen = ["/"], set()
    while waiting:
        answer = client.get(address := waiting.pop(), follow=True)
        assert answer.status_code == 200, address
        if answer["Content-Type"].startswith("text/html") and not answer.streaming:
            yield address, answer.text
            for link in map(unescape, re.findall(r'<a [^>]*href="(/[^"#]*)', answer.text)):
                form = re.sub(r"\d+|(?<!example)=[^&]*", "", link)
                if form not in seen and not re.search("sort=|next=|download=|export", link):
                    seen.add(form)
                    waiting.append(link)


@pytest.mark.database
@pytest.mark.django_db
def test_as_a_large_workspace_in_korean(tmp_path, monkeypatch):
    live.forget()
    demo.fill(
        write_sample(tmp_path, 1, lambda _stage: None, date.today()), "UTC", lambda _stage: None
    )
    User.objects.update(language="ko")
    # As the process that analyses a large workspace hands it over.
    snapshot = pickle.loads(pickle.dumps(without_detail(take_snapshot())))
    monkeypatch.setattr(live, "take_snapshot", lambda: snapshot)
    client = Client()
    client.force_login(User.objects.get(), "django.contrib.auth.backends.ModelBackend")
    pages = dict(crawl(client))
    assert len(pages) > 100
    assert all('<html lang="ko"' in page for page in pages.values())
