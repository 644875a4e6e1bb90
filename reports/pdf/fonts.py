"""Which letters this machine has no font for."""

import unicodedata

from reports.pdf.rendering import missing_glyphs


def unprintable(text: str) -> str:
    """The distinct letters of `text` that would print as a box, in the order they appear."""
    letters = "".join(filter(_needs_a_look, dict.fromkeys(text)))
    try:
        missing = missing_glyphs(letters) if letters else set()
    except OSError:
        # Without Pango no PDF can be made at all, which is reported when one is asked for.
        return ""
    return "".join(letter for letter in letters if letter in missing)


def _needs_a_look(character: str) -> bool:
    """Our own font has all of Latin-1. Spaces, marks, controls and joiners are not letters."""
    category = unicodedata.category(character)
    return character > "ÿ" and category[0] not in "ZM" and category not in ("Cf", "Cs")
