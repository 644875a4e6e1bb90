"""The styles of an OpenDocument spreadsheet."""

import re
from xml.etree.ElementTree import Element

from sheets.formats.looks import Look, colour_key

STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_POINTS = {"pt": 1.0, "pc": 12.0, "in": 72.0, "cm": 72 / 2.54, "mm": 72 / 25.4, "px": 0.75}


class Styles:
    def __init__(self) -> None:
        self._elements: dict[tuple[str, str], Element] = {}
        self._properties: dict[tuple[str, str], dict[str, str]] = {}
        self._looks: dict[str, Look] = {}

    def add(self, root: Element) -> None:
        for style in root.iterfind(f"*/{STYLE}style"):
            self._elements[style.get(f"{STYLE}family", ""), style.get(f"{STYLE}name", "")] = style

    def properties(self, family: str, name: str) -> dict[str, str]:
        """With those it inherits, by their names without a namespace."""
        key = family, name
        if key not in self._properties:
            # Entered first, in case a style is its own ancestor.
            found = self._properties[key] = {}
            if (style := self._elements.get(key)) is not None:
                found |= self.properties(family, style.get(f"{STYLE}parent-style-name", ""))
                found |= {k.rpartition("}")[2]: v for group in style for k, v in group.items()}
        return self._properties[key]

    def look(self, name: str) -> Look:
        if name not in self._looks:
            found = self.properties("table-cell", name)
            ink = "" if found.get("use-window-font-color") == "true" else found.get("color", "")
            colours = colour_key(found.get("background-color", ""), ink)
            self._looks[name] = Look(bool(strike_of(found)), colours)
        return self._looks[name]

    def is_narrower(self, family: str, name: str, measure: str, points: float) -> bool:
        found = self.properties(family, name)
        if found.get(f"use-optimal-{measure}") == "true":
            return False
        length = re.fullmatch(r"(\d*\.?\d+)(pt|pc|in|cm|mm|px)", found.get(measure, ""))
        return length is not None and float(length[1]) * _POINTS[length[2]] < points


def strike_of(properties: dict[str, str]) -> bool | None:
    line = properties.get("text-line-through-style") or properties.get("text-line-through-type")
    return None if line is None else line != "none"


def is_raised(properties: dict[str, str]) -> bool:
    return bool(re.match(r"super|[1-9]", properties.get("text-position", "")))
