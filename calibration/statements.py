"""What the user must say of a file's tables, asked as questions. No Django."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

from calibration.choices import choices_for, unit_words
from calibration.pieces import CORRECTIONS, LEVELS, LISTS, Part, Statement
from lingo import gettext as _
from lingo import number
from metrology.tanks.tables import Gauge
from sheets.capacity import Piece, tank_key
from sheets.capacity.evidence import has_one_sign_on_both_sides
from sheets.capacity.pieces import Contents
from sheets.capacity.words import only
from sheets.gauges import convert_length
from sheets.problems import Question, Remark, Report

# Signs differ between ships, whatever the layout of their files.
_NOT_LASTING = ("positive", "applied")
_LARGEST = {"m": 15, "ft": 50, "°": 60}
# In metres.
_DEEPEST = 100


@dataclass
class Group:
    """Pieces that look alike, so that one statement serves for all eighteen tanks."""

    pieces: list[Piece]
    stated: Statement

    @property
    def sample(self) -> Piece:
        """The first piece, with whatever the file says of any of them."""
        sample = self.pieces[0]
        for piece in self.pieces[1:]:
            sample = replace(
                sample,
                along=sample.along or piece.along,
                contents=sample.contents or piece.contents,
                trim_unit=sample.trim_unit or piece.trim_unit,
                positive_sides=sample.positive_sides or piece.positive_sides,
                has_sign_conflict=sample.has_sign_conflict or piece.has_sign_conflict,
                applied=sample.applied or piece.applied,
                applied_to=sample.applied_to or piece.applied_to,
            )
        return sample

    @property
    def unanswered(self) -> list[str]:
        return self.stated.unanswered(self.sample)


@dataclass(frozen=True)
class Doubt:
    message: str
    assumed: str = ""
    # The file and the user disagree, which says nothing about the next file of this layout.
    is_conflict: bool = False


def groups_of(pieces: list[Piece], given: Mapping[int, Statement], report: Report) -> list[Group]:
    """Numbered in the order of the file. What stays open about each is left in `report`."""
    groups: list[Group] = []
    for piece in pieces:
        if group := next((group for group in groups if _is_alike(group, piece)), None):
            group.pieces.append(piece)
        else:
            groups.append(Group([piece], Statement()))
    gauge = _chosen_gauge(groups, given, report)
    for index, group in enumerate(groups):
        statement = given.get(index, Statement())
        if group.sample.second_gauge:
            is_wedge = statement.with_defaults(group.sample).part == Part.WEDGE
            statement = replace(
                statement, gauge=statement.gauge or ("innage" if is_wedge else gauge)
            )
        group.stated = _settle(index, group.sample, statement, report)
        _check_figures(index, group, report)
    return groups


def _is_alike(group: Group, piece: Piece) -> bool:
    def layout(one: Piece) -> tuple[object, ...]:
        # A sheet for each tank is one kind of table; sheets of grids may each be another.
        is_tanks_own = tank_key(one.sheet) == one.tank or one.sheet.upper() == one.tank
        sheet = one.sheet if one.axis and not is_tanks_own else ""
        return sheet, one.gauge, one.height_unit, one.value_unit, one.axis, one.is_signed

    if layout(group.pieces[0]) != layout(piece):
        return False
    if piece.axis and any(other.tank == piece.tank for other in group.pieces):
        return False
    said = ("along", "trim_unit", "positive_sides", "applied", "applied_to")
    sample = group.sample
    pairs = [(getattr(sample, name), getattr(piece, name)) for name in said]
    return not any(a and b and a != b for a, b in pairs)


def _chosen_gauge(groups: list[Group], given: Mapping[int, Statement], report: Report) -> str:
    """Where sounding and ullage stand side by side, one choice holds for all their columns."""
    for index, group in enumerate(groups):
        if group.sample.second_gauge:
            stated = given[index].gauge if index in given else ""
            if gauge := stated or report.stated(f"parts.{index}.gauge", ("innage", "ullage")):
                return gauge
    lone = {group.sample.gauge for group in groups if not group.sample.second_gauge} - {""}
    # What is added to a sounding comes off the ullage, so go by the one that is corrected.
    corrected = {group.sample.applied_to for group in groups} - {"?"}
    return only(lone) or only(corrected)


def _settle(index: int, piece: Piece, given: Statement, report: Report) -> Statement:
    stated = given.with_defaults(piece)
    for name in (one.name for one in fields(Statement)):
        if stated.part == Part.SKIP:
            break
        is_missing = name in stated.unanswered(piece)
        doubt = (
            _missing(name, piece, stated) if is_missing else _conflict(name, piece, given, stated)
        )
        if doubt is None:
            continue
        if name == "part" and (earlier := report.recalled(f"parts.{index}.part")):
            # The same headings may be trims in one file, and lists in the next.
            is_at_odds = _conflict_of_part(piece, replace(stated, part=earlier))
            doubt = (
                replace(doubt, is_conflict=True) if is_at_odds and earlier != Part.SKIP else doubt
            )
        cells = piece.gauge_cells if name in ("gauge", "height_unit") else piece.heading_cells
        question = Question(
            f"parts.{index}.{name}",
            f"{_place(piece)}: {doubt.message}" if piece.heading_cells else doubt.message,
            choices_for(name, piece, stated),
            cells,
            doubt.assumed,
            is_lasting=name not in _NOT_LASTING and not doubt.is_conflict,
        )
        choice = report.ask(question)
        if choice or not is_missing:
            stated = replace(stated, **{name: choice})
        if name == "part" and not choice and not is_missing:
            break
        if choice and name in ("part", "gauge"):
            # The rest depends on these two.
            given = replace(given, **{name: choice})
            stated = given.with_defaults(piece)
    return stated


def _place(piece: Piece) -> str:
    first, last = piece.heading_cells[0], piece.heading_cells[-1]
    is_one_row = (first.sheet, first.top) == (last.sheet, last.top) and last.right > first.right
    return str(replace(first, right=last.right) if is_one_row else first)


def _missing(name: str, piece: Piece, stated: Statement) -> Doubt:
    if name == "part":
        is_likely = piece.contents == Contents.VOLUMES and 0 in piece.axis and not stated.part
        assumed = Part.TRIM_VOLUMES if is_likely else ""
        return Doubt(_("What are the figures in these columns?"), assumed, bool(stated.part))
    if name == "gauge":
        volumes = piece.column(0) if not piece.axis or piece.contents == Contents.VOLUMES else []
        likely = "" if not volumes else "innage" if volumes[-1] > volumes[0] else "ullage"
        is_wedge = stated.part == Part.WEDGE
        return Doubt(_("Are the gauges innages or ullages?"), "" if is_wedge else likely)
    if name == "applied":
        gauge = _("the innage") if stated.gauge == "innage" else _("the ullage")
        message = _("Are these corrections added to %(figure)s, or subtracted from it?")
        return Doubt(message % {"figure": gauge if stated.part in LEVELS else _("the volume")})
    messages = {
        "height_unit": _("What unit are the gauges in?"),
        "value_unit": _("What unit are these figures in?"),
        "trim_unit": _("Are the trims in metres or in feet?"),
        "positive": _("Which side do the positive headings mean? Ships differ in this."),
    }
    return Doubt(messages[name])


def _conflict(name: str, piece: Piece, given: Statement, stated: Statement) -> Doubt | None:
    """Where what was stated goes against the file's words or figures."""
    if name == "part":
        return _conflict_of_part(piece, stated)
    if name == "gauge":
        if stated.part in LEVELS and piece.second_gauge and not (given.gauge or piece.applied_to):
            message = _("Do these corrections apply to the sounding or to the ullage?")
            return Doubt(message, stated.gauge)
        return None
    if name == "positive":
        message = _(
            "The file's words about the sides do not agree with the signs of these headings. "
            "Which side do the positive headings mean?"
        )
        return Doubt(message, stated.positive, True) if piece.has_sign_conflict else None
    if (
        name == "applied"
        and stated.part in LEVELS
        and piece.applied_to in {*Gauge} - {stated.gauge}
    ):
        return replace(_missing(name, piece, stated), assumed=stated.applied, is_conflict=True)
    if name == "height_unit" and not given.height_unit and _is_too_deep(piece):
        message = _("No tank is %(depth)s %(unit)s deep. What unit are the gauges in?")
        shown = {"depth": number(piece.rows[-1][0]), "unit": piece.height_unit}
        return Doubt(message % shown, is_conflict=True)
    read = Statement(stated.part, stated.gauge).with_defaults(piece)
    theirs, ours = getattr(read, name), getattr(given, name)
    is_moot = (name == "applied" and stated.part not in CORRECTIONS) or (
        name == "trim_unit" and stated.part in LISTS
    )
    if not theirs or ours in ("", theirs) or is_moot or (name == "height_unit" and piece.in_feet):
        return None
    words = dict(choices_for(name, piece, stated))
    message = _("The file says “%(theirs)s”, and you say “%(ours)s”. Which is right?")
    shown = {"theirs": words.get(theirs, theirs), "ours": words.get(ours, ours)}
    return Doubt(message % shown, getattr(stated, name), is_conflict=True)


