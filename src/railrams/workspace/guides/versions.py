"""The versions of a guide, and the way through a diagnosis."""

from typing import Any

from railrams.workspace.models import Guide, GuideVersion, User


def add_version(guide: Guide, author: User, **content: Any) -> None:
    """Store `tools`, `safety` and `steps` as the guide's next version, unless they are the same."""
    latest = guide.editions.order_by("number").last()
    if latest is None or any(getattr(latest, name) != value for name, value in content.items()):
        guide.editions.create(number=latest.number + 1 if latest else 1, author=author, **content)


def follow_answers(version: GuideVersion, answers: str) -> list[dict[str, Any]] | None:
    """Give the steps that answers such as `yny` pass through, or None if one leads nowhere."""
    steps = [version.steps[0]]
    for answer in answers:
        if not (following := steps[-1].get({"y": "yes", "n": "no"}.get(answer))):
            return None
        steps.append(version.steps[following - 1])
    return steps
