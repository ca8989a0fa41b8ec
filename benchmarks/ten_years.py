"""Run one simulated fleet for ten years under three policies, through the workspace's own code.

Each month the meters are read, requests are raised and planned, and the orders that fall in the
month are completed. Every position draws the same sequence of lives under each policy.
"""

import sys
import tempfile
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

START, STEP, KM_A_DAY, SEED = datetime(2008, 1, 1), timedelta(30), 330, 1
POLICIES = ("run-to-failure", "mtbf", "recommended")


class Truth(NamedTuple):
    shape: float
    scale: float
    preventive_cost: float
    failure_cost: float
    delaying: float


# Two parts that wear out, one that fails at random, and one that fails early.
PARTS = {
    "door relay": Truth(2.3, 300_000, 140, 1900, 0.4),
    "air compressor": Truth(3.8, 420_000, 2500, 14_000, 0.35),
    "train radio": Truth(1.0, 300_000, 1500, 3100, 0.3),
    "brake valve": Truth(0.7, 400_000, 900, 3000, 0.4),
}


class Fleet:
    def __init__(self, trains: int) -> None:
        from railrams.workspace.models import Asset, BillRow, Part, User, Workspace

        Workspace.objects.create(examination_days=30, horizon_days=45)
        self.user = User.objects.create(username="planner", role="engineer")
        self.trains = [
            Asset.objects.create(asset=f"T{n:02}", type="train", in_service=START)
            for n in range(trains)
        ]
        self.parts, self.streams, self.next_failure = {}, {}, {}
        self.now, self.tally = START, Counter()
        for n, (name, truth) in enumerate(PARTS.items()):
            costs = {"preventive_cost": truth.preventive_cost, "failure_cost": truth.failure_cost}
            self.parts[name] = Part.objects.create(part=name, **costs)
            for position in "AB":
                BillRow.objects.create(type="train", part=self.parts[name], position=position)
                for k, train in enumerate(self.trains):
                    self.streams[train, name, position] = np.random.default_rng(
                        [SEED, n, ord(position), k]
                    )
                    self._renew((train, name, position), START)
        self._read_meters()

    def _renew(self, slot, moment: datetime) -> None:
        truth, random = PARTS[slot[1]], self.streams[slot]
        life = timedelta(
            seconds=60 + int(86_400 * truth.scale * random.weibull(truth.shape) / KM_A_DAY)
        )
        self.next_failure[slot] = (
            moment + min(life, timedelta(36_500)),
            random.random() < truth.delaying,
        )

    def _read_meters(self) -> None:
        from railrams.workspace.models import Reading

        run = KM_A_DAY * (self.now - START).days
        Reading.objects.bulk_create(
            Reading(asset=train, date=self.now, distance=run) for train in self.trains
        )

    def _fail_until(self, slot, end: datetime) -> bool:
        from railrams.workspace.models import Event
        from railrams.workspace.records.editing import save_record

        train, name, position = slot
        failed = False
        while self.next_failure[slot][0] < end:
            moment, delays = self.next_failure[slot]
            save_record(
                Event(
                    date=moment,
                    asset=train,
                    part=self.parts[name],
                    position=position,
                    delay_minutes=10 * delays,
                )
            )
            self.tally.update(
                failures=1, service_failures=int(delays), cost=PARTS[name].failure_cost
            )
            self._renew(slot, moment)
            failed = True
        return failed

    def month(self, *, planning: bool) -> None:
        from railrams.workspace.maintenance import work_orders
        from railrams.workspace.maintenance.due_requests import raise_requests
        from railrams.workspace.maintenance.plan import make_plan
        from railrams.workspace.models import RepairRequest
        from railrams.workspace.results.snapshot import take_snapshot
        from railrams.workspace.storage.transactions import changing

        end = self.now + STEP
        if planning:
            raise_requests(snapshot := take_snapshot(), self.now.date())
            make_plan(snapshot, self.user, self.now.date())
        with changing(self.user) as site:
            for request in RepairRequest.objects.filter(state="planned", planned_on__lt=end):
                slot = request.asset, request.part.part, request.position
                moment = datetime.combine(request.planned_on, START.time())
                # An item that has failed in the meantime is new, and its request will lapse.
                if not self._fail_until(slot, moment):
                    order = work_orders.assign(request, self.user, site)
                    work_orders.complete(
                        order, work_orders.Completion("replaced", moment), self.user, site
                    )
                    self.tally.update(replacements=1, cost=PARTS[slot[1]].preventive_cost)
                    self._renew(slot, moment)
            for slot in self.next_failure:
                self._fail_until(slot, end)
            self.now = end
            self._read_meters()

    def review(self, policy: str) -> None:
        """As an engineer would once a year: renew the MTBFs, or act on what is new or flagged."""
        from railrams.workspace.maintenance.policies import adopt, adopt_decision
        from railrams.workspace.maintenance.standings import standings
        from railrams.workspace.models import Policy
        from railrams.workspace.results.snapshot import take_snapshot
        from railrams.workspace.storage.transactions import changing

        snapshot = take_snapshot()
        with changing(self.user) as site:
            for each in standings(snapshot):
                if policy == "mtbf" and each.part.mean.value:
                    record = each.policies.get("replace") or Policy(part=each.record)
                    record.kind, record.interval, record.reason = "mtbf", None, "the rule"
                    adopt(record, snapshot, site, self.user)
                elif policy == "recommended" and (each.flagged or not each.policies):
                    adopt_decision(each, {}, snapshot, site, self.user)


def simulate(policy: str, trains: int = 30, years_before: int = 4, months: int = 122) -> Counter:
    """In an empty database. The first years, run to failure, give the data and are not counted."""
    fleet = Fleet(trains)
    for _month in range(12 * years_before):
        fleet.month(planning=False)
    fleet.tally.clear()
    for month in range(months):
        if month % 12 == 0:
            fleet.review(policy)
        fleet.month(planning=policy != "run-to-failure")
    return fleet.tally


if __name__ == "__main__":
    import os

    from railrams.workspace.storage import folder

    os.environ.pop("RAILRAMS_DATABASE_URL", None)
    with tempfile.TemporaryDirectory() as name:
        folder.connect(Path(name), "railrams.workspace.settings", create=True)
        folder.make_ready()
        from django.db import transaction

        print("| Policy | Cost | Failures | Service failures | Planned replacements |")
        for each in sys.argv[1:] or POLICIES:
            with transaction.atomic():
                found = simulate(each)
                transaction.set_rollback(True)
            results = (
                f"{found[key]:,.0f}"
                for key in ("cost", "failures", "service_failures", "replacements")
            )
            print("|", " | ".join([each, *results]), "|", flush=True)
