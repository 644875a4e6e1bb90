"""What each column of a block holds: by its heading, by its figures, or by asking."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

from lingo import gettext as _
from sheets.capacity.axes import assign_axes
from sheets.capacity.blocks import Block
from sheets.capacity.evidence import like_volumes, mostly
from sheets.capacity.headings import GRID_ROLES, VALUE_ROLES, Heading, Role
from sheets.capacity.lines import cell_at, remark_at
from sheets.capacity.marks import letters_in, mark_in
from sheets.capacity.matrices import assign_steps
from sheets.capacity.tanks import side_in, tank_in
from sheets.capacity.words import WEIGHTY, axes_in, has_figure, meaning, only, sides_in
from sheets.gauges import LENGTHS, VOLUMES, units_named
from sheets.grid import text_of
from sheets.problems import Question, Report
from sheets.vocabulary import ideas

_FILLING = re.compile(r"(?i)(?:[5-9]\d(?:[.,]\d+)?|100) ?%(?: ?(?:full|fill\w*|vol\w*\.?))?")
_PART_FULL = re.compile(r"(?<![\d.,])\d\d(?:[.,]\d+)? ?%")
_LONG_TONS = re.compile(r"\bL[./]T\b")
_HARMLESS = {"other", "weight", "temperature"}


def assign_roles(block: Block, report: Report) -> None:
    """Leaves no column undecided, but for those with a few words, which are read as footnotes."""
    for heading in block.having(None):
        heading.role = _role_of_row_label(heading)
    for before, heading in pairwise(block.headings):
        if before.role == Role.ROW_TANK and heading.role is None and _holds_sides(heading):
            heading.role = Role.ROW_TANK
    for heading in block.having(None):
        is_harmless = heading.ideas & _HARMLESS and not heading.mark and not _is_volume(heading)
        if is_harmless or _is_rate(heading):
            _pass_over(heading, _("No volume depends on this column"), report)
    _spread_sides(block)
    _assign_tanks_or_list(block, report)
    assign_axes(block)
    assign_steps(block, report)
    by_tank: dict[str, list[Heading]] = defaultdict(list)
    for heading in _undecided(block):
        by_tank[_tank_of(heading)].append(heading)
    for columns in by_tank.values():
        _assign_volumes(block, columns, report)
    for heading in block.having(None):
        _account_for_text(block, heading, report)
    if not block.having(*VALUE_ROLES):
        _ask_for_volumes(block, report)


def ask_role(
    heading: Heading, message: str, roles: Sequence[Role], assumed: Role | None, report: Report
) -> None:
    """Under the column's own key, so that the answer comes back as a mapping by hand."""
    place = remark_at(report, heading.band.sheet, message, None, heading.index, heading.text)
    choices = tuple((str(role), role.words) for role in roles)
    question = Question(
        heading.key, str(place), choices, heading.column_cells, str(assumed or ""), is_lasting=True
    )
    heading.role = Role(report.ask(question) or Role.NONE)


def volume_unit(heading: Heading) -> str:
    for texts in (heading.own, heading.spread):
        if named := {unit for text in texts for unit in units_named(text, VOLUMES)}:
            # Lt is litres, but L.T. is long tons.
            is_other = "other" in ideas("volume", " ".join(texts)) or _LONG_TONS.search(
                heading.text
            )
            return "" if is_other else only(named)
    return ""


def _undecided(block: Block) -> list[Heading]:
    return [heading for heading in block.having(None) if heading.has_figures]


def _is_volume(heading: Heading) -> bool:
    says_so = "volume" in heading.ideas or volume_unit(heading)
    return bool(says_so) and not heading.ideas & {"other", "weight", "correction"}


def _is_rate(heading: Heading) -> bool:
    """Such as m3/cm."""
    volume, _stroke, length = heading.text.rpartition("/")
    return bool(units_named(volume, VOLUMES) and units_named(length, LENGTHS))


def _role_of_row_label(heading: Heading) -> Role | None:
    """In long form a row says which tank, trim or list it is for."""
    texts = [text_of(cell) for cell in heading.band.cells(heading.index)[:200] if cell != ""]
    along = only(axes_in(heading.text))
    if along and not heading.mark and not heading.ideas & {"correction", "volume"}:
        is_labelled = not volume_unit(heading) and mostly(bool(mark_in(text)) for text in texts)
        # With a gauge to each row, a column headed "Trim" holds corrections, not trims.
        gauges = heading.band.figures(min(heading.band.gauges, default=0))
        repeats = len(set(gauges)) < len(texts) or len(set(texts)) == 1
        if is_labelled and repeats:
            return Role.ROW_TRIM if along == "trim" else Role.ROW_LIST
    says_tank = "tank" in ideas("tank", heading.text) and not heading.tank
    if says_tank and not heading.ideas - {"filler", "other"} and not volume_unit(heading):
        return Role.ROW_TANK
    is_named = (
        not along and "remark" not in heading.ideas and mostly(map(bool, map(tank_in, texts)))
    )
    return Role.ROW_TANK if is_named and texts[0] == heading.band.cells(heading.index)[0] else None


