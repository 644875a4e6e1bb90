"""Marks on a log's rows, and the notes around it, that may bear on whether voyages count."""

import re
from collections import Counter, defaultdict

from lingo import gettext as _
from sheets.grid import text_of, words_of
from sheets.logs.captions import TextLine
from sheets.logs.contradictions import unit_announced
from sheets.logs.doubts import COUNT, MOST_ASKED_SINGLY, OMIT, Doubt, Doubts, likely_choice
from sheets.logs.entries import Entry
from sheets.logs.headings import QUANTITIES
from sheets.logs.layout import BRACKETS, Line
from sheets.logs.telling import AFTER_DRY_DOCK, VESSEL_BASIS, Telling, is_rule, telling
from sheets.numbers import is_number
from sheets.units import UNITS, units_in
from sheets.vocabulary import ideas, terms

_MOST_NOTES = 200
_JOINING = {"and", "y", "e", "и", "ve", "dan", "και", "no", "nos", "nr", "#"}


def read_formatting(doubts: Doubts, notes: list[TextLine]) -> set[TextLine]:
    """Struck-through, hidden and coloured rows, and notes on cells. Returns the legends used."""
    part, log = doubts.part, doubts.part.source
    sheet, columns = log.sheet, part.columns("voyage", *QUANTITIES)

    def ask(name: str, cause: str, entries: list[Entry], assumed: str = COUNT) -> None:
        cells = log.cells((line for entry in entries for line in entry.draft.lines), columns)
        doubts.ask(Doubt(part.own_id(name), cause, entries, cells, assumed))

    def is_struck(line: Line) -> bool:
        return any((line.number - 1, column) in sheet.struck for column in columns)

    if sheet.struck:
        struck = [entry for entry in doubts.entries if any(map(is_struck, entry.draft.lines))]
        is_whole = all(all(map(is_struck, entry.draft.lines)) for entry in struck)
        ask("struck", _("Some rows are struck through."), struck, OMIT if is_whole else "")
        rows = {row + 1 for row, column in sheet.struck if column in log.span}
        rows -= {line.number for entry in struck for line in entry.draft.lines}
        in_part = [
            entry
            for entry in doubts.entries
            if any(line.number in rows for line in entry.draft.lines)
        ]
        ask("struck-in-part", _("Some cells of these rows are struck through."), in_part)
    if sheet.merged:
        ask(
            "merged-obq",
            _("One OBQ or ROB is merged over several voyages."),
            _under_one_obq(doubts),
        )
    if sheet.hidden_rows:
        hidden = [
            entry
            for entry in doubts.entries
            if any(line.number - 1 in sheet.hidden_rows for line in entry.draft.lines)
        ]
        ask("hidden", _("Some rows are hidden."), hidden)
    legends = set()
    if sheet.colours and (coloured := _oddly_coloured(doubts)):
        legends = {n for n in notes if "colour" in ideas("log", n.text) and telling(n.text)}
        assumed = (
            likely_choice(telling(min(n.text for n in legends))) if len(legends) == 1 else COUNT
        )
        ask("coloured", _("Some rows have a colour of their own."), coloured, assumed)
    if not sheet.comments:
        return legends
    by_line = {line.number - 1: entry for entry in doubts.entries for line in entry.draft.lines}
    noted = [
        (row, column, text)
        for (row, column), text in sheet.comments.items()
        if row in by_line and column in log.span and (column in columns or telling(text, part.end))
    ]
    for row, column, text in noted[:MOST_ASKED_SINGLY]:
        cause = _("A note on a cell says “%(text)s”.") % {"text": text[:120]}
        assumed = likely_choice(telling(text, part.end))
        ask(f"note-{log.letter(column)}{row + 1}", cause, [by_line[row]], assumed)
    others = [by_line[row] for row, _column, _text in noted[MOST_ASKED_SINGLY:]]
    ask("notes", _("Some cells have a note."), others)
    return legends


def _under_one_obq(doubts: Doubts) -> list[Entry]:
    """Those that would be left with none. The grades of one voyage may well share it."""
    part, found = doubts.part, []
    by_row = {line.number - 1: entry for entry in doubts.entries for line in entry.draft.lines}
    for (top, left), (bottom, _right) in part.source.sheet.merged:
        if left in part.columns("obq_rob") and (first := by_row.get(top)) and first.row.obq_rob:
            covered = (by_row.get(row) for row in range(top + 1, min(bottom, max(by_row)) + 1))
            found += [one for one in covered if one and one.row.voyage != first.row.voyage]
    return found


