"""Columns that repeat both figures for the voyages that count, and leave the others at nothing."""

from lingo import gettext as _
from sheets.figures import is_quantity
from sheets.logs.doubts import Doubt, Doubts
from sheets.logs.layout import listed


def ask_about_uncopied(doubts: Doubts) -> None:
    part, log = doubts.part, doubts.part.source
    copies = part.copies
    if len(copies) < 2:
        return
    uncopied = [
        entry
        for entry in doubts.kept
        if not any(is_quantity(line.cells[c]) for line in entry.draft.all_lines for c in copies)
    ]
    entries = doubts.unexplained(uncopied)
    cause = _("Some voyages' figures are not carried over to %(columns)s.")
    doubts.ask(
        Doubt(
            part.own_id("uncopied"),
            cause % {"columns": listed(map(log.name_of, copies))},
            entries,
            log.cells((entry.draft.line for entry in entries), copies),
        )
    )
