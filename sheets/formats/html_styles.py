"""What a web page's markup and style sheets say about each element."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

import cssselect2
import tinycss2
from tinycss2.color3 import parse_color

from sheets.formats.looks import Look, colour_key

_WANTED = re.compile(
    r"display|visibility|text-decoration(-line)?|color|background(-color)?|width|height"
    r"|vertical-align|mso-(number-format|ignore)"
)
_NO_SIZE = re.compile(r"0(\.0*)?(px|pt)?")


class Appearance(NamedTuple):
    """What an element passes on to those within it."""

    is_hidden: bool = False
    is_struck: bool = False
    is_raised: bool = False
    fill: str = ""
    ink: str = ""

    @property
    def look(self) -> Look:
        return Look(self.is_struck, colour_key(self.fill, self.ink))


class PageStyles:
    def __init__(self, root: Any, linked: str) -> None:
        matcher, has_rules = cssselect2.Matcher(), False
        sheets = [linked, *(style.text or "" for style in root.iter("style"))]
        for rule in (rule for css in sheets for rule in tinycss2.parse_stylesheet(css, True, True)):
            if rule.type == "qualified-rule" and (found := _wanted(rule.content)):
                try:
                    selectors = cssselect2.compile_selector_list(rule.prelude)
                except cssselect2.SelectorError:
                    continue
                for selector in selectors:
                    matcher.add_selector(selector, found)
                    has_rules = True
        self._ruled: dict[Any, dict[str, str]] = {}
        for one in (
            cssselect2.ElementWrapper.from_html_root(root).iter_subtree() if has_rules else ()
        ):
            for _specificity, _order, pseudo_element, found in matcher.match(one):
                if not pseudo_element:
                    earlier = self._ruled.get(one.etree_element)
                    self._ruled[one.etree_element] = earlier | found if earlier else found

    def of(self, element: Any) -> dict[str, str]:
        ruled, own = self._ruled.get(element, {}), element.get("style")
        return ruled | _inline(own) if own else ruled

    def appearance(self, element: Any, outer: Appearance) -> Appearance:
        tag, css = element.tag, self.of(element)
        if tag == "td" and not css and not element.attrib:
            return outer
        # Excel writes a hidden column with no width, and a hidden row with no height.
        measure = {"tr": "height", "col": "width"}.get(tag)
        size = (css.get(measure) or element.get(measure, "")) if measure else ""
        line = css.get("text-decoration", "") + css.get("text-decoration-line", "")
        # Excel gives a cell the font of its first run, and undoes the line in those that follow.
        is_undone = tag == "font" and line == "none" and element.getparent().tag == "td"
        fill = css.get("background-color") or css.get("background") or element.get("bgcolor")
        ink = css.get("color") or element.get("color")
        return Appearance(
            outer.is_hidden
            or css.get("display") == "none"
            or css.get("visibility") in ("hidden", "collapse")
            or element.get("hidden") is not None
            or bool(_NO_SIZE.fullmatch(size)),
            (outer.is_struck and not is_undone)
            or tag in ("s", "del", "strike")
            or "line-through" in line,
            outer.is_raised or tag == "sup" or (tag == "span" and "super" in css.values()),
            _colour(fill) if fill else outer.fill,
            _colour(ink) if ink else outer.ink,
        )


@lru_cache(maxsize=2**12)
def _inline(style: str) -> dict[str, str]:
    return _wanted(style)


def _wanted(declarations: Any) -> dict[str, str]:
    return {
        one.lower_name: "".join(
            token.value if token.type in ("string", "ident") else token.serialize()
            for token in one.value
        )
        .strip()
        .lower()
        for one in tinycss2.parse_blocks_contents(declarations, True, True)
        if one.type == "declaration" and _WANTED.fullmatch(one.lower_name)
    }


@lru_cache(maxsize=2**10)
def _colour(text: str) -> str:
    colour = parse_color(text)
    if not isinstance(colour, tuple):
        return text
    return "".join(f"{round(part * 255):02X}" for part in colour[:3]) if colour[3] else ""