def _oddly_coloured(doubts: Doubts) -> list[Entry]:
    """Not the stripes of a banded table, nor the outliers that a sheet colours itself."""
    colours, columns = doubts.part.source.sheet.colours, doubts.part.columns(*doubts.part.mapping)
    looks = {
        entry: frozenset(colours.get((entry.row.line - 1, column), "") for column in columns) - {""}
        for entry in doubts.entries
    }
    stripes = [{look for e, look in looks.items() if e.row.line % 2 == n} for n in (0, 1)]
    if all(len(stripe) < 2 for stripe in stripes):
        return []
    usual = Counter(looks.values()).most_common(1)[0][0]
    return doubts.unexplained([entry for entry, look in looks.items() if look != usual])


def read_notes(doubts: Doubts, notes: list[TextLine]) -> set[TextLine]:
    """Returns the notes that were found to be about some voyages."""
    part, log, placed = doubts.part, doubts.part.source, set()
    marked: dict[str, list[Entry]] = defaultdict(list)
    for entry in doubts.entries if any(line.marks for line in part.lines) else ():
        for mark in {mark for line in entry.draft.all_lines for mark in line.marks}:
            marked[mark].append(entry)
    # A footnote's letter may stand alone in any column.
    letters = {note.mark for note in notes if note.mark.isalpha()}
    for entry in doubts.entries if letters else ():
        for letter in letters & {cell for line in entry.draft.lines for cell in line.cells}:
            if entry not in marked[letter]:
                marked[letter].append(entry)
    for number, (mark, entries) in enumerate(sorted(marked.items()), start=1):
        note = _footnote(mark, entries[-1], notes, log.sheet.name)
        cells = log.cells((entry.draft.line for entry in entries), part.columns("voyage", "date"))
        if note:
            cause = _("A footnote says “%(text)s”.") % {"text": note.text[:160]}
            placed.add(note)
        else:
            cause = _("Some rows are marked %(mark)s, and no footnote says why.") % {"mark": mark}
        said = telling(note.text.replace(mark, "", 1), part.end) if note else None
        cells += note.cells if note else ()
        doubts.ask(
            Doubt(part.own_id(f"footnote-{number}"), cause, entries, cells, likely_choice(said))
        )
    if (said := telling(log.sheet.name, part.end)) and (said.ground or said.excludes):
        cause = _("The sheet is named “%(text)s”.") % {"text": log.sheet.name}
        cells = log.heading_cells(log.span)
        doubts.ask(
            Doubt(part.own_id("sheet-name"), cause, doubts.entries, cells, likely_choice(said))
        )
    for note in [note for note in notes if telling(note.text) or _voyages_named(note.text)][
        :_MOST_NOTES
    ]:
        if note not in placed and _ask_about_note(doubts, note):
            placed.add(note)
    for note in log.notes[:_MOST_NOTES]:
        if note not in placed and _ask_about_unit(doubts, note):
            placed.add(note)
    return placed


def _ask_about_unit(doubts: Doubts, note: TextLine) -> bool:
    """ "From here in MT", above rows that are read in barrels."""
    part, log = doubts.part, doubts.part.source
    if ideas("log", note.text) & {"obq", "rob"} and (units := units_in(note.text)):
        # "OBQ in m3" holds for its column, wherever it stands.
        entries = [e for e in doubts.entries if e.row.obq_rob and e.row.unit not in {"", *units}]
    elif (unit := unit_announced(note.text)) in UNITS:
        under = _under(doubts.entries, note, log.notes)
        entries = [entry for entry in under if entry.row.unit not in ("", unit)]
    else:
        return False
    cause = _("A note says “%(text)s”.") % {"text": note.text[:160]}
    cells = (*note.cells, *log.cells((e.draft.line for e in entries), part.columns("voyage")))
    doubts.ask(Doubt(part.own_id(f"unit-{note.index + 1}"), cause, entries, cells))
    return bool(entries)


def _footnote(mark: str, last: Entry, notes: list[TextLine], sheet: str) -> TextLine | None:
    """The nearest below its rows, else any in the file."""
    found = [note for note in notes if note.mark == mark]
    if mark == BRACKETS:
        found = [note for note in notes if "bracket" in ideas("remark", note.text)]
    found.sort(key=lambda note: (note.sheet.name != sheet, note.index < last.row.line))
    return found[0] if found else None


