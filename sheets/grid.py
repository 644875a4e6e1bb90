"""Any file as plain rows of cells."""

import datetime
import re
import unicodedata
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import zip_longest

from lingo import gettext as _
from lingo import number, plain
from sheets.problems import Unreadable

MOST_BYTES = 20 * 2**20
MOST_UNPACKED_BYTES = 200 * 2**20
MOST_ROWS = 100_000
# Room for a title block, headers and totals around the rows that count.
MOST_SHEET_ROWS = MOST_ROWS + 100
MOST_COLUMNS = 1_000

Cell = str | float | bool | datetime.date
Place = tuple[int, int]
Span = tuple[Place, Place]

_INVISIBLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u200e\u200f\ufeff]")
_TO_COME = re.compile(r"\?+|tb[acd]|pending|awaited|awaiting|pendiente", re.I)
_NOTHING = re.compile(rf"[-–—.?]*|n[/.]?[ad]\.?|nil|none|null|s/d|{_TO_COME.pattern}", re.I)
_DITTO = re.compile(r"""[-–—]?\s?(?:["”“„〃»]{1,2}|''|,,|//|do)\s?[-–—]?""", re.I)
_BROKEN = re.compile(r"#(N/[AD]|[¡¿]?[\w/]+[!?]|#+)|Err:\d+|=[^=].*", re.S)
# Chinese puts no spaces between words, so each character stands as one.
_WORD = re.compile(r"%|#|[\u3400-\u9fff]|[^\W_\u3400-\u9fff]+")


@dataclass
class Sheet:
    name: str
    rows: list[list[Cell]]
    merged: list[Span] = field(default_factory=list)
    hidden: bool = False
    # Text files only.
    separator: str = ""
    guessed_encoding: str = ""
    # Workbooks only. Indexes count from 0, and a cell's key is (row, column).
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[Place] = field(default_factory=set)
    # Of cells with content that are not black on white: fill and font, as "FFFF00/" or "/FF0000".
    colours: dict[Place, str] = field(default_factory=dict)
    comments: dict[Place, str] = field(default_factory=dict)
    # Cells too far from the rest to be held in `rows`, with their text.
    strays: dict[Place, str] = field(default_factory=dict)
    counts_from_1904: bool = False
    # Its format gave no sight of errors, or of hidden or struck-through cells.
    has_values_only: bool = False
    # Rows and columns have changed places, to read a sheet that has a record in each column.
    is_turned: bool = False

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def turned(self) -> "Sheet":
        return replace(
            self,
            rows=[list(column) for column in zip_longest(*self.rows, fillvalue="")],
            merged=[((a[1], a[0]), (b[1], b[0])) for a, b in self.merged],
            hidden_rows=self.hidden_columns,
            hidden_columns=self.hidden_rows,
            struck={(column, row) for row, column in self.struck},
            colours={(column, row): one for (row, column), one in self.colours.items()},
            comments={(column, row): one for (row, column), one in self.comments.items()},
            is_turned=not self.is_turned,
        )


def too_many_rows() -> Unreadable:
    return Unreadable(
        _("The file has more than %(most)s rows. Split it, or delete stray cells below the data.")
        % {"most": number(MOST_ROWS)}
    )


def too_many_columns() -> Unreadable:
    return Unreadable(
        _("The file has more than %(most)s columns.") % {"most": number(MOST_COLUMNS)}
    )


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
    return _INVISIBLE.sub("", text).strip()


def is_blank(cell: Cell) -> bool:
    """Empty, or one of the ways of writing that there is no figure."""
    return isinstance(cell, str) and bool(_NOTHING.fullmatch(cell))


def is_to_come(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TO_COME.fullmatch(cell))


def is_ditto(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_DITTO.fullmatch(cell))


def is_broken(cell: Cell) -> bool:
    """A formula's error, such as #REF!, or a formula with no stored value, which reads "=…"."""
    return isinstance(cell, str) and bool(_BROKEN.fullmatch(cell))


def text_of(cell: Cell) -> str:
    """
    >>> text_of(35.0), text_of(datetime.date(2011, 10, 30))
    ('35', '2011-10-30')
    """
    return plain(Decimal(f"{cell:.15g}")) if isinstance(cell, float) else str(cell)


def words_of(text: str) -> list[str]:
    """Lower-case words without accents, with the trade's abbreviations in one piece.

    >>> words_of("Ship's B/L-Nº (m³), ShoreTCV, Método")
    ['ships', 'bl', 'no', 'm3', 'shore', 'tcv', 'metodo']
    """
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = re.sub(r"['’´`]", "", text.casefold().replace("ı", "i"))
    text = re.sub(r"(?<![^\W_])([a-z])[./]([a-z])(?:\.([a-z]))?(?![^\W_])", r"\1\2\3", text)
    return _WORD.findall(text.replace("m^3", "m3"))
