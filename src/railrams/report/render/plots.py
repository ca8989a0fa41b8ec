"""The pieces that every chart is made of, as Plotly's plain data."""

from collections.abc import Iterable, Sequence
from html import escape
from math import ceil, floor, isfinite, log10
from typing import Any

from railrams.rounding import significant

BLUE, ORANGE, GREEN, GREY, INK = "#1f5fa8", "#c8590a", "#217a57", "#7a8594", "#1c2530"
SERIES = (BLUE, ORANGE, GREEN, "#8a4fa8", "#a8324f", "#0e8ea0", "#7d6a12", GREY)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
SYMBOLS = ("circle-open", "square-open", "diamond-open", "triangle-up-open", "x-thin-open")
_GRID = "#e6e9ee"
Plain = dict[str, Any]
Values = Iterable[float | str | None]


def label(text: str, most: int = 200) -> str:
    """Users' text for a chart. Plotly reads tags in labels, and %{...} in hover text."""
    cut = text if len(text) <= most else text[: most - 1] + "…"
    return escape(cut, quote=False).replace("%{", "%&#123;")


def points(values: Values) -> list[float | str | None]:
    """Round values to six digits for a chart, with None for those that are not finite."""
    return [
        value
        if value is None or isinstance(value, str)
        else float(f"{value:.6g}")
        if isfinite(value)
        else None
        for value in values
    ]


def line(x: Values, y: Values, name: str, colour: str = BLUE, **style: Any) -> Plain:
    return _trace(x, y, name) | {"mode": "lines", "line": {"color": colour, "width": 2, **style}}


def dots(x: Values, y: Values, name: str, colour: str = BLUE, **style: Any) -> Plain:
    return _trace(x, y, name) | {"mode": "markers", "marker": {"color": colour, "size": 6, **style}}


def series_line(x: Values, y: Values, name: str, n: int) -> Plain:
    """Line `n` of several, told from the others by its dashes as well as its colour."""
    return line(x, y, name, SERIES[n % len(SERIES)], dash=DASHES[n % len(DASHES)])


def bars(x: Values, y: Values, name: str, colour: str = BLUE, **style: Any) -> Plain:
    return _trace(x, y, name) | {"type": "bar", "marker": {"color": colour, **style}}


def area(x: Values, y: Values, name: str, colour: str = BLUE) -> Plain:
    """A pale band inside the outline `x`, `y`."""
    red, green, blue = (int(colour[at : at + 2], 16) for at in (1, 3, 5))
    fill = f"rgba({red},{green},{blue},0.14)"
    return line(x, y, name, colour, width=0) | {
        "fill": "toself",
        "fillcolor": fill,
        "hoverinfo": "skip",
    }


def _trace(x: Values, y: Values, name: str) -> Plain:
    return {"x": points(x), "y": points(y), "name": label(name)}


def axis(title: str = "", **more: Any) -> Plain:
    return {
        "title": {"text": label(title), "standoff": 8},
        "gridcolor": _GRID,
        "linecolor": GREY,
        "zeroline": False,
        "automargin": True,
        "exponentformat": "none",
        "separatethousands": True,
        **more,
    }


def log_axis(title: str, low: float, high: float) -> Plain:
    """A logarithmic axis labelled with whole values, where Plotly would write 2 and 5."""
    first, last = log10(low), log10(high)
    steps: Sequence[float] = (
        (1, 1.5, 2, 3, 5, 7) if last - first < 1 else (1, 2, 5) if last - first < 2.7 else (1,)
    )
    decades = range(floor(first), ceil(last) + 1, 1 + int((last - first) / 7))
    ticks = [step * 10.0**decade for decade in decades for step in steps]
    if last - first < 0.4:
        return axis(title, type="log", range=[first, last])
    text = [significant(tick, 1 + f"{tick:e}".startswith("1.5")) for tick in ticks]
    return axis(title, type="log", range=[first, last], tickvals=ticks, ticktext=text)


def figure(traces: Sequence[Plain], x: Plain, y: Plain, height: int = 320, **layout: Any) -> Plain:
    """Put traces and two axes together in the house style."""
    return {
        "data": list(traces),
        "layout": {
            "xaxis": x,
            "yaxis": y,
            "height": height,
            "margin": {"l": 10, "r": 16, "t": 10, "b": 10},
            "font": {"family": "inherit", "size": 12, "color": INK},
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1.02,
                "yanchor": "bottom",
                "traceorder": "normal",
            },
            "hoverlabel": {"namelength": -1},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            **layout,
        },
    }
