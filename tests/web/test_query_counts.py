"""The busy pages ask the database a fixed number of times, whatever the fleet's size."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from railrams.workspace.models import Asset
from railrams.workspace.records.entry_checks import fittings

PAGES = {
    "/": 8,
    "/drill-down/": 3,
    "/drill-down/?asset={train}": 4,
    "/due/": 3,
    "/events/": 5,
    "/record-failure/?asset={car}": 15,
}


@pytest.mark.parametrize("fleet", ["working", "depot"])
def test_counts(site, as_role, request, fleet):
    request.getfixturevalue(fleet)
    client, car = as_role("engineer"), Asset.objects.exclude(parent=None).order_by("id").first()

    def count(send, *arguments, status=200):
        with CaptureQueriesContext(connection) as queries:
            assert send(*arguments).status_code == status
        return len([each for each in queries if "SAVEPOINT" not in each["sql"]])

    client.get("/")
    found = {page: count(client.get, page.format(car=car, train=car.parent)) for page in PAGES}
    assert found == PAGES
    place = fittings(car)[0]
    failure = {
        "asset": car,
        "part": place.part,
        "place": f"{car.pk}:{place.position}",
        "date": "2024-03-20",
    }
    assert count(client.post, "/record-failure/", failure, status=302) <= 43
