"""Known tanks, written down in a random mixture of the ways that yards lay tables out."""

import csv
import io
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import zip_longest

from openpyxl import Workbook

REFERENCE_CM = 430
SPELLINGS = ("{n}{s}", "No.{n} COT ({s})", "{n} {side}", "C.O.T. No. {n} {side}", "Tank {n} {s}")
TRIMS = {
    # Each gives the lines of a heading for a trim by the stern, `t`, printed as `p`.
    "bare": lambda t, p: [f"{p}"],
    "worded": lambda t, p: [f"Trim {p} m"],
    "yard": lambda t, p: [f"Tr={p}"],
    "letters": lambda t, p: [f"{abs(t)}{'A' if t > 0 else 'F'}" if t else "0"],
    "sides": lambda t, p: [f"{abs(t)} m {'aft' if t > 0 else 'fwd'}" if t else "Even keel"],
    "captions": lambda t, p: ["BY STERN" if t > 0 else "BY HEAD" if t else "EVEN KEEL", abs(t)],
    "signed captions": lambda t, p: ["BY STERN" if t > 0 else "BY HEAD" if t else "EVEN KEEL", p],
}
LISTS = {
    "letters": lambda a: [f"{abs(a)}{'S' if a > 0 else 'P'}"],
    "yard": lambda a: [f"H{abs(a)}{'S' if a > 0 else 'P'}"],
    "worded": lambda a: [f"Heel {abs(a)}° {'stbd' if a > 0 else 'port'}"],
    "captions": lambda a: [f"LIST TO {'STARBOARD' if a > 0 else 'PORT'}", abs(a)],
}


@dataclass(frozen=True)
class Tank:
    """A hopper-sided tank, in centimetres and cubic metres."""

    number: int
    side: str
    area: int

    @property
    def key(self):
        return f"{self.number}{self.side}"

    def volume(self, innage, trim=0):
        level = innage + 20 - 3 * Decimal(trim)
        return (self.area * (level + level * level / 500) / 100).quantize(Decimal("0.01"))

    def list_correction(self, angle):
        return Decimal(self.area * angle) / 200


@dataclass
class Written:
    """A file, and what its user knows of it."""

    content: bytes = b""
    tanks: list[Tank] = field(default_factory=list)
    innages: list[int] = field(default_factory=list)
    trims: list[Decimal] = field(default_factory=list)
    lists: list[int] = field(default_factory=list)
    positive: str = "stern"


