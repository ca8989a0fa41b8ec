from railrams.web.forms.workspace_settings import SettingsForm
from railrams.workspace.imports.steps import import_files
from railrams.workspace.models import DemonstrationTest, Workspace

WORDS = "title description profile running operation maintenance definition not_chargeable"
TERMS = dict.fromkeys(WORDS.split(), "text") | {"measure": "mdbsf", "lower": 5000, "assets": "*"}
TERMS |= {"start": "2024-01-01", "days": 0, "name": "XVII-D", "service_delay": 5}


def test_pages_and_the_api_leave_open_what_blank_delays_do(site, write, as_role, call):
    days = "|".join(f"2024-{n:02}-15,T1,{'' if n > 1 else 9}" for n in range(1, 9))
    folder = write(
        events=f"date,asset,delay_minutes|{days}",
        usage="asset,date,distance|T1,2024-01-01,0|T1,2024-09-01,24000",
        targets="mdbsf|5000",
    )
    import_files([folder])
    client = as_role("engineer")
    dashboard = client.get("/").text
    assert "Blank cells leave 1 target open." in dashboard and "3,000 km to 24,000 km" in dashboard
    assert call("get", "results/targets").json()["items"][0]["status"] == "undetermined"
    for more, verdict in ({}, "blank cells decide it"), ({"trust_delay": "on"}, "Accept."):
        address = client.post("/tests/add/", TERMS | more)["Location"]
        client.post(f"{address}start/", {"version": DemonstrationTest.objects.last().version})
        assert verdict in client.get(address).text

    for ticked, status in ({"trust_delay": "on"}, "above"), ({}, "undetermined"):
        stored = Workspace.objects.get()
        form = SettingsForm(instance=stored, site=stored, user=None)
        given = {each.name: each.value() or "" for each in form}
        given |= {"trust_delay": "", "version": stored.version} | ticked
        assert client.post("/settings/", given).status_code == 302
        assert call("get", "results/targets").json()["items"][0]["status"] == status
