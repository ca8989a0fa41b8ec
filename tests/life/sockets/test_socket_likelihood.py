"""The likelihoods of hidden ages, against brute force, quadrature, simulation and closed forms."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest
from examples import reference

from railrams import (
    InputError,
    Lifetimes,
    Lognormal,
    Recurrences,
    RenewalFunction,
    Weibull,
    fit,
    fit_sockets,
    read_recurrences,
)
from railrams.life.sockets.likelihood import SocketLikelihood
from railrams.life.sockets.present_ages import present_ages
from railrams.life.sockets.renewal_rates import Life, RenewalRates
from railrams.life.sockets.sockets import Practice, Sockets


def life(model):
    return Life(type(model), *model.location_scale)


def one_unit(ages, end, sockets, start=0.0):
    return Sockets.of_units(Recurrences(ages, end=end, start=start), sockets)


def assignments(model, ages, end, sockets, gap=0):
    """Each way of giving the failures to the sockets: its weight, and the ages that it leaves."""
    for places in product(range(sockets), repeat=len(ages)):
        weight, left = 1.0, []
        for socket in range(sockets):
            own = [0, *(age for age, place in zip(ages, places, strict=True) if place == socket)]
            for before, after in pairwise(own):
                # A tie is a quarter of the least gap that the record shows.
                run = after - before or (0 if gap else min({*np.diff(ages)} - {0}) / 4)
                hidden = model.reliability(max(run - gap, 0)) - model.reliability(run)
                weight *= 0 if not run else hidden if gap else model.density(run)
            weight *= model.reliability(end - own[-1])
            left.append(end - own[-1])
        yield float(weight), left


@pytest.mark.parametrize("model", [Weibull(3, 100), Weibull(0.7, 100), Lognormal(4.5, 0.5)])
@pytest.mark.parametrize("sockets", [2, 3, 4])
def test_the_recursion_equals_the_sum_over_every_assignment(model, sockets):
    ages = [40, 75, 75, 130, 170]
    total = sum(weight for weight, _ages in assignments(model, ages, 200, sockets))
    found = SocketLikelihood(one_unit(ages, 200, sockets))
    assert found.is_exact
    assert found.value(life(model)) == pytest.approx(np.log(total), abs=1e-9)


def test_the_recursion_takes_failures_that_were_found_at_examinations():
    model, ages = Weibull(2, 100), [50, 100, 100, 175]
    total = sum(weight for weight, _ages in assignments(model, ages, 200, 3, gap=25))
    sockets = one_unit(ages, 200, 3)
    hidden = replace(sockets.unplaced, working=sockets.unplaced.at - 25)
    found = SocketLikelihood(replace(sockets, unplaced=hidden)).value(life(model))
    assert found == pytest.approx(np.log(total), abs=1e-9)


def test_one_socket_gives_the_ordinary_fit():
    ages = np.cumsum(100 * np.random.default_rng(1).weibull(2, 30))
    units = Recurrences(ages, end=ages[-1] + 40)
    plain = fit(Lifetimes([*np.diff(ages, prepend=0), 40], [1] * 30 + [0]))
    found = fit_sockets(units, 1)
    assert found.log_likelihood == pytest.approx(plain.log_likelihood, abs=1e-5)
    for name, estimate in plain.estimates.items():
        assert [*found.estimates[name]] == pytest.approx([*estimate], rel=5e-3)
    assert [*found.b_life(10)] == pytest.approx([*plain.b_life(10)], rel=5e-3)


@pytest.mark.parametrize("shape", [0.7, 1, 3, 5])
def test_with_no_names_the_hazard_adds_up_to_the_renewal_function(shape):
    model, unseen, run = (
        Weibull(shape, 100),
        np.array([0, 0, 30, 170.0]),
        np.array([9, 250, 90, 60.0]),
    )
    rates = RenewalRates.covering(one_unit([], 500, 4, start=200), 0, 100)
    curves, renewals = rates.curves(life(model)), RenewalFunction(model)
    expected = renewals(unseen + run) - renewals(unseen)
    assert rates.cumulative(unseen, 0 * run, run)(curves) == pytest.approx(
        expected, rel=5e-3, abs=2e-5
    )
    slope = (renewals(unseen + run + 0.01) - renewals(unseen + run - 0.01)) / 0.02
    assert rates.rate(unseen, run)(curves) == pytest.approx(slope, rel=2e-2)


@pytest.mark.parametrize(
    ("shape", "named", "practice"),
    [
        (0.7, 1, Practice()),
        (4, 1, Practice()),
        (3, 0.5, Practice()),
        (3, 1, Practice(removal_rate=0.004)),
    ],
)
def test_the_wait_for_a_named_failure_after_a_late_start(shape, named, practice):
    random, size = np.random.default_rng(2), 200_000
    lives = 100 * random.weibull(shape, (size, 24))
    removed = random.exponential(1 / (practice.removal_rate or 1e-12), lives.shape)
    ends = np.minimum(lives, removed).cumsum(axis=1)
    seen = (ends > 130) & ((random.random(lives.shape) < named) | (removed < lives))
    first = seen.argmax(axis=1)
    waits, failed = ends[np.arange(size), first] - 130, (lives < removed)[np.arange(size), first]
    rates = RenewalRates.covering(replace(one_unit([], 300, 1, 130), practice=practice), named, 100)
    for run in 20.0, 90.0:
        hazard = rates.cumulative(*np.array([[130.0], [0], [run]]))(
            rates.curves(life(Weibull(shape, 100)))
        )
        order = np.argsort(waits)
        observed = (failed[order] / np.arange(size, 0, -1))[waits[order] <= run].sum()
        assert named * hazard[0] == pytest.approx(observed, rel=0.02)


def test_the_engines(real_data):
    known = reference("sockets")
    units = read_recurrences(real_data / "sockets/cylinder.csv").groups[None]
    found = fit_sockets(units, 16)
    assert found.parameters == pytest.approx({n: known[n] for n in ("shape", "scale")}, rel=1e-5)
    assert found.log_likelihood == pytest.approx(known["log_likelihood"], abs=1e-5)
    assert found.estimates["shape"][1:] == pytest.approx(known["shape_ci_profile"], rel=1e-3)
    assert (found.failures, found.suspensions) == (206, 1920)


def test_the_engines_by_command(real_data, run_json, run, tmp_path):
    file = real_data / "sockets/cylinder.csv"
    (found,) = run_json(
        "fit", file, "--sockets", "16", "--distribution", "weibull", "--bounds", "fisher"
    )["fits"]
    assert found["bounds"]["shape"] == pytest.approx(
        reference("sockets")["shape_ci_wald"], rel=1e-3
    )
    assert sum(each["observed"] for each in found["by_age"]) == pytest.approx(206)
    run("fit", file, "--sockets", "16", "--out", tmp_path / "r.html", "--out", tmp_path / "r.xlsx")
    assert "Failures, observed and expected" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "more replacements" in run("fit", file, "--sockets", "4", status=2).output
    assert "only maximum" in run("fit", file, "--sockets", "16", "--bayes", status=2).output


def test_groups_of_sockets_are_compared(write, run_json):
    random, rows = np.random.default_rng(4), ["unit,age,status,batch"]
    for n in range(60):
        batch, scale = ("A", 100) if n % 2 else ("B", 70)
        ages = (scale * random.weibull(3, (4, 6))).cumsum(axis=1)
        rows += [f"U{n},{age:.2f},failure,{batch}" for age in ages[ages < 120]]
        rows.append(f"U{n},120,end,{batch}")
    file = write(units="|".join(rows)) / "units.csv"
    found = run_json("fit", file, "--sockets", "4", "--by", "batch", "--distribution", "weibull")
    scales = {each["group"]: each["parameters"]["scale"] for each in found["fits"]}
    assert scales == pytest.approx({"A": 100, "B": 70}, rel=0.08)
    assert found["comparison"]["log_rank"]["p_value"] < 1e-4


@pytest.mark.parametrize("sockets", [0, 2.5, 10**6])
def test_a_number_of_sockets_that_cannot_be_is_refused(sockets):
    with pytest.raises(InputError, match="whole number"):
        fit_sockets(Recurrences([5], end=9), sockets)


def test_a_steady_stream_with_no_positions_gives_no_shape():
    random = np.random.default_rng(5)
    ages = (100 * random.weibull(2, (12, 200, 30))).cumsum(axis=2).reshape(12, -1)
    unit, _event = np.nonzero(seen := (ages > 1500) & (ages < 1510))
    found = fit_sockets(Recurrences(ages[seen], unit, end=1510, start=1500), 200)
    assert (found.status, found.reason.code) == ("no-estimate", "ages-hidden")


# Belief propagation is an approximation, and at its roughest for two positions.
@pytest.mark.parametrize(("sockets", "within"), [(2, 0.1), (3, 0.04), (4, 0.04)])
def test_the_present_ages_against_every_assignment(sockets, within):
    model, ages = Weibull(3, 100), [60, 95, 130, 170, 185]
    ways = list(assignments(model, ages, 200, sockets))
    _group, found = present_ages(one_unit(ages, 200, sockets), model, np.array([True]))
    for limit in 20, 50, 90, 120:
        past = sum(weight * np.mean(np.array(left) >= limit) for weight, left in ways)
        exact = past / sum(weight for weight, _left in ways)
        assert found.chance[found.age >= limit].sum() == pytest.approx(exact, abs=within)
