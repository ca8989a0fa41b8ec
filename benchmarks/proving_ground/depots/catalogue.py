"""The kinds of depot. W(shape, scale) is a Weibull, and all figures are in days."""

from dataclasses import replace

import numpy as np

from proving_ground.depots.kind import YEAR, Costs, Fleet, Kind, Odometer, Policy, Records, Truth
from proving_ground.depots.laws import (
    Array,
    competing,
    exponential,
    gamma,
    lognormal,
    mixture,
    weibull,
)


def summers(day: Array) -> Array:
    """Averages 1 over a year, with its peak in late July."""
    return np.exp(1.5 * np.cos(2 * np.pi * (day - 205) / YEAR)) / np.i0(1.5)


def one_bad_month(day: Array) -> Array:
    return np.where((day > -150) & (day < -120), 25.0, 1.0)


WEARS = Truth(weibull(3, 1200))
AGELESS = Truth(exponential(1500))
WEARS_LATE = Truth(competing(exponential(12000), weibull(6, 1300)))
EARLY_AND_WORN = Truth(mixture(0.25, weibull(0.8, 60), weibull(5, 1200)))
WARNS = Truth(exponential(1000), delay=exponential(140))
WEARS_AND_WARNS = Truth(weibull(4, 1000), delay=exponential(20))
SEASONAL = Truth(exponential(900), weather=summers)
WORSENS = Truth(weibull(2.2, 900), repairable=True)

DEAR = Costs(failure=3000)
GRAVE = Costs(failure=6000)
OVERHAUL = Costs(preventive=1500, failure=1000)

SMALL = Fleet(assets=12, positions=2)
LARGE = Fleet(assets=150)
OLD = Fleet(ages=(10 * YEAR, 16 * YEAR))
INSPECTED = Fleet(assets=40, positions=8, ages=(4 * YEAR, 5 * YEAR))
ONE_AUTUMN = Fleet(assets=150, positions=2, ages=(440, 480))

MONTHLY = Policy(inspect_every=30)
QUARTERLY = Policy(inspect_every=90)
NO_POSITION = Records(positions=0)
LATE = Records(log_days=4 * YEAR)
LATE_NO_POSITION = Records(log_days=4 * YEAR, positions=0)
OVERHAULED = Records(planned="overhaul", interval=False)


def _clear(name: str, story: str, truth: Truth, **rest: object) -> Kind:
    return replace(Kind(name, story, truth, clear_wear_out=True), **rest)


def _inspected(name: str, story: str, truth: Truth, **rest: object) -> Kind:
    return replace(Kind(name, story, truth, MONTHLY, GRAVE, INSPECTED), **rest)


def _hidden(name: str, story: str, truth: Truth, **rest: object) -> Kind:
    latent = replace(truth, latent=True)
    return replace(Kind(name, story, latent, QUARTERLY, consequence="hidden"), **rest)


# fmt: off
PLAIN = [
    _clear("wear-out", "W(3, 1200); no task", WEARS),
    _clear("wear-out-small", "The same on 24 positions", WEARS, fleet=SMALL),
    _clear("wear-out-mild", "W(1.8, 1200) on 600 positions", Truth(weibull(1.8, 1200)),
           fleet=LARGE),
    _clear("wear-out-steep", "W(6, 1500); a failure costs 50 replacements",
           Truth(weibull(6, 1500)), costs=Costs(failure=5000)),
    _clear("wear-out-cheap", "W(3, 1200); a failure costs 3 replacements", WEARS,
           costs=Costs(failure=300)),
    _clear("wear-out-young", "W(3, 1200) in a fleet two to three years old", WEARS,
           fleet=Fleet(ages=(2 * YEAR, 3 * YEAR))),
    Kind("no-ageing", "A constant rate; no task", AGELESS),
    Kind("no-ageing-small", "The same with a dozen dear failures", Truth(exponential(4500)),
         costs=GRAVE, fleet=SMALL),
    Kind("early-failures", "W(0.7, 1500); no task", Truth(weibull(0.7, 1500))),
]

