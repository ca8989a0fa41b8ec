"""Charts of life models."""

from collections.abc import Mapping, Sequence

import numpy as np

from railrams.language import _
from railrams.life.bayes.posteriors import Belief
from railrams.life.fitting.fit_result import Fit
from railrams.life.fitting.quantities import Quantity
from railrams.life.lifetimes import Floats
from railrams.life.models.distributions import Distribution
from railrams.life.nonparametric.kaplan_meier import SurvivalCurve
from railrams.life.recurrent.trend import Trend
from railrams.life.sockets.socket_fit import SocketFit
from railrams.report.render import plots
from railrams.report.render.plots import BLUE, INK, ORANGE, Plain

_MOST_POINTS = 300
_PERCENT_TICKS = np.array([1e-4, 1e-3, 0.01, 0.1, 1, 5, 10, 30, 50, 70, 90, 99, 99.9, 99.999])


def age_title(unit: str | None) -> str:
    return _("Age ({unit})", unit=unit) if unit else _("Age")


def _thinned(rising: Floats) -> np.ndarray:
    """Choose the points to draw, evenly along the values so that sparse ones are all kept."""
    if rising.size <= _MOST_POINTS:
        return np.arange(rising.size)
    return np.unique(np.searchsorted(rising, np.linspace(rising[0], rising[-1], _MOST_POINTS)))


def _band(x: Floats, lower: Floats, upper: Floats, colour: str = BLUE) -> Plain:
    known = np.isfinite(lower) & np.isfinite(upper)
    x, lower, upper = x[known], lower[known], upper[known]
    return plots.area([*x, *x[::-1]], [*lower, *upper[::-1]], _("Confidence bounds"), colour)


def probability_plot(
    fits: Mapping[str | None, Fit], unit: str | None, height: int = 320
) -> Plain | None:
    """Fits of one distribution on its own paper. A single fit has its bounds."""
    usable = {
        name: (fit, fit.model, fit.points)
        for name, fit in fits.items()
        if fit.model and fit.points and fit.points.age.size
    }
    if not usable:
        return None
    family = next(iter(fits.values())).family
    standard = family.standard
    heights = {
        name: standard.quantile(points.share) for name, (_fit, _model, points) in usable.items()
    }
    low = min(each[0] for each in heights.values()) - 0.5
    high = max(
        float(standard.quantile(np.asarray(0.3))), *(each[-1] + 0.5 for each in heights.values())
    )
    grid = np.linspace(low, high, 30)
    shares = -np.expm1(standard.log_survival(grid))
    youngest = min(points.age[0] for _fit, _model, points in usable.values())
    oldest = max(fit.oldest or 0 for fit, _model, _points in usable.values())
    right = 1.2 * min(
        max(oldest, *(float(model.quantile(shares[-1])) for _fit, model, _p in usable.values())),
        3 * oldest,
    )
    traces = []
    for n, (name, (fit, model, points)) in enumerate(usable.items()):
        colour, kept = plots.SERIES[n % 8], _thinned(heights[name])
        if len(usable) == 1:
            limits = (youngest / 1e3 if family.logarithmic else -right), right * 1e3
            lower, upper = np.clip(fit.quantile_band(shares)[1:], *limits)
            traces.append(
                plots.area([*lower, *upper[::-1]], [*grid, *grid[::-1]], _("Confidence bounds"))
            )
        line = plots.series_line(model.quantile(shares[[0, -1]]), grid[[0, -1]], _("Fit"), n)
        marks = plots.dots(
            points.age[kept],
            heights[name][kept],
            name or _("Failures"),
            colour if name else INK,
            size=5,
            symbol=plots.SYMBOLS[n % 5],
        )
        hover = {
            "text": [f"{100 * share:.3g}%" for share in points.share[kept]],
            "hoverinfo": "x+text",
        }
        traces += [line | {"hoverinfo": "skip", "showlegend": len(usable) == 1}, marks | hover]
    x = plots.axis(age_title(unit), range=[0, right])
    if family.logarithmic:
        x = plots.log_axis(age_title(unit), youngest / 1.3, right)
    ticks = plots.points(standard.quantile(_PERCENT_TICKS / 100))
    y = plots.axis(
        _("Failed (%)"),
        range=[low, high],
        tickvals=ticks,
        ticktext=[f"{tick:g}" for tick in _PERCENT_TICKS],
    )
    return plots.figure(traces, x, y, height, showlegend=height >= 300)


def failures_by_age(fit: Fit, unit: str | None, height: int = 320) -> Plain | None:
    """Where ages are hidden: observed and expected failures by the positions' age."""
    if not (isinstance(fit, SocketFit) and fit.by_age):
        return None
    lower, upper, _running, observed, expected, least, most = np.array(fit.by_age).T
    ages = (lower + upper) / 2
    traces = [
        plots.area([*ages, *ages[::-1]], [*least, *most[::-1]], _("Within chance")),
        plots.line(ages, expected, _("Expected")),
        plots.dots(ages, observed, _("Observed"), INK),
    ]
    title = _("Since the asset's items were all new")
    x = plots.axis(f"{title} ({unit})" if unit else title, range=[lower[0], upper[-1]])
    return plots.figure(
        traces, x, plots.axis(_("Failures"), rangemode="tozero"), height, showlegend=height >= 300
    )


def _ages(model: Distribution, oldest: float) -> Floats:
    right = min(max(float(model.quantile(0.99)), oldest), 2 * oldest)
    return np.linspace(right / 400, right, 200)


