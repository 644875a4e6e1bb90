"""The reader's language, for code that stands without Django.

Text and numbers come out in English until an application installs its own translator.
"""

import gettext as _gettext
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal


@dataclass(frozen=True)
class Translator:
    gettext: Callable[[str], str]
    ngettext: Callable[[str, str, int], str]
    decimal_mark: Callable[[], str]


_english = _gettext.NullTranslations()
_translator = Translator(_english.gettext, _english.ngettext, lambda: ".")
_SWAP_MARKS = str.maketrans(".,", ",.")


def install(translator: Translator) -> None:
    global _translator
    _translator = translator


def gettext(message: str) -> str:
    return _translator.gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _translator.ngettext(singular, plural, count)


def gettext_noop(message: str) -> str:
    """Mark a constant for translation; `gettext` translates it where it is shown."""
    return message


def decimal_mark() -> str:
    return _translator.decimal_mark()


def number(value: Decimal | int, places: int | None = None) -> str:
    """A number for people: grouped, and without trailing zeros unless `places` is given.

    >>> number(Decimal("849442.500")), number(Decimal("1.001"), 4)
    ('849,442.5', '1.0010')
    """
    value = Decimal(value)
    if places is None:
        value = value.normalize()
    else:
        value = value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
    text = f"{value if value else abs(value):,f}"
    return text if decimal_mark() == "." else text.translate(_SWAP_MARKS)


def plain(value: Decimal) -> str:
    """A number for programs: the same in every language, with no exponent or trailing zeros.

    >>> plain(Decimal("100000.000"))
    '100000'
    """
    return f"{value.normalize():f}"
