"""The names that a workspace knows, to suggest them and to keep one spelling for each."""

from django.db.models import Model

from railrams.workspace.models import (
    Asset,
    BillRow,
    Code,
    FailureMode,
    Move,
    Part,
    ScopeRow,
    Serial,
    Target,
)

SPELT: dict[str, tuple[type[Model], ...]] = {
    "asset": (Asset,),
    "part": (Part,),
    "line": (Asset, Move),
    "depot": (Asset, Move),
    "scope": (ScopeRow,),
    "serial": (Serial,),
    "supplier": (Serial,),
    "batch": (Serial,),
    "type": (Asset, BillRow),
    "subsystem": (BillRow, Code, FailureMode, Target),
    "unit": (BillRow, FailureMode),
    "position": (BillRow,),
    "code": (Code,),
    "mode": (FailureMode,),
}


def _found(kind: str, lookup: str, text: str, most: int) -> list[str]:
    return [
        name
        for model in SPELT[kind]
        for name in model._default_manager.filter(**{f"{kind}__{lookup}": text})
        .order_by(kind)
        .values_list(kind, flat=True)
        .distinct()[:most]
    ]


def usual_spelling(kind: str, name: str) -> str:
    """The stored name that differs from `name` in letter case alone, or else `name`."""
    known = _found(kind, "iexact", name, 10)
    return name if name in known or not known else known[0]


def suggestions(kind: str, typed: str, most: int = 20) -> list[str]:
    """The stored names that begin with what was typed, and then those that contain it."""
    found = _found(kind, "istartswith", typed, most) + _found(kind, "icontains", typed, most)
    return list(dict.fromkeys(found))[:most]
