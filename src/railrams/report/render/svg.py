"""The pieces that the drawings share."""

from xml.etree.ElementTree import Element, SubElement

from rich.cells import cell_len

from railrams.report.render.plots import BLUE, INK

GAP, BOX = 16, 30
_LETTER, _LONGEST = 7.2, 28


def canvas(width: float, height: float, label: str) -> Element:
    size = {"viewBox": f"0 0 {width:g} {height:g}", "width": f"{width:g}"}
    text = {"font-size": "12", "font-family": "sans-serif", "aria-label": label}
    return Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "role": "group"} | size | text)


def add(parent: Element, tag: str, **values: float | str) -> Element:
    return SubElement(parent, tag, {k.replace("_", "-"): str(v) for k, v in values.items()})


def short(name: str) -> str:
    half = _LONGEST // 2
    return name if len(name) <= _LONGEST + 1 else f"{name[:half]}…{name[-half:]}"


def text_width(text: str) -> float:
    return round(_LETTER * cell_len(text), 1)


def box(name: str, text: str, width: float, link: str | None = None) -> Element:
    """Draw a labelled box. `name` shows on hovering, and with a `link` the box leads there."""
    element = Element("g")
    inner = add(element, "a", href=link) if link else element
    add(inner, "title").text = name
    add(inner, "rect", width=width, height=BOX, rx=3, fill="#eef3fa", stroke=BLUE)
    add(inner, "text", x=width / 2, y=BOX / 2 + 4, text_anchor="middle", fill=INK).text = text
    return element
