"""An export from upload to its reconciliation, through the pages' own forms."""

import re
from html import unescape
from io import BytesIO

import pytest
from examples import DATA, index

from railrams.workspace.models import Event, Import, Layout
from railrams.workspace.results import live
from railrams.workspace.results.live import exact_results
from railrams.workspace.results.snapshot import take_snapshot, without_detail
from railrams.workspace.storage import jobs

pytestmark = pytest.mark.django_db(transaction=True)
ORDERS = (DATA / "work-orders/WORKORDER.csv").read_text(encoding="utf-8")
MILEAGE = (DATA / "work-orders/mileage.csv").read_text(encoding="utf-8")


class Upload:
    def __init__(self, client, files):
        sent = [BytesIO(text.encode()) for text in files.values()]
        for stream, name in zip(sent, files, strict=True):
            stream.name = name
        self.client, self.address = client, client.post("/imports/", {"files": sent}).url

    @property
    def page(self):
        jobs.run_waiting()
        return self.client.get(self.address)

    def check(self, **meanings):
        """Send the form as it is shown, with the meanings of the words that it asks about."""
        page = self.page.text
        data = dict(re.findall(r'<input type="(?:text|number)" name="(\w+)" value="(.*?)"', page))
        data |= dict(re.findall(r'<textarea name="(\w+)".*?>\n(.*?)</', page, re.DOTALL))
        for name, options in re.findall(r'<select name="([\w-]+)"(.*?)</select', page, re.DOTALL):
            data[name] = "".join(re.findall(r'value="([^"]*)" selected', options))
        asked = {word: name for name, word in re.findall(r'for="id_(word-\w+)">(\w+)', page)}
        assert asked.keys() == meanings.keys()
        data = {name: unescape(text) for name, text in data.items()}
        data |= {asked[word]: meaning for word, meaning in meanings.items()}
        self.client.post(self.address, data | {"step": "match", "check": "yes"})
        return self.page.text

    def commit(self, **more):
        self.client.post(self.address, {"step": "commit", **more})
        assert "Imported on" in self.page.text


def test_an_export_is_asked_about_once_and_its_profile_answers_elsewhere(as_role):
    client = as_role("engineer")
    first = Upload(client, {"WORKORDER.csv": ORDERS, "mileage.csv": MILEAGE})
    assert "T01-C3" in first.page.text
    review = first.check(BRK="failure", SVC="inspection")
    assert review.index("Reconciliation") < review.index("There already")
    follow_ups = client.get(f"{first.address}rows/?outcome=follow-up").text
    assert follow_ups.count("Recheck after repair") == 12
    first.commit()
    assert index(exact_results().analysis)["mdbf"] == pytest.approx(9080, abs=5)
    assert "/events/reconciliation/?outcome=failure" in client.get("/").text
    assert "1 to 44 of 44" in client.get("/events/reconciliation/?outcome=failure").text

    head, cancelled, *rest = ORDERS.splitlines()
    new = "9001,Wiper stops,L5-T01-C1-CAB,ZZ,CLOSE,02/01/2025 10:00,,,1,1"
    later = "\n".join([head, cancelled.replace("CLOSE", "CAN"), *rest, new])
    second = Upload(client, {"wo_jan.csv": later, "km_jan.csv": "Train,2025-01\nT01,8000"})
    assert "1 order has been cancelled since" in second.check(ZZ="failure")
    second.commit()
    fleet = index(exact_results().analysis)
    assert (fleet["failures"], fleet["distance"]) == (44, pytest.approx(407_600, abs=100))

    profile = client.get(f"{second.address}?profile=toml")
    text = b"".join(profile).decode()
    Layout.objects.all().delete()
    Upload(client, {"again.csv": later, "depot.toml": text}).check()
    assert Import.objects.latest("pk").counts["events"]["known"] == 73


def test_a_ticked_pair_corrects_the_stored_event(as_role):
    client = as_role("engineer")
    log = "date,asset,part\n2024-01-05,T1,fan\n2024-01-12,T1,pump\n2024-01-30,T2,fan"
    for text, more in (log, {}), (log.replace("01-12", "01-14"), {"pair": "0"}):
        upload = Upload(client, {"log.csv": text})
        assert ("Are these corrections?" in upload.check()) == bool(more)
        upload.commit(**more)
    assert [event.date.day for event in Event.objects.order_by("date")] == [5, 14, 30]


def test_a_large_workspace_still_lists_its_rows_and_writes_its_report(small, as_role, monkeypatch):
    monkeypatch.setattr(live, "take_snapshot", lambda: without_detail(take_snapshot()))
    client = as_role("viewer")
    assert "1 to 3 of 3" in client.get("/events/reconciliation/?outcome=failure").text
    for query in "", "?download=html", "?download=xlsx":
        assert client.get(f"/reports/whole/{query}").status_code == 200
