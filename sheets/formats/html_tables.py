"""Web pages saved as .xls.

As in Excel, the tables of a page lie one under another, and the text around them has its own rows.
"""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from lxml import etree

from sheets.formats.draft import Draft, Place
from sheets.formats.html_cells import BLOCKS, UNSHOWN, CellReader, collapse, line_of
from sheets.formats.html_styles import Appearance, PageStyles
from sheets.formats.looks import Look

_CONDITION = re.compile(r"<!\[(?:if|endif)[^\]]*\]>", re.I)
_SHEET = re.compile(r"<x:ExcelWorksheet>(.*?)</x:ExcelWorksheet>", re.I | re.S)
_OWN_CELLS = "tr/* | */tr/*"
# The limits that the HTML standard sets.
_MOST_ACROSS, _MOST_DOWN = 1_000, 65_534


def read_pages(pages: list[tuple[str, str]], linked_css: str) -> list[Draft]:
    """Each page comes with its address within a web archive, or with none."""
    entries = [entry for _address, page in pages for entry in _SHEET.findall(page)]
    from_1904 = any(re.search("<x:Date1904", page, re.I) for _address, page in pages)
    drafts = []
    for address, page in pages:
        name = re.split(r"[/\\]", address)[-1]
        if name == "tabstrip.htm" or not re.search(r"<t[dh][\s>]", page, re.I):
            continue
        own = [one for one in entries if f'/{name}"' in one] or entries * (len(entries) == 1)
        title = re.search("<x:Name>(.*?)</", own[0], re.I | re.S) if own else None
        for draft in _PageReader(_parse(page), linked_css, from_1904).drafts():
            draft.name = "".join(_parse(f"<p>{title[1]}").itertext()) if title else ""
            draft.hidden = bool(own and re.search(r"<x:Visible>\w*Hidden", own[0], re.I))
            drafts.append(draft)
    return drafts


def _parse(page: str) -> Any:
    parser = etree.HTMLParser(
        encoding="utf-8", remove_comments=True, remove_pis=True, no_network=True, huge_tree=True
    )
    # Reports are often several documents end to end, and the parser stops with the first.
    page = re.sub(r"</(?:body|html)\s*>", "", _CONDITION.sub("", page), flags=re.I)
    root = etree.fromstring(page.encode(), parser)
    if parser.error_log.filter_from_fatals():
        raise ValueError("The page was not read to its end.")
    return root


