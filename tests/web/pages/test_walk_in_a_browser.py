"""The manual's walk round the maintenance loop, done as it is written."""

import re

from examples import DATA
from manual import WALK_IN_A_BROWSER, WALKS, check_quote

WALK = WALKS[WALK_IN_A_BROWSER]


def test_the_pages_show_what_the_walk_quotes(visitor):
    seen = []

    def read():
        seen.append(visitor.locator("body").inner_text())

    def press(*names):
        for name in names:
            visitor.press(name)
            read()

    def open_from_menu(name):
        visitor.locator("#menu").get_by_role("link", name=name, exact=True).click()
        visitor.wait_for_load_state()
        read()

    def open_first_row():
        visitor.locator("tbody a").first.click()
        visitor.wait_for_load_state()
        read()

    def wait_for(text):
        visitor.sees(text)
        read()

    visitor.sign_in("administrator")
    read()
    open_from_menu("Settings")

    open_from_menu("Imports")
    visitor.locator("input[type=file]").set_input_files(sorted((DATA / "depot").iterdir()))
    press("Upload")
    for button in "Check the rows", "Import these rows":
        wait_for(button)
        visitor.press(button)
    wait_for("Imported on")
    open_from_menu("Dashboard")

    open_from_menu("Policies")
    press("door relay", "Adopt the recommendation", "Adopt")
    open_from_menu("Repair requests")

    open_from_menu("Plan")
    press("Plan the open requests", "Parts needed", "List")
    open_first_row()
    visitor.enter({"Assigned to": "technician"})
    press("Assign")

    visitor.sign_in("technician")
    open_from_menu("Work orders")
    press("Mine, to do")
    open_first_row()
    press("Start", "Complete")

    visitor.sign_in("administrator")
    read()
    open_from_menu("Work orders")
    open_first_row()
    press("Sign off")
    visitor.sees("signed off")
    open_from_menu("Data checks")

    quoted = "\n".join(line[1:] if line.startswith(">") else "" for line in WALK.splitlines())
    quotes = re.split(r"\n\n+", quoted.strip())
    assert len(quotes) > 8
    check_quote("\n...\n".join(quotes), "\n".join(seen))
    assert [
        label for label in re.findall(r"\*\*(.+?)\*\*", WALK) if label not in "\n".join(seen)
    ] == []
