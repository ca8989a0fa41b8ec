"""The kinds of field and constraint that the models share."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q

from railrams.language import N_
from railrams.workspace.lazy_text import _, choices

NAME_LENGTH, LONGEST_TEXT, LARGEST = 500, 20_000, 1e15


class WallClockField(models.DateTimeField):  # type: ignore[type-arg]
    """The time on the depot's clock, with no zone, so that no setting can move history."""

    def get_prep_value(self, value: Any) -> Any:
        if isinstance(value, datetime) and value.tzinfo is None:
            value = value.replace(tzinfo=UTC)
        return super().get_prep_value(value)

    def from_db_value(self, value: datetime | None, *_source: Any) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)


def name(label: str, **more: Any) -> "models.CharField[Any, str]":
    return models.CharField(label, max_length=NAME_LENGTH, **more)


def optional_name(label: str, **more: Any) -> "models.CharField[Any, str | None]":
    return models.CharField(label, max_length=NAME_LENGTH, null=True, blank=True, **more)


def text(label: str) -> "models.TextField[Any, str | None]":
    return models.TextField(label, null=True, blank=True)


def word(label: str, names: dict[str, str], **more: Any) -> "models.CharField[Any, Any]":
    """Optional, unless it has a default."""
    empty = "default" not in more
    return models.CharField(
        label, max_length=20, choices=choices(names), null=empty, blank=empty, **more
    )


def flag(label: str) -> "models.BooleanField[Any, bool | None]":
    answers = [(None, "–"), (True, _(N_("yes"))), (False, _(N_("no")))]
    return models.BooleanField(label, null=True, blank=True, choices=answers)


def amount(
    label: str, least: float = 0, most: float = LARGEST, **more: Any
) -> "models.FloatField[Any, Any]":
    """Optional, unless it has a default."""
    empty, limits = "default" not in more, [MinValueValidator(least), MaxValueValidator(most)]
    return models.FloatField(label, null=empty, blank=empty, validators=limits, **more)


def positive(label: str, **more: Any) -> "models.FloatField[Any, Any]":
    return amount(label, least=1e-15, **more)


def count(
    label: str, least: int = 0, most: int = 2**31 - 1, **more: Any
) -> "models.PositiveIntegerField[Any, Any]":
    """Optional, unless it has a default."""
    empty, limits = "default" not in more, [MinValueValidator(least), MaxValueValidator(most)]
    return models.PositiveIntegerField(label, null=empty, blank=empty, validators=limits, **more)


def at_least_zero(*names: str) -> list[models.BaseConstraint]:
    return [
        models.CheckConstraint(condition=Q(**{f"{n}__gte": 0}), name=f"%(class)s_{n}_sign")
        for n in names
    ]


def above_zero(*names: str) -> list[models.BaseConstraint]:
    return [
        models.CheckConstraint(condition=Q(**{f"{n}__gt": 0}), name=f"%(class)s_{n}_sign")
        for n in names
    ]


def one_of(field: str, values: Iterable[object]) -> models.CheckConstraint:
    return models.CheckConstraint(
        condition=Q(**{f"{field}__in": list(values)}), name=f"%(class)s_{field}_known"
    )
