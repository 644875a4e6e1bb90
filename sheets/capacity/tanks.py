"""Tanks' names, which one workbook may spell in three ways."""

import re

from sheets.grid import words_of

_SIDES = {
    "P": "p|ps|port|babor|br",
    "S": "s|sb|stb|stbd|starboard|estribor|er",
    "C": "c|ctr|centre|center|centro|central",
}
_FILLERS = {
    "no",
    "nr",
    "n",
    "#",
    "tank",
    "tanks",
    "tk",
    "cot",
    "cargo",
    "oil",
    "tanque",
    "de",
    "carga",
}
_SIDE = "|".join(_SIDES.values())
_IN_TEXT = re.compile(
    rf"\b(?:(?:no\.? ?|cot ?)?\d{{1,2}}|slop)[ .(-]*"
    rf"(?:c\.?o\.?t\.?|tank|tk)?[ .(-]*(?:{_SIDE})\b\)?"
    rf"|\b(?:tank|tanque)[ :]*(?:n[or°º.]*|#)? ?[a-z]?-?\d+\w*(?:[ .(-]+(?:{_SIDE})\b)?",
    re.IGNORECASE,
)


def tank_key(name: str) -> str:
    """
    >>> {tank_key(n) for n in ("3 PORT", "COT3P", "No.3 COT (P)")}, tank_key("Slop S")
    ({'3P'}, 'SLOP S')
    """
    words = [part for word in words_of(name) for part in re.findall(r"\d+|\D+", word)]
    words = [str(int(w)) if w.isdecimal() and len(w) < 9 else w for w in words if w not in _FILLERS]
    if len(words) > 1:
        words[-1] = next(
            (s for s, spellings in _SIDES.items() if re.fullmatch(spellings, words[-1])), words[-1]
        )
    return re.sub(r"(?<=\d) (?=[PSC]$)", "", " ".join(words)).upper() or name.upper()


def tank_in(text: str) -> str:
    """The tank that a title or heading names, or "".

    >>> tank_in("Ullage table, No. 2 COT (S)"), tank_in("Tanque N° 31"), tank_in("Volume at 15 C")
    ('2S', '31', '')
    """
    match = _IN_TEXT.search(re.sub(r"(?i)\b(at|a|@) ?\d+ ?°? ?C\b|\b(15|20) ?C\b", "", text))
    return tank_key(match[0]) if match else ""
