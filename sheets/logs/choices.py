"""The short answers of a log's columns, in the spellings people use."""

import re

from lingo import gettext as _
from sheets.grid import Cell, text_of, words_of
from sheets.units import unit_named

_YES_NO: dict[object, str] = {
    True: r"y|yes|true|1|x|si|s|same|verdadero",
    False: r"n|no|false|0|different|falso",
}
_DRY_DOCK = r"dry ?dock\w*|dd|dique( seco)?|varada"
_MAIDEN = r"maiden|inaugural"
_CHOICES: dict[str, dict[object, str]] = {
    "gauging": {"M": r"m|man|manual.*|uti|mmc", "A": r"a|auto.*|atg|radar"},
    "basis": {
        "S": r"s|shore( tanks?| meters?)?|meters?|t|tierra",
        "VVEF": r"v ?vef|(vessel|ship|nave|buque) ((with|con) )?vef",
        "V": r"v|(vessel|ship|nave|buque)( (without|sin) vef)?|sts",
    },
    "exclusion": {
        "maiden": rf".*\b({_MAIDEN})\b.*",
        "after-dry-dock": rf"(.*\b(after|post|following|tras|despues)\b.*)?\b({_DRY_DOCK})",
        "inaccurate": r".*\b(inaccurate|inexact[oa]s?)",
        "agreed": r"(.*\bby )?(agreed|agreement)|acordad[oa]|(por )?acuerdo",
        "": r"n|no|none|false|0",
    },
    "direction": {
        "load": r"l|load|loading|carga",
        "discharge": r"d|disch|discharge|discharging|descarga",
    },
    "same_vcf": _YES_NO,
    "arrival_figures": _YES_NO,
    "active_shore_tank": _YES_NO,
}
CHOICE_FIELDS = (*_CHOICES, "unit")
_HINTS = {
    "vessel-basis": r"sts|ship to ship|vessel to vessel|lighter(ing|age)|alije|trasbordo",
    "maiden": _MAIDEN,
    "after-dry-dock": _DRY_DOCK,
    "inaccurate": r"inaccurate|unreliable|faulty|inexact[oa]s?",
}


def is_yes(cell: Cell) -> bool:
    return bool(re.fullmatch(_YES_NO[True], " ".join(words_of(text_of(cell)))))


def parse_choice(field: str, cell: Cell) -> object:
    """
    >>> parse_choice("basis", "Vessel with VEF"), parse_choice("same_vcf", "Sí")
    ('VVEF', True)
    """
    text = text_of(cell)
    if field == "unit":
        if unit := unit_named(text):
            return unit
        allowed = "bbl, m3, mt, lt"
    else:
        words = " ".join(words_of(text[:200]))
        for value, pattern in _CHOICES[field].items():
            if re.fullmatch(pattern, words):
                return value
        options = _CHOICES[field]
        allowed = _("yes, no") if options is _YES_NO else ", ".join(str(v) for v in options if v)
    raise ValueError(
        _("“%(text)s” is none of: %(allowed)s.") % {"text": text[:40], "allowed": allowed}
    )


def hinted_ground(text: str) -> str:
    """The ground for exclusion that free text seems to speak of, or "".

    >>> hinted_ground("STS off Lomé"), hinted_ground("Heavy swell")
    ('vessel-basis', '')
    """
    words = " ".join(words_of(text)) if text else ""
    found = (ground for ground, pattern in _HINTS.items() if re.search(rf"\b({pattern})\b", words))
    return next(found, "") if words else ""
