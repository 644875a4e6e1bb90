"""Drawing a capacity table's figures straight into the PDF.

WeasyPrint lays out each page's title, column headings and footer. Twenty thousand figures would
take it many seconds even as preformatted text, and need no layout: they are digits of known
width on a fixed grid. So they are written here, through its `finisher` hook.
"""

import io
from collections.abc import Sequence
from functools import cache
from typing import Any

import pydyf
from fontTools import subset
from fontTools.ttLib import TTFont

from reports.pdf.rendering import STATIC
from reports.pdf.table_pages import DIGIT, LINE, SIZE, Page

_CHARACTERS = "*,-.0123456789"
_NAME = "/FIGURE+SourceSans3-Regular"
_PADDING = 4


def draw_figures(pages: Sequence[Page], document: Any, pdf: pydyf.PDF) -> None:
    """Each page's figures start at the anchor `figures-N` that its template has placed."""
    font = _add_font(pdf)
    for layout, reference in zip(document.pages, pdf.page_references, strict=True):
        for anchor, (left, top, _right, _bottom) in layout.anchors.items():
            if anchor.startswith("figures-"):
                page = pages[int(anchor.removeprefix("figures-"))]
                drawing = pydyf.Stream(
                    [_operators(page, 0.75 * left, 0.75 * (layout.height - top))], compress=True
                )
                pdf.add_object(drawing)
                target = _resolve(pdf, reference)
                target["Contents"] = pydyf.Array([drawing.reference, target["Contents"]])
                _resolve(pdf, _resolve(pdf, target["Resources"])["Font"])["Figures"] = font


def _operators(page: Page, left: float, top: float) -> str:
    count = max(len(column.cells) for column in page.columns)
    height, width = count * LINE + _PADDING, sum(column.width for column in page.columns)
    shades, rules, text = [], [f"{left:.2f} {top:.2f} {width:.2f} {-height:.2f} re"], []
    rules += [
        f"{left:.2f} {top - row * LINE - 2:.2f} {width:.2f} 0 re" for row in range(10, count, 10)
    ]
    for column in page.columns:
        if column.is_gauge:
            shades.append(f"{left:.2f} {top:.2f} {column.width:.2f} {-height:.2f} re")
        left += column.width
        rules.append(f"{left:.2f} {top:.2f} 0 {-height:.2f} re")
        for row, cell in enumerate(column.cells, start=1):
            # The decimal mark is half as wide as a digit.
            start = left - _PADDING - DIGIT * (len(cell) - 0.5 * ("." in cell or "," in cell))
            text.append(f"1 0 0 1 {start:.2f} {top - row * LINE + 1:.1f} Tm ({cell}) Tj")
    return "\n".join(
        [
            *("q .945 .957 .969 rg", *shades, "f .725 .761 .788 RG .4 w", *rules, "S"),
            *(f".067 .067 .067 rg BT /Figures {SIZE} Tf", *text, "ET Q"),
        ]
    )


def _resolve(pdf: pydyf.PDF, value: Any) -> Any:
    return pdf.objects[int(value.split()[0])] if isinstance(value, bytes) else value


def _add_font(pdf: pydyf.PDF) -> bytes:
    content, widths = _font_subset()
    file = pydyf.Stream([content], {"Length1": len(content)}, compress=True)
    pdf.add_object(file)
    descriptor = pydyf.Dictionary(
        {"Type": "/FontDescriptor", "FontName": _NAME, "Flags": 32, "FontFile2": file.reference}
        | {"FontBBox": pydyf.Array([0, -200, 500, 750]), "ItalicAngle": 0, "StemV": 80}
        | {"Ascent": 750, "Descent": -200, "CapHeight": 660}
    )
    pdf.add_object(descriptor)
    font = pydyf.Dictionary(
        {"Type": "/Font", "Subtype": "/TrueType", "BaseFont": _NAME, "Encoding": "/WinAnsiEncoding"}
        | {"FirstChar": ord(_CHARACTERS[0]), "LastChar": ord(_CHARACTERS[-1])}
        | {"Widths": pydyf.Array(widths), "FontDescriptor": descriptor.reference}
    )
    pdf.add_object(font)
    return bytes(font.reference)


@cache
def _font_subset() -> tuple[bytes, list[int]]:
    font = TTFont(STATIC / "vendor/source-sans/SourceSans3-Regular.ttf")
    # A hyphen is easily overlooked, so draw it as a minus sign, which is as wide as a digit.
    for table in font["cmap"].tables:
        if ord("−") in table.cmap:
            table.cmap[ord("-")] = table.cmap[ord("−")]
    codes = range(ord(_CHARACTERS[0]), ord(_CHARACTERS[-1]) + 1)
    widths = [font["hmtx"][font.getBestCmap()[code]][0] for code in codes]
    subsetter = subset.Subsetter(subset.Options(layout_features=[], hinting=False))
    subsetter.populate(unicodes=codes)
    subsetter.subset(font)
    font.save(content := io.BytesIO())
    return content.getvalue(), widths
