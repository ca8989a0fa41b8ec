"""A block diagram as SVG, read from left to right."""

from collections import defaultdict
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from rich.cells import cell_len

from railrams.language import _
from railrams.report.plots import BLUE, GREY, INK
from railrams.system import ColdStandby, Item, Network
from railrams.system.blocks import SINK, SOURCE, Block
from railrams.system.connectivity import distances

_GAP, _BOX, _TITLE, _LETTER, _LONGEST = 16, 30, 20, 7.2, 28


class _Piece(NamedTuple):
    """Its wire enters and leaves at half its height."""

    element: Element
    width: float
    height: float


def draw(top: Block) -> str:
    piece = _piece(top)
    width, height = piece.width + 2 * _GAP, piece.height + 4
    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", role="img")
    svg.attrib |= {
        "viewBox": f"0 0 {width:g} {height:g}",
        "width": f"{width:g}",
        "font-size": "12",
        "aria-label": _("Reliability block diagram"),
    }
    _wire(svg, (0, height / 2), (_GAP, height / 2))
    _wire(svg, (width - _GAP, height / 2), (width, height / 2))
    _put(svg, piece, _GAP, 2)
    return tostring(svg, encoding="unicode")


def _add(parent: Element, tag: str, **values: float | str) -> Element:
    return SubElement(parent, tag, {k.replace("_", "-"): str(v) for k, v in values.items()})


def _wire(parent: Element, *points: tuple[float, float]) -> None:
    path = " ".join(f"{x:g},{y:g}" for x, y in points)
    _add(parent, "polyline", points=path, fill="none", stroke=INK)


def _put(parent: Element, piece: _Piece, x: float, y: float) -> None:
    piece.element.set("transform", f"translate({x:g} {y:g})")
    parent.append(piece.element)


def _short(name: str) -> str:
    half = _LONGEST // 2
    return name if len(name) <= _LONGEST + 1 else f"{name[:half]}…{name[-half:]}"


def _piece(block: Block) -> _Piece:
    if isinstance(block, Item):
        return _item(block)
    if isinstance(block, Network):
        return _network(block)
    pieces, least = [_piece(member) for member in block.members], block.least
    inner = _in_series(pieces) if least == len(pieces) else _side_by_side(pieces)
    rule = _("{least} of {count}", least=least, count=len(pieces)) * (least < len(pieces))
    title = ": ".join(filter(None, (_short(block.name), rule)))
    return _framed(inner, title) if title else inner


def _item(item: Item) -> _Piece:
    element, text = Element("g"), _short(item.name)
    if isinstance(item.life, ColdStandby):
        text = _("{name} (standby, {count:unit|units})", name=text, count=len(item.life.rates))
    width = _LETTER * cell_len(text) + _GAP
    _add(element, "title").text = item.name
    _add(element, "rect", width=width, height=_BOX, rx=3, fill="#eef3fa", stroke=BLUE)
    _add(element, "text", x=width / 2, y=_BOX / 2 + 4, text_anchor="middle", fill=INK).text = text
    return _Piece(element, width, _BOX)


def _in_series(pieces: list[_Piece]) -> _Piece:
    element, height, x = Element("g"), max(piece.height for piece in pieces), 0.0
    for piece in pieces:
        if x:
            _wire(element, (x - _GAP, height / 2), (x, height / 2))
        _put(element, piece, x, (height - piece.height) / 2)
        x += piece.width + _GAP
    return _Piece(element, x - _GAP, height)


def _side_by_side(pieces: list[_Piece]) -> _Piece:
    element, y = Element("g"), 0.0
    width = max(piece.width for piece in pieces) + 2 * _GAP
    height = sum(piece.height + _GAP / 2 for piece in pieces) - _GAP / 2
    for piece in pieces:
        left, middle = (width - piece.width) / 2, y + piece.height / 2
        _wire(element, (0, height / 2), (0, middle), (left, middle))
        _wire(element, (width, height / 2), (width, middle), (width - left, middle))
        _put(element, piece, left, y)
        y += piece.height + _GAP / 2
    return _Piece(element, width, height)


def _framed(inner: _Piece, title: str) -> _Piece:
    element, height = Element("g"), inner.height + 2 * _TITLE
    width = max(inner.width, _LETTER * cell_len(title)) + _GAP
    left = (width - inner.width) / 2
    _add(
        element,
        "rect",
        width=width,
        height=height,
        rx=5,
        fill="none",
        stroke=GREY,
        stroke_dasharray="3 3",
    )
    _add(element, "text", x=6, y=14, fill=INK).text = title
    _wire(element, (0, height / 2), (left, height / 2))
    _wire(element, (width, height / 2), (width - left, height / 2))
    _put(element, inner, left, _TITLE)
    return _Piece(element, width, height)


def _network(network: Network) -> _Piece:
    """Nodes stand in columns by their distance from the source. Each block sits on its link."""
    far = distances(network)
    far[SINK] = 1 + max(steps for node, steps in far.items() if node != SINK)
    columns, between = defaultdict(list), defaultdict(list)
    for node, steps in far.items():
        columns[steps].append(node)
    for link in network.links:
        between[tuple(sorted(link[1:]))].append(_piece(link.block))
    bundles = {
        ends: own[0] if len(own) == 1 else _side_by_side(own) for ends, own in between.items()
    }
    across = max(piece.width for piece in bundles.values()) * 2 + 2 * _GAP
    down = max(piece.height for piece in bundles.values()) * 4 + _GAP
    element, height = Element("g"), down * max(map(len, columns.values()))
    at = {
        node: (steps * across, height / 2 + down * (n - (len(nodes) - 1) / 2))
        for steps, nodes in columns.items()
        for n, node in enumerate(nodes)
    }
    boxes, taken = Element("g"), set[tuple[float, float]]()
    for ends, piece in bundles.items():
        left, right = sorted(at[node] for node in ends)
        x, y = (left[0] + right[0]) / 2, (left[1] + right[1]) / 2
        while (x, y) in taken or (x, y) in at.values():
            y += piece.height + _GAP / 2
        taken.add((x, y))
        if left[0] == right[0] and y == (left[1] + right[1]) / 2:
            _wire(element, left, right)
        else:
            _wire(element, left, (x - piece.width / 2, y))
            _wire(element, (x + piece.width / 2, y), right)
        _put(boxes, piece, x - piece.width / 2, y - piece.height / 2)
    element.append(boxes)
    for node, (x, y) in at.items():
        _add(element, "circle", cx=x, cy=y, r=4, fill=INK)
        _add(element, "text", x=x - 4, y=y - 8, text_anchor="end", fill=INK).text = _short(node)
    return _Piece(element, at[SINK][0] - at[SOURCE][0], height)
