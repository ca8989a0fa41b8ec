"""The score, grade and criticality of a failure mode. Level 1 is the worst on both scales."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf, sqrt

from railrams.language import N_
from railrams.notes import refusal

GRADES = ("I", "II", "III", "IV")
SEVERITY_LEVELS, OCCURRENCE_LEVELS = range(1, 5), range(1, 6)


@dataclass(frozen=True)
class FmeaScales:
    """The scales that turn a failure mode's severity and occurrence into a score and a grade.

    Level 1 and grade I are the worst. Each list runs from the worst to the mildest.

    Args:
        severity_points: The points of severity levels 1 to 4.
        occurrence_points: The points of occurrence levels 1 to 5.
        grade_from: The least score of grades I, II and III.
        occurrence_from: The least failures a year on one train, for occurrence levels 1 to 4.
        matrix: Grades by severity level (rows) and occurrence level, in place of `grade_from`.

    Example:
        >>> from railrams import FmeaScales
        >>> scales = FmeaScales()
        >>> scales.occurrence_level(failures_a_year=0.3)
        2
        >>> round(scales.score(1, 2), 3), scales.grade(1, 2)  # sqrt(10 * 7)
        (8.367, 'I')
    """

    severity_points: Sequence[float] = (10, 7, 4, 1)
    occurrence_points: Sequence[float] = (10, 7, 5, 3, 1)
    grade_from: Sequence[float] = (7, 4, 2)
    occurrence_from: Sequence[float] = (1, 0.1, 0.01, 0.001)
    matrix: Sequence[Sequence[str]] | None = None

    def __post_init__(self) -> None:
        sizes = {
            "severity_points": 4,
            "occurrence_points": 5,
            "grade_from": 3,
            "occurrence_from": 4,
        }
        for name, size in sizes.items():
            if not _falls(getattr(self, name), size):
                template = N_("{name} takes {size} numbers above zero, each below the one before.")
                raise refusal("bad-scales", template, name=name, size=size)
        if self.matrix is not None and not _is_matrix(self.matrix):
            template = N_(
                "The matrix takes 4 rows of 5 grades, I to IV. The worst corner is at the top "
                "left, and no grade may be worse than the one above it or to its left."
            )
            raise refusal("bad-scales", template)

    def score(self, severity_level: int, occurrence_level: int) -> float:
        """Return the score: the square root of the severity points times the occurrence points.

        Args:
            severity_level: From 1, the worst, to 4.
            occurrence_level: From 1, the most frequent, to 5.
        """
        if severity_level not in SEVERITY_LEVELS or occurrence_level not in OCCURRENCE_LEVELS:
            template = N_("A severity level is 1 to 4, and an occurrence level 1 to 5.")
            raise refusal("bad-value", template)
        return sqrt(
            self.severity_points[severity_level - 1] * self.occurrence_points[occurrence_level - 1]
        )

    def grade(self, severity_level: int, occurrence_level: int) -> str:
        """Return the grade from `I` to `IV`, by the matrix if there is one and else by the score.

        Args:
            severity_level: From 1, the worst, to 4.
            occurrence_level: From 1, the most frequent, to 5.
        """
        score = self.score(severity_level, occurrence_level)
        if self.matrix:
            return self.matrix[severity_level - 1][occurrence_level - 1]
        return GRADES[sum(score < least * (1 - 1e-12) for least in self.grade_from)]

    @property
    def grades(self) -> list[list[str]]:
        """The risk matrix: a row of grades for each severity level, by occurrence level."""
        return [[self.grade(s, o) for o in OCCURRENCE_LEVELS] for s in SEVERITY_LEVELS]

    def occurrence_level(self, failures_a_year: float) -> int:
        """Return the occurrence level, from 1 to 5, of a failure rate.

        Args:
            failures_a_year: The failures of the mode in a year on one train.
        """
        return 1 + sum(failures_a_year < least for least in self.occurrence_from)


def _falls(values: object, size: int) -> bool:
    return (
        isinstance(values, list | tuple)
        and len(values) == size
        and all(isinstance(v, int | float) and not isinstance(v, bool) for v in values)
        and all(a > b for a, b in pairwise([inf, *values, 0]))
    )


def _is_matrix(rows: object) -> bool:
    if not (isinstance(rows, list | tuple) and len(rows) == 4):
        return False
    if not all(isinstance(row, list | tuple) and len(row) == 5 for row in rows):
        return False
    return all(grade in GRADES for row in rows for grade in row) and all(
        GRADES.index(a) <= GRADES.index(b)
        for line in (*rows, *zip(*rows, strict=True))
        for a, b in pairwise(line)
    )
