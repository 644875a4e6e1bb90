"""A made-up ship's two logs, and the many ways of writing them down."""

import csv
import datetime
import io
import random
from dataclasses import dataclass
from decimal import Decimal

from openpyxl import Workbook
from openpyxl.styles import Font

HEADINGS = {
    "en": "Voy No.|Date|Port|Grade|Ship's figure|{residue}|{shore}",
    "es": "Viaje|Fecha|Puerto|Producto|Cifras nave|{residue}|Cifras tierra",
    "pt": "Viagem|Data|Porto|Produto|Quantidade navio|{residue}|Quantidade terra",
    "ru": "Рейс|Дата|Порт|Груз|По судну|Остаток|По берегу",
    "tr": "Sefer|Tarih|Liman|Yük|Gemi miktarı|{residue}|Sahil miktarı",
    "el": "Ταξίδι|Ημερομηνία|Λιμάνι|Φορτίο|Ποσότητα πλοίου|{residue}|Ποσότητα ξηράς",
    "id": "Pelayaran|Tanggal|Pelabuhan|Muatan|Angka kapal|{residue}|Angka darat",
    "zh": "航次|日期|港口|货名|船方数量|底油|岸方数量",
}
CODE_PAGES = {"ru": "cp1251", "tr": "cp1254", "el": "cp1253", "zh": "gb18030"}
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d-%b-%y", "%Y年%m月%d日", "range", "native"]
ARRANGEMENTS = ["alone", "interleaved", "suffix", "sections", "across", "sheets", "years", "turned"]
TITLES = {"load": "Loadings", "discharge": "Discharges"}


@dataclass
class Voyage:
    number: int
    date: datetime.date
    # Each is the vessel's TCV, the OBQ or ROB, and the shore's TCV.
    grades: list[tuple[int, int, int]]
    is_sts: bool

    @property
    def truth(self):
        net = sum(gross - residue for gross, residue, _shore in self.grades)
        return self.number, self.date, net, sum(g[2] for g in self.grades), self.is_sts


class Struck(list):
    pass


def true_logs(chance, most_grades):
    logs, day = {"load": [], "discharge": []}, datetime.date(2021, 1, 1)
    for number in range(1, chance.randint(6, 24)):
        day += datetime.timedelta(chance.randint(25, 45))
        cargoes = [chance.randint(90_000, 400_000) for _ in range(chance.randint(1, most_grades))]
        for end, voyages in logs.items():
            grades = []
            for cargo in cargoes:
                shore, residue = (
                    cargo + chance.randint(-200, 200),
                    chance.randint(90, 900) * (chance.random() < 0.7),
                )
                grades.append((shore + chance.randint(20, 200) + residue, residue, shore))
            when = day + datetime.timedelta(12 * (end == "discharge"))
            voyages.append(Voyage(number, when, grades, chance.random() < 0.15))
    return logs


