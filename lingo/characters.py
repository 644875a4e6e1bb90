"""Characters that some place cannot hold, and what stands in for them."""

import re
import unicodedata

_SURROGATE = re.compile("[\ud800-\udfff]")
_BREAKS = "\x0b\x0c\x85\u2028\u2029"
_CONTROLS = "".join(map(chr, (*range(9), *range(0x0E, 0x20), *range(0x7F, 0xA0))))
# Embeddings, overrides, isolates and right-to-left marks. Joiners are part of spelling, and stay.
_DIRECTIONS = "\u061c\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
_STAND_INS = {
    **dict.fromkeys(_CONTROLS + _DIRECTIONS, ""),
    **dict.fromkeys(_BREAKS, "\n"),
    **dict.fromkeys("\ufffe\uffff", "\ufffd"),
}
# Letters and symbols by their category, that print as nothing.
_FILLERS = "\u115f\u1160\u2800\u3164\uffa0"
UNSHOWABLE = re.compile(f"[{''.join(_STAND_INS)}\ud800-\udfff]")


def encodable(text: str) -> str:
    r"""For UTF-8, which has no place for half a surrogate pair.

    >>> encodable("a\ud800b") == "a\ufffdb", encodable("\ud83d\udea2") == "\U0001f6a2"
    (True, True)
    """
    if text.isascii() or not _SURROGATE.search(text):
        return text
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def storable(text: str) -> str:
    """For PostgreSQL, which has none for NUL either."""
    return encodable(text).replace("\0", "")


def showable(text: str) -> str:
    r"""For a reader: nothing that XML or a PDF's layout refuses, or that steers the text around it.

    >>> showable("a\x1b\u202eb\u2028c")
    'ab\nc'
    """
    return UNSHOWABLE.sub(lambda found: _STAND_INS[found[0]], encodable(text))


def trimmed(text: str) -> str:
    r"""As `strip`, and empty if nothing of it would be seen.

    >>> trimmed(" a\u200db "), trimmed("\u200b \u3164")
    ('a\u200db', '')
    """
    is_seen = any(unicodedata.category(c)[0] in "LNPS" and c not in _FILLERS for c in text)
    return text.strip() if is_seen else ""