def oldest_line(oldest: float, top: float) -> Plain:
    """The upright line that marks the oldest age observed."""
    return plots.line([oldest] * 2, [0, top], _("Oldest observed"), INK, dash="dot", width=1)


def _against_age(traces: Sequence[Plain], unit: str | None, title: str, top: float) -> Plain:
    x = plots.axis(age_title(unit), rangemode="tozero")
    return plots.figure(traces, x, plots.axis(title, range=[0, top], exponentformat="e"))


def density(fit: Fit, unit: str | None) -> Plain:
    model, oldest = fit.require_model(), fit.oldest or 1.0
    ages = _ages(model, oldest)
    values = model.density(ages)
    top = 1.1 * float(values[4:].max())
    traces = [plots.line(ages, values, _("Fit")), oldest_line(oldest, top)]
    return _against_age(traces, unit, _("Density"), top)


def hazard(fit: Fit, unit: str | None) -> Plain:
    oldest = fit.oldest or 1.0
    ages = _ages(fit.require_model(), oldest)
    band = fit.hazard_band(ages)
    top = 1.6 * float(band.value[4:].max())
    traces = [
        _band(ages, band.lower, np.minimum(band.upper, 2 * top)),
        plots.line(ages, band.value, _("Fit")),
        oldest_line(oldest, top),
    ]
    return _against_age(traces, unit, _("Failure rate"), top)


def _stairs(start: float, ages: Floats, values: Floats, end: float) -> tuple[Floats, Floats]:
    x, y = np.concatenate([[0], ages, [end]]), np.concatenate([[start], values])
    return np.repeat(x, 2)[1:-1], np.repeat(y, 2)


def survival(
    curves: Mapping[str | None, SurvivalCurve], models: Mapping[str, Distribution], unit: str | None
) -> Plain:
    """Observed curves, with bounds if there is one, against fitted models."""
    traces, right, lowest = [], max(curve.oldest or 0 for curve in curves.values()) or 1.0, 0.999
    for n, (name, curve) in enumerate(curves.items()):
        kept, end = _thinned(-curve.survival), curve.oldest or 0
        x, y = _stairs(1, curve.age[kept], curve.survival[kept], end)
        lowest = min(lowest, float(np.nanmin(np.concatenate([y, curve.lower]))))
        if len(curves) == 1:
            lower, upper = (
                _stairs(1, curve.age[kept], side[kept], end)[1]
                for side in (curve.lower, curve.upper)
            )
            traces.append(_band(x, lower, upper))
        traces.append(plots.line(x, y, name or _("Observed"), plots.SERIES[n % 8]))
    ages = np.linspace(0, right * 1.05, 200)
    for n, (name, model) in enumerate(models.items()):
        colour = ORANGE if len(curves) == 1 else plots.SERIES[n % 8]
        traces.append(
            plots.line(
                ages, model.reliability(ages), name, colour, dash=plots.DASHES[1 + n % 4], width=1.5
            )
        )
    y_axis = plots.axis(
        _("Reliability"), range=[max(0, 1 - 1.15 * (1 - lowest)), 1 + 0.02 * (1 - lowest)]
    )
    return plots.figure(
        traces, plots.axis(age_title(unit), range=[0, ages[-1]]), y_axis, showlegend=True
    )


def beliefs(named: Sequence[tuple[str, Belief]], figure: Quantity, title: str) -> Plain:
    """The density of each belief about one figure, on that figure's own scale."""
    shares = np.concatenate([[0.002, 0.005], np.linspace(0.01, 0.99, 50), [0.995, 0.998]])
    traces, ends = [], []
    for n, (name, belief) in enumerate(named):
        links = belief.link_quantiles(figure, shares)
        ends += [links[2], min(links[-4], 3 * links[27] - 2 * links[2])]
        traces.append(plots.series_line(figure.back(links), np.gradient(shares, links), name, n))
    low, high = np.clip(figure.back(np.array([min(ends), max(ends)])), -1e200, 1e200)
    logarithmic = named[0][1].family.logarithmic
    x = (
        plots.log_axis(title, max(low, 1e-200) / 1.2, high * 1.2)
        if logarithmic
        else plots.axis(title, range=[low, high])
    )
    return plots.figure(
        traces,
        x,
        plots.axis(_("Belief"), rangemode="tozero", showticklabels=False),
        showlegend=True,
    )


def mean_cumulative(trend: Trend, unit: str | None) -> Plain:
    """The observed failures of one unit against age, with the fitted process."""
    curve, end = trend.mean_cumulative, float(trend.recurrences.end.max())
    kept = _thinned(curve.mean)
    (x, mean), (_x, lower), (_x, upper) = (
        _stairs(0, curve.age[kept], side[kept], end)
        for side in (curve.mean, curve.lower, curve.upper)
    )
    traces = [_band(x, lower, upper), plots.line(x, mean, _("Observed"))]
    if model := trend.process.model:
        ages = np.linspace(trend.recurrences.start.min(), end, 100)
        expected = model.cumulative_hazard(ages) - model.cumulative_hazard(ages[0])
        traces.append(plots.line(ages, expected, _("Power-law process"), ORANGE, dash="dash"))
    return plots.figure(
        traces,
        plots.axis(age_title(unit), rangemode="tozero"),
        plots.axis(_("Failures of one unit"), rangemode="tozero"),
        380,
    )
