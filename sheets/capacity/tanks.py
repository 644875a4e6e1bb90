"""Tanks' names: a kind, a number and a side, which one workbook may spell in three ways."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby, pairwise, takewhile

from sheets.capacity.words import is_unit, meaning, spaced, without_temperature
from sheets.vocabulary import Term, ideas, terms

CARGO = "cargo"
_SIDES = {"port": "P", "starboard": "S", "centre": "C"}
_FILLERS = frozenset({"tank", "tanks", "filler"})
_INITIALS = re.compile(r"\b(?:(?:[A-Za-z]\.){2,}(?:[A-Za-z]\b)?|(?:[A-Za-z]\. ){2,}[A-Za-z]\b\.?)")
# "Capacity of tank 500 m3" does not name tank 500.
_AMOUNT = re.compile(r"(?i)(?<=of tank) ?\d{3,} ?(?:m3|m³)|(?<![\d.])\d+[.,]\d+")
_MOST_UNKNOWN_WORDS = 3
_BOTH_SIDES = re.compile(r"(?i)(?<![a-z])(?:p|port) ?(?:[/&+]|and) ?(?:s|stbd|starboard)\b")
_BREAK = re.compile(r"[,;|]|\s[-–—]\s(?=\w{3})")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")


@dataclass(frozen=True)
class TankName:
    # "" where the name does not say, which on a tanker means cargo.
    kind: str = ""
    # The number, and any words that are neither kind nor side, in the order written.
    words: tuple[str, ...] = ()
    side: str = ""
    is_for_both_sides: bool = False
    # Words beside it in the title were not understood, and might have been its kind.
    is_doubtful: bool = False

    @property
    def key(self) -> str:
        kind = "" if self.kind == CARGO else self.kind
        text = " ".join(filter(None, (kind, *self.words, self.side))).upper()
        return re.sub(r"(?<=\d) (?=[PSC]$)", "", text)

    @property
    def number(self) -> str:
        return next((word for word in self.words if word.isdecimal()), "")

    @property
    def is_only_a_kind(self) -> bool:
        return not self.words and not self.side

    def afloat(self) -> "TankName":
        """Ashore, C1 is just a name. On a ship it is 1C."""
        match self.words:
            case (*before, "p" | "s" | "c" as letter, number) if not self.side and self.number:
                return replace(self, words=(*before, number), side=letter.upper())
        return self

    def is_same_as(self, other: "TankName") -> bool:
        a, b = self.afloat(), other.afloat()
        return (a.kind or CARGO, sorted(a.words), a.side) == (
            b.kind or CARGO,
            sorted(b.words),
            b.side,
        )


def tank_key(name: str) -> str:
    """
    >>> {tank_key(n) for n in ("3 PORT", "COT3P", "No.3 COT (P)")}, tank_key("Slop S")
    ({'3P'}, 'SLOP S')
    >>> {tank_key(n) for n in ("NO.1 S.W.B.TK.(P)", "Port water ballast tank 1", "WBT1P")}
    {'WBT 1P'}
    """
    return parse_name(name).key or name.upper()


def parse_name(name: str) -> TankName:
    """For a text that is a tank's name and nothing else."""
    return _name(_terms(name))


@lru_cache(maxsize=2**12)
def tank_in(text: str) -> TankName | None:
    """The tank that a title or heading names.

    >>> [tank_in(text).key for text in ("Ullage table, No. 2 COT (S)", "Tanque N° 31")]
    ['2S', '31']
    >>> tank_in("Volume at 15 C"), tank_in("Tank calibration table"), tank_in("Heel 3 P")
    (None, None, None)
    """
    if not any(map(str.isalpha, text)):
        return None
    text = _AMOUNT.sub(" ", without_temperature(text))
    is_for_both = bool(_BOTH_SIDES.search(text))
    segments = [_terms(one) for one in _BREAK.split(_BOTH_SIDES.sub(" P ", text))]
    # "No. 1 tank, port": a side on its own belongs to the name before it.
    for before, after in pairwise(segments):
        if any(map(_side, after)) and all(_side(t) or t.ideas == {"filler"} for t in after):
            before += after
    names = [name for segment in segments for name in _names_in(segment)]
    whole = [name for name in names if not name.is_only_a_kind]
    kinds = [name for name in names if name.is_only_a_kind]
    if whole:
        kind = whole[0].kind or (kinds[0].kind if kinds else "")
        return replace(whole[0], kind=kind, is_for_both_sides=is_for_both)
    # "Density of fresh water" names no tank.
    all_terms = [term for segment in segments for term in segment]
    speaks_of_a_tank = any(term.ideas & {"tank", "tanks"} for term in all_terms)
    is_bare = all(term.ideas or _is_table_word(term) for term in all_terms)
    is_bare = is_bare and not meaning(text) & {"temperature", "weight", "warning"}
    return kinds[0] if kinds and (speaks_of_a_tank or is_bare) else None


