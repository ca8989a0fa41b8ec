"""A block diagram as SVG, read from left to right."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple
from xml.etree.ElementTree import Element, tostring

from railrams.language import _
from railrams.report.render.plots import GREY, INK
from railrams.report.render.svg import BOX, GAP, add, box, canvas, short, text_width
from railrams.system import ColdStandby, Item, Network
from railrams.system.diagrams.blocks import SINK, SOURCE, Block
from railrams.system.diagrams.connectivity import distances

_TITLE, _PAGE, _MARK = 20, 1000, 9
Links = Callable[[str], str | None]


class _Piece(NamedTuple):
    """A drawn block, whose wire enters and leaves at half its height."""

    element: Element
    width: float
    height: float


def draw(top: Block, links: Links = lambda _name: None) -> str:
    """Draw a block as SVG markup. `links` gives the address to which an item's name leads."""
    piece = _piece(top, _PAGE, links)
    width, height = piece.width + 2 * GAP, piece.height + 4
    svg = canvas(width, height, _("Reliability block diagram"))
    _wire(svg, (0, height / 2), (GAP, height / 2))
    _wire(svg, (width - GAP, height / 2), (width, height / 2))
    _put(svg, piece, GAP, 2)
    numbers: dict[str, int] = {}
    for mark in svg.iterfind(".//text[@pair]"):
        mark.text = str(numbers.setdefault(mark.attrib.pop("pair"), len(numbers) + 1))
    return tostring(svg, encoding="unicode")


def _wire(parent: Element, *points: tuple[float, float]) -> None:
    path = " ".join(f"{x:g},{y:g}" for x, y in points)
    add(parent, "polyline", points=path, fill="none", stroke=INK)


def _put(parent: Element, piece: _Piece, x: float, y: float) -> None:
    piece.element.set("transform", f"translate({x:g} {y:g})")
    parent.append(piece.element)


def _piece(block: Block, room: float, links: Links) -> _Piece:
    if isinstance(block, Item):
        return _item(block, links)
    if isinstance(block, Network):
        return _network(block, links)
    pieces, least = (
        [_piece(member, max(room - 3 * GAP, 300), links) for member in block.members],
        block.least,
    )
    inner = _wrapped(pieces, room - 3 * GAP) if least == len(pieces) else _side_by_side(pieces)
    rule = _("{least} of {count}", least=least, count=len(pieces)) * (least < len(pieces))
    title = ": ".join(filter(None, (short(block.name), rule)))
    return _with_border(inner, title) if title else inner


def _item(item: Item, links: Links) -> _Piece:
    text = short(item.name)
    if isinstance(item.life, ColdStandby):
        text = _("{name} (standby, {count:unit|units})", name=text, count=len(item.life.units))
    width = text_width(text) + GAP
    return _Piece(box(item.name, text, width, link=links(item.name)), width, BOX)


def _wrapped(pieces: list[_Piece], room: float) -> _Piece:
    """Draw a series, in several rows if it is wider than `room`.

    Numbered marks join the rows, since a wire back would look like a bypass.
    """
    rows: list[list[_Piece]] = [[]]
    for piece in pieces:
        if rows[-1] and sum(each.width + GAP for each in rows[-1]) + piece.width > room:
            rows.append([])
        rows[-1].append(piece)
    lines = [_in_series(row) for row in rows]
    if len(lines) == 1:
        return lines[0]
    element, y = Element("g"), 0.0
    margin = GAP + 2 * _MARK
    width = max(line.width for line in lines) + 2 * margin
    height = sum(line.height + GAP for line in lines) - GAP

    def mark(x: float, y: float, row: int) -> None:
        add(element, "circle", cx=x, cy=y, r=_MARK, fill="white", stroke=INK)
        pair = f"{id(element)} {row}"
        add(element, "text", x=x, y=y + 4, text_anchor="middle", fill=INK, pair=pair)

    for row, line in enumerate(lines):
        middle, end = y + line.height / 2, margin + line.width
        _put(element, line, margin, y)
        if row:
            _wire(element, (margin - GAP / 2, middle), (margin, middle))
            mark(margin - GAP / 2 - _MARK, middle, row)
        else:
            _wire(element, (0, height / 2), (0, middle), (margin, middle))
        if line is lines[-1]:
            _wire(element, (end, middle), (width, middle), (width, height / 2))
        else:
            _wire(element, (end, middle), (end + GAP / 2, middle))
            mark(end + GAP / 2 + _MARK, middle, row + 1)
        y += line.height + GAP
    return _Piece(element, width, height)


def _in_series(pieces: list[_Piece]) -> _Piece:
    element, height, x = Element("g"), max(piece.height for piece in pieces), 0.0
    for piece in pieces:
        if x:
            _wire(element, (x - GAP, height / 2), (x, height / 2))
        _put(element, piece, x, (height - piece.height) / 2)
        x += piece.width + GAP
    return _Piece(element, x - GAP, height)


def _side_by_side(pieces: list[_Piece]) -> _Piece:
    element, y = Element("g"), 0.0
    width = max(piece.width for piece in pieces) + 2 * GAP
    height = sum(piece.height + GAP / 2 for piece in pieces) - GAP / 2
    for piece in pieces:
        left, middle = (width - piece.width) / 2, y + piece.height / 2
        _wire(element, (0, height / 2), (0, middle), (left, middle))
        _wire(element, (width, height / 2), (width, middle), (width - left, middle))
        _put(element, piece, left, y)
        y += piece.height + GAP / 2
    return _Piece(element, width, height)


def _with_border(inner: _Piece, title: str) -> _Piece:
    element, height = Element("g"), inner.height + 2 * _TITLE
    width = max(inner.width, text_width(title)) + GAP
    left = (width - inner.width) / 2
    add(
        element,
        "rect",
        width=width,
        height=height,
        rx=5,
        fill="none",
        stroke=GREY,
        stroke_dasharray="3 3",
    )
    add(element, "text", x=6, y=14, fill=INK).text = title
    _wire(element, (0, height / 2), (left, height / 2))
    _wire(element, (width, height / 2), (width - left, height / 2))
    _put(element, inner, left, _TITLE)
    return _Piece(element, width, height)


def _network(network: Network, links: Links) -> _Piece:
    """Draw a network.

    Nodes stand in columns by their distance from the source. Each block sits on its link.
    """
    far = distances(network)
    far[SINK] = 1 + max(steps for node, steps in far.items() if node != SINK)
    columns, between = defaultdict(list), defaultdict(list)
    for node, steps in far.items():
        columns[steps].append(node)
    for link in network.links:
        between[tuple(sorted(link[1:]))].append(_piece(link.block, _PAGE, links))
    bundles = {
        ends: pieces[0] if len(pieces) == 1 else _side_by_side(pieces)
        for ends, pieces in between.items()
    }
    across = max(piece.width for piece in bundles.values()) * 2 + 2 * GAP
    down = max(piece.height for piece in bundles.values()) * 4 + GAP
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
            y += piece.height + GAP / 2
        taken.add((x, y))
        if left[0] == right[0] and y == (left[1] + right[1]) / 2:
            _wire(element, left, right)
        else:
            _wire(element, left, (x - piece.width / 2, y))
            _wire(element, (x + piece.width / 2, y), right)
        _put(boxes, piece, x - piece.width / 2, y - piece.height / 2)
    element.append(boxes)
    for node, (x, y) in at.items():
        add(element, "circle", cx=x, cy=y, r=4, fill=INK)
        add(element, "text", x=x - 4, y=y - 8, text_anchor="end", fill=INK).text = short(node)
    return _Piece(element, at[SINK][0] - at[SOURCE][0], height)
