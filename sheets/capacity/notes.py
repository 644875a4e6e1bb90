"""Titles, footnotes and comments: what they say is used, and what might matter is asked about."""

import hashlib
import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from lingo import gettext as _
from sheets.capacity.captions import (
    apply_application,
    apply_reference_height,
    apply_signs,
    apply_units,
    contradicts_units,
)
from sheets.capacity.evidence import has_one_sign_on_both_sides
from sheets.capacity.layouts import Draft
from sheets.capacity.lines import Line, line_at
from sheets.capacity.naming import label_of
from sheets.capacity.pieces import Contents, Piece
from sheets.capacity.scales import apply_scale, scale_in
from sheets.capacity.tanks import tank_in
from sheets.capacity.titles import has_unread_tilt, is_condition, is_level, tilt_in
from sheets.capacity.words import (
    WEIGHTY,
    application_in,
    axes_in,
    has_figure,
    meaning,
    positive_sides,
    sides_in,
    unknown_words,
)
from sheets.cells import areas
from sheets.gauges import LENGTHS, VOLUMES, units_named
from sheets.grid import Sheet
from sheets.numbers import is_number
from sheets.problems import Question, Report
from sheets.vocabulary import ideas

_MOST_CELLS = 20_000
_MOST_QUESTIONS = 10
_PAGE_NUMBER = re.compile(r"[-–—] ?\d{1,4} ?[-–—]")
_HARMLESS = {"page", "ship", "other", "volume", "reference", "temperature", "weight"}


