"""The order in which a line is shown, by FriBiDi, which Pango brings with it."""

import ctypes
import unicodedata

_fribidi = ctypes.CDLL("libfribidi.so.0")
LEFT_TO_RIGHT, BY_FIRST_LETTER = 0x110, 0x40


def shown(line, base=LEFT_TO_RIGHT):
    """The visible characters from left to right."""
    logical = (ctypes.c_uint32 * len(line))(*map(ord, line))
    visual = (ctypes.c_uint32 * len(line))()
    direction = ctypes.byref(ctypes.c_uint32(base))
    assert _fribidi.fribidi_log2vis(logical, len(line), direction, visual, None, None, None)
    return "".join(c for c in map(chr, visual) if unicodedata.category(c) != "Cf")
