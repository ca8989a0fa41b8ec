"""The meters, and what a note calls each."""

from railrams.language import N_, Text

_NAMES = {
    "distance": N_("distance"),
    "hours": N_("hours"),
    "cycles": N_("cycle count"),
    "days": N_("days"),
}
METERS = tuple(_NAMES)


def meter_name(meter: str) -> Text:
    """What a note calls the meter, to be worded in the reader's language."""
    return Text(_NAMES[meter])