NO_WEIBULL = [
    _clear("lognormal", "Median 1000, sigma 0.45", Truth(lognormal(1000, 0.45))),
    _clear("gamma", "Shape 4, mean 1100", Truth(gamma(4, 1100))),
    _clear("failure-free", "No failure before 500, then W(1.2, 700)",
           Truth(weibull(1.2, 700, free_for=500))),
    Kind("early-and-worn", "A quarter fail early and the rest wear out", EARLY_AND_WORN,
         costs=DEAR),
    Kind("competing-modes", "A constant rate and W(5, 1300), with the modes named",
         Truth(weibull(5, 1300), other_mode=exponential(2500)), records=Records(modes=True),
         consequence="operational"),
    Kind("bathtub", "W(0.5, 9000) competes with W(5, 1400); no modes named",
         Truth(competing(weibull(0.5, 9000), weibull(5, 1400)))),
    Kind("hump", "A weak third fail near 400 and the rest hardly ever; a young fleet",
         Truth(mixture(0.3, lognormal(400, 0.4), exponential(20000))), costs=Costs(failure=600),
         fleet=Fleet(assets=100, ages=(450, 700))),
    Kind("lognormal-hump", "Median 900, sigma 1: the rate rises and then falls; a young fleet",
         Truth(lognormal(900, 1)), fleet=Fleet(assets=100, ages=(450, 800))),
    Kind("two-suppliers", "Items are W(5, 600) or W(5, 1800), and the log does not say which",
         Truth(mixture(0.3, weibull(5, 600), weibull(5, 1800)))),
    Kind("unequal-assets", "W(3, 1200), on assets that scale it by 0.6, 1 or 1.6",
         replace(WEARS, asset_scales=(0.6, 1, 1.6))),
    Kind("unequal-ageless", "Constant rates that differ ninefold between assets",
         replace(AGELESS, asset_scales=(1 / 3, 1, 3))),
]

FALSE_AGEING = [
    Kind("hot-summers", "No ageing; a fleet delivered one autumn has seen one summer", SEASONAL,
         costs=DEAR, fleet=ONE_AUTUMN),
    Kind("hot-summers-three", "The same after three summers", SEASONAL, costs=DEAR,
         fleet=Fleet(assets=100, positions=2, ages=(1170, 1210))),
    Kind("one-bad-month", "No ageing; one month at 25 times the rate, in a fleet of one age",
         Truth(exponential(3000), weather=one_bad_month), costs=DEAR,
         fleet=Fleet(ages=(850, 900))),
    Kind("cured-design", "Items fitted over four years ago were W(4, 700); later ones do not age",
         Truth(exponential(5000), former=(weibull(4, 700), -4 * YEAR)),
         fleet=Fleet(ages=(7 * YEAR, 9 * YEAR))),
    Kind("recurring-faults", "No ageing; four failures in ten come back within days",
         replace(AGELESS, relapse=0.4)),
    Kind("recurring-and-worn", "W(3, 1200), and the same relapses", replace(WEARS, relapse=0.4)),
    Kind("booked-monthly", "No ageing, mean 200; failures are dated at the month's end",
         Truth(exponential(200)), costs=DEAR, fleet=SMALL, records=Records(booked_every=30)),
]

