"""The web app on 1,000 simulated trainsets and 1,000,000 events, on SQLite and on PostgreSQL."""

import argparse
import os
import random
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from html import unescape
from pathlib import Path
from subprocess import STDOUT
from tempfile import TemporaryDirectory
from time import perf_counter
from uuid import uuid4

import numpy as np
from large_fleet import CARS, PARTS, write_fleet

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from postgres import Cluster
from servers import Place, Server, wait_for

USERS, SECONDS, LIMIT_MS = 20, 60, 300


def measured(place, *arguments):
    began = perf_counter()
    with place.start(*arguments, stderr=STDOUT) as process:
        said = process.stdout.read()
        _pid, status, usage = os.wait4(process.pid, 0)
    assert status == 0, said
    return perf_counter() - began, usage.ru_maxrss / 1024


class User:
    def __init__(self, server, trainsets, seed):
        self.server, self.trainsets, self.random = server, trainsets, random.Random(seed)
        self.recorded = []

    def read(self, path):
        answer = self.server.get(path, allow_redirects=False)
        assert answer.status_code == 200 and "data-reload" not in answer.text, (path, answer)

    def dashboard(self):
        self.read("/")

    def drill_down(self):
        """To a place drawn at random, so that few answers have been worked out before."""
        train, part = self.random.randrange(self.trainsets), self.random.randrange(PARTS)
        steps = [
            f"line={train % 9 + 1}",
            f"asset=T{train:04}",
            f"subsystem=subsystem+{part % 14}",
            f"part=part+{part:03}",
        ]
        self.read("/drill-down/?" + "&".join(steps[: self.random.randint(0, 4)]))

    def due_list(self):
        self.read(f"/due/?page={self.random.randint(1, 20)}")

    def failure_form(self):
        self.read(f"/record-failure/?asset=T{self.random.randrange(self.trainsets):04}")

    def record(self):
        car = f"{self.random.randrange(self.trainsets):04}{self.random.randrange(CARS)}"
        given = {
            "asset": car,
            "part": f"part {self.random.randrange(PARTS):03}",
            "date": "2024-06-01T10:00",
        }
        given |= {"notes": "benchmark", "reference": uuid4()}
        answer = self.server.post("/record-failure/", given, allow_redirects=False)
        if doubt := re.search(r'name="confirmed" value="([^"]+)"', answer.text):
            answer = self.server.post(
                "/record-failure/", given | {"confirmed": unescape(doubt[1])}, allow_redirects=False
            )
        assert answer.status_code == 302, answer
        self.recorded.append(answer.headers["Location"])


def took(work):
    began = perf_counter()
    work()
    return 1000 * (perf_counter() - began)


def alone(user):
    pages, met = [user.dashboard, user.drill_down, user.due_list, user.failure_form], True
    quiet = {page: [took(page) for _n in range(60)] for page in pages}
    after = {page: [] for page in [*pages, user.record]}
    for page in pages * 60:
        after[user.record].append(took(user.record))
        after[page].append(took(page))
    for page, times in after.items():
        found = [np.percentile(each, 95) for each in (quiet.get(page), times) if each]
        met &= max(found) <= LIMIT_MS
        listed = ", ".join(f"{ms:.0f} ms" for ms in found)
        print(f"  {page.__name__}, p95 at rest and after a write: {listed}", flush=True)
    return met


def together(users):
    def work(user):
        times, end = [], perf_counter() + SECONDS
        while perf_counter() < end:
            times.append(
                took(
                    user.random.choice(
                        [
                            user.dashboard,
                            user.drill_down,
                            user.drill_down,
                            user.due_list,
                            user.record,
                        ]
                    )
                )
            )
        return times

    with ThreadPoolExecutor(len(users)) as pool:
        times = np.concatenate(list(pool.map(work, users)))
    print(
        f"  {len(users)} users with no pause for {SECONDS} s: {times.size} requests, no error, "
        f"median {np.median(times):.0f} ms, p95 {np.percentile(times, 95):.0f} ms"
    )


def failures(server, *, current=False):
    found = server.call("get", "results/indices").json()
    return (
        found.get("current", False) >= current
        and "items" in found
        and found["items"][0]["failures"]
    )


def adopt_policies(server):
    """For five of the parts that wear out. The fleet has not been kept up, so many are due."""
    advised = server.call("get", "recommendations").json()
    for each in [each for each in advised if each["kind"] == "age"][:5]:
        policy = {name: each[name] for name in ("part", "kind", "interval", "meter")}
        answer = server.call("post", "policies", policy)
        assert answer.status_code == 200, answer.text
    wait_for(lambda: failures(server, current=True), 240)
    return server.call("post", "requests/raise").json()["live"]


def peak_megabytes(process):
    return (
        int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024
    )


def trial(place, files, trainsets, backups):
    seconds, megabytes = measured(place.init(), "import", files)
    print(f"  import: {seconds:.0f} s, {megabytes:,.0f} MB", flush=True)
    met = seconds < 75 and megabytes < 2000
    with place.serving() as server:
        began = perf_counter()
        before = wait_for(lambda: failures(server), 150)
        print(f"  first figures after a start: {perf_counter() - began:.0f} s", flush=True)
        print(f"  open repair requests: {adopt_policies(server):,}", flush=True)
        users = [
            User(Server(place, server.process, server.address).sign_in(), trainsets, n)
            for n in range(USERS)
        ]
        met &= alone(users[0])
        together(users)
        recorded = [each for user in users for each in user.recorded]
        stored, counted = server.count("events?q=benchmark"), failures(server) - before
        print(
            f"  failures acknowledged {len(recorded)}, stored {stored}, in the indices at once "
            f"{counted}"
        )
        met &= len(set(recorded)) == len(recorded) == stored == counted
        met &= wait_for(lambda: failures(server, current=True), 240) - before == stored
        began = perf_counter()
        planned = server.call("post", "plan").json()
        print(f"  making the plan: {perf_counter() - began:.1f} s, {planned}", flush=True)
        print(f"  the server's peak: {peak_megabytes(server.process):,.0f} MB", flush=True)
    if not backups:
        return met
    backup = files.with_name(f"{uuid4()}.zip")
    print(
        f"  backup: {measured(place, 'backup', backup)[0]:.0f} s, "
        f"{backup.stat().st_size / 1e6:.0f} MB"
    )
    print(
        f"  restore over it: {measured(place, 'restore', backup, '--overwrite')[0]:.0f} s",
        flush=True,
    )
    return met


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("databases", nargs="*", default=["sqlite", "postgresql"])
    parser.add_argument("--trainsets", type=int, default=1000)
    parser.add_argument("--backups", action="store_true", help="also time backup and restore")
    given, met = parser.parse_args(), True
    with TemporaryDirectory() as folder:
        (files := Path(folder, "files")).mkdir()
        write_fleet(files, given.trainsets, 1000 * given.trainsets)
        for database in given.databases:
            print(database, flush=True)
            with ExitStack() as stack:
                url = (
                    stack.enter_context(Cluster()).new_database()
                    if database == "postgresql"
                    else None
                )
                met &= trial(
                    Place(Path(folder, database), url), files, given.trainsets, given.backups
                )
    print("Every target was met." if met else "A target was MISSED.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