def _ask_about_note(doubts: Doubts, note: TextLine) -> bool:
    part, log = doubts.part, doubts.part.source
    said, names = telling(note.text, part.end), _voyages_named(note.text)
    first = note.content[0]
    if said and len(note.content) > 1 and re.fullmatch(r"\D{0,2}\d[\d/]*", text_of(first)):
        # A list of voyages, each with its remark.
        names = {_name(text_of(first))}
    elif said and sum(map(is_number, note.content)) > 1:
        # "Excluded | 3 | 7"
        names |= {_name(text_of(cell)) for cell in note.content if is_number(cell)}
    elif not said and is_number(note.content[-1]):
        # "Qualifying voyages | 9"
        names = set()
    entries = [e for e in doubts.entries if _name(e.row.voyage) in names] if names else []
    assumed = likely_choice(said)
    is_here = note.sheet is log.sheet and note in (*log.notes, *log.titles[-1:])
    if not entries and said and (said.ground or said.excludes) and is_here:
        is_heading = "heading" in ideas("remark", note.text) or _opens_a_block(note, said)
        if is_heading and len(note.text) < 40 and not is_rule(note.text):
            entries = _under(doubts.entries, note, log.notes)
        else:
            # A form's general rule stands above or below its voyages, never between them.
            entries = _next_to(doubts.entries, note, said.ground == AFTER_DRY_DOCK)
            is_plain = said.excludes or said.ground == VESSEL_BASIS
            assumed = assumed if is_plain else COUNT
    elif not said and not re.search(r"[^\W\d]{3}", note.text.partition(":")[2] or note.text[12:]):
        entries = []
    cause = _("A note says “%(text)s”.") % {"text": note.text[:160]}
    cells = (*note.cells, *log.cells((e.draft.line for e in entries), part.columns("voyage")))
    key = part.own_id(f"note-{'-'.join(words_of(str(note.cells[0])))}")
    doubts.ask(Doubt(key, cause, entries, cells, assumed))
    return bool(entries)


def _voyages_named(text: str) -> set[str]:
    """
    >>> sorted(_voyages_named("Voyages 3, 06 and V7 were STS; 12 bbl spilt"))
    ['3', '6', '7']
    """
    names, is_listing = set(), False
    text = re.sub(r"(?<=\d)\s*(?:to|thru|through|al|[-–])\s*(?=\d)", "-", text)
    for word in re.findall(r"[^\s,;&:()]+", re.sub(r"(?<=[^\W\d]{2})\.?(?=\d)", " ", text)):
        if any(term.ideas & {"voyage", "voyages"} for term in terms("log", word)):
            is_listing = True
        elif is_listing and re.search(r"\d", word):
            names.add(_name(word))
            if span := re.fullmatch(r"(\d{1,3})[-–](\d{1,3})\.?", word):
                names |= set(map(str, range(int(span[1]), int(span[2]) + 1)))
        elif word.casefold().strip(".") not in _JOINING:
            is_listing = False
    return names


def _name(voyage: str) -> str:
    return "/".join(digits.lstrip("0") for digits in re.findall(r"\d+", voyage))


def _opens_a_block(note: TextLine, said: Telling) -> bool:
    """ "Rejected", set off by an empty row from the voyages above and not from those below."""
    around = note.sheet.rows[max(note.index - 1, 0) : note.index + 2 : 2]
    return said.excludes and [any(cell != "" for cell in row) for row in around] == [False, True]


def _under(entries: list[Entry], heading: TextLine, notes: list[TextLine]) -> list[Entry]:
    end = min((note.index for note in notes if note.index > heading.index), default=float("inf"))
    return [entry for entry in entries if heading.index < entry.row.line <= end]


def _next_to(entries: list[Entry], note: TextLine, is_dry_dock: bool) -> list[Entry]:
    """For a line between voyages: the one after a dry dock, else the one that it stands under."""
    above = [entry for entry in entries if entry.row.line <= note.index][-1:]
    below = [entry for entry in entries if entry.row.line > note.index][:1]
    if not above or not below:
        return []
    first, second = above[0].row.date, below[0].row.date
    is_latest_first = bool(first and second and first > second)
    voyage = (below if is_dry_dock and not is_latest_first else above)[0].row.voyage
    return [entry for entry in entries if entry.row.voyage == voyage]
