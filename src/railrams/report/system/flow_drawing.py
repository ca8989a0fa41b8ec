"""A functional block diagram as SVG."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from railrams.language import _
from railrams.report.render import svg
from railrams.report.render.plots import GREY, INK
from railrams.system.flows import Flow, Waypoint, arrange, horizontal_positions

_BEND, _PORT, _LABEL = 22, 16, 14
Point = tuple[float, float]


def draw_flows(flows: Sequence[Flow], links: Mapping[str, str] | None = None) -> str:
    """Draw flows as SVG markup, from top to bottom.

    A flow that closes a loop is dashed. `links` say where blocks lead.
    """
    plan = arrange(flows)
    words: dict[Waypoint, str] = {name: svg.short(name) for flow in flows for name in flow[:2]}
    # Each block's flows at its top (0) and its bottom (1).
    ports = defaultdict[tuple[Waypoint, int], list[Waypoint]](list)
    for flow, route in zip(flows, plan.routes, strict=True):
        words[route[1]] = svg.short(flow.carries or "")
        ports[route[0], 1].append(route[1])
        ports[route[-1], int(route[0] == route[-1])].append(route[-2])

    def width(stop: Waypoint) -> float:
        most = max(len(ports[stop, 0]), len(ports[stop, 1]))
        return max(svg.text_width(words.get(stop, "")) + svg.GAP, _PORT * (most + 1))

    middles = horizontal_positions(plan, lambda stop: width(stop) + svg.GAP)
    wide = max(middles[stop] + (width(stop) + svg.GAP) / 2 for stop in middles)
    spans, top = dict[Waypoint, Point](), 2.0
    for n, stops in enumerate(plan.layers):
        bottom = top + (_LABEL if n % 2 else svg.BOX)
        spans |= dict.fromkeys(stops, (top, bottom))
        top = bottom + _BEND

    def port(block: Waypoint, side: int, towards: Waypoint, nth: int = 0) -> Point:
        stops = sorted(ports[block, side], key=middles.__getitem__)
        return middles[block] + _PORT * (stops.index(towards) + nth - (len(stops) - 1) / 2), spans[
            block
        ][side]

    canvas, above = svg.canvas(wide, top - _BEND + 4, _("Functional block diagram")), Element("g")
    for n, (first, *between, last) in enumerate(plan.routes):
        points = [port(first, 1, between[0])]
        points += [(middles[stop], y) for stop in between for y in spans[stop]]
        if first == last:
            points += [(points[-1][0] + 8, y) for y in spans[between[0]][::-1]]
        points.append(port(last, int(first == last), between[-1], int(first == last)))
        _arrow(canvas, points[::-1] if n in plan.backward else points, dashed=n in plan.backward)
    for stop, text in words.items():
        x, y = middles[stop] - width(stop) / 2, spans[stop][0]
        if isinstance(stop, str):
            above.append(svg.box(stop, text, width(stop), link=(links or {}).get(stop)))
            above[-1].set("transform", f"translate({x:g} {y:g})")
        elif text:
            svg.add(
                above, "rect", x=x + 8, y=y, width=width(stop) - 16, height=_LABEL, fill="white"
            )
            svg.add(
                above, "text", x=middles[stop], y=y + 11, text_anchor="middle", fill=INK
            ).text = text
    canvas.append(above)
    return tostring(canvas, encoding="unicode")


def _arrow(parent: Element, points: list[Point], *, dashed: bool) -> None:
    (_x, before), (x, y) = points[-2:]
    base = y - (7 if y > before else -7)
    path = "M{:g},{:g}".format(*points[0])
    for (x0, y0), (x1, y1) in pairwise([*points[:-1], (x, base)]):
        path += f" C{x0:g},{(y0 + y1) / 2:g} {x1:g},{(y0 + y1) / 2:g} {x1:g},{y1:g}"
    dashes = "5 3" if dashed else "none"
    svg.add(
        parent, "path", d=path, fill="none", stroke=GREY, stroke_width=1.4, stroke_dasharray=dashes
    )
    svg.add(
        parent, "polygon", points=f"{x:g},{y:g} {x - 4:g},{base:g} {x + 4:g},{base:g}", fill=INK
    )
