"""How old the assets were when the log began, where no date of entering service tells."""

from dataclasses import replace
from math import inf

import polars as pl

from railrams.fleet.parts.life_models.fit_inputs import as_sockets
from railrams.language import N_, Text
from railrams.life.fitting.fit_result import Bounding
from railrams.life.sockets.renewal_rates import SETTLED_STAYS
from railrams.life.sockets.socket_fit import SocketFitter
from railrams.life.sockets.sockets import Practice, Sockets
from railrams.notes import Note, info, warning

# The ages that are tried, in lengths of the log, beside an old fleet's and the meters' totals.
_TRIED = (0.0, 0.3, 1.0, 3.0)
# In log-likelihood. An age that falls less far below the best is not ruled out.
_OPEN = 3.0
_AGREEING = 0.15
# Up to this share of the positions, what is assumed of them cannot move the fit.
_FEW = 0.05


def dated_by_assumption(
    lives: pl.DataFrame, practice: Practice, fewest: int
) -> tuple[Sockets, list[Note]]:
    """The sockets under the likeliest age, with the others that the log leaves open as rivals.

    The meters' totals, or else an old fleet, are taken unless the log speaks against them. With
    less than the `fewest` failures nothing is tried.
    """
    by_meter = as_sockets(lives, practice)
    first = lives.filter(pl.col("fitted").is_null(), pl.col("life").is_not_null()).drop_nulls(
        "pool"
    )
    undated = first.filter("undated")
    if undated.is_empty() or not by_meter.exposure:
        return by_meter, []
    low, high = by_meter.spans()
    length, has_totals = (
        float((high - low).max()),
        (undated["unseen"] > 0).sum() > undated.height / 2,
    )
    old = SETTLED_STAYS * (length if practice.repaired else by_meter.usual_stay)
    tried: dict[float | None, Text] = {}
    if has_totals:
        tried[None] = Text(N_("as old as their meters' totals"))
    tried[old] = Text(N_("long in service"))
    usual = next(iter(tried))
    if undated.height <= _FEW * first.height or by_meter.failures < fewest:
        return as_sockets(lives, practice, usual), []
    for share in _TRIED:
        text = N_("{times:g} times as old as the log is long") if share else N_("new")
        tried |= {share * length: Text(text, {"times": share})} if share * length < old else {}
    quick = Bounding(method="fisher")
    fitters = {age: SocketFitter(as_sockets(lives, practice, age), bounding=quick) for age in tried}
    heights = {age: fitter.best_log_likelihood for age, fitter in fitters.items()}
    best = max(heights, key=lambda age: heights[age])
    open_to = [age for age in tried if heights[age] > heights[best] - _OPEN] or [usual]
    shapes = {age: (fitter.fit().parameters or {}).get("shape") for age, fitter in fitters.items()}
    # An old fleet can mimic a young one, with a far steeper shape.
    agrees = usual is None or abs((shapes[usual] or 0) / (shapes[best] or inf) - 1) < _AGREEING
    taken = usual if usual in open_to and agrees else best
    # The meters are evidence of their own, so they need no rivals while the log agrees.
    rivals = () if taken is None else tuple(fitters[age].sockets for age in open_to if age != taken)
    return replace(fitters[taken].sockets, rivals=rivals), _notes(tried, shapes, taken, open_to)


def _notes(
    names: dict[float | None, Text],
    shapes: dict[float | None, float | None],
    taken: float | None,
    open_to: list[float | None],
) -> list[Note]:
    def outcome(age: float | None) -> Text:
        text = N_("{age}, {shape:.2f}") if shapes[age] else N_("{age}, none")
        said = Text(text, {"age": names[age], "shape": shapes[age]})
        return said if age in open_to else Text(N_("{text} (ruled out by the log)"), {"text": said})

    by_meter = N_(
        "The assets have no in_service date. When the log began they were taken to be {taken}. The "
        "shape under each age that was tried: {shapes}."
    )
    by_log = N_(
        "The assets have no in_service date. When the log began they were taken to be {taken}, and "
        "the bounds hold every age that the log leaves open. The shape under each: {shapes}."
    )
    listed = Text(
        "; ".join(f"{{n{n}}}" for n in range(len(names))),
        {f"n{n}": outcome(age) for n, age in enumerate(names)},
    )
    level, template = (info, by_meter) if taken is None else (warning, by_log)
    return [level("in-service-assumed", template, taken=names[taken], shapes=listed)]