class Writer:
    def __init__(self, random):
        self.random, pick = random, random.choice
        self.shape = pick(["plain", "plain", "grid", "grid", "grid", "matrix", "long", "shared"])
        self.gauge = pick(["innage", "ullage", "both", "split"])
        if self.shape == "matrix":
            self.gauge = "innage"
        self.trim_style, self.list_style = pick([*TRIMS, "convention"]), pick(list(LISTS))
        self.spelling = pick(SPELLINGS)
        self.extras = random.sample(["LCG (m)", "Fill %", "Weight (t)"], pick([0, 0, 1, 2]))
        self.pages, self.folds = pick([1, 1, 2, 3]), pick([1, 1, 2])
        self.is_descending, self.units_below = pick([False, True]), pick([False, True])
        self.caption_place = pick(["first", "middle", "each"])
        self.sounding = pick(["Sounding", "SNDG", "Innage", "Sondaje", "Уровень"])
        self.truth = Written(positive=pick(["stern", "head"]))
        names = [(number, side) for number in (1, 2, 3) for side in "PS"]
        chosen = sorted(random.sample(names, pick([1, 2, 3])))
        self.truth.tanks = [Tank(*name, random.randrange(40, 400)) for name in chosen]
        step = 1 if self.shape == "matrix" else pick([10, 25])
        self.truth.innages = list(range(0, 40 if step == 1 else 12 * step, step))
        if self.shape in ("grid", "long"):
            trims = pick([(-1, 0, 1, 2), ("-0.5", 0, 1, 2, 3), (-2, -1, 0, 1, 2), (0, 1, 2)])
            self.truth.trims = [Decimal(trim) for trim in trims][:: pick([1, -1])]
        if self.shape == "grid":
            self.truth.lists = pick([[], [-2, -1, 1, 2], [-1, 1]])

    def write(self):
        tanks, pick = self.truth.tanks, self.random.choice
        if self.shape == "shared":
            sheets = {"Tables": self._table(None)}
        else:
            tables = {self._name(tank): self._table(tank) for tank in tanks}
            titled = [[[name], *rows] for name, rows in tables.items()]
            sheets = pick(
                [
                    tables,
                    {"Tables": [row for rows in titled for row in (*rows, [])]},
                    {"Tables": _abreast(titled, pick([0, 1]))},
                ]
            )
        if pick([False, True]):
            sheets = {name: [["M/T CONSENSUS"], [], *rows] for name, rows in sheets.items()}
        is_text = list(sheets) == ["Tables"] and pick([True, True, False])
        self.truth.content = _text(sheets["Tables"], pick(",;\t")) if is_text else _book(sheets)
        return self.truth

    def _name(self, tank):
        side = "PORT" if tank.side == "P" else "STBD"
        return self.spelling.format(n=tank.number, s=tank.side, side=side)

    def _table(self, tank):
        innages = self.truth.innages[:: 10 if self.shape == "matrix" else 1]
        innages = innages[:: -1 if self.is_descending else 1]
        pages, folds = (1, 1) if self.shape == "matrix" else (self.pages, self.folds)
        size, rows = len(innages) // (pages * folds), []
        parts = [innages[start : start + size] for start in range(0, len(innages), size)]
        for page in range(pages):
            own = parts[page * folds : (page + 1) * folds]
            rows += _abreast([self._block(tank, part) for part in own], 0)
            rows += [[f"Page {page + 1}"]] if pages > 1 else []
        return rows

    def _block(self, tank, innages):
        trims = self.truth.trims if self.shape == "long" else [0]
        places = [(innage, trim) for innage in innages for trim in trims]
        columns = [*self._gauges(), *self._values(tank)]
        columns += [([extra], lambda innage, _trim: innage + 7) for extra in self.extras]
        depth = max(len(heading) for heading, _figure in columns)
        header = [[""] * (depth - len(heading)) + heading for heading, _figure in columns]
        lines = [list(line) for line in zip(*header, strict=True)]
        if depth > 1 and self.shape == "grid":
            lines[0] = self._captions(lines[0])
        return lines + [[figure(*place) for _heading, figure in columns] for place in places]

    def _captions(self, line):
        """A caption over several columns is written once, or over each."""
        kept = []
        for index, text in enumerate(line):
            same = [i for i, other in enumerate(line) if other == text]
            place = {"first": same[0], "middle": same[len(same) // 2], "each": index}
            kept.append(text if index == place[self.caption_place] else "")
        return kept

    def _heading(self, words, unit):
        return [words, unit] if self.units_below and self.shape != "grid" else [f"{words} ({unit})"]

    def _gauges(self):
        innage = (self._heading(self.sounding, "cm"), lambda innage, _trim: innage)
        ullage = (self._heading("Ullage", "cm"), lambda innage, _trim: REFERENCE_CM - innage)
        split = [
            (self._heading(self.sounding, "m"), lambda innage, _trim: innage // 100),
            (["cm"], lambda innage, _trim: innage % 100),
        ]
        return {"innage": [innage], "ullage": [ullage], "both": [innage, ullage], "split": split}[
            self.gauge
        ]

    def _values(self, tank):
        sign = 1 if self.truth.positive == "stern" else -1
        volume = (self._heading("Volume", "m3"), lambda innage, trim: tank.volume(innage, trim))
        if self.shape == "plain":
            return [volume]
        if self.shape == "long":
            return [(self._heading("Trim", "m"), lambda _innage, trim: trim * sign + 0), volume]
        if self.shape == "matrix":
            return [([n], lambda innage, _trim, n=n: tank.volume(innage + n)) for n in range(10)]
        if self.shape == "shared":
            return [
                (self._heading(self._name(one), "m3"), lambda i, _trim, one=one: one.volume(i))
                for one in self.truth.tanks
            ]
        columns = [
            (self._trim_heading(trim, trim * sign + 0), lambda i, _t, t=trim: tank.volume(i, t))
            for trim in self.truth.trims
        ]
        return columns + [
            (LISTS[self.list_style](angle), lambda _i, _t, a=angle: tank.list_correction(a))
            for angle in self.truth.lists
        ]

    def _trim_heading(self, trim, printed):
        if self.trim_style == "convention":
            return [f"Trim in m (by {self.truth.positive} positive)", printed]
        return TRIMS[self.trim_style](trim, printed)


def _abreast(tables, gap):
    widths = [max(map(len, table)) + gap for table in tables]
    return [
        [
            cell
            for row, width in zip(rows, widths, strict=True)
            for cell in (row + [""] * width)[:width]
        ]
        for rows in zip_longest(*tables, fillvalue=[])
    ]


def _text(rows, separator):
    """With semicolons go decimal commas."""
    mark = "," if separator == ";" else "."
    cells = [[str(c).replace(".", mark) if isinstance(c, Decimal) else c for c in r] for r in rows]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(cells)
    return text.getvalue().encode()


def _book(sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(content := io.BytesIO())
    return content.getvalue()