def _holds_sides(heading: Heading) -> bool:
    """Beside a column of tanks' numbers, and in the same rows."""
    band = heading.band
    pairs = zip(band.cells(heading.index - 1), band.cells(heading.index), strict=True)
    filled = [(tank, side) for tank, side in pairs if side != ""]
    is_named = bool(filled) and all(tank != "" for tank, _side in filled)
    return (
        is_named
        and not axes_in(heading.text)
        and mostly(bool(side_in(text_of(s))) for _t, s in filled)
    )


def _spread_sides(block: Block) -> None:
    """A side over the first of several tanks' numbers holds up to the next caption. If the first
    tank has none, the captions are centred, and where each starts is not known."""
    numbered = [one for one in _undecided(block) if one.tank and not one.tank.afloat().side]
    if numbered and any(map(side_in, numbered[0].own)):
        for heading in numbered:
            if not any(map(side_in, heading.own)):
                heading.own[:0] = filter(side_in, heading.spread)


def _assign_tanks_or_list(block: Block, report: Report) -> None:
    """1P and 1S are two tanks if they hold volumes, and degrees of list if they correct them."""
    open_ones = _undecided(block)
    either = [one for one in open_ones if one.mark and one.tank_text == one.mark_text]
    others = [one for one in open_ones if one not in either]
    if not either or any(axes_in(text) for one in either for text in (*one.own, *one.spread)):
        return
    if any(one.mark and (one.mark.sides or not one.mark.figure) and not one.tank for one in others):
        return
    columns = [block.band.figures(one.index) for one in either]
    largest = max(
        (max(block.band.figures(one.index)) for one in others if _is_volume(one)), default=0
    )
    if not all(map(like_volumes, columns)) or max(map(max, columns)) * 20 < largest:
        return
    figures = [one.mark.figure for one in either if one.mark]
    is_mirrored = len(figures) > 3 and figures == figures[::-1] and figures[0] > figures[1]
    choice = "tanks"
    if is_mirrored or any("correction" in meaning(text) for one in either for text in one.own):
        message = _("Are the columns %(headings)s tanks, or degrees of list to port and starboard?")
        question = Question(
            "tanks-or-list",
            message % {"headings": ", ".join(one.mark_text for one in either[:6])},
            (("tanks", _("Tanks")), ("list", _("Degrees of list"))),
            tuple(area for one in either for area in one.cells),
            is_lasting=True,
        )
        choice = report.ask(question)
    for heading in either:
        heading.role = Role.LIST if choice == "list" else Role.TANK_VOLUME


def _tank_of(heading: Heading) -> str:
    """For a column that may be one tank's volumes."""
    if not _is_volume(heading) and not _looks_right(heading):
        return ""
    name = heading.tank
    side = next(filter(None, map(side_in, heading.own)), "")
    return (name.key if name else "") + side


def _assign_volumes(block: Block, columns: list[Heading], report: Report) -> None:
    """Of one tank's columns, one holds the volumes, and each of the others needs a reason."""
    tank = _tank_of(columns[0])
    if block.having(Role.ROW_TRIM, Role.ROW_LIST):
        for heading in columns:
            if "correction" in heading.ideas:
                heading.role = Role.CORRECTION
    taken = [
        one
        for one in block.having(Role.VOLUME, Role.TANK_VOLUME, Role.CORRECTION)
        if _tank_of(one) == tank
    ]
    columns = [heading for heading in columns if heading.role is None]
    chosen = taken[0] if taken else _likeliest(block, columns, is_tank=bool(tank))
    if chosen and chosen.role is None:
        is_one_of_many = tank and len({_tank_of(one) for one in block.headings} - {""}) > 1
        chosen.role = Role.TANK_VOLUME if is_one_of_many else Role.VOLUME
    for heading in columns:
        if heading is not chosen:
            _explain(heading, chosen, report)


def _likeliest(block: Block, columns: list[Heading], is_tank: bool) -> Heading | None:
    has_values = block.having(*GRID_ROLES, Role.STEP, Role.TANK_VOLUME, Role.VOLUME)
    if has_values and not is_tank:
        is_beside_a_grid = not block.having(Role.STEP, Role.TANK_VOLUME, Role.VOLUME)
        columns = [c for c in columns if is_beside_a_grid and _is_volume(c)]
        columns = [c for c in columns if "volume" in c.ideas or _looks_right(c)]
    # "Corr. volume" may be the corrected one, if there is no other.
    columns = [one for one in columns if "correction" not in one.ideas] or [
        one for one in columns if "volume" in one.ideas and not has_values and _looks_right(one)
    ]
    gauge = block.gauges[0].whole.index
    return max(
        columns,
        key=lambda one: (
            _is_volume(one),
            not one.is_hidden,
            _looks_right(one),
            _trueness(one),
            one.index > gauge,
        ),
        default=None,
    )