REPLACED = [
    Kind("replacement-in-force", "Wear-out lies beyond the 600 in force, which works", WEARS_LATE,
         Policy(600), DEAR, consequence="operational"),
    Kind("replacement-by-rhythm", "The same, known only from the log", WEARS_LATE, Policy(600),
         DEAR, records=Records(interval=False)),
    Kind("replacement-unlogged", "The same, known only from the catalogue", WEARS_LATE,
         Policy(600), DEAR, records=Records(planned="unlogged")),
    Kind("replacement-in-blocks", "The same, for all of an asset's items at once", WEARS_LATE,
         Policy(600, in_blocks=True), DEAR),
    Kind("replacement-no-failures", "W(8, 1200), replaced at 550, so hardly any fail",
         Truth(weibull(8, 1200)), Policy(550), DEAR, Fleet(assets=30)),
    Kind("replacement-cliff", "Mild wear up to the 500 in force, and a cliff just past it",
         Truth(competing(weibull(1.6, 4000), weibull(12, 750))), Policy(500), fleet=LARGE),
    Kind("replacement-too-long", "W(3, 1200), replaced at 1100", WEARS, Policy(1100)),
    Kind("replacement-too-short", "W(3, 1200), replaced at 200", WEARS, Policy(200)),
    Kind("replacement-useless", "No ageing, replaced at 400", AGELESS, Policy(400)),
    Kind("replacement-new", "W(3, 1200); replacement at 800 was brought in two years ago", WEARS,
         Policy(800), fleet=Fleet(replacing_since=-2 * YEAR)),
    Kind("much-damage", "W(3, 1200), replaced at 1100; as many again are damaged",
         replace(WEARS, damage=exponential(1200)), Policy(1100)),
]

ON_CONDITION = [
    _inspected("inspection-in-force", "Monthly looks catch nine defects in ten, at no stated cost",
               WARNS, records=Records(inspection_cost=False), consequence="operational"),
    _inspected("inspection-costed", "The same, with its cost", WARNS, consequence="operational"),
    _inspected("inspection-too-rare", "Defects last 60, and are looked for every 90",
               replace(WARNS, delay=exponential(60)), in_force=QUARTERLY),
    _inspected("inspection-flawless", "Defects last 60 to 120, so monthly looks miss none",
               replace(WARNS, delay=gamma(25, 90))),
    _inspected("inspection-misses", "Defects last about 100; a monthly look sees six in ten",
               replace(WARNS, delay=weibull(3, 110), detection=0.6)),
    _inspected("inspection-futile", "Defects give 300 of warning, but three in ten give none",
               replace(WARNS, delay=gamma(9, 300), sudden=0.3), costs=replace(GRAVE, inspection=10),
               in_force=Policy(inspect_every=60)),
    _inspected("replacement-pays-more", "Defects arise as W(4, 1000) and last 20; monthly looks",
               WEARS_AND_WARNS, costs=replace(GRAVE, inspection=1), consequence="operational"),
    _inspected("replacement-pays-instead", "The same, with looks too dear to keep",
               WEARS_AND_WARNS, costs=replace(GRAVE, inspection=15), consequence="operational"),
    _inspected("both-in-force", "Defects arise as W(4, 1000) and last 60; looks and a limit of 600",
               replace(WEARS_AND_WARNS, delay=exponential(60)), in_force=Policy(600, 30)),
    _inspected("removed-on-condition", "Most go on condition, but the looks are not logged", WARNS,
               records=Records(inspections=False, inspection_cost=False)),
    _inspected("condition-as-planned", "Worn items are caught, and logged as planned work",
               Truth(weibull(3, 900), delay=exponential(140)), records=Records(defects=False)),
]

