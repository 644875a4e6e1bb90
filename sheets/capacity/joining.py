"""Joining a table's folds and pages, but never two tanks' tables."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import Enum, auto
from itertools import pairwise

from lingo import gettext as _
from sheets.capacity.evidence import holds_volumes, reversals
from sheets.capacity.layouts import Draft
from sheets.capacity.naming import label_of
from sheets.capacity.pieces import Contents, Piece, Row, height_of
from sheets.capacity.words import meaning, unknown_words
from sheets.problems import Question, Report

# More than this, and the rows are simply in no order.
_MOST_RUNS = 60
# No tank's cross-section changes so many times over from one row to the next.
_JUMP = 5


class Fit(Enum):
    CONTINUES = auto()
    # The gauges lie between the earlier ones, and the volumes too.
    INTERLEAVES = auto()
    # As at a mistyped figure or a sharp knuckle.
    STUMBLES = auto()
    JUMPS = auto()
    REPEATS = auto()


@dataclass
class Joiner:
    report: Report
    drafts: list[Draft] = field(default_factory=list)
    _titles_seen: set[str] = field(default_factory=set)
    # What the drafts that only inherit a tank's name are called, since a break.
    _renamed: dict[tuple[str, str], str] = field(default_factory=dict)
    _questions: int = 0

    def add(self, draft: Draft) -> None:
        for run in _runs(draft):
            self._add_run(run)
        self._titles_seen.update(line.text for line in draft.titles.lines)

    def _add_run(self, draft: Draft) -> None:
        piece = draft.piece
        inherited = (piece.sheet, piece.tank)
        if draft.name:
            self._renamed.pop(inherited, None)
        elif inherited in self._renamed:
            piece.tank, piece.is_tank_doubtful = self._renamed[inherited], True
        earlier = next((d for d in reversed(self.drafts) if _is_alike(d.piece, piece)), None)
        if earlier and self._belongs(earlier, draft):
            earlier.later_titles += draft.all_titles
            return _merge(earlier.piece, piece)
        is_other_grid = earlier and earlier.piece.axis and not holds_volumes(piece)
        is_other_grid = is_other_grid and not self._new_title(draft) and not piece.along
        if earlier and not draft.name and not is_other_grid:
            if not earlier.piece.tank:
                self._name_the_unnamed(earlier)
            self._rename(draft)
            self._renamed[inherited] = piece.tank
        elif not earlier and not draft.name and self._is_another_tank(draft):
            self._rename(draft)
            self._renamed[inherited] = piece.tank
        self.drafts.append(draft)

    def _belongs(self, earlier: Draft, draft: Draft) -> bool:
        fit, title = _fit(earlier.piece, draft.piece), self._new_title(draft)
        is_same_sheet = earlier.piece.sheet == draft.piece.sheet
        if not is_same_sheet and fit != Fit.CONTINUES:
            return False
        if not is_same_sheet and draft.piece.axis and not holds_volumes(draft.piece):
            return bool(draft.piece.along)
        if fit == Fit.CONTINUES or (fit == Fit.INTERLEAVES and not title):
            return True
        if fit == Fit.REPEATS:
            # One name over two tables of volumes is a fault, reported once they are joined.
            return not draft.piece.axis and not title and bool(draft.name or draft.piece.tank)
        if title and fit == Fit.JUMPS:
            return False
        message = _(
            "The volumes from gauge %(gauge)s on do not carry on from those before them. Are they "
            "the same tank's?"
        )
        message %= {"gauge": draft.piece.rows[0][0]}
        return self._ask(draft, message, "same" if fit == Fit.STUMBLES and not title else "")

    def _is_another_tank(self, draft: Draft) -> bool:
        """Unknown words over a table of another kind than those before it on its sheet."""
        title = self._new_title(draft)
        if not title or not self.drafts or self.drafts[-1].piece.sheet != draft.piece.sheet:
            return False
        message = _("Is the table under “%(title)s” for the same tank as the one before it?")
        return not self._ask(draft, message % {"title": title}, "same")

    def _ask(self, draft: Draft, message: str, assumed: str) -> bool:
        self._questions += 1
        cells = draft.piece.gauge_cells
        question = Question(
            f"same-tank-{self._questions}",
            f"{cells[0]}: {message}" if cells else message,
            (("same", _("The same tank")), ("other", _("Another tank"))),
            (*cells, *draft.piece.heading_cells),
            assumed,
        )
        if self.report.ask(question) == "other":
            draft.name = None
            return False
        return True

    def _new_title(self, draft: Draft) -> str:
        line = None if draft.name else draft.titles.unknown
        return line.text if line and line.text not in self._titles_seen else ""

    def _name_the_unnamed(self, first: Draft) -> None:
        """Now that the file is known to hold several tanks, the first needs a label too."""
        same = [d for d in self.drafts if not d.piece.tank and d.piece.sheet == first.piece.sheet]
        self._rename(first)
        self._renamed[first.piece.sheet, ""] = first.piece.tank
        for draft in same:
            draft.piece.tank, draft.piece.is_tank_doubtful = first.piece.tank, True

    def _rename(self, draft: Draft) -> None:
        piece, line = draft.piece, draft.titles.unknown
        sheet = "" if meaning(piece.sheet) and not unknown_words(piece.sheet) else piece.sheet
        taken = {one.piece.tank for one in self.drafts}
        labels = [label_of(text) for text in (line.text if line else "", sheet) if text]
        fallback = f"? {len(taken - {''}) + 1}"
        piece.tank = next((label for label in labels if label not in taken), fallback)
        piece.tank_title = "" if piece.tank == fallback else piece.tank
        piece.tank_cells, piece.is_tank_doubtful = line.cells if line else (), True


def widened(drafts: list[Draft]) -> list[Draft]:
    """A grid may have its trims on several pages: by the head on one, by the stern on the next."""
    kept: list[Draft] = []
    for draft in drafts:
        if earlier := next((one for one in kept if _widen(one.piece, draft.piece)), None):
            earlier.later_titles += draft.all_titles
        else:
            kept.append(draft)
    for piece in (draft.piece for draft in kept):
        if piece.axis == (0,):
            piece.axis, piece.along, piece.is_signed = (), "", False
            piece.contents, piece.trim_unit = Contents.UNKNOWN, ""
    return kept


def _is_alike(earlier: Piece, later: Piece) -> bool:
    """A later page need not repeat the title that says whether it is by trim or by list."""

    def layout(piece: Piece) -> tuple[object, ...]:
        return piece.tank, piece.gauge, piece.axis, piece.height_unit, piece.value_unit

    said = [(piece.along, piece.is_signed) for piece in (earlier, later)]
    return layout(earlier) == layout(later) and said[1] in (said[0], ("", False))


def _runs(draft: Draft) -> Iterator[Draft]:
    """Each by rising gauge. Where the gauges start again, another tank may have begun."""
    rows = draft.piece.rows
    steps = [b[0] - a[0] for a, b in pairwise(rows)]
    rises = sum(step > 0 for step in steps) >= sum(step < 0 for step in steps)
    cuts = [index + 1 for index, step in enumerate(steps) if step and (step > 0) != rises]
    spans = list(pairwise([0, *cuts, len(rows)]))
    if len(spans) > _MOST_RUNS or any(end - start < 2 for start, end in spans):
        spans = [(0, len(rows))]
    for start, end in spans:
        piece = replace(draft.piece, rows=sorted(rows[start:end], key=height_of))
        titles = replace(draft.titles, lines=()) if start else draft.titles
        yield replace(draft, piece=piece, titles=titles, later_titles=[])


def _window(earlier: Piece, later: Piece, margin: int) -> slice:
    start = bisect_left(earlier.rows, later.rows[0][0], key=height_of)
    end = bisect_right(earlier.rows, later.rows[-1][0], key=height_of)
    return slice(max(start - margin, 0), end + margin)


def _fit(earlier: Piece, later: Piece) -> Fit:
    if not earlier.rows or not later.rows:
        return Fit.CONTINUES
    near = earlier.rows[_window(earlier, later, 3)]
    known = dict(near)
    clashes = sum(h in known and _combined(known[h], values) is None for h, values in later.rows)
    if clashes * 2 >= min(len(later.rows), len(earlier.rows)) and clashes > 1:
        return Fit.REPEATS
    low, high = later.rows[0][0], later.rows[-1][0]
    overlaps = any(low < height < high for height in known.keys() - dict(later.rows).keys())
    if earlier.axis and not holds_volumes(replace(earlier, rows=earlier.rows[:200])):
        return Fit.INTERLEAVES if overlaps else Fit.CONTINUES
    column = earlier.axis.index(min(earlier.axis, key=abs)) if earlier.axis else 0
    old, new = (
        {height: value for height, values in rows if (value := values[column]) is not None}
        for rows in (near, later.rows)
    )
    points = sorted((old | new).items())
    volumes = [volume for _height, volume in points]
    own = reversals(list(old.values())) + reversals(list(new.values()))
    if reversals(volumes) > own:
        # One mistyped figure is out of line on its own; another tank's figures all are.
        tried = range(len(volumes)) if len(volumes) < 500 else range(0)
        is_slip = any(reversals(volumes[:i] + volumes[i + 1 :]) <= own for i in tried)
        return Fit.STUMBLES if is_slip and min(len(old), len(new)) > 2 else Fit.JUMPS
    if clashes or _has_step(points, set(new)):
        return Fit.STUMBLES
    return Fit.INTERLEAVES if overlaps else Fit.CONTINUES


def _has_step(points: list[tuple[Decimal, Decimal]], new: set[Decimal]) -> bool:
    """Where one part meets the other, the volume per unit of gauge is far above that beside it."""
    slopes = [abs((v - u) / (b - a)) for (a, u), (b, v) in pairwise(points)]
    return any(
        slopes[i] > _JUMP * max(slopes[i - 1], slopes[i + 1]) > 0
        for i in range(1, len(slopes) - 1)
        if (points[i][0] in new) != (points[i + 1][0] in new)
    )


def _combined(
    a: tuple[Decimal | None, ...], b: tuple[Decimal | None, ...]
) -> tuple[Decimal | None, ...] | None:
    """One row out of two that agree wherever both have a figure."""
    pairs = list(zip(a, b, strict=True))
    if any(x is not None and y is not None and x != y for x, y in pairs):
        return None
    return tuple(y if x is None else x for x, y in pairs)


def _merge(earlier: Piece, later: Piece) -> None:
    """A page may start with the last row of the page before."""
    if not later.rows:
        return
    window = _window(earlier, later, 0)
    rows: list[Row] = earlier.rows[window]
    places = {height: index for index, (height, _values) in enumerate(rows)}
    for height, values in later.rows:
        if height in places and (both := _combined(rows[places[height]][1], values)):
            rows[places[height]] = height, both
        else:
            rows.append((height, values))
    earlier.rows[window] = sorted(rows, key=height_of)
    if earlier.second_gauge and later.second_gauge:
        earlier.second_gauge.heights |= later.second_gauge.heights
    if later.reference_height not in (None, earlier.reference_height):
        earlier.reference_height = None
    earlier.has_sign_conflict |= later.has_sign_conflict
    earlier.positive_sides = tuple(sorted({*earlier.positive_sides, *later.positive_sides}))


def _widen(earlier: Piece, later: Piece) -> bool:
    def traits(piece: Piece) -> tuple[object, ...]:
        return piece.tank, piece.along, piece.gauge, piece.height_unit, piece.value_unit

    if not earlier.along or traits(earlier) != traits(later) or earlier.axis == later.axis:
        return False
    tilted = [piece for piece in (earlier, later) if any(piece.axis)]
    signs = {(p.is_signed, p.positive_sides, p.has_sign_conflict, p.trim_unit) for p in tilted}
    if len(signs) != 1 or earlier.contents != later.contents:
        return False
    if holds_volumes(earlier) != holds_volumes(later):
        return False
    cells: dict[Decimal, dict[Decimal, Decimal]] = {}
    for piece in (earlier, later):
        for height, values in piece.rows:
            row = cells.setdefault(height, {})
            for across, value in zip(piece.axis, values, strict=True):
                if value is not None and row.setdefault(across, value) != value:
                    return False
    earlier.axis = tuple(sorted({*earlier.axis, *later.axis}))
    earlier.rows = [(h, tuple(map(row.get, earlier.axis))) for h, row in sorted(cells.items())]
    earlier.is_signed, earlier.positive_sides, earlier.has_sign_conflict, earlier.trim_unit = (
        signs.pop()
    )
    earlier.heading_cells += later.heading_cells
    return True