class _PageReader:
    def __init__(self, root: Any, linked_css: str, from_1904: bool) -> None:
        self._root, self._styles = root, PageStyles(root, linked_css)
        self._cells = CellReader(root, self._styles, from_1904)
        self._drafts = [Draft("", counts_from_1904=from_1904)]
        self._row = 0
        self._line: list[tuple[str, Appearance]] = []
        # Columns with content in the tables of the present sheet, and whether they are hidden.
        self._columns: dict[int, bool] = {}

    def drafts(self) -> list[Draft]:
        self._read_flow(self._root, Appearance())
        self._end_line()
        return self._drafts if self._columns else []

    def _read_flow(self, element: Any, outer: Appearance) -> None:
        self._line.append((collapse(element.text), outer))
        for child in element:
            inner = self._styles.appearance(child, outer)
            is_block = child.tag in BLOCKS or child.tag in ("td", "th")
            if is_block:
                self._end_line()
            if child.tag == "table" and not _is_layout(child):
                self._read_table(child, inner)
            elif child.tag not in UNSHOWN and child.get("class") != "msocomtxt":
                self._read_flow(child, inner)
            if is_block:
                self._end_line()
            self._line.append((collapse(child.tail), outer))

    def _end_line(self) -> None:
        text, look = line_of(self._line, Appearance())
        if text:
            self._drafts[-1].put(self._row, 0, text, look)
            if all(one.is_hidden for piece, one in self._line if piece.strip()):
                self._drafts[-1].hidden_rows.append(range(self._row, self._row + 1))
            self._row += 1
        self._line = []

    def _read_table(self, table: Any, outer: Appearance) -> None:
        rows = list(self._rows(table, outer))
        self._end_line()
        own, hidden_cells = Draft(""), set()
        columns = [
            self._styles.appearance(column, Appearance())
            for column in table.xpath("col | colgroup/col | colgroup[not(col)]")
            for _repeat in range(_span(column, "span", _MOST_ACROSS))
        ]
        covered: dict[int, int] = {}
        for row, (cells, appearance) in enumerate(rows):
            if appearance.is_hidden:
                own.hidden_rows.append(range(row, row + 1))
            shown, column = appearance._replace(is_hidden=False), 0
            for cell in cells:
                while covered.get(column, -1) >= row:
                    column += 1
                inner = self._styles.appearance(cell, shown)
                value, look, note = self._cells.read(cell, inner)
                own.put(row, column, value, look)
                if note:
                    own.comments[row, column] = note
                width = _span(cell, "colspan", _MOST_ACROSS)
                height = min(_span(cell, "rowspan", _MOST_DOWN), len(rows) - row)
                if inner.is_hidden or (column < len(columns) and columns[column].is_hidden):
                    hidden_cells.add((row, column))
                # Excel also spans cells to let a long text run over its empty neighbours.
                if width * height > 1 and "span" not in self._styles.of(cell).get("mso-ignore", ""):
                    own.merge(row, column, height, width)
                if height > 1:
                    covered |= dict.fromkeys(range(column, column + width), row + height - 1)
                column += width
        self._append(own, _hidden_columns(own, hidden_cells), len(rows))

    def _rows(self, parent: Any, outer: Appearance) -> Iterator[tuple[list[Any], Appearance]]:
        """Whatever else lies in a table, such as its caption, goes above it."""
        cells = []
        self._line.append((collapse(parent.text), outer))
        # A footer may be written before the body, and is shown after it.
        for child in sorted(parent, key=lambda one: one.tag == "tfoot"):
            if child.tag in ("td", "th"):
                cells.append(child)
            elif child.tag not in UNSHOWN:
                inner = self._styles.appearance(child, outer)
                if child.tag != "tr" and parent.tag == "tr" and child.find(".//tr") is None:
                    # A font or a form that is wrapped around cells.
                    cells += child.xpath("td | th | */td | */th")
                    if child.find(".//td") is not None or child.find(".//th") is not None:
                        outer = inner
                        continue
                if cells:
                    yield cells, outer
                    cells = []
                yield from self._rows(child, inner)
            if child.tail and child.tail.strip():
                self._line.append((collapse(child.tail), outer))
        if cells or (parent.tag == "tr" and not len(parent)):
            yield cells, outer

    def _append(self, table: Draft, columns: dict[int, bool], height: int) -> None:
        if any(self._columns.get(column, state) != state for column, state in columns.items()):
            # A sheet cannot hide a column in one table and show it in another.
            self._drafts.append(Draft("", counts_from_1904=self._drafts[0].counts_from_1904))
            self._row, self._columns = 0, {}
        draft, top = self._drafts[-1], self._row
        self._columns |= columns
        self._row += height + 1
        draft.cells |= {top + row: cells for row, cells in table.cells.items()}
        draft.looks |= {(top + row, column): one for (row, column), one in table.looks.items()}
        draft.comments |= {(top + row, c): one for (row, c), one in table.comments.items()}
        draft.merged += [((top + a[0], a[1]), (top + b[0], b[1])) for a, b in table.merged]
        draft.hidden_rows += [range(top + one.start, top + one.stop) for one in table.hidden_rows]
        draft.hidden_columns += [range(c, c + 1) for c, is_hidden in columns.items() if is_hidden]


def _hidden_columns(table: Draft, hidden_cells: set[Place]) -> dict[int, bool]:
    """A cell that is hidden in a column that shows counts as struck out."""
    filled = Counter(column for cells in table.cells.values() for column in cells)
    places = [(row, column) for row, column in hidden_cells if column in table.cells.get(row, ())]
    hidden = Counter(column for _row, column in places)
    columns = {column: hidden[column] * 2 > count for column, count in filled.items()}
    for place in places:
        if not columns[place[1]]:
            table.looks[place] = Look(True, table.looks.get(place, Look()).colours)
    return columns


def _is_layout(table: Any) -> bool:
    """A table that only frames a larger one."""
    sizes = [len(inner.xpath(_OWN_CELLS)) for inner in table.iterfind(".//table")]
    return bool(sizes) and max(sizes) >= len(table.xpath(_OWN_CELLS))


def _span(element: Any, attribute: str, most: int) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", text) if (text := element.get(attribute)) else None
    if not digits:
        return 1
    return min(int(digits[1]), most) or (most if attribute == "rowspan" else 1)