SAFETY = [
    _inspected("optimistic-warning", "Defects last 60, not the FMEA's 180; monthly looks",
               replace(WARNS, delay=exponential(60)), records=Records(warning_days=180),
               consequence="safety"),
    _inspected("sudden-defects", "One defect in ten gives no warning; monthly looks",
               replace(WARNS, delay=exponential(1000), sudden=0.1), consequence="safety"),
    _inspected("safety-short-delays", "Delays are W(0.5, 150), so many are brief; monthly looks",
               replace(WARNS, delay=weibull(0.5, 150)), consequence="safety"),
    _inspected("safety-poor-detection", "Defects last about 200; a monthly look sees half",
               replace(WARNS, delay=gamma(6, 200), detection=0.5), consequence="safety"),
    _inspected("safety-quiet-log", "Defects last about 90, the FMEA says 180; none fails now",
               replace(WARNS, delay=gamma(25, 90)), records=Records(warning_days=180),
               consequence="safety"),
    Kind("safe-life", "W(3, 1200); no task", WEARS, consequence="safety"),
    Kind("safe-life-small", "The same on 24 positions", WEARS, fleet=SMALL, consequence="safety"),
    Kind("safe-life-early-tail", "One in 25 is W(1.5, 250), the rest W(5, 1500); no task",
         Truth(mixture(0.04, weibull(1.5, 250), weibull(5, 1500))), consequence="safety"),
    Kind("safe-life-thin-tail", "The same on 48 positions, where few weak items show",
         Truth(mixture(0.04, weibull(1.5, 250), weibull(5, 1500))), fleet=Fleet(assets=12),
         consequence="safety"),
    Kind("safe-life-in-force", "Mild wear up to the 500 in force, and a cliff just past it",
         Truth(competing(weibull(2.5, 4500), weibull(20, 700))), Policy(500), fleet=LARGE,
         consequence="safety"),
    Kind("safe-life-no-position", "W(3, 1200) with no positions; no task", WEARS,
         records=NO_POSITION, consequence="safety"),
    Kind("min-reliability", "W(3, 1200), and 95% must reach the limit", WEARS,
         costs=Costs(failure=400), fleet=Fleet(assets=25), min_reliability=0.95),
    Kind("min-reliability-bathtub", "The same demand, of a constant rate and W(5, 1300)",
         Truth(competing(exponential(8000), weibull(5, 1300))), costs=Costs(failure=400),
         min_reliability=0.95),
]

HIDDEN = [
    _hidden("hidden", "A constant rate, mean 3000; tested every 90", Truth(exponential(3000))),
    _hidden("hidden-wears-out", "W(4, 2200) in a young fleet; tested every 90",
            Truth(weibull(4, 2200)), fleet=Fleet(assets=100, ages=(3 * YEAR, 4 * YEAR))),
    _hidden("hidden-defects", "Monthly tests catch most defects, which last 100",
            Truth(exponential(1000), delay=exponential(100)), in_force=MONTHLY, fleet=INSPECTED),
    _hidden("hidden-untested", "Mean 3000; six trains in ten are never tested",
            Truth(exponential(3000)), fleet=Fleet(untested=0.6)),
    _hidden("hidden-not-chargeable", "Two failures in three are damage; tested every 90",
            Truth(exponential(8000), damage=exponential(4000))),
    _hidden("hidden-rare", "Mean 20,000 on 24 positions, so about three failures; tested every 90",
            Truth(exponential(20000)), fleet=SMALL),
]

REPAIRABLE = [
    Kind("repairable-trend", "A power law (2.2, 900); never overhauled", WORSENS, costs=OVERHAUL,
         fleet=Fleet(assets=30, positions=2)),
    Kind("repairable-steady", "A constant rate; never overhauled",
         Truth(exponential(500), repairable=True), costs=OVERHAUL, fleet=Fleet(30, 2)),
    Kind("repairable-levels-off", "The rate rises for a year and then stays; never overhauled",
         Truth(gamma(2, 400), repairable=True), costs=OVERHAUL, fleet=Fleet(30, 2)),
    Kind("repairable-overhauled", "Steady up to the overhaul at 1100, and worsening past it",
         Truth(competing(exponential(900), weibull(6, 1500)), repairable=True),
         Policy(1100, in_blocks=True), OVERHAUL, Fleet(30, 2), OVERHAULED),
]

