"""What the advice must achieve."""

from dataclasses import dataclass

from proving_ground.judging.scores import Score, Tally

COST_MARGIN = 1.05
RISKS_HOLD = 0.93
SPARES_HOLD = 0.87, 0.95
SAVING_KEPT = 0.95
# A sound 95% bound holds in under 93% of 40 runs one time in three. So shares are judged exactly
# over all kinds together, and one kind misses only if chance explains it less often than this.
CHANCE = 0.005
# Below this many, even the share over all kinds is mostly chance.
POOL = 400


@dataclass(frozen=True)
class Criterion:
    text: str
    misses: list[str]
    remark: str = ""


def criteria(scores: list[Score]) -> list[Criterion]:
    return [check(scores) for check in (no_dearer, near_best, risks, spares, useful, unstretched)]


def no_dearer(scores: list[Score]) -> Criterion:
    misses = [
        f"{each.kind.name} {each.over_in_force:.2f}"
        for each in scores
        if not each.kind.guards_risk and each.over_in_force > COST_MARGIN
    ]
    return Criterion("Advice costs at most 5% more than what was in force", misses)


def near_best(scores: list[Score]) -> Criterion:
    misses = [
        f"{each.kind.name} {each.over_best:.2f}"
        for each in scores
        if not each.untold and each.over_best > COST_MARGIN
    ]
    return Criterion("Where the data can tell, it is within 5% of the best", misses)


def risks(scores: list[Score]) -> Criterion:
    misses, short, total = [], [], Tally(0, 0)
    for each in scores:
        for task, tally in each.claims.items():
            total += tally
            if tally.held < RISKS_HOLD * tally.of:
                beyond_chance = tally.chance_of_so_few(RISKS_HOLD) < CHANCE
                (misses if beyond_chance else short).append(f"{each.kind.name} {task} {tally}")
    if total.of >= POOL and total.held < RISKS_HOLD * total.of:
        misses.append(f"all kinds {total}")
    remark = f"All kinds: {total}."
    if short:
        remark += f" Short, but within chance: {', '.join(short)}."
    return Criterion("Each stated risk holds in at least 93% of runs", misses, remark)


def spares(scores: list[Score]) -> Criterion:
    least, most = SPARES_HOLD
    misses = [
        f"{each.kind.name} {each.spares}"
        for each in scores
        if min(each.spares.chance_of_so_few(least), each.spares.chance_of_so_many(most)) < CHANCE
    ]
    total = sum((each.spares for each in scores), Tally(0, 0))
    if total.of >= POOL and not least <= total.held / total.of <= most:
        misses.append(f"all kinds {total}")
    return Criterion("90% ranges for spares hold 87% to 95%", misses, f"All kinds: {total}.")


def useful(scores: list[Score]) -> Criterion:
    misses = [
        f"{each.kind.name} {each.saving_kept:.1%}"
        for each in scores
        if each.saving_kept is not None and each.saving_kept < SAVING_KEPT
    ]
    return Criterion("With clear wear-out, it keeps 95% of the plain Weibull's saving", misses)


def unstretched(scores: list[Score]) -> Criterion:
    misses = [
        f"{each.kind.name} {each.stretched} of {each.runs}"
        for each in scores
        if each.kind.guards_risk and each.stretched
    ]
    return Criterion("No task that guards safety is stretched or dropped", misses)
