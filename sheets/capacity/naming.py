"""Which tank each draft is for: by its column, its titles, its sheet, or the draft before it."""

from dataclasses import dataclass, replace

from lingo import gettext as _
from sheets.capacity.axes import axis_of_marks
from sheets.capacity.layouts import Draft, with_axis
from sheets.capacity.lines import Line
from sheets.capacity.tanks import CARGO, TankName, is_only_mentioned, parse_name, side_in, tank_in
from sheets.capacity.words import axes_in, only
from sheets.problems import Question, Report
from sheets.vocabulary import ideas

_LONGEST_NAME = 40


@dataclass(frozen=True)
class Named:
    name: TankName
    line: Line


def name_drafts(drafts: list[Draft], sheet_number: int, report: Report) -> None:
    """For the drafts of one sheet. Those that name no tank themselves keep `name` None."""
    sheet_name = drafts[0].titles.sheet_name
    of_sheet = _named(Line(sheet_name))
    found = [_own_name(draft) for draft in drafts]
    if of_sheet and not of_sheet.name.is_only_a_kind:
        found = _check_against_sheet(found, of_sheet, sheet_number, report)
    # "Water ballast tanks" over the first table holds for the "No. 2 P" further down.
    kind = of_sheet.name.kind if of_sheet and of_sheet.name.kind != "SLOP" else ""
    last = of_sheet
    above: dict[int, Named | None] = {}
    rows: dict[int, set[str]] = {}
    previous_row = current_row = -1
    for draft, own in zip(drafts, found, strict=True):
        titles = draft.titles
        if titles.row != current_row:
            previous_row, current_row = current_row, titles.row
        if own and not own.name.is_only_a_kind:
            kind = _general_kind(draft) or kind
            own = replace(own, name=replace(own.name, kind=own.name.kind or kind))
        elif not own and last and last.name.number and (side := _side_line(draft)):
            # "Starboard" over a second table, under the number that the first one gave.
            own = Named(replace(last.name, side=side_in(side.text)), side)
        elif (
            own
            and last
            and own.name.kind in (CARGO, last.name.kind)
            and not last.name.is_only_a_kind
        ):
            # A running title, such as "Ballast tanks" on every page.
            own = None
        # On a new page, tanks that stood side by side go on each under itself.
        are_abreast = len(rows.get(previous_row, ())) > 1 and not any(
            other for d, other in zip(drafts, found, strict=True) if d.titles.row == titles.row
        )
        named = own or (above.get(titles.left) if are_abreast else None) or last
        last = above[titles.left] = named
        rows.setdefault(titles.row, set()).add(named.name.key if named else "")
        draft.name = own.line if own else None
        if named:
            _give(draft, named, report)
        elif draft.side:
            draft.piece.tank, draft.piece.is_tank_doubtful = draft.side, True


def set_conditions(drafts: list[Draft]) -> None:
    """Plain volumes under a title such as "Trim 1 m" are one column of a grid."""
    mark, tank = None, ""
    # "Trim 0, heel 0" is the middle column, whichever of the two the other tables vary.
    varied = only({one.along for d in drafts if (one := d.titles.condition) and one.figure})
    for draft in drafts:
        mark = draft.titles.condition or (mark if draft.piece.tank == tank else None)
        tank = draft.piece.tank
        if mark and not draft.piece.axis:
            along = mark.along if mark.figure else varied or mark.along
            with_axis(draft, axis_of_marks([mark], along, []))


def label_of(text: str) -> str:
    """For words that were not understood as a tank's name, but are all there is to go by."""
    return " ".join(text.upper().split())[:_LONGEST_NAME].strip()


def _named(line: Line) -> Named | None:
    name = tank_in(line.text)
    return Named(name, line) if name and name.key else None


