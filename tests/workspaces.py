"""Fixtures for the tests that need a database."""

from unittest.mock import patch

import pytest
from django.test import Client
from examples import DATA

from railrams.workspace.imports import steps
from railrams.workspace.maintenance.policies import adopt
from railrams.workspace.models import Part, Policy, Token, User, Workspace
from railrams.workspace.models.accounts import ROLES
from railrams.workspace.results import live
from railrams.workspace.results.snapshot import take_snapshot
from railrams.workspace.storage.transactions import changing

PASSWORD = "a long test password"
SMALL = {
    "assets": (
        "asset,parent,type,line,in_service|T1,,trainset,1,2024-01-01|011,T1,car,,|012,T1,car,,|"
        "T2,,trainset,2,2024-01-01|021,T2,car,,"
    ),
    "usage": (
        "asset,date,distance|T1,2024-01-01,0|T1,2024-04-10,10000|T2,2024-01-01,0|T2,2024-04-10,20000"
    ),
    "bom": (
        "type,subsystem,unit,part,position|car,Doors,Control,relay,L|car,Doors,Control,relay,R|"
        "car,Lighting,,lamp,A"
    ),
    "parts": "part,number,preventive_cost,failure_cost,stock|relay,D1,10,100,5|lamp,L1,1,2,",
    "fmea": "part,mode,severity_level,occurrence_level|relay,welded,2,2|lamp,dark,4,3",
    "events": (
        "date,asset,part,position,mode,delay_minutes,notes|2024-01-01,011,lamp,A,dark,0,|"
        "2024-02-01,011,relay,L,welded,7,door stayed shut|2024-03-01,021,relay,R,welded,2,"
    ),
}
_KEPT = {}


def _once(work):
    """For slow work that writes nothing, and that each test would begin from the same state."""

    def kept(*arguments):
        if work not in _KEPT:
            _KEPT[work] = work(*arguments)
        return _KEPT[work]

    return kept


@pytest.fixture
def site(db):
    """An empty workspace, and a user for each role."""
    live.forget()
    for role in ROLES:
        user = User(username=role, role=role)
        user.set_password(PASSWORD)
        user.save()
    return Workspace.objects.create()


@pytest.fixture
def small(site, write):
    folder = write(**SMALL)
    assert not Part.objects.exists()
    with patch.multiple(steps, _read=_once(steps._read), plan_import=_once(steps.plan_import)):
        steps.import_files([folder])
    for file in folder.glob("*.csv"):
        file.unlink()
    return site


@pytest.fixture
def depot(site):
    steps.import_files([DATA / "depot"])
    return site


@pytest.fixture
def engineer(site):
    return User.objects.get(username="engineer")


@pytest.fixture
def as_role(site):
    def signed_in(role):
        client = Client()
        client.force_login(
            User.objects.get(username=role), "django.contrib.auth.backends.ModelBackend"
        )
        return client

    return signed_in


@pytest.fixture
def call(site):
    """Call the API with a role's token."""
    tokens = {}

    def call(method, address, body=None, role="engineer", **headers):
        if role and role not in tokens:
            tokens[role] = Token.issue(User.objects.get(username=role), "test")
        headers |= {"Authorization": f"Bearer {tokens[role]}"} if role else {}
        given = {} if method == "get" else {"data": body, "content_type": "application/json"}
        return getattr(Client(), method)(f"/api/v1/{address}", **given, headers=headers)

    return call


@pytest.fixture
def first_snapshot(small):
    """That of the small fleet before any change."""
    return _once(take_snapshot)()


@pytest.fixture
def working(small, engineer, first_snapshot):
    """The small fleet, on 2024-04-10, with relays replaced at 15,000 km and lamps at 9,000."""
    for part, interval in ("relay", 15_000), ("lamp", 9_000):
        with changing(engineer) as site:
            policy = Policy(part=Part.objects.get(part=part), interval=interval, reason="trial")
            adopt(policy, first_snapshot, site, engineer)
    Workspace.objects.update(horizon_days=10, examination_days=7)
    return small
