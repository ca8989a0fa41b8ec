"""railrams in processes of its own, as an operator runs it."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager
from html import unescape
from time import monotonic, sleep

import requests


def wait_for(condition, seconds=60):
    deadline = monotonic() + seconds
    while not (found := condition()):
        assert monotonic() < deadline, "waited in vain"
        sleep(0.1)
    return found


class Place:
    """A workspace in a folder, or in the PostgreSQL database at `url`."""

    def __init__(self, folder, url=None):
        self.folder, self.url = folder, url
        self.settings = {
            k: v for k, v in os.environ.items() if not k.startswith(("RAILRAMS", "DJANGO"))
        }
        self.settings |= {"RAILRAMS_WORKSPACE": str(folder)}
        self.settings |= {"RAILRAMS_DATABASE_URL": url} if url else {}

    def start(self, *arguments, before="", **options):
        """`before` is Python that runs first, to plant a fault."""
        code = f"{before}\nfrom railrams.cli.app import main\nmain()"
        command = [sys.executable, "-c", code, *map(str, arguments)]
        return subprocess.Popen(
            command, env=self.settings, stdout=subprocess.PIPE, encoding="utf-8", **options
        )

    def run(self, *arguments, status=0, **options):
        with self.start(*arguments, stderr=subprocess.STDOUT, **options) as process:
            message = process.communicate()[0]
        assert process.returncode == status and "Traceback" not in message, message
        return message

    def init(self):
        self.password = self.run("init").split()[-1]
        self.token = self.run("user", "token", "admin").strip()
        return self

    @contextmanager
    def serving(self, *arguments, **options):
        with self.start("serve", *arguments, "--port", 0, **options) as process:
            try:
                yield Server(
                    self, process, re.search(r"http://[\d.:]+", process.stdout.readline())[0]
                )
            finally:
                process.kill()


class Server:
    """One user's browser, and the administrator's token."""

    def __init__(self, place, process, address):
        self.place, self.process, self.address = place, process, address
        self.session = requests.Session()
        self.session.trust_env = False

    def get(self, path, **options):
        return self.session.get(self.address + path, timeout=120, **options)

    def post(self, path, data, **options):
        token = {"csrfmiddlewaretoken": self.session.cookies["railrams_csrf"]}
        return self.session.post(self.address + path, data | token, timeout=120, **options)

    def sign_in(self):
        self.get("/sign-in/")
        answer = self.post(
            "/sign-in/",
            {"username": "admin", "password": self.place.password},
            allow_redirects=False,
        )
        assert answer.status_code == 302
        return self

    def call(self, method, path, body=None):
        headers = {"Authorization": f"Bearer {self.place.token}"}
        return self.session.request(
            method, f"{self.address}/api/v1/{path}", json=body, headers=headers, timeout=120
        )

    def count(self, path):
        return self.call("get", path).json()["count"]

    def page_with(self, path, text):
        return wait_for(lambda: text in (page := self.get(path).text) and page)

    def upload(self, file):
        """Up to the last step. Gives the import's address."""
        answer = self.post(
            "/imports/", {}, files={"files": (file.name, file.read_bytes())}, allow_redirects=False
        )
        page = self.page_with(path := answer.headers["Location"], "Check the rows")
        chosen = re.findall(
            r'<select name="([^"]+)"(?:(?!</select>).)*?value="([^"]*)" selected', page, re.DOTALL
        )
        self.post(
            path,
            {name: unescape(value) for name, value in chosen} | {"step": "match", "check": "1"},
        )
        self.page_with(path, "Import these rows")
        return path