@dataclass
class Notes:
    """The text of one sheet that is not part of a table, and the drafts that it may be about."""

    sheet: Sheet
    drafts: list[Draft]
    # Above this row, words that are not known are taken for the names of ship and yard.
    first_row: int
    report: Report
    _asked: set[str] = field(default_factory=set)

    @cached_property
    def pieces(self) -> list[Piece]:
        return [draft.piece for draft in self.drafts]

    def read(self) -> None:
        sheet, cells = self.sheet, self.report.cells
        under: dict[str, list[Piece]] = defaultdict(list)
        for draft in self.drafts:
            for text in {line.text for line in draft.all_titles}:
                under[text].append(draft.piece)
        # The title block comes again on each page, with other figures in it.
        title_block: set[str] = set()
        for row, columns in self._unread_lines():
            if not (line := line_at(sheet, row, columns)):
                continue
            if row < self.first_row:
                title_block.add(_wording(line.text))
            use = self._use(line, under[line.text])
            if self._may_matter(line.text, use, _wording(line.text) in title_block):
                self._ask(line)
            elif use:
                cells.use(sheet, [row], columns, use)
            else:
                cells.pass_over(sheet, [row], columns, _("Text that changes no figure"))
        for (row, column), text in sorted(sheet.comments.items()):
            self._ask(Line(" ".join(text.split()), areas(sheet, [row], [column])))

    def _unread_lines(self) -> list[tuple[int, list[int]]]:
        """Each is a row and its columns. Tables abreast have a title each in the same row."""
        sheet, report = self.sheet, self.report
        asked = [
            area
            for question in (*report.questions, *report.answered)
            for area in question.cells
            if area.sheet == sheet.name and (area.bottom, area.right) != (area.top, area.left)
        ]
        titles = {
            (area.top, column): line
            for draft in self.drafts
            for line in draft.all_titles
            for area in line.cells
            for column in range(area.left, area.right + 1)
        }
        lines: dict[tuple[int, Line | None], list[int]] = defaultdict(list)
        unread = (
            place
            for place in report.cells.left_over(sheet)
            if not any(area.holds(sheet.name, *place) for area in asked)
        )
        for row, column in islice(unread, _MOST_CELLS):
            lines[row, titles.get((row, column))].append(column)
        return [(row, columns) for (row, _title), columns in lines.items()]

    def _use(self, line: Line, own: list[Piece]) -> str:
        """Passes on what the line says, and tells what it was good for. `own` stand under it."""
        text, pieces = line.text, self.pieces
        effects = (
            (_("The unit"), apply_scale(line, pieces, self.report)),
            (_("The sign of trim or list"), apply_signs(text, pieces)),
            (_("How corrections are applied"), apply_application(text, pieces)),
            (_("The unit"), apply_units(text, own, pieces)),
            (_("The reference height"), apply_reference_height(text, own, pieces)),
            (_("The tank's name"), _names_a_tank(text, own)),
            (
                _("The trim or list"),
                is_condition(text) or any(p.along in axes_in(text) for p in own),
            ),
        )
        return next((words for words, is_used in effects if is_used), "")

    def _may_matter(self, text: str, use: str, is_title: bool) -> bool:
        found, unknown = meaning(text), unknown_words(text)
        if _PAGE_NUMBER.fullmatch(text) or "notes" in found:
            return False
        if _may_be_tilted(text, self.pieces):
            return True
        weighty = found & WEIGHTY
        if positive_sides(text):
            weighty -= {"positive", "negative"}
        if application_in(text) and any(piece.applied for piece in self.pieces):
            weighty -= {"added", "subtracted"}
        if scale_in(text):
            weighty -= {"scale"}
        if weighty - {"warning"} or contradicts_units(text, self.pieces):
            return True
        if weighty or text.startswith("*"):
            return not use or bool(unknown)
        if axes_in(text) and not positive_sides(text) and not is_condition(text):
            # A trim that was not understood must not pass for an even keel.
            has_amount = has_figure(text) and not tank_in(text)
            if (has_amount or sides_in(text)) and not use and not is_level(text):
                return True
        if use or found & {"page", "ship"}:
            return False
        if not is_title:
            return bool(unknown) or has_figure(text)
        has_unit = units_named(text, LENGTHS) or units_named(text, VOLUMES)
        is_measure = has_figure(text) and has_unit and not found & _HARMLESS
        is_figures = sum(map(is_number, text.split())) > max(2, len(text.split()) // 2)
        return is_figures or bool(unknown and (is_measure or "correction" in found))

    def _ask(self, line: Line) -> None:
        """The id is made from the words, so that a remembered answer fits only the same note."""
        key = "note-" + hashlib.sha256(line.text.encode()).hexdigest()[:6]
        self._asked.add(key)
        is_one_of_many = len(self._asked) > _MOST_QUESTIONS
        message = _("“%(text)s” was not applied to the figures. Are they right as they stand?")
        is_grave = _is_grave(line.text, self.pieces)
        question = Question(
            "more-notes" if is_one_of_many else key,
            f"{line.cells[0]}: {message % {'text': line.text[:200]}}",
            (("as-written", _("Yes, read them as written")),),
            line.cells,
            assumed="" if is_grave else "as-written",
            is_lasting=not is_one_of_many and not is_grave,
        )
        self.report.ask(question)


def is_note(text: str) -> bool:
    """It says something of the figures, and is not merely a column's heading.

    >>> [is_note(text) for text in ("Deduct 5 m3", "Trim 1 m aft", "Notes", "Weight (t)")]
    [True, True, False, False]
    """
    is_weighty = meaning(text) & WEIGHTY and len(text.split()) > 1
    return bool(is_weighty or tilt_in(text) or has_unread_tilt(text) or positive_sides(text))


def _is_grave(text: str, pieces: list[Piece]) -> bool:
    """Imperial gallons, a trim that was not understood, or corrections with no signs that are
    added on one side only."""
    if _may_be_tilted(text, pieces) and (tilt_in(text) or not unknown_words(text)):
        return True
    units = ideas("volume", text)
    if "other" in units and any(piece.value_unit == "gal" for piece in pieces):
        return True
    is_by_side = meaning(text) & {"added", "subtracted"} and sides_in(text)
    return bool(is_by_side) and any(
        piece.contents != Contents.VOLUMES and has_one_sign_on_both_sides(piece)
        for piece in pieces
        if piece.axis
    )


def _may_be_tilted(text: str, pieces: list[Piece]) -> bool:
    """Plain volumes are stored as those on an even keel."""
    if along := tilt_in(text):
        # Under or beside a table, it was not taken for that table's trim.
        return not any(piece.axis and piece.along in ("", along) for piece in pieces)
    return has_unread_tilt(text) and not any(piece.along in axes_in(text) for piece in pieces)


def _names_a_tank(text: str, own: list[Piece]) -> bool:
    """A name that stands over no table is a note: it may be meant for the table above it."""
    if any(piece.tank_title in (text, label_of(text)) for piece in own):
        return True
    return bool(tank_in(text) and own)


def _wording(text: str) -> str:
    return re.sub(r"[\d\W]+", " ", text).strip()
