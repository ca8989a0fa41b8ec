"""The score and grade of a failure mode. Level 1 is the worst on both scales."""

from math import sqrt

_SEVERITY_POINTS = {1: 10, 2: 7, 3: 4, 4: 1}
_OCCURRENCE_POINTS = {1: 10, 2: 7, 3: 5, 4: 3, 5: 1}
_GRADE_FROM = {"I": 7, "II": 4, "III": 2, "IV": 0}


def score(severity_level: int, occurrence_level: int) -> float:
    return sqrt(_SEVERITY_POINTS[severity_level] * _OCCURRENCE_POINTS[occurrence_level])


def grade(severity_level: int, occurrence_level: int) -> str:
    points = score(severity_level, occurrence_level)
    return next(name for name, least in _GRADE_FROM.items() if points >= least)
