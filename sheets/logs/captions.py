"""What the text around a log's rows says: which log, which ship, which year and unit."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

from sheets.cells import Area, areas
from sheets.dates import month_named
from sheets.figures import footnote_mark
from sheets.grid import Cell, Sheet, text_of, words_of
from sheets.logs.headings import stated_end
from sheets.tables import line_of
from sheets.units import foreign_unit_in, unit_in_title, unit_named
from sheets.vocabulary import ideas, terms

_YEAR = re.compile(r"(?<![\d./-])(?:19[5-9]\d|20\d\d)(?![\d/-]|\.\d)")
_VOYAGE = re.compile(
    r"([^\W\d]+\.?(?: ?(?:no|nr|#)\.?)?):? ?(\w*\d[\w/-]*)(?:[ ,].*)?", re.IGNORECASE
)
_BOX = re.compile(r"[☐☑☒□■✓✔]|[(\[]\s*[xX✓]?\s*[)\]]")
_IMO = re.compile(r"\bIMO\b\D{0,12}(\d{7})\b", re.IGNORECASE)
_PREFIXED = re.compile(r"(?<![\w(\[])(?<!in )(?<!: )(?i:M[./]?[TV]|B/T|N/T|т/х|т/к)\.?\s+(\S.*)")
_OF_SHIP = re.compile(r"(?i:\b(?:log|record|vef[ld]?|factor) (?:of|for) )([A-Z].*)")
_AFTER_NAME = re.compile(r"\s[-–—/|]\s|[,;:(]|\s{3}|\bIMO\b")
_TITLE_IDEAS = {"log", "load", "discharge", "ratio", "voyage", "voyages", "unit", "amount"}


@dataclass(frozen=True, eq=False)
class TextLine:
    """A row of words: a title, a note, a footnote or a signature."""

    sheet: Sheet
    index: int
    columns: range

    @property
    def content(self) -> list[Cell]:
        row = self.sheet.rows[self.index][self.columns.start : self.columns.stop]
        return [cell for cell in row if cell != ""]

    @property
    def text(self) -> str:
        return line_of(self.content)

    @property
    def cells(self) -> tuple[Area, ...]:
        row = self.sheet.rows[self.index]
        filled = (column for column in self.columns if column < len(row) and row[column] != "")
        return areas(self.sheet, [self.index], filled)

    @property
    def mark(self) -> str:
        """As a footnote: "* STS", or a letter in a cell of its own and then its meaning."""
        first, *others = self.content
        return (
            str(first)
            if others and re.fullmatch("[a-zA-Z]", str(first))
            else footnote_mark(self.text)
        )


@dataclass(frozen=True, eq=False)
class Section:
    """The rows under one title. Each field is "" where no title has said it."""

    title: str = ""
    end: str = ""
    vessel: str = ""
    imo: str = ""
    year: str = ""
    voyage: str = ""
    unit: str = ""
    foreign_unit: str = ""

    def under(self, content: list[Cell]) -> "Section":
        """The next section: what this title does not say still holds."""
        said = caption(content)
        inherited = replace(self, imo="") if said.get("vessel") else self
        return replace(inherited, title=line_of(content), **said)


def caption(content: list[Cell]) -> dict[str, str]:
    """
    >>> caption(["M/T Alfa Star - Loadings in 2025", "Units:", "bbl"])
    {'end': 'load', 'vessel': 'M/T Alfa Star', 'year': '2025', 'unit': 'bbl'}
    """
    text, vessel = line_of(content), vessel_in(content)
    rest = text.replace(vessel, " ") if vessel else text
    years, imo = set(_YEAR.findall(rest)), _IMO.search(text)
    # "Discharge port: Gale" stands above many a load log.
    is_about_port = (":" in text or len(content) > 1) and "port" in ideas("log", rest)
    voyage = _VOYAGE.fullmatch(text)
    said = {
        "end": "" if is_about_port else stated_end(_ticked(rest)),
        "vessel": vessel,
        "imo": imo[1] if imo else "",
        "year": years.pop() if len(years) == 1 and _is_period(rest) else "",
        "voyage": voyage[2] if voyage and "voyage" in ideas("log", voyage[1]) else "",
        "unit": unit_named(rest) or unit_in_title([rest]),
        "foreign_unit": "" if "property" in ideas("log", rest) else foreign_unit_in(rest),
    }
    return {name: value for name, value in said.items() if value}


def _is_period(text: str) -> bool:
    """Not the year of a form's revision, of a standard, or of the ship's building."""
    return all(
        term.ideas & {*_TITLE_IDEAS, "year", "month", "cargo", "vessel", "summary"}
        or _YEAR.fullmatch(term.words)
        or ideas("unit", term.words)
        for term in terms("log", text)
    )


def _ticked(text: str) -> str:
    """Of "☐ Load ☒ Discharge", the words that are ticked."""
    boxes, words = _BOX.findall(text), _BOX.split(text)
    if len(boxes) < 2:
        crossed = re.search(r"(\S+) [xX✓](?: |$)", text)
        return crossed[1] if crossed and stated_end(crossed[1]) else text
    labels = words[1:] if stated_end(words[-1]) else words[:-1]
    return " ".join(w for box, w in zip(boxes, labels, strict=True) if box.strip("☐□()[] "))


def is_section_title(content: list[Cell]) -> bool:
    """Between rows, "Discharges 2025" opens a section; "Discharged at Gale" is only a remark."""
    text, vessel = line_of(content), vessel_in(content)
    found = terms("log", text.replace(vessel, " ") if vessel else text)
    # A unit's name may be of several words, such as "metric tons".
    units = {word for term in terms("unit", text) if term.ideas for word in term.words.split()}
    unknown = [
        term for term in found if not (term.ideas or term.words.isdecimal() or term.words in units)
    ]
    is_remark = any(term.ideas & {"moved", "summary"} for term in found)
    return len(found) < 12 and len(unknown) <= (not is_remark)


def vessel_in(content: list[Cell]) -> str:
    texts = [text_of(cell) for cell in content]
    for text, following in zip(texts, [*texts[1:], ""], strict=False):
        label, colon, rest = text.replace("：", ":").partition(":")
        if _is_vessel_label(label) and (colon or (following and len(texts) % 2 == 0)):
            if name := _name_at_start(rest.strip() or following):
                return name
        elif (owner := _OF_SHIP.search(text)) and (name := _name_at_start(owner[1])):
            if not any(term.ideas for term in terms("log", name)) or _PREFIXED.match(name):
                return name
        elif "unit" in ideas("log", label) and not rest:
            continue
        elif (prefixed := _PREFIXED.search(text)) and (name := _name_at_start(prefixed[1])):
            return text[prefixed.start() : prefixed.start(1)] + name
    return ""


def bare_name_in(content: list[Cell]) -> str:
    """What may be a ship's name with nothing to say so: alone, or set off in the log's title.

    >>> [bare_name_in([t]) for t in ("ALFA STAR", "VEF log - Alfa", "Alfa Shipping", "Annex A")]
    ['ALFA STAR', 'Alfa', '', '']
    """
    if len(content) != 1:
        return ""
    pieces = re.split(r"\s[-–—/|]\s", text_of(content[0]))
    is_title = any(ideas("log", piece) & {"log", "ratio"} for piece in pieces)
    for piece in pieces:
        words = piece.split()
        is_shaped = all(len(word) > 1 and word.isalpha() and word[0].isupper() for word in words)
        is_known = any(ideas(subject, piece) for subject in ("log", "remark", "unit", "title"))
        is_sized = (1 if is_title else 2) <= len(words) <= 3
        if is_shaped and is_sized and not is_known and not month_named(piece.casefold()):
            return piece
    return _name_among_words(text_of(content[0]))


def _name_among_words(title: str) -> str:
    """
    >>> [_name_among_words(t) for t in ("Voyage history for Alfa Star", "Log kept by Ana Ruiz")]
    ['Alfa Star', '']
    """
    is_about_log = ideas("log", title) & {"log", "ratio", "voyage", "voyages"}
    if not (is_about_log or re.match(r"(?i)tanker\b", title)) or re.search(r"(?i)\bby\b|:", title):
        return ""

    def is_unknown_name(word: str) -> bool:
        is_known = any(ideas(subject, word) for subject in ("log", "remark", "unit"))
        is_shaped = len(word) > 2 and word.isalpha() and word.istitle() and word != "Tanker"
        return is_shaped and not is_known and not month_named(word.casefold())

    for is_name, run in groupby(re.findall(r"\w+|[^\w\s]", title), is_unknown_name):
        name = " ".join(words := list(run))
        if is_name and 2 <= len(words) <= 3 and not ideas("title", name):
            return name
    return ""


def vessel_key(name: str) -> str:
    """
    >>> {vessel_key(name) for name in ("M/T ALFA STAR", "MT. Alfa-Star", "alfa star")}
    {'alfastar'}
    """
    found = terms("log", name)
    named = found[1:] if found[1:] and "ship_prefix" in found[0].ideas else found
    return "".join(term.words for term in named).replace(" ", "")


def _is_vessel_label(label: str) -> bool:
    words = [term for term in terms("log", label) if term.words not in ("of", "del", "de", "do")]
    return bool(words) and (
        any("vessel" in term.ideas for term in words[-2:])
        and all(term.ideas & {"vessel", "name"} for term in words[-2:])
    )


def _name_at_start(text: str) -> str:
    """Up to where the title goes on about something else."""
    words: list[str] = []
    for word in _AFTER_NAME.split(text)[0].split():
        said = ideas("log", word)
        if said & (_TITLE_IDEAS - {"log"}) or _YEAR.fullmatch(word) or word.casefold() == "vessel":
            break
        words.append(word)
    while words and (ideas("log", words[-1]) & {"log", "air", "vacuum", "tcv", "gsv"}):
        words.pop()
    name = " ".join(words).strip("\"'“”«» ")
    return name if words_of(name) and not name.endswith(":") else ""