class Writer:
    """Picks one of each habit at random."""

    def __init__(self, seed):
        chance = self.chance = random.Random(seed)
        self.arrangement = chance.choice(ARRANGEMENTS)
        self.is_workbook = self.arrangement in ("sheets", "years") or chance.random() < 0.1
        self.language, self.dates = chance.choice(list(HEADINGS)), chance.choice(DATES)
        self.grouping = chance.choice(["", "", ",", " "])
        self.further_grades = chance.choice(["repeat", "blank", "ditto"])
        self.shared = chance.choice(["", "", "subtotal", "labelled", "one-bill", "two-bills"])
        self.sts = chance.choice(["column", "flag", "remark", "footnote", "basis", "unknown"])
        self.nothing = chance.choice([0, "nil", "traces", "-", ""])
        self.has_ratio, self.has_total, self.is_latest_first = (
            chance.random() < 0.4 for _ in "abc"
        )
        self.has_old_row = self.is_workbook and chance.random() < 0.3
        self.logs = true_logs(chance, 1 if self.arrangement == "turned" else chance.randint(1, 3))
        if self.arrangement in ("alone", "years", "turned"):
            del self.logs["discharge"]
        if self.arrangement == "turned":
            self.has_total = self.has_old_row = False

    def __repr__(self):
        return repr({name: value for name, value in vars(self).items() if name != "logs"})

    def content(self):
        sheets = self._sheets()
        if not self.is_workbook:
            separator = self.chance.choice(",;\t")
            csv.writer(text := io.StringIO(), delimiter=separator).writerows(sheets["Log"])
            is_legacy = "年" not in self.dates and self.chance.random() < 0.5
            return text.getvalue().encode((is_legacy and CODE_PAGES.get(self.language)) or "utf-8")
        book = Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for number, row in enumerate(rows, start=1):
                sheet.append(list(row))
                for cell in sheet[number] if isinstance(row, Struck) else ():
                    cell.font = Font(strike=True)
        book.save(content := io.BytesIO())
        return content.getvalue()

    def _sheets(self):
        title, logs = [["M/T Made Up - VEF record"], ["Units:", "bbl"], []], self.logs
        if self.arrangement in ("interleaved", "suffix"):
            marked = [(end, voyage) for end in logs for voyage in logs[end]]
            return {"Log": title + self._table("", sorted(marked, key=lambda one: one[1].date))}
        if self.arrangement == "years":
            years = {str(voyage.date.year): [] for voyage in logs["load"]}
            for voyage in logs["load"]:
                years[str(voyage.date.year)].append(("load", voyage))
            return {year: title + self._table("load", own) for year, own in years.items()}
        tables = {end: self._table(end, [(end, voyage) for voyage in logs[end]]) for end in logs}
        if self.arrangement == "sheets":
            return {TITLES[end]: title + table for end, table in tables.items()}
        if self.arrangement == "turned":
            rows = [row for row in tables["load"] if len(row) > 1]
            notes = [row for row in tables["load"] if len(row) == 1]
            return {"Log": title + [list(column) for column in zip(*rows, strict=True)] + notes}
        blocks = [[[TITLES[end]], *table, []] for end, table in tables.items()]
        if self.arrangement != "across":
            return {"Log": title + [row for block in blocks for row in block]}
        width, height = len(tables["load"][0]) + 1, max(map(len, blocks))
        left, right = (block + [[]] * (height - len(block)) for block in blocks)
        rows = [[*a, *[""] * (width - len(a)), *b] for a, b in zip(left, right, strict=True)]
        return {"Log": title + rows}

    def _table(self, end, voyages):
        names = {
            "load": {"residue": "OBQ", "shore": "B/L"},
            "discharge": {"residue": "ROB", "shore": "Outturn"},
            "": {"residue": "OBQ/ROB", "shore": "Shore figure"},
        }
        sts = {"column": "Kind", "flag": "STS?", "remark": "Remarks", "basis": "B/L basis"}
        head = HEADINGS[self.language].format(**names[end]).split("|")
        head += ["Ratio"] * self.has_ratio + [sts.get(self.sts, "Ex")]
        rows = [head + ["Activity"] * (self.arrangement == "interleaved")]
        for own_end, voyage in reversed(voyages) if self.is_latest_first else voyages:
            rows += self._voyage(own_end, voyage)
        if self.has_old_row and self.arrangement != "across":
            old = Voyage(90, voyages[0][1].date, [(333_777, 0, 333_001)], False)
            rows += map(Struck, self._voyage(voyages[0][0], old))
        elif self.has_total and end:
            grades = [grade for _end, voyage in voyages for grade in voyage.grades]
            rows.append(
                ["Total", "", "", "", *map(self._figure, map(sum, zip(*grades, strict=True)))]
            )
        if self.sts == "footnote" and any(voyage.is_sts for _end, voyage in voyages):
            rows.append(["* Ship to ship, no shore figure"])
        return rows

    def _voyage(self, end, voyage):
        number = f"{voyage.number}{end[0].upper() * (self.arrangement == 'suffix')}"
        first = [number + "*" * (voyage.is_sts and self.sts == "footnote"), self._date(voyage.date)]
        further = {"repeat": first, "blank": ["", ""], "ditto": ['"', '"']}[self.further_grades]
        sums = tuple(map(sum, zip(*voyage.grades, strict=True)))
        lines = list(zip(["Gasoil", "Jet", "Naphtha"], voyage.grades, strict=False))
        if len(lines) > 1 and self.shared == "one-bill":
            lines = [
                (name, (g, r, "" if n else sums[2])) for n, (name, (g, r, _s)) in enumerate(lines)
            ]
        elif len(lines) > 1 and self.shared == "two-bills":
            ship = [sums[:2]] + [("", "")] * 2
            lines = [("Gasoil", (*ship[n], figures[2])) for n, (_name, figures) in enumerate(lines)]
        rows = [
            [*(further if n else first), "Aldport", name, *self._figures(figures, end, voyage)]
            for n, (name, figures) in enumerate(lines)
        ]
        if len(lines) > 1 and self.shared in ("subtotal", "labelled"):
            label = "Subtotal" * (self.shared == "labelled")
            rows.append(["", "", "", label, *map(self._figure, sums)])
        return rows

    def _figures(self, figures, end, voyage):
        gross, residue, shore = figures
        cells = [
            self._figure(gross),
            residue or (self.nothing if gross else ""),
            self._figure(shore),
        ]
        if self.has_ratio:
            is_whole = len(voyage.grades) == 1 or self.shared not in ("one-bill", "two-bills")
            cells.append(f"{(gross - residue) / shore:.5f}" if is_whole else "")
        no, yes = {
            "column": ("Terminal", "STS"),
            "flag": ("", "x"),
            "remark": ("", "B/L based on ship's figures"),
            "basis": ("Shore", "Ship"),
            "unknown": ("Quai", "Allege"),
            "footnote": ("", ""),
        }[self.sts]
        activity = {"load": "Loaded", "discharge": "Discharged"}[end]
        return [
            *cells,
            yes if voyage.is_sts else no,
            *[activity] * (self.arrangement == "interleaved"),
        ]

    def _figure(self, value):
        return f"{value:,}".replace(",", self.grouping) if self.grouping and value != "" else value

    def _date(self, day):
        if self.dates == "native":
            return day
        if self.dates == "range":
            before = day - datetime.timedelta(1)
            return (
                f"{before:%d}-{day:%d.%m.%Y}" if day.day > 1 else f"{before:%d.%m}-{day:%d.%m.%Y}"
            )
        return day.strftime(self.dates)


def as_read(rows):
    """In the form of `Voyage.truth`, by log."""
    logs = {}
    for row in rows:
        key = int(row.voyage.rstrip("LD"))
        _n, _day, net, shore, is_sts = logs.setdefault(row.direction, {}).get(
            key, (0, 0, 0, 0, False)
        )
        shore += row.shore_tcv or Decimal("NaN")
        voyage = key, row.date, net + row.net, shore, is_sts or row.basis == "V"
        logs[row.direction][key] = voyage
    return {end: sorted(voyages.values()) for end, voyages in logs.items()}
