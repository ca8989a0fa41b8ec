"""A workspace on the simulated fleet."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from importlib import resources
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl
from django.db import transaction

from railrams.language import N_, _
from railrams.sample import SPEED
from railrams.sample.guides import example_guides
from railrams.workspace.imports.steps import import_files
from railrams.workspace.maintenance.due_requests import raise_requests
from railrams.workspace.maintenance.plan import make_plan
from railrams.workspace.maintenance.policies import adopt, adopt_decision
from railrams.workspace.maintenance.standings import standings
from railrams.workspace.maintenance.work_orders import assign
from railrams.workspace.models import (
    DemonstrationTest,
    Event,
    Guide,
    Part,
    Policy,
    RepairRequest,
    User,
    Workspace,
)
from railrams.workspace.records.accounts import create_workspace, new_password, save_user
from railrams.workspace.records.suggestions import suggest
from railrams.workspace.results.demonstrations import start_test
from railrams.workspace.results.snapshot import take_snapshot
from railrams.workspace.storage.transactions import changing

_USER = "demo"
# The parts whose recommendation is adopted, and the labour hours for one.
_ADOPTED = {
    "door relay": 0.5,
    "detection contacts": 1,
    "electric coupler head": 0.5,
    "door control unit": 1,
    "air compressor": 4,
}


def fill(files: Sequence[Path], time_zone: str, stage: Callable[[str], None]) -> None:
    """Make the sample's workspace from its `files`, with policies, a plan and a test."""
    with transaction.atomic():
        create_workspace(_("Sample metro"), _USER, time_zone)
        Workspace.objects.update(
            simulated=True,
            speed=SPEED,
            mission_hours=18,
            examination_days=30,
            horizon_days=45,
            labour_hours=64,
        )
        import_files(files, progress=lambda text, _share: stage(text.template))
        _add_orders(user := User.objects.get(username=_USER))
        stage(N_("Planning the maintenance"))
        _add_work(user)
        _add_test(user)


def _add_orders(user: User) -> None:
    """Import an export of work orders from the log's last days, and suggest their parts."""
    orders = pl.read_csv((resources.files("railrams.sample") / "orders.csv").read_bytes())
    failures = Event.objects.filter(part__part="headlight", asset__retired=None).order_by("-date")
    cars = list(dict.fromkeys(failures.values_list("asset__asset", flat=True)))
    last = Event.objects.latest("date").date
    first_order = pl.coalesce("ORIGRECORDID", "WONUM")
    orders = orders.with_columns(
        ASSETNUM=pl.lit(pl.Series(cars)).gather(first_order % len(cars)),
        REPORTDATE=last - pl.duration(hours=9 * pl.int_range(pl.len()).reverse()),
    )
    with TemporaryDirectory() as folder:
        orders.write_csv(path := Path(folder, "WORKORDER.csv"), datetime_format="%Y-%m-%d %H:%M")
        import_files([path])
    suggest("part", {}, user)


def _add_test(user: User) -> None:
    with changing(user) as site:
        example = _("An example. Write what the contract says.")
        terms = {
            "item": {"description": example, "measure": "mdbsf", "lower": 40_000, "unit": "km"},
            "units": {"assets": ["*"]},
            "settling_in": {"start": str(site.now().date() - timedelta(60)), "days": 0},
            "plan": {"name": "I-D"},
            "mission": dict.fromkeys(("profile", "running"), example),
            "conditions": dict.fromkeys(("operation", "maintenance"), example),
            "failures": dict.fromkeys(("definition", "not_chargeable"), example)
            | {"service_delay": 5, "not_chargeable_codes": []},
        }
        title = _("Service failures of the sample fleet")
        start_test(DemonstrationTest(title=title, terms=terms), user)


def _add_work(user: User) -> None:
    with changing(user) as site:
        for given in example_guides():
            content = {name: given.pop(name, None) for name in ("tools", "safety", "steps")}
            part = Part.objects.filter(part=given.pop("part", None)).first()
            Guide.objects.create(**given, part=part, example=True).editions.create(
                number=1, author=user, **content
            )
        snapshot = take_snapshot()
        for each in standings(snapshot):
            if hours := _ADOPTED.get(each.part.part):
                adopt_decision(each, dict.fromkeys(each.proposed, hours), snapshot, site, user)
        reason = _("The fleet is being caught up in steps, as agreed at the safety review.")
        cylinder = Part.objects.get(part="brake cylinder")
        policy = Policy(part=cylinder, interval=1_100_000, labour_hours=3, reason=reason)
        adopt(policy, snapshot, site, user)
        raise_requests(snapshot := take_snapshot())
        make_plan(snapshot, user)
        planned = RepairRequest.objects.filter(state="planned").order_by("planned_on", "id")
        for request in planned[:12]:
            assign(request, user, site)


def demo_user(language: str) -> tuple[User, str]:
    """The sample's administrator, with a password that is new for each run."""
    user = User.objects.filter(username=_USER).first() or User(username=_USER)
    user.role, user.is_active, user.language = "administrator", True, language
    save_user(user, password := new_password())
    return user, password
