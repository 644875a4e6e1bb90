"""Which of a vessel's tanks a file's table is for. A doubtful match is a question. No Django."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lingo import gettext as _
from sheets.capacity import Piece, tank_key
from sheets.capacity.tanks import CARGO, TankName, parse_name
from sheets.problems import Question, Report

LEAVE_OUT = "-"
_FUELS = {"FO", "HFO", "LSFO", "MDO", "MGO"}


@dataclass(frozen=True)
class Matcher:
    # The names of the vessel's tanks.
    tanks: Sequence[str]
    report: Report

    def name_for(self, index: int, piece: Piece, given: str) -> str:
        """A tank's name, a name for a new tank, LEAVE_OUT, or "" while that is open."""
        if given:
            return self._given(index, piece, given)
        label, name = piece.tank, parse_name(piece.tank)
        if not label or not (piece.tank_title or name.side):
            message = _("The file names no tank. Say which tank this is for.")
            return self._ask(index, piece, message, self.tanks, "") if self.tanks else ""
        shown = {"title": (piece.tank_title or label)[:60]}
        message = _("Which tank is “%(title)s”?") % shown
        # A column headed 1P on the sheet "Ballast" is not the cargo tank of that name.
        titled = parse_name(piece.tank_title)
        says_all = _family(titled) == _family(name) and (titled.side or not name.side)
        is_exact = piece.tank_title in self.tanks and says_all
        same = self._same(piece.tank_title if is_exact else label)
        if len(same) == 1 and not (piece.is_tank_doubtful and label != piece.tank_title):
            return same[0]
        if same:
            return self._ask(index, piece, message, same, same[0] if len(same) == 1 else "")
        if near := [tank for tank in self.tanks if _is_near(name, parse_name(tank))]:
            return self._ask(index, piece, message, [*near, label], _likeliest(piece, near))
        if piece.is_tank_doubtful and (label == piece.tank_title or not name.number):
            return self._ask(index, piece, message, [label], label)
        return label

    def _given(self, index: int, piece: Piece, given: str) -> str:
        """The user's word holds, but a table that names another tank is worth a second look."""
        name = next(iter(self._same(given)), given)
        theirs, ours = parse_name(piece.tank).afloat(), parse_name(name).afloat()
        pairs = ((theirs.side, ours.side), (theirs.number, ours.number))
        is_other_kind = theirs.kind and ours.number and _family(theirs) != _family(ours)
        is_other = is_other_kind or any(a and b and a != b for a, b in pairs)
        if given == LEAVE_OUT or not piece.tank_title or not is_other:
            return name
        message = _("The table is headed “%(title)s”. Is it really for %(tank)s?")
        message %= {"title": piece.tank_title[:60], "tank": name}
        return self._ask(
            index, piece, message, [name, *(self._same(piece.tank) or [piece.tank])], name
        )

    def _same(self, text: str) -> list[str]:
        if text in self.tanks:
            return [text]
        name, key = parse_name(text), tank_key(text)
        same = [tank for tank in self.tanks if tank_key(tank) == key]
        return same or [
            tank for tank in self.tanks if name.key and name.is_same_as(parse_name(tank))
        ]

    def _ask(
        self, index: int, piece: Piece, message: str, likely: Sequence[str], assumed: str
    ) -> str:
        choices = {
            name: name if name in self.tanks else _("A new tank, %(name)s") % {"name": name}
            for name in (*likely, *self.tanks)
        }
        question = Question(
            f"tanks.{index}",
            message,
            (*choices.items(), (LEAVE_OUT, _("Leave it out"))),
            piece.tank_cells or piece.gauge_cells,
            assumed,
        )
        return self.report.ask(question)


def _family(name: TankName) -> str:
    return "FO" if name.kind in _FUELS else name.kind or CARGO


def _is_near(theirs: TankName, ours: TankName) -> bool:
    """Nothing in the two names contradicts, but one says more than the other."""
    a, b = theirs.afloat(), ours.afloat()
    if a.side and b.side and a.side != b.side:
        return False
    if (a.kind and b.kind and _family(a) != _family(b)) or (b.kind and not a.kind and a.side):
        return False
    if a.number != b.number:
        return bool(a.kind) and a.kind == b.kind and not (a.number and b.number)
    has_common = a.number or (a.kind and b.kind) or {*a.words} & {*b.words}
    return bool(has_common) and ({*a.words} <= {*b.words} or {*b.words} <= {*a.words})


def _likeliest(piece: Piece, near: list[str]) -> str:
    """A new tank harms no other, so it is assumed, unless only a side or a kind is missing."""
    others = [parse_name(tank).afloat() for tank in near]
    name = parse_name(piece.tank).afloat()
    if not name.side and any(other.side for other in others):
        return ""
    # Ashore, "Diesel tank 31" says what tank 31 holds.
    # Yards table any tank as if it held fresh water.
    is_water = piece.is_kind_from_contents and name.kind == "FW"
    kinds = ("", CARGO) if is_water else () if name.side else ("",)
    if any(others == [replace(name, kind=kind)] for kind in kinds):
        return near[0]
    return piece.tank
