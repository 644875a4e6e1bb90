"""Words in a voyage's own cells that speak of a ground for exclusion."""

import re
from collections import defaultdict
from dataclasses import dataclass

from lingo import gettext as _
from sheets.grid import text_of
from sheets.logs.captions import vessel_in
from sheets.logs.contradictions import contradicted
from sheets.logs.doubts import COUNT, MOST_ASKED_SINGLY, Doubt, Doubts, likely_choice
from sheets.logs.entries import Entry
from sheets.logs.telling import AGREED, VESSEL_BASIS, Telling, telling

_WORD = re.compile(r"[^\W\d].*[^\W\d]|[\u3400-\u9fff]", re.S)
# Cargo "ex MT Alfa" came from a ship.
_OTHER_SHIP = re.compile(r"\b(?i:ex|from|to|into|with|alongside) M[./]?[TV]\.? [A-Z]")
_NAMES = ("port", "cargo", "direction", "inspection_company", "officer", "tanks")


@dataclass(frozen=True)
class _Remark:
    entry: Entry
    column: int
    text: str
    said: Telling


def read_remarks(doubts: Doubts, columns: list[int]) -> None:
    """A question for each row; in a long log, one for all the rows that say the same."""
    found = [remark for column in dict.fromkeys(columns) for remark in _telling(doubts, column)]
    alike: dict[object, list[_Remark]] = defaultdict(list)
    for remark in sorted(found, key=lambda remark: remark.entry.row.line):
        alike[remark.entry if len(found) <= MOST_ASKED_SINGLY else remark.said].append(remark)
    for remarks in alike.values():
        _ask(doubts, remarks)


def _telling(doubts: Doubts, column: int) -> list[_Remark]:
    part = doubts.part
    cells = {line.cells[column] for line in part.lines}
    if not any(_WORD.search(str(cell)) for cell in cells):
        return []
    found, meant = [], part.source.meanings.get(column)
    # Few names say anything, so the rows are grouped only if one does.
    if meant and meant.field in _NAMES:
        texts = map(text_of, cells)
        if not any(_said_in_name(t, _said(t, part.end), meant.field) for t in texts):
            return []
    for text, entries in doubts.groups(column).items():
        said = _said(text, part.end)
        if meant and meant.field in _NAMES:
            said = _said_in_name(text, said, meant.field)
        elif not said and meant and meant.field == "voyage" and " " in text:
            # Some words, such as "cancelled", count only where they stand alone.
            said = _said(text.partition(" ")[2].strip("()- "), part.end)
        elif not said and _OTHER_SHIP.search(text):
            said = Telling()
        elif not said and meant and meant.field == "comments" and _WORD.search(text):
            said, entries = Telling(), contradicted(part, text, entries)
        if said:
            found += [_Remark(e, column, text, said) for e in entries if not e.row.is_excluded]
    return found


def _said(text: str, end: str) -> Telling | None:
    return telling(text, end) if _WORD.search(text) else None


def _said_in_name(text: str, said: Telling | None, field: str) -> Telling | None:
    """ "Maiden", "DD" and "Sts" may be part of a port's name. A ship in its place means STS."""
    if field == "port" and (vessel_in([text]) or re.search(r"\bS/S\b", text)):
        return Telling()
    if not said or not (said.ground == VESSEL_BASIS or said.excludes):
        return None
    return Telling() if "Sts " in text else said


def _ask(doubts: Doubts, remarks: list[_Remark]) -> None:
    first = max(remarks, key=lambda remark: (remark.said.is_plain, bool(remark.said.ground)))
    entries, log = [remark.entry for remark in remarks], doubts.part.source
    assumed = likely_choice(first.said)
    if assumed == AGREED and not first.said.ground and not doubts.unexplained(entries):
        assumed = COUNT
    cause = _("%(column)s says “%(text)s”.")
    doubt = Doubt(
        doubts.part.own_id(f"row-{first.entry.row.line}"),
        cause % {"column": log.name_of(first.column), "text": first.text[:80]},
        entries,
        log.cells((entry.draft.line for entry in entries), [first.column]),
        assumed,
        first.said.ground,
    )
    doubts.ask(doubt)
