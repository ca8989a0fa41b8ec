"""Plain event-by-event simulations of the policies. They use nothing from railrams."""

import math
from collections import Counter
from random import Random


def replacement(policy, draw, interval, cycles, seed=1):
    """The failures, planned replacements and use in each of `cycles` cycles.

    `draw(random)` gives a new item's ages at its first, second... failure if only repaired.
    """
    random = Random(seed)
    for _cycle in range(cycles):
        failing = draw(random)
        if policy == "age":
            life = next(failing)
            yield (1, 0, life) if life < interval else (0, 1, interval)
            continue
        failures, now = 0, next(failing)
        while now < interval:
            failures += 1
            now = now + next(draw(random)) if policy == "block" else next(failing)
        yield failures, 1, interval


def weibulls(*components):
    """A `draw` for a mixture of (shape, scale, weight)."""

    def draw(random):
        ((shape, scale, _weight),) = random.choices(components, [each[2] for each in components])
        hazard = 0.0
        while True:
            hazard += random.expovariate(1)
            yield scale * hazard ** (1 / shape)

    return draw


def inspection(defect_rate, failure_rate, times, spacing, policy, interval, length, seed=1):
    """Counts of each event and the time spent down, for one item over `length`."""
    random, counts = Random(seed), Counter()
    now, defective, due = 0.0, False, interval
    while now < length:
        if spacing == "random":
            due = now + random.expovariate(1 / interval)
        change = now + random.expovariate(failure_rate if defective else defect_rate)
        if change < due and not defective:
            now, defective = change, True
            continue
        event = "failures" if change < due else "found" if defective else "clean"
        mean = times[("clean", "found", "failures").index(event)]
        down = random.expovariate(1 / mean) if mean else 0.0
        now = min(change, due) + down
        counts[event] += 1
        counts["down"] += down
        defective = event == "failures" and policy == "minimal"
        due = (
            now + interval
            if policy == "age"
            else interval * (math.floor(now / interval + 1e-9) + 1)
        )
    return counts


def spares(shape, scale, ages, times, interval, blocks, random):
    """Failures and planned replacements of one fleet, by each of `times`."""
    events = []
    for age in ages:
        now = 0.0
        while now <= times[-1]:
            left = scale * ((age / scale) ** shape + random.expovariate(1)) ** (1 / shape) - age
            planned = min(
                [now + max(interval - age, 0), *(block for block in blocks if block > now)]
            )
            events.append((min(now + left, planned), now + left < planned))
            now, age = events[-1][0], 0.0
    return [
        [sum(at <= time and failed == kind for at, failed in events) for kind in (True, False)]
        for time in times
    ]


def demonstration(accept, reject, mtbf, random):
    """Whether a table plan accepts, and its length."""
    now = 0.0
    for failures, due in enumerate(accept):
        now += random.expovariate(1 / mtbf)
        if now > due:
            return True, due
        if failures + 1 < len(reject) and now <= (reject[failures + 1] or -1):
            break
    return False, now


def all_equipment(slope, above, below, length, mtbf, random):
    now = margin = 0.0
    while now + (gap := random.expovariate(1 / mtbf)) < length:
        now, margin = now + gap, min(margin + gap, above) - slope
        if margin <= -below:
            return False, now
    return True, length


def assurance(run, window, mtbf, random):
    now = 0.0
    while now + run <= window:
        if (gap := random.expovariate(1 / mtbf)) > run:
            return True, now + run
        now += gap
    return False, now