def side_in(text: str) -> str:
    """P, S or C, for a heading such as "Port (m3)" under a tank's number."""
    named = [t for t in _terms(without_temperature(text)) if t.ideas or not _is_table_word(t)]
    sides = [_side(term) for term in named if not term.ideas & _FILLERS]
    return sides[0] if len(sides) == 1 else ""


def is_only_mentioned(text: str) -> bool:
    """The name comes late, among words that belong neither to it nor to a table's title.

    >>> is_only_mentioned("Ullage table, No. 2 COT (S)"), is_only_mentioned("Same as No. 2 (P)")
    (False, True)
    """
    found = _terms(text)
    known = [bool(term.ideas) or term.words.isdecimal() for term in found]
    is_late = not any(known[:1])
    return is_late and not all(k or _is_table_word(t) for k, t in zip(known, found, strict=True))


def _terms(text: str) -> list[Term]:
    def closed_up(match: re.Match[str]) -> str:
        letters = re.sub(r"[. ]", "", match[0])
        # In C.O.T.P. the last letter is the side.
        has_side = letters[-1] in "PSC" and _kind(terms("tank", letters[:-1])[0])
        return f"{letters[:-1]} {letters[-1]} " if has_side else f"{letters} "

    text = re.sub(r"(?i)\b(no)\.(?=[a-z])", r"\1 ", text)
    found: list[Term] = []
    for term in terms("tank", spaced(_INITIALS.sub(closed_up, text))):
        is_everyday = "none" in term.ideas
        found += [Term(word, frozenset()) for word in term.words.split()] if is_everyday else [term]
    for index, term in enumerate(found):
        if term.words.isdecimal() and len(term.words) < 9:
            found[index] = Term(str(int(term.words)), term.ideas)
        elif term.words in _ROMAN and index and _is_numeral(term, found[index - 1]):
            found[index] = Term(str(_ROMAN.index(term.words) + 1), term.ideas)
    return found


def _is_numeral(term: Term, before: Term) -> bool:
    """Ashore, tanks V-101 and X are named by their letters."""
    return before.words in ("no", "nr") or ("tank" in before.ideas and term.words not in ("v", "x"))


def _name(found: list[Term]) -> TankName:
    kinds = list(dict.fromkeys(filter(None, map(_kind, found))))
    # A "cargo slop tank" is a slop tank, and "HFO bunker tank" says fuel twice.
    kinds = [kind for kind in kinds if kind not in (CARGO, "FO")] or kinds
    rest = [term for term in found if not _kind(term) and not term.ideas & _FILLERS]
    sides = [term for term in rest if _side(term)]
    side = sides[-1] if sides and (len(rest) > 1 or kinds) else None
    # A lone letter before a number is part of the number, as in C1.
    if side and len(side.words) == 1 and side.words.isascii() and side is not rest[-1]:
        side = None if rest[rest.index(side) + 1].words.isdecimal() else side
    words = [
        term.words if _side(term) or not term.ideas else min(term.ideas)
        for term in rest
        if term is not side
    ]
    return TankName(" ".join(kinds), tuple(words), _side(side) if side else "")


