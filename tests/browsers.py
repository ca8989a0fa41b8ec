"""Fixtures for the tests in a real browser."""

import os
import shutil
from threading import Event

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright
from workspaces import PASSWORD

from railrams.workspace.storage.jobs import start_worker

PHONE = {"width": 390, "height": 800}
_QUIET = ("background-networking", "component-update", "sync", "quic")
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def chromium():
    found = os.environ.get("RAILRAMS_TEST_CHROMIUM") or shutil.which("chromium")
    if not found:
        pytest.skip("needs Chromium: install it, or set RAILRAMS_TEST_CHROMIUM to its path")
    # Playwright runs an event loop in this thread, which Django would take for async code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    with sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=found, args=[f"--disable-{each}" for each in _QUIET]
        )


class Visitor:
    """A page that fails its test on any console error or request to another host."""

    def __init__(self, page, address):
        self.page, self.address, self.faults = page, address, []
        page.on("console", lambda line: line.type == "error" and self.faults.append(line.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on(
            "request",
            lambda sent: sent.url.startswith((address, "data:")) or self.faults.append(sent.url),
        )

    def __getattr__(self, name):
        return getattr(self.page, name)

    def open(self, path):
        self.page.goto(self.address + path)

    def sign_in(self, role):
        self.page.context.clear_cookies()
        self.open("/")
        self.enter({"User name": role, "Password": PASSWORD})
        self.press("Sign in")

    def enter(self, values):
        for label, value in values.items():
            field = self.page.get_by_label(label).first
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(value)
            else:
                field.fill(str(value))

    def press(self, name):
        main = self.page.locator("main")
        found = main.get_by_role("button", name=name, exact=True)
        found.or_(main.get_by_role("link", name=name, exact=True)).first.click()
        self.page.wait_for_load_state()

    def sees(self, *texts):
        for text in texts:
            expect(self.page.locator("main")).to_contain_text(text)

    def tile(self, label):
        return self.page.locator(
            f".tiles > div:has(dt:text-is('{label}')) .value"
        ).first.inner_text()

    def is_accessible(self):
        if self.page.locator(".chart:visible").count():
            self.page.wait_for_selector(".chart svg")
        found = Axe().run(self.page).response["violations"]
        grave = [each for each in found if each["impact"] in ("serious", "critical")]
        assert [(each["id"], each["nodes"][0]["html"]) for each in grave] == [], self.page.url
        width = self.page.evaluate("document.documentElement.scrollWidth")
        assert width <= self.page.viewport_size["width"], self.page.url


@pytest.fixture
def visitor(chromium, live_server, site):
    stop, context = Event(), chromium.new_context(viewport={"width": 1280, "height": 800})
    worker = start_worker(stop)
    yield (made := Visitor(context.new_page(), live_server.url))
    context.close()
    stop.set()
    worker.join()
    assert made.faults == []
