"""Reading a file of capacity tables, so that every cell is used, passed over or asked about."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from openpyxl.utils import get_column_letter

from lingo import gettext as _
from sheets.capacity import checks
from sheets.capacity.bands import Band, find_bands
from sheets.capacity.blocks import Block, find_blocks
from sheets.capacity.captions import apply_application, apply_units
from sheets.capacity.figures import FigureReader
from sheets.capacity.headings import GAUGE_ROLES, VALUE_ROLES, Heading, Role, headings_of
from sheets.capacity.joining import Joiner, widened
from sheets.capacity.layouts import Draft, Layout
from sheets.capacity.lines import Line, cell_at
from sheets.capacity.naming import name_drafts, set_conditions
from sheets.capacity.notes import Notes, is_note
from sheets.capacity.pieces import Piece, TableFile
from sheets.capacity.roles import ask_role, assign_roles
from sheets.capacity.rows import read_gauges, stretches_of
from sheets.capacity.scales import apply_scale
from sheets.capacity.sisters import for_both_sides
from sheets.capacity.titles import titles_of
from sheets.cells import areas
from sheets.files import read_sheets
from sheets.grid import Sheet, text_of
from sheets.leftovers import ask_about_leftovers
from sheets.mapping import Column
from sheets.problems import Memory, Question, Remark, Report, Unreadable


@dataclass
class _Page:
    """One sheet, with the headings of each of its bands."""

    number: int
    sheet: Sheet
    bands: list[tuple[Band, list[Heading]]]
    drafts: list[Draft] = field(default_factory=list)

    @property
    def headings(self) -> list[Heading]:
        return [heading for _band, headings in self.bands for heading in headings]


def read_tables(
    content: bytes,
    decimal: str = "",
    sheet: str = "",
    encoding: str = "",
    answers: Mapping[str, str] | None = None,
    memory: Memory | None = None,
    may_be_empty: bool = False,
) -> TableFile:
    """With `may_be_empty`, a file in which no table is found comes back with that as its problem,
    so that its sheets can be shown and its columns mapped."""
    sheets, report = read_sheets(content, encoding), Report(answers, memory)
    pages = [
        _Page(number, one, [(band, headings_of(band)) for band in find_bands(one)])
        for number, one in enumerate(sheets, start=1)
        if sheet.casefold() in ("", one.name.casefold())
    ]
    report.sheets = [page.sheet for page in pages]
    headings = [heading for page in pages for heading in page.headings]
    _map_by_hand(headings, report)
    for page in pages:
        _read_page(page, decimal, report)
    pieces = _pieces(pages, report)
    if pieces:
        ask_about_leftovers(report)
    elif not report.problems:
        _report_no_table(headings, report)
    for remarks in (report.problems, report.notes, report.skipped):
        remarks[:] = dict.fromkeys(remarks)
    report.sort()
    if not pieces and not may_be_empty:
        raise Unreadable(*report.problems, questions=report.questions)
    return TableFile(pieces, report, _columns(headings), [one.name for one in sheets])


def _map_by_hand(headings: list[Heading], report: Report) -> None:
    """Keys are column.B, then column.B.2 for another heading in that column, and so on."""
    keys: dict[tuple[int, str], str] = {}
    counts: Counter[int] = Counter()
    for heading in headings:
        if (place := (heading.index, heading.text)) not in keys:
            counts[heading.index] += 1
            suffix = f".{counts[heading.index]}" if counts[heading.index] > 1 else ""
            keys[place] = f"column.{get_column_letter(heading.index + 1)}{suffix}"
        heading.key = keys[place]
    report.recall("tables", *keys)
    for heading in headings:
        if role := report.stated(heading.key, list(Role)):
            heading.role, heading.is_mapped_by_hand = Role(role), True
        if heading.role == Role.NONE:
            band = heading.band
            rows = [*band.header, *band.rows]
            report.cells.pass_over(band.sheet, rows, [heading.index], _("Left out by you"))


def _read_page(page: _Page, decimal: str, report: Report) -> None:
    bands = [(band, find_blocks(band, headings)) for band, headings in page.bands]
    if not any(blocks for _band, blocks in bands) or _is_left_hidden(page, report):
        return
    blocks = [block for _band, own in bands for block in own]
    for block in blocks:
        assign_roles(block, report)
    reader = FigureReader(blocks[0].band.sheet, blocks, decimal, report)
    for band, own in bands:
        page.drafts += _drafts(band, own, reader)
    page.drafts.sort(key=lambda draft: draft.titles.row)
    if page.drafts:
        name_drafts(page.drafts, page.number, report)
        set_conditions(page.drafts)


def _drafts(band: Band, blocks: list[Block], reader: FigureReader) -> list[Draft]:
    blocks = [block for block in blocks if block.gauges and block.having(*VALUE_ROLES)]
    drafts: list[Draft] = []
    for stretch in stretches_of(band, blocks, reader) if blocks else ():
        for block in blocks:
            gauges = read_gauges(block, stretch.rows, reader)
            titles = titles_of(block, blocks, stretch.titles, stretch.rows[0])
            drafts += Layout(block, gauges, titles, reader).drafts()
    _pass_over_repeated_headings(band, blocks, reader)
    _pass_over_empty_headings(band, blocks, reader.report)
    return [draft for draft in drafts if draft.piece.rows]


def _pass_over_empty_headings(band: Band, blocks: list[Block], report: Report) -> None:
    """Notes stand there too: beside the headings, or over and under a table along a row."""
    read = {one.index for block in blocks for one in block.headings}
    for row in band.header if blocks and not band.sheet.is_turned else ():
        texts = {c: text_of(cell_at(band.sheet, row, c)) for c in band.columns if c not in read}
        empty = [column for column, text in texts.items() if not is_note(text)]
        report.cells.pass_over(band.sheet, [row], empty, _("A heading with no figures"))


def _pass_over_repeated_headings(band: Band, blocks: list[Block], reader: FigureReader) -> None:
    """At the foot of a long table."""
    rows, foot = band.sheet.rows, range(band.rows.stop, band.rows.stop + len(band.header) + 1)
    for block in blocks:
        columns = slice(block.columns.start, block.columns.stop)
        header = [rows[row][columns] for row in band.header]
        again = [row for row in foot if row < len(rows) and rows[row][columns] in header]
        reader.report.cells.pass_over(band.sheet, again, block.columns, _("The headings again"))


def _is_left_hidden(page: _Page, report: Report) -> bool:
    if not page.sheet.hidden:
        return False
    message = _("The sheet “%(name)s” is hidden. Are its tables to be read?")
    return _ask_to_leave_out(page, message, "read", report)


def _ask_to_leave_out(page: _Page, message: str, assumed: str, report: Report) -> bool:
    sheet = page.sheet
    rows, columns = range(len(sheet.rows)), range(sheet.width)
    choices = {"read": _("Read them"), "leave-out": _("Leave it out")}
    question = Question(
        f"sheet-{page.number}",
        message % {"name": sheet.name},
        tuple((key, words) for key, words in choices.items() if key in (assumed, "leave-out")),
        areas(sheet, rows, columns),
        assumed,
    )
    if is_left_out := report.ask(question) == "leave-out":
        report.cells.pass_over(sheet, rows, columns, _("This sheet is left out"))
    return is_left_out


def _pieces(pages: list[_Page], report: Report) -> list[Piece]:
    joiner = Joiner(report)
    for page in pages:
        for draft in page.drafts:
            checks.drop_false_row(draft.piece, report)
            joiner.add(draft)
    drafts = widened(joiner.drafts)
    if not drafts:
        return []
    found = [draft.piece for draft in drafts]
    _share_the_only_name(found)
    for draft in drafts:
        checks.decide_contents(draft.piece, found)
        for caption in draft.captions:
            apply_scale(Line(caption, draft.piece.heading_cells), [draft.piece], report)
            apply_application(caption, [draft.piece])
    # A cover sheet speaks for the whole file, so it comes after what each sheet says of itself.
    for page in sorted(pages, key=lambda page: not page.drafts):
        _read_notes(page, drafts, report)
    pieces = []
    for draft in drafts:
        # A title right over the gauges is part of their heading, so it was not read as a note.
        for line in draft.titles.lines:
            if line.cells == draft.piece.gauge_cells:
                apply_units(line.text, [draft.piece], [draft.piece])
        checks.ask_about_inches(draft.piece, report)
        checks.check(draft.piece, report)
        pieces += for_both_sides(draft.piece, report) if draft.is_for_both_sides else [draft.piece]
    return pieces


def _share_the_only_name(pieces: list[Piece]) -> None:
    """In a file about one tank, a sheet of corrections need not name it again."""
    named = [piece for piece in pieces if piece.tank]
    unnamed = [piece for piece in pieces if not piece.tank]
    has_volumes = [any(not p.axis or p.axis == (0,) for p in group) for group in (named, unnamed)]
    if len({piece.tank for piece in named}) == 1 and not all(has_volumes):
        for piece in unnamed:
            piece.tank = named[0].tank


def _read_notes(page: _Page, drafts: list[Draft], report: Report) -> None:
    sheet = page.sheet
    if page.drafts:
        own = [draft for draft in drafts if draft.piece.sheet == sheet.name] or drafts
        return Notes(sheet, own, page.bands[0][0].header.start, report).read()
    if not next(report.cells.left_over(sheet), None):
        return
    message = _("Sheet “%(name)s” has no gauges.")
    report.skipped.append(Remark(message % {"name": sheet.name}))
    if not page.bands:
        Notes(sheet, drafts, len(sheet.rows), report).read()
    elif any("temperature" in heading.ideas for heading in page.headings[:1]):
        reason = _("A table by temperature or density, which no capacity depends on")
        report.cells.pass_over(sheet, range(len(sheet.rows)), range(sheet.width), reason)
    else:
        message = _(
            "The sheet “%(name)s” has figures, but no table was found in it. Leave it out, or say "
            "what its columns are."
        )
        _ask_to_leave_out(page, message, "leave-out", report)


def _report_no_table(headings: list[Heading], report: Report) -> None:
    message = _(
        "No table was found. It needs a column headed innage, ullage or sounding, and one of "
        "volumes."
    )
    report.problems.append(Remark(message))
    first = next((one for one in headings if one.has_figures and one.role is None), None)
    if first and not any(heading.role in GAUGE_ROLES for heading in headings):
        roles = (Role.INNAGE, Role.ULLAGE, Role.VOLUME, Role.NONE)
        ask_role(first, _("What does this column hold?"), roles, None, report)


def _columns(headings: list[Heading]) -> list[Column]:
    roles = tuple((str(role), role.words) for role in Role)
    columns: dict[str, Column] = {}
    for one in headings:
        role = "" if one.role in (None, Role.NONE) else str(one.role)
        sheet = one.band.sheet
        column = Column(one.key, sheet.name, one.index, one.text, role, roles, sheet.is_turned)
        columns.setdefault(one.key, column)
    return list(columns.values())
