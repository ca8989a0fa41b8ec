"""The manual's pages, and the examples in them."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = {
    path.stem: path.read_text(encoding="utf-8") for path in sorted((ROOT / "docs").glob("*.md"))
}
WALKS = {
    path.stem: path.read_text(encoding="utf-8")
    for path in sorted((ROOT / "docs/guides").glob("*.md"))
}
WALK_IN_A_BROWSER = "maintenance-loop"
ON_A_WORKSPACE = ("getting-started", "workspace", "maintenance", "deployment", "api")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


def commands(page):
    return _commands_in("".join(blocks(page, "sh")))


def _commands_in(script):
    lines = script.replace("\\\n", "").splitlines()
    return [shlex.split(line)[1:] for line in lines if line.startswith("railrams ")]


def steps(walk):
    """Each command of a walk, with the `text` blocks that quote its output."""
    found = []
    for language, text in re.findall(r"```(sh|text)\n(.*?)```", WALKS[walk], re.DOTALL):
        if language == "sh":
            found += [(command, []) for command in _commands_in(text)]
        else:
            found[-1][1].append(text)
    return found


def words(text):
    """The text without its line breaks, its padding or the rules of its tables."""
    return " ".join(re.sub(r"[─|]|-{3,}", " ", text).split())


def check_quote(quote, output):
    """The quote's pieces, between lines of `...`, are in the output as whole words and in order."""
    rest = words(output)
    for piece in map(words, quote.split("\n...\n")):
        found = re.search(rf"(?<!\S){re.escape(piece)}(?!\w|[.,]\d)", rest)
        assert found, f"{piece!r} is not in:\n{output}"
        rest = rest[found.end() :]
