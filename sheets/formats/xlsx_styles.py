"""The cell styles and rich text of an xlsx workbook."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from sheets.formats.looks import PLAIN, Look, Run, colour_key
from sheets.formats.safe_xml import local_name
from sheets.formats.serials import Meaning, meaning_of_format

_BLACK, _WHITE = "000000", "FFFFFF"
_THEMES = {"0": _WHITE, "1": _BLACK}
# 64, 65, 81 and 32767 leave the colour to the system.
_INDEXES = {"0": _BLACK, "8": _BLACK, "1": _WHITE, "9": _WHITE} | dict.fromkeys(
    ("64", "65", "81", "32767"), ""
)
_ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")


class Style(NamedTuple):
    meaning: Meaning = "number"
    look: Look = PLAIN


def is_true(value: str | None) -> bool:
    return value in ("1", "true")


def read_styles(root: Element) -> dict[str, Style]:
    """By the number that a cell gives, as it is written there."""
    codes = {
        one.get("numFmtId"): one.get("formatCode") for one in root.iterfind("{*}numFmts/{*}numFmt")
    }
    # A font may be wrapped in alternatives for different programs.
    fonts = {
        str(index): (_is_struck(font), _colour(font.find(".//{*}color")))
        for index, font in enumerate(root.iterfind("{*}fonts/*"))
    }
    fills = {str(index): _fill(fill) for index, fill in enumerate(root.iterfind("{*}fills/*"))}
    styles = {}
    for index, child in enumerate(root.iterfind("{*}cellXfs/*")):
        style = next((one for one in child.iter() if local_name(one) == "xf"), child)
        number = style.get("numFmtId", "0")
        is_struck, ink = fonts.get(style.get("fontId", "0"), (False, ""))
        styles[str(index)] = Style(
            meaning_of_format(int(number), codes.get(number)),
            Look(is_struck, colour_key(fills.get(style.get("fillId", "0"), ""), ink)),
        )
    return styles


def read_string(item: Element) -> str | list[Run]:
    """Phonetic guides are left out."""
    if len(item) == 1 and item[0].tag.endswith("}t"):
        return unescape(item[0].text)
    runs = []
    for child in item:
        if local_name(child) == "t":
            runs.append(Run(unescape(child.text)))
        elif local_name(child) == "r":
            text, font = unescape(child.findtext("{*}t")), child.find("{*}rPr")
            is_raised = child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            runs.append(Run(text, None if font is None else _is_struck(font), is_raised))
    return runs


def unescape(text: str | None) -> str:
    """
    >>> unescape("a_x000D_b")
    'a\\rb'
    """
    if text and "_x" in text:
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text or ""


def _is_struck(font: Element) -> bool:
    strike = font.find(".//{*}strike")
    return strike is not None and is_true(strike.get("val", "1"))


def _fill(fill: Element) -> str:
    if fill.find("{*}gradientFill") is not None:
        return "gradient"
    pattern = fill.find("{*}patternFill")
    if pattern is None or (kind := pattern.get("patternType", "none")) == "none":
        return ""
    colour = _colour(pattern.find("{*}fgColor"))
    return colour if kind == "solid" else f"{kind}{colour}"


def _colour(colour: Element | None) -> str:
    if colour is None:
        return ""
    if theme := colour.get("theme"):
        name = _THEMES.get(theme, f"theme{theme}")
    elif index := colour.get("indexed"):
        name = _INDEXES.get(index, f"index{index}")
    else:
        name = colour.get("rgb", "")[-6:]
    tint = float(colour.get("tint", "0"))
    return f"{name}{tint:+.2f}" if tint else name
