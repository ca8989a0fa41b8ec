"""The six-segment failure code."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from typing import NamedTuple, Self

from railrams.language import N_, Text
from railrams.notes import Note, problem, refusal

SEGMENTS = {
    "class": N_("Class"),
    "symptom": N_("Symptom"),
    "cause": N_("Cause"),
    "action": N_("Action"),
    "cause_group": N_("Cause group"),
    "part": N_("Part number"),
}
_DIGITS = {"symptom": 2, "cause": 2, "action": 1, "cause_group": 1}
_PARTED = re.compile(r"([A-Za-z])-([0-9]{2})-([0-9]{2})-([0-9])-([0-9])-(\S.*)")
_RUN_TOGETHER = re.compile(r"([A-Za-z])([0-9]{2})([0-9]{2})([0-9])([0-9])-?([^\s-].*)")


class FailureCode(NamedTuple):
    """A failure code of six segments, such as D-03-12-1-2-DR0101.

    Every segment is text, so that a symptom 01 keeps its zero. Build one with `compose` or `parse`,
    which check it. `str` gives the form with hyphens.

    Attributes:
        failure_class: The class of the failure, as one capital letter.
        symptom: What was seen, as two digits.
        cause: What caused it, as two digits.
        action: What was done, as one digit.
        cause_group: The group of the cause, as one digit.
        part: The part number.

    Example:
        >>> from railrams import FailureCode
        >>> code = FailureCode.compose("d", 3, 12, 1, 2, "DR-0101")
        >>> str(code), FailureCode.parse("D031212DR-0101") == code
        ('D-03-12-1-2-DR-0101', True)
    """

    failure_class: str
    symptom: str
    cause: str
    action: str
    cause_group: str
    part: str

    def __str__(self) -> str:
        return "-".join(self)

    @classmethod
    def compose(cls, *segments: str | int) -> Self:
        """Build a code from its segments, each checked and put in its standard form.

        Args:
            *segments: The class, symptom, cause, action, cause group and part number.
        """
        if len(segments) != len(SEGMENTS):
            raise refusal("bad-code", N_("A failure code has six segments."))
        return cls(*(segment_value(*pair) for pair in zip(SEGMENTS, segments, strict=True)))

    @classmethod
    def match(cls, text: str, *, hyphens: bool = False) -> Self | None:
        """Read a code from text, or return None if the text is not one.

        Args:
            text: The code, with hyphens or run together.
            hyphens: Accepts only the form with hyphens, which no other scheme passes for by chance.
        """
        plain = unicodedata.normalize("NFKC", text).strip()
        found = _PARTED.fullmatch(plain) or (None if hyphens else _RUN_TOGETHER.fullmatch(plain))
        return cls.compose(*found.groups()) if found else None

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a code from text, or raise `InputError` if the text is not one.

        Args:
            text: The code, with hyphens or run together.
        """
        if (code := cls.match(text)) is None:
            template = N_(
                '"{text}" is not a six-segment code: a letter, 2, 2, 1 and 1 digits and a part '
                "number, such as D-03-12-1-2-DR0101."
            )
            raise refusal("bad-code", template, text=text)
        return code

    @property
    def segments(self) -> dict[str, str]:
        """The segments by name, with the first under `class`."""
        return dict(zip(SEGMENTS, self, strict=True))

    def faults(self, known: Mapping[str, Collection[str]]) -> list[Note]:
        """Return a note for each segment that is not in the depot's lists of codes.

        Args:
            known: The allowed values, by the names in `segments`. One with no list may be anything.
        """
        template = N_("{code}: {segment} {value} is not in the list of codes.")
        return [
            problem(
                "unknown-segment",
                template,
                code=str(self),
                segment=Text(SEGMENTS[name]),
                value=value,
            )
            for name, value in self.segments.items()
            if known.get(name) and value not in known[name]
        ]


def segment_value(segment: str, value: str | int) -> str:
    """Check a segment, and give it as a capital or with the zero that a spreadsheet drops."""
    text = unicodedata.normalize("NFKC", str(value)).strip()
    name = Text(SEGMENTS[segment])
    if segment == "part":
        if not text:
            raise refusal("bad-code", N_("The part number is empty."))
        return text
    if segment == "class":
        if not re.fullmatch("[A-Za-z]", text):
            raise refusal("bad-code", N_('The class is one letter, not "{value}".'), value=text)
        return text.upper()
    width = _DIGITS[segment]
    if not (found := re.fullmatch(rf"0*([0-9]{{1,{width}}})(\.0+)?", text)):
        template = N_('{segment} is a whole number from 0 to {most}, not "{value}".')
        raise refusal("bad-code", template, segment=name, most=10**width - 1, value=text)
    return found[1].zfill(width)
