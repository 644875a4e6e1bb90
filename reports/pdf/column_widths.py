"""Column widths for a table of class `measured`, from the font's own figures.

Left to itself, WeasyPrint sets every cell three times to find them, which is a third of a form's
time. The rule is the same as its own: each column gets at least its longest word, and the rest of
the page goes to those that would otherwise wrap. Sizes are in ems, and follow static/print.css.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

from fontTools.ttLib import TTFont

_PADDING, _HEADING_SIZE = 0.8, 0.92
# For kerning, which is not counted, and rounding.
_SLACK = 0.1
_WIDEST_TEXT = 20


class _Width(NamedTuple):
    least: float
    unwrapped: float


def fix_column_widths(page: Element, room: float, fonts: Path) -> None:
    """A table is left to WeasyPrint if it needs another font, or more than the `room` there is."""
    for table in page.iter("table"):
        if "measured" in table.get("class", "").split():
            try:
                widths = _shares(_columns(table, fonts), room)
            except KeyError:
                continue
            if widths:
                table.set("style", "table-layout: fixed")
                table.insert(0, group := Element("colgroup"))
                for width in widths:
                    SubElement(group, "col", style=f"width: {100 * width / room:.3f}%")


def _shares(columns: list[_Width], room: float) -> list[float]:
    least, unwrapped = (sum(sizes) for sizes in zip(*columns, strict=True))
    if least > room:
        return []
    if unwrapped <= room:
        return [column.unwrapped * room / unwrapped for column in columns]
    share = (room - least) / (unwrapped - least)
    return [column.least + share * (column.unwrapped - column.least) for column in columns]


def _columns(table: Element, fonts: Path) -> list[_Width]:
    cells = sorted(_cells(table, fonts), key=lambda cell: len(cell[0]))
    count = max(span.stop for span, _width in cells)
    least, unwrapped = [0.0] * count, [0.0] * count
    for span, width in cells:
        for sizes, needed in ((least, width.least), (unwrapped, width.unwrapped)):
            lacking = max(0, needed - sum(sizes[column] for column in span))
            for column in span:
                sizes[column] += lacking / len(span)
    return [_Width(low, max(low, high)) for low, high in zip(least, unwrapped, strict=True)]


def _cells(table: Element, fonts: Path) -> Iterator[tuple[range, _Width]]:
    regular, bold = (
        _letters(fonts / f"SourceSans3-{name}.ttf") for name in ("Regular", "Semibold")
    )
    for part in table:
        size = _HEADING_SIZE if part.tag == "thead" else 1
        for row in part:
            span = range(0)
            for cell in row:
                span = range(span.stop, span.stop + int(cell.get("colspan", 1)))
                is_bold = part.tag != "tbody" or any(one.tag in ("b", "strong") for one in cell)
                yield span, _width(cell, bold if is_bold else regular, size)


def _width(cell: Element, letters: Mapping[str, float], size: float) -> _Width:
    # Not `split()`, which would also break at a no-break space.
    texts = filter(None, "".join(cell.itertext()).replace("\n", " ").split(" "))
    words = [sum(letters[letter] for letter in word) for word in texts] or [0]
    whole = sum(words) + letters[" "] * (len(words) - 1)
    if cell.tag == "td" and {"n", "day"} & set(cell.get("class", "").split()):
        least = whole
    else:
        least, whole = min(max(words), _WIDEST_TEXT), min(whole, _WIDEST_TEXT)
    return _Width(*(size * (width + _PADDING) + _SLACK for width in (least, whole)))


@cache
def _letters(path: Path) -> dict[str, float]:
    with TTFont(path) as font:
        em, advances = font["head"].unitsPerEm, font["hmtx"]
        return {chr(code): advances[name][0] / em for code, name in font.getBestCmap().items()}