def _trueness(heading: Heading) -> int:
    """A moulded volume includes the steel, and one at 98 % leaves out a part of the liquid."""
    said = ideas("capacity", heading.text)
    return -2 if _PART_FULL.search(heading.text) else ("net" in said) - ("moulded" in said)


def _looks_right(heading: Heading) -> bool:
    return like_volumes(heading.band.figures(heading.index))


def _explain(heading: Heading, chosen: Heading | None, report: Report) -> None:
    is_settled = chosen and (chosen.is_mapped_by_hand or _is_same_in_another_unit(heading, chosen))
    if chosen and is_settled and _is_volume(heading):
        message = _("This column is not read. The volumes are those under “%(heading)s”.")
        message %= {"heading": chosen.text}
        sheet, row = heading.band.sheet, heading.band.header.start
        report.notes.append(remark_at(report, sheet, message, row, heading.index, heading.text))
        return _pass_over(heading, _("The volumes are read from another column"), report)
    if chosen and _is_volume(heading):
        message = _("These volumes differ from those under “%(heading)s”. What are they?")
        message %= {"heading": chosen.text}
    else:
        message = _("This column is not used. What does it hold?")
    roles = (Role.NONE, Role.VOLUME, Role.TANK_VOLUME, Role.ROW_TRIM, Role.ROW_LIST, Role.ROW_TANK)
    ask_role(heading, message, roles, Role.NONE, report)


def _is_same_in_another_unit(heading: Heading, chosen: Heading) -> bool:
    own, other = volume_unit(heading), volume_unit(chosen)
    if not own or not other or own == other:
        return False
    size, other_size = Decimal(VOLUMES[own]), Decimal(VOLUMES[other])
    litres = max(heading.band.figures(heading.index), default=0) * size
    expected = max(chosen.band.figures(chosen.index), default=0) * other_size
    # Either may be rounded to a whole unit.
    return abs(litres - expected) <= max(size, other_size) / 2 + expected / 200


def _account_for_text(block: Block, heading: Heading, report: Report) -> None:
    """Remarks that might change a figure, and stray words, are left to be read as footnotes."""
    band = heading.band
    texts = {row: text_of(cell_at(band.sheet, row, heading.index)) for row in band.rows}
    if block.having(Role.ROW_TRIM, Role.ROW_LIST) and _gives_sides(texts.values()):
        message = _(
            "This column seems to give the side of each trim or list, and cannot be read. Write "
            "the side beside the figure, such as “1 head”, or give the figures their signs."
        )
        ask_role(heading, message, (Role.NONE,), None, report)
    elif "remark" in heading.ideas:
        idle = [row for row, text in texts.items() if _is_idle(text)]
        report.cells.pass_over(band.sheet, [*band.header, *idle], [heading.index], _("A remark"))
    elif mostly(map(bool, texts.values())):
        _explain(heading, None, report)


def _gives_sides(texts: Iterable[str]) -> bool:
    """Without them, a trim by the head would be stored as one by the stern."""
    written = [text for text in texts if any(map(str.isalpha, text)) and not mark_in(text)]
    return bool(written) and mostly(bool(sides_in(text) or letters_in(text)) for text in written)


def _is_idle(remark: str) -> bool:
    """A filling limit, such as "98 % full", marks a row and changes no figure."""
    is_filling = _FILLING.fullmatch(remark)
    return bool(is_filling) or not (meaning(remark) & WEIGHTY or has_figure(remark))


def _ask_for_volumes(block: Block, report: Report) -> None:
    """Only weights, differences or corrections stand beside these gauges."""
    candidates = [c for c in block.having(Role.NONE) if c.has_figures and not c.is_mapped_by_hand]
    if heading := max(filter(_looks_right, candidates), key=_trueness, default=None):
        message = _("No column beside these gauges is headed as volumes. Does this one hold them?")
        is_likely = "volume" in heading.ideas or volume_unit(heading)
        assumed = Role.VOLUME if is_likely and not _PART_FULL.search(heading.text) else None
        ask_role(heading, message, (Role.VOLUME, Role.NONE), assumed, report)


def _pass_over(heading: Heading, reason: str, report: Report) -> None:
    band, heading.role = heading.band, Role.NONE
    report.cells.pass_over(band.sheet, [*band.header, *band.rows], [heading.index], reason)
