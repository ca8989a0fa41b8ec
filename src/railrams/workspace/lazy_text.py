"""Text that Django words only when it shows it, such as the label of a field."""

from collections.abc import Callable, Mapping
from typing import cast

from django.utils.functional import lazy

from railrams import language

_ = cast(Callable[..., str], lazy(language._, str))


def choices(names: Mapping[str, str]) -> list[tuple[str, str]]:
    """A field's choices from codes and their untranslated names."""
    return [(code, _(template)) for code, template in names.items()]
