"""Office Open XML workbooks (ECMA-376).

Calamine drops error cells and formatting and allocates the whole rectangle out to a stray cell,
and openpyxl takes several times as long; hence one pass of our own over each sheet.
"""

import posixpath
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from sheets.formats import safe_xml
from sheets.formats.draft import Draft, Place
from sheets.formats.xlsx_sheet import SheetReader, place_of
from sheets.formats.xlsx_styles import Style, is_true, read_string, read_styles, unescape


class _Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        # Some writers differ from their own references in case, or in the way slashes lean.
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def open(self, path: str) -> IO[bytes]:
        return self._archive.open(self._names[path.lower()])

    def parse(self, path: str) -> Element:
        return safe_xml.parse(self.open(path))

    def relations(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that this one refers to, by id."""
        folder, name = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            one.get("Id", ""): (
                one.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, one.get("Target", ""))).lstrip("/"),
            )
            for one in (self.parse(listing) if listing.lower() in self._names else ())
        }

    def related(self, path: str, kind: str, usual: str = "") -> list[str]:
        paths = [target for own, target in self.relations(path).values() if own == kind]
        return [one for one in paths or [usual] if one.lower() in self._names]


def read_xlsx(archive: ZipFile) -> list[Draft]:
    package = _Package(archive)
    path = package.related("", "officeDocument", "xl/workbook.xml")[0]
    book, relations = package.parse(path), package.relations(path)
    styles: dict[str, Style] = {}
    for part in package.related(path, "styles", "xl/styles.xml"):
        styles = read_styles(package.parse(part))
    strings = [
        read_string(item)
        for part in package.related(path, "sharedStrings", "xl/sharedStrings.xml")
        for root, is_whole in safe_xml.growing(package.open(part))
        for item in safe_xml.take_finished(root, is_whole)
        if safe_xml.local_name(item) == "si"
    ]
    from_1904 = any(is_true(one.get("date1904")) for one in book.iterfind("{*}workbookPr"))
    readers = []
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        kind, part = relations[next(v for key, v in sheet.items() if key.endswith("}id"))]
        if kind == "worksheet":
            is_hidden = sheet.get("state", "visible") != "visible"
            reader = SheetReader(
                Draft(sheet.get("name", ""), is_hidden, from_1904), styles, strings
            )
            reader.read(package.open(part))
            reader.draft.comments = dict(_comments(package, part))
            readers.append(reader)
    # Libraries that cannot calculate store 0 for every formula, and ask for a calculation.
    if any(is_true(one.get("fullCalcOnLoad")) for one in book.iterfind("{*}calcPr")) and not any(
        reader.has_calculated for reader in readers
    ):
        for reader in readers:
            for (row, column), formula in reader.zero_formulas.items():
                reader.draft.put(row, column, formula)
    return [reader.draft for reader in readers]


def _comments(package: _Package, sheet: str) -> Iterator[tuple[Place, str]]:
    for part in package.related(sheet, "comments"):
        for note in package.parse(part).iterfind("{*}commentList/{*}comment"):
            text = "".join(unescape(piece.text) for piece in note.iterfind(".//{*}t"))
            if text.strip():
                yield place_of(note.get("ref", "").partition(":")[0]), text
    # A thread has a note as well, for older programs, which buries it in a long notice.
    threads: dict[Place, list[str]] = {}
    for part in package.related(sheet, "threadedComment"):
        for post in package.parse(part).iterfind("{*}threadedComment[@ref]"):
            threads.setdefault(place_of(post.attrib["ref"]), []).append(
                post.findtext("{*}text", "")
            )
    yield from ((place, "\n".join(posts)) for place, posts in threads.items())