def _is_too_deep(piece: Piece) -> bool:
    if not piece.rows or not piece.height_unit:
        return False
    return convert_length(piece.rows[-1][0] - piece.rows[0][0], piece.height_unit, "m") > _DEEPEST


def _conflict_of_part(piece: Piece, stated: Statement) -> Doubt | None:
    part, contents = stated.part, piece.contents
    if not piece.axis:
        return None
    if piece.along not in ("", stated.along(piece)):
        message = (
            _("The file heads these columns by list, not by trim. What are they?")
            if piece.along == "list"
            else _("The file heads these columns by trim, not by list. What are they?")
        )
        return Doubt(message, "" if piece.is_signed else part, is_conflict=True)
    if part in CORRECTIONS and contents == Contents.VOLUMES:
        message = _("These figures look like whole volumes, not corrections. What are they?")
        return Doubt(message, "" if 0 in piece.axis else part, is_conflict=True)
    if stated.gives_volumes and contents.endswith(Contents.CORRECTIONS):
        message = _("These figures look like corrections, not whole volumes. What are they?")
        return Doubt(message, is_conflict=True)
    is_other_measure = {
        Contents.LEVEL_CORRECTIONS: part not in LEVELS,
        Contents.VOLUME_CORRECTIONS: part in LEVELS,
    }
    if is_other_measure.get(contents):
        message = _("The file gives these corrections in %(unit)s. What are they?")
        return Doubt(message % {"unit": unit_words(piece.value_unit)}, part, is_conflict=True)
    return None


def _check_figures(index: int, group: Group, report: Report) -> None:
    piece, stated = group.sample, group.stated
    if not piece.axis or stated.part == Part.SKIP or group.unanswered:
        return
    unit = "°" if stated.part in LISTS else stated.trim_unit
    if (largest := max(map(abs, piece.axis))) > _LARGEST.get(unit, largest):
        message = _("%(figure)s %(unit)s is too large for a trim or list. Name the headings' unit.")
        message %= {"figure": largest, "unit": unit}
        report.problems.append(Remark(f"{_place(piece)}: {message}"))
    is_by_trim = stated.part in (Part.TRIM_LEVEL, Part.TRIM_VOLUME)
    if is_by_trim and all(map(has_one_sign_on_both_sides, group.pieces)):
        message = _(
            "These corrections have the same sign by the head as by the stern. If one side's are "
            "added and the other's subtracted, write their signs in the file. Are they right?"
        )
        question = Question(
            f"parts.{index}.same-sign",
            f"{_place(piece)}: {message}",
            (("as-written", _("Yes, read them as written")),),
            piece.heading_cells,
            assumed="as-written",
        )
        report.ask(question)