def _names_in(segment: list[Term]) -> list[TankName]:
    """One for each stretch between the words of a table's title."""
    names, before = [], frozenset[str]()
    # A column may be headed "P1 (m3)".
    rest = [term for term in segment if not ideas("volume", term.words) or term.ideas]
    for is_break, group in groupby(segment, _is_table_word):
        run = list(group)
        if is_break:
            before = meaning(" ".join(term.words for term in run[-2:]))
        elif name := _name_in_run(run, before, len(run) == len(segment), run == rest):
            names.append(name)
    return names


def _name_in_run(
    run: list[Term], before: frozenset[str], is_whole: bool, is_whole_but_unit: bool
) -> TankName | None:
    run = _without_other_label(run, before)
    known = [i for i, term in enumerate(run) if term.ideas or term.words.isdecimal()]
    if not known:
        return None
    core, unknown = _cut_to_one_name(run[known[0] :]), run[: known[0]]
    name = _name(core)
    if len(name.words) > _MOST_UNKNOWN_WORDS + 1:
        return None
    says_tank = any("tank" in term.ideas for term in core)
    if not (says_tank or name.kind):
        is_plain = len(name.afloat().words) == 1 and 0 < len(name.number) < 3
        is_numbered = core[0].words in ("no", "nr") and is_whole and not unknown
        is_angle = before & {"list", "trim", "degree"} and not before & {"correction", "table"}
        has_side = name.side or (is_whole_but_unit and not unknown and name.afloat().side)
        if is_angle or not is_plain or not (has_side or is_numbered):
            return None
    elif not name.kind and not name.number:
        # "Glycol tank": nothing but its unknown words tells it from any other.
        name = _name([*unknown, *run[known[0] :]])
        return name if is_whole and name.words and len(run) < 6 else None
    after = run[known[0] + len(core) :]
    has_more = (unknown and "ship" not in before) or (after and not after[0].words.isdecimal())
    return replace(name, is_doubtful=bool(has_more) and not name.kind)


def _without_other_label(run: list[Term], before: frozenset[str]) -> list[Term]:
    """In "Page 2 - No.1 COT (S)" and "M/T Port Louis No.2 COT (S)", the first number or side
    belongs to the word before it, since the name that follows has its own."""
    if not (before & {"page", "ship"} or ("table" in before and run[0].words.isdecimal())):
        return run
    for index in range(1, len(run)):
        head, tail = run[:index], run[index:]
        if _says_tank(head[-1]):
            break
        lead = [*takewhile(lambda term: _says_tank(term) or "filler" in term.ideas, tail)]
        is_numbered = lead and tail[len(lead) :] and tail[len(lead)].words.isdecimal()
        has_label = any(term.words.isdecimal() or _side(term) for term in head)
        keeps_side = any(map(_side, tail)) or not any(map(_side, head))
        if is_numbered and has_label and keeps_side and any(map(_says_tank, tail)):
            return tail
    return run


def _says_tank(term: Term) -> bool:
    return bool(_kind(term)) or "tank" in term.ideas


def _cut_to_one_name(run: list[Term]) -> list[Term]:
    """Without a second number, and without unknown words after the name's end."""
    numbers = [i for i, term in enumerate(run) if term.words.isdecimal()]
    if len(numbers) > 1 and any(term.ideas - {"filler"} for term in run[numbers[0] : numbers[1]]):
        # In "Hull 1234 tank 1P" the name starts after the first number.
        is_late = len(run[numbers[0]].words) > 2 and not numbers[0]
        run = run[1:] if is_late else run[: numbers[1]]
    last = max(i for i, term in enumerate(run) if term.ideas or term.words.isdecimal())
    has_suffix = run[last].words.isdecimal() and run[last + 1 :] and len(run[last + 1].words) < 3
    return run[: last + 1 + bool(has_suffix)]


def _is_table_word(term: Term) -> bool:
    """A letter may be part of a tank's number, as in 12A."""
    is_letter = len(term.words) == 1 and term.words.isascii() and term.words not in "ml%"
    return not term.ideas and not is_letter and bool(meaning(term.words) or is_unit(term.words))


def _kind(term: Term) -> str:
    return next((idea for idea in sorted(term.ideas) if idea.isupper() or idea == CARGO), "")


def _side(term: Term) -> str:
    return next((letter for idea, letter in _SIDES.items() if idea in term.ideas), "")