def _own_name(draft: Draft) -> Named | None:
    named = [one for line in draft.titles.lines if (one := _named(line))]
    whole = [one for one in named if not one.name.is_only_a_kind]
    if draft.name:
        name = tank_in(draft.name.text) or parse_name(draft.name.text)
        # A column headed "Fuel, m3" under a tank's name says what is in that tank.
        if name.key and not (whole and name.is_only_a_kind and name.kind != "SLOP"):
            return Named(name, draft.name)
    # "Slop tank" right over the header is this table's name, whatever stands further up.
    if named and (not whole or named[0].name.kind == "SLOP"):
        return named[0]
    return _with_side(_plainest(whole), draft) if whole else None


def _plainest(names: list[Named]) -> Named:
    """The nearest, unless it only comes up in a sentence, as in "Same as No. 2 (P)"."""
    named = min(names, key=lambda one: is_only_mentioned(one.line.text))
    if named.name.is_same_as(names[0].name):
        return names[0]
    return replace(named, name=replace(named.name, is_doubtful=True))


def _with_side(named: Named, draft: Draft) -> Named:
    line = None if named.name.afloat().side else _side_line(draft)
    return replace(named, name=replace(named.name, side=side_in(line.text))) if line else named


def _side_line(draft: Draft) -> Line | None:
    """The side may have a line to itself. Over a list table, that line may be about the list."""
    tilt = draft.titles.condition
    is_listed = tilt and tilt.figure and tilt.along == "list"
    if is_listed or (draft.piece.axis and draft.piece.along != "trim"):
        return None
    lines = [one for one in draft.titles.lines if side_in(one.text) and not axes_in(one.text)]
    return lines[0] if only({side_in(line.text) for line in lines}) else None


def _general_kind(draft: Draft) -> str:
    names = (tank_in(line.text) for line in draft.titles.lines)
    return next((n.kind for n in names if n and n.is_only_a_kind and n.kind != "SLOP"), "")


def _check_against_sheet(
    found: list[Named | None], of_sheet: Named, number: int, report: Report
) -> list[Named | None]:
    """A sheet is often copied from the last tank's, and only its tab or its title changed."""
    titled = [one for one in found if one]
    if len({one.name.key for one in titled}) != 1:
        return found
    title, tab = titled[0].name.afloat(), of_sheet.name.afloat()
    pairs = ((title.kind, tab.kind), (title.number, tab.number), (title.side, tab.side))
    if not any(a and b and a != b for a, b in pairs):
        if title.is_only_a_kind or (title.number == tab.number and tab.side and not title.side):
            fuller = replace(of_sheet, name=replace(of_sheet.name, kind=title.kind or tab.kind))
            return [one and fuller for one in found]
        return found
    message = _("The sheet is named “%(sheet)s”, but its title says “%(title)s”. Which tank is it?")
    question = Question(
        f"sheet-{number}.tank",
        message % {"sheet": of_sheet.line.text, "title": titled[0].line.text[:60]},
        (("title", title.key), ("sheet", tab.key)),
        titled[0].line.cells,
        assumed="title",
    )
    return [one and of_sheet for one in found] if report.ask(question) == "sheet" else found


def _give(draft: Draft, named: Named, report: Report) -> None:
    name, piece = named.name, draft.piece
    if draft.side:
        name = replace(name, side=draft.side)
    elif name.is_for_both_sides:
        message = _("“%(title)s” names both sides. Which tanks is this table for?")
        question = Question(
            "both-sides",
            message % {"title": named.line.text[:60]},
            (("both", _("Both tanks")), ("P", _("The port tank")), ("S", _("The starboard tank"))),
            named.line.cells,
            assumed="P",
        )
        choice = report.ask(question)
        draft.is_for_both_sides = choice == "both"
        name = replace(name, side="S" if choice == "S" else "P")
    piece.tank, piece.tank_title = name.key[:_LONGEST_NAME], named.line.text
    piece.tank_cells, piece.is_tank_doubtful = named.line.cells, name.is_doubtful
    lines = [Line(draft.titles.sheet_name), *draft.titles.lines]
    sources = [one for one in lines if (said := tank_in(one.text)) and said.kind]
    piece.is_kind_from_contents = bool(sources) and all(
        "contents" in ideas("label", one.text) for one in sources
    )
