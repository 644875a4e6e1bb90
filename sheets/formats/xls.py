"""Excel 97-2003 workbooks, through xlrd."""

import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd

from sheets.formats.draft import NO_FORMULA_TEXT, Cell, Draft, Place
from sheets.formats.looks import LEAST_CHARACTERS, LEAST_HEIGHT, PLAIN, Look, Run, colour_key
from sheets.formats.serials import Meaning, from_serial, meaning_of_format

# Records and tokens of [MS-XLS].
_BEGINNING, _END, _FORMULA = 0x0809, 0x000A, 0x0006
_EMPTY_RESULT = b"\x03\0\0\0\0\0\xff\xff"
_EMPTY_LITERALS = (b"\x17\0\0", b"\x17\0\x01")
_SHARED_FORMULA = b"\x01"
_DEFAULT_STYLE = 15
_SUPERSCRIPT = 1


def read_xls(content: bytes) -> list[Draft]:
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        # Keeps the stream of records, for `_uncalculated`.
        on_demand=True,
        # Several report generators write a container that is slightly wrong, as Excel allows.
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    styles = {index: _style(book, style) for index, style in enumerate(book.xf_list)}
    drafts = [_draft(book, book.sheet_by_index(index), styles) for index in range(book.nsheets)]
    for index, (row, column) in _uncalculated(book):
        drafts[index].put(row, column, NO_FORMULA_TEXT)
    return drafts


def _style(book: Any, style: Any) -> tuple[Meaning, Look]:
    def colour(index: int) -> str:
        return bytes(book.colour_map.get(index) or ()).hex()

    font, ground = book.font_list[style.font_index], style.background
    fill = colour(ground.pattern_colour_index) if ground.fill_pattern else ""
    code = getattr(book.format_map.get(style.format_key), "format_str", None)
    look = Look(bool(font.struck_out), colour_key(fill, colour(font.colour_index)))
    return meaning_of_format(style.format_key, code), look


def _draft(book: Any, sheet: Any, styles: dict[int, tuple[Meaning, Look]]) -> Draft:
    draft = Draft(sheet.name, bool(sheet.visibility), bool(book.datemode))
    for top, below, left, beyond in sheet.merged_cells:
        draft.merge(top, left, below - top, beyond - left)
    for row, one in sheet.rowinfo_map.items():
        # In twentieths of a point. The height counts only where it was set by hand.
        if one.hidden or (one.height_mismatch and one.height < LEAST_HEIGHT * 20):
            draft.hidden_rows.append(range(row, row + 1))
    for column, one in sheet.colinfo_map.items():
        if one.hidden or one.width < LEAST_CHARACTERS * 256:
            draft.hidden_columns.append(range(column, column + 1))
    draft.comments = {p: note.text for p, note in sheet.cell_note_map.items() if note.text.strip()}
    struck = {index for index, (_meaning, look) in styles.items() if look.is_struck}
    struck_rows = {row for row, one in sheet.rowinfo_map.items() if one.xf_index in struck}
    struck_columns = {c for c, one in sheet.colinfo_map.items() if one.xf_index in struck}
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            style = sheet.cell_xf_index(row, column)
            meaning, look = styles.get(style, ("number", PLAIN))
            if style == _DEFAULT_STYLE and (row in struck_rows or column in struck_columns):
                look = Look(True, look.colours)
            stored = sheet.cell_value(row, column)
            if fonts := sheet.rich_text_runlist_map.get((row, column)):
                draft.put(row, column, _runs(book, stored, fonts), look)
            else:
                draft.put(row, column, _value(kind, stored, meaning, draft.counts_from_1904), look)
    return draft


def _value(kind: int, stored: Any, meaning: Meaning, from_1904: bool) -> Cell:
    if kind == xlrd.XL_CELL_TEXT:
        return stored
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(stored)
    if kind == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(stored, "#N/A")
    return from_serial(float(stored), meaning, from_1904)


def _runs(book: Any, text: str, fonts: list[tuple[int, int]]) -> list[Run]:
    ends = [start for start, _font in fonts[1:]] + [len(text)]
    runs = [Run(text[: fonts[0][0]])]
    for (start, index), end in zip(fonts, ends, strict=True):
        if piece := text[start:end]:
            font = book.font_list[index]
            runs.append(Run(piece, bool(font.struck_out), font.escapement == _SUPERSCRIPT))
    return runs


def _uncalculated(book: Any) -> list[tuple[int, Place]]:
    """The format has no way to say "no value", so libraries such as xlwt store the empty string.

    A workbook is taken for theirs if every formula has that result, though some formula has no
    "" in it to give.
    """
    places, is_suspect = [], False
    for index, start in enumerate(book._sh_abs_posn):
        for record in _formula_records(book.mem, start):
            if record[6:14] != _EMPTY_RESULT:
                return []
            tokens = record[22:]
            if not tokens.startswith(_SHARED_FORMULA):
                is_suspect |= not any(literal in tokens for literal in _EMPTY_LITERALS)
            places.append((index, struct.unpack_from("<HH", record)))
    return places if is_suspect else []


def _formula_records(stream: bytes, position: int) -> Iterator[bytes]:
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        position += 4 + size
        if kind == _FORMULA:
            yield stream[position - size : position]
        # A chart within the sheet has a beginning and an end of its own.
        depth += (kind == _BEGINNING) - (kind == _END)
        if not depth:
            return