HOLES = [
    Kind("no-position", "W(3, 1200); no failure names its position", WEARS, records=NO_POSITION),
    Kind("some-positions", "The same, but half do", WEARS, records=Records(positions=0.5)),
    Kind("late-log", "W(3, 1200); four years' log of an old fleet", WEARS, fleet=OLD, records=LATE),
    Kind("late-log-no-position", "W(3, 2500); both holes", Truth(weibull(3, 2500)),
         fleet=Fleet(assets=100, ages=(5 * YEAR, 10 * YEAR)), records=LATE_NO_POSITION),
    Kind("overhauls", "W(3, 1200), renewed by an overhaul every 1100", WEARS,
         Policy(1100, in_blocks=True), records=OVERHAULED),
    Kind("swapped-serials", "W(3, 1200); items change places every two years", WEARS,
         fleet=Fleet(positions=2), records=Records(swaps=0.5)),
    Kind("found-at-examination", "No ageing; failures lie until a look every 180",
         Truth(exponential(700), latent=True), Policy(inspect_every=180), Costs(20, 400),
         Fleet(positions=2)),
    Kind("found-unmarked", "The same, with no column to say so",
         Truth(exponential(700), latent=True), Policy(inspect_every=180), Costs(20, 400),
         Fleet(positions=2), Records(found=False)),
    Kind("found-and-worn", "W(3, 1200); failures lie until a look every 90",
         replace(WEARS, latent=True), QUARTERLY),
    Kind("follow-up-orders", "W(3, 1200), with follow-ups, cancellations and no fault found",
         replace(WEARS, false_alarms=0.08), records=Records(follow_ups=True)),
    Kind("odometer-blank", "W(3, 1200) by distance; a third of the monthly readings are blank",
         WEARS, records=Records(odometer=Odometer(blank=0.33))),
    Kind("odometer-mistyped", "The same, read at events; a fifth blank and one in 20 mistyped",
         WEARS, records=Records(odometer=Odometer(blank=0.2, mistyped=0.05, on_events=True))),
]

HOLES_AND_TRAPS = [
    Kind("no-position-ageless", "No ageing and no positions", AGELESS, records=NO_POSITION),
    Kind("no-position-unequal", "Unequal assets that wear out, and no positions",
         replace(WEARS, asset_scales=(0.6, 1, 1.6)), records=NO_POSITION),
    Kind("no-position-summers", "One hot summer, and no positions", SEASONAL, costs=DEAR,
         fleet=ONE_AUTUMN, records=NO_POSITION),
    Kind("late-log-early-and-worn", "Early failures and wear-out, in a late log", EARLY_AND_WORN,
         costs=DEAR, fleet=OLD, records=LATE),
    Kind("late-log-replaced", "The 600 in force works, and is known only from a late log",
         WEARS_LATE, Policy(600), DEAR, OLD, replace(LATE, interval=False)),
    Kind("late-log-overhauled", "An overhaul every 700 works; a late log with no positions",
         WEARS_LATE, Policy(700, in_blocks=True), DEAR, OLD,
         replace(LATE_NO_POSITION, planned="overhaul", interval=False)),
    _inspected("late-log-inspected", "Monthly looks work; a late log whose failures name no place",
               WARNS, fleet=replace(OLD, assets=40), records=LATE_NO_POSITION),
    Kind("odometer-replaced", "240,000 km works, known only from a log with faulty readings",
         WEARS_LATE, Policy(600), DEAR,
         records=Records(interval=False, odometer=Odometer(blank=0.1, mistyped=0.03))),
    _inspected("odometer-inspected", "Safety looks every 30 days, on a part that has a meter",
               replace(WARNS, delay=exponential(60)), consequence="safety",
               records=Records(odometer=Odometer(spread=0))),
]
# fmt: on

GROUPS = (
    PLAIN,
    NO_WEIBULL,
    FALSE_AGEING,
    REPLACED,
    ON_CONDITION,
    SAFETY,
    HIDDEN,
    REPAIRABLE,
    HOLES,
    HOLES_AND_TRAPS,
)
KINDS = {kind.name: kind for group in GROUPS for kind in group}
