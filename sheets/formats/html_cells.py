"""The value, look and note of one cell of a web page's table."""

import datetime
import re
from collections.abc import Iterator
from typing import Any

from sheets.formats.draft import Cell, formula_text
from sheets.formats.html_styles import Appearance, PageStyles
from sheets.formats.looks import Look, Run, join_runs
from sheets.formats.serials import from_serial, meaning_of_code

UNSHOWN = {"script", "style", "title", "xml", "template", "noscript", "noframes"}
BLOCKS = {"br", "p", "div", "li", "tr", "table", "caption", "hr", "pre", "center", "dt", "dd"} | {
    f"h{level}" for level in range(1, 7)
}
_SPACES = re.compile(r"[ \t\r\n\f]+")
_ERROR = re.compile(r"#(N/[AD]|.*[!?])|Err:\d+")
_NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][-+]?\d+)?", re.ASCII)
# 1.234 might be what a Spanish program shows for 1234, and is left for the reader to settle.
_GROUPED = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_DATE_LIKE = re.compile(r"\w[-/:]\w|\d\.\d\d?\.\d|[^\W\d]{3}.*\d{4}$")


def collapse(text: str | None) -> str:
    return _SPACES.sub(" ", text or "")


def line_of(pieces: list[tuple[str, Appearance]], outer: Appearance) -> tuple[str, Look]:
    runs = [Run(text, one.is_struck, one.is_raised) for text, one in pieces]
    first = next((one for text, one in pieces if text.strip()), outer)
    text, look = join_runs(runs, first.look)
    return re.sub(r" *\n[\n ]*", "\n", re.sub(" +", " ", text)).strip(), look


class CellReader:
    def __init__(self, root: Any, styles: PageStyles, from_1904: bool) -> None:
        self._styles, self._from_1904 = styles, from_1904
        # Excel lists its notes below the table, each after a mark such as "[1]".
        self._notes = {
            f"#_msocom_{note.get('id', '').removeprefix('_com_')}": re.sub(
                r"^\s*\[\d+\]", "", collapse("".join(note.itertext()))
            ).strip()
            for note in root.iterfind(".//div[@class='msocomtxt']")
        }

    def read(self, cell: Any, appearance: Appearance) -> tuple[Cell, Look, str]:
        notes: list[str] = []
        if len(cell):
            pieces = list(self._pieces(cell, appearance._replace(is_hidden=False), notes))
            text, look = line_of(pieces, appearance)
        else:
            text, look = collapse(cell.text).strip(), appearance.look
        value = self._stored(cell, text) if cell.attrib and "~~" not in text else text
        return value, look, "\n".join(filter(None, notes))

    def _pieces(
        self, element: Any, outer: Appearance, notes: list[str]
    ) -> Iterator[tuple[str, Appearance]]:
        yield collapse(element.text), outer
        for child in element:
            inner = self._styles.appearance(child, outer)
            anchors = [link.get("href", "") for link in child.iter("a")]
            if child.get("class") in ("msocomspan1", "msocomanch"):
                notes += [self._notes.get(anchor, "") for anchor in anchors]
            elif child.tag in UNSHOWN:
                pass
            elif child.tag == "comment" or inner.is_hidden:
                hidden = collapse(" ".join(child.itertext()))
                # Excel hides the end of a text that its column is too narrow for.
                if child.tag == "span" and self._is_clipped(child):
                    yield hidden, outer
                else:
                    notes.append(hidden.strip())
            elif child.tag == "input":
                is_tick = child.get("type") in ("checkbox", "radio")
                tick = "x" if child.get("checked") is not None else ""
                if child.get("type") != "hidden":
                    yield (tick if is_tick else child.get("value", "")), inner
            else:
                gap = "\n" if child.tag in BLOCKS or child.tag in ("td", "th") else ""
                yield gap, outer
                yield from self._pieces(child, inner, notes)
                yield gap, outer
            yield collapse(child.tail), outer

    def _is_clipped(self, span: Any) -> bool:
        return any("mso-number-format" in self._styles.of(one) for one in span.iterancestors("td"))

    def _stored(self, cell: Any, text: str) -> Cell:
        """Excel and LibreOffice give the figure in full beside the rounded one that is shown."""
        if _ERROR.fullmatch(text):
            return text
        if cell.get("x:err") is not None:
            return cell.get("x:err") or "#N/A"
        if _NUMBER.fullmatch(number := cell.get("sdval", "")):
            code = "".join(cell.get("sdnum", "").split(";", 2)[2:])
            return _unless_doubtful(float(number), code, text)
        number = cell.get("x:num")
        if number == "" and not _GROUPED.fullmatch(text):
            number = text
        code = self._styles.of(cell).get("mso-number-format", "")
        # With its style sheet in another file, a date would pass for a number.
        if number and _NUMBER.fullmatch(number) and (code or not _DATE_LIKE.search(text)):
            return from_serial(float(number), meaning_of_code(code), self._from_1904)
        if not text and cell.get("x:fmla") and cell.get("x:str") is None:
            return formula_text(cell.get("x:fmla"))
        return text or cell.get("x:str", "")


def _unless_doubtful(serial: float, code: str, text: str) -> Cell:
    """LibreOffice does not say which day it counts from, so the year shown has to."""
    if code.upper() == "BOOLEAN":
        return bool(serial)
    values = [from_serial(serial, meaning_of_code(code), from_1904) for from_1904 in (False, True)]
    days = [value for value in values if isinstance(value, datetime.date)]
    if not days:
        return values[0]
    shown = re.findall(r"\d+", text)
    fitting = [day for day in days if f"{day:%Y}" in shown or f"{day:%y}" in shown]
    return fitting[0] if len(fitting) == 1 else text
