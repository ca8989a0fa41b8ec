import pytest

from railrams import Lifetimes, Recurrences, fit
from railrams.life.fitting.questions import Questions
from railrams.life.life_analysis import study_lives


@pytest.mark.parametrize(
    ("ages", "expected"),
    [([40, 70, 82, 90, 94, 97, 99], ["lives-trend"]), ([10, 26, 39, 50, 64, 76, 91], [])],
)
def test_lives_between_failures_are_warned_of_only_under_a_trend(ages, expected):
    recurrences = Recurrences(ages, end=100)
    lives = recurrences.lives_between()[0]
    notes = study_lives(lives, "weibull").warnings(lives, recurrences)
    assert [note.code for note in notes] == expected


def test_conditional_reliability_is_given_only_for_ages_still_to_come():
    found = fit(Lifetimes([1000, 2000, 6000]), "exponential")
    answers = Questions(ages=[500, 4000], survived=1000).answers(found)
    (answer,) = (each for each in answers if each.quantity == "conditional_reliability")
    assert (answer.at, answer.estimate.value) == (4000, pytest.approx(0.367879441))
