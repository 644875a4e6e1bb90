"""Telling a log's entries from its empty lines, notes, totals and signatures."""

import re
from decimal import Decimal

from lingo import gettext as _
from sheets.dates import is_date
from sheets.grid import Cell, text_of, words_of
from sheets.logs.choices import hinted_ground, is_blank
from sheets.numbers import is_number, parse_number
from sheets.problems import Remark, Report
from sheets.tables import Table, is_numbering, line_of
from sheets.units import split_unit

_SUMMARY = re.compile(
    r"\b((sub ?)?total(s|es)?|sum|suma|average|avg|mean|promedio|media|vef[ld]?|factor|range"
    r"|signed|signature|firma|officer|master|inspector|surveyor|oficial|capitan)\b"
)


def sift(table: Table, mapping: dict[str, int], report: Report) -> dict[int, list[Cell]]:
    """The rows that are meant as entries, sound or not. Every other row is reported as skipped."""
    amounts = [mapping[f] for f in ("vessel_tcv", "net", "shore_tcv") if f in mapping]
    names = [mapping[f] for f in ("voyage", "date") if f in mapping]
    named = {n for n, row in table.rows.items() if _is_named(row, mapping)}
    last_named = max(named, default=0)
    entries: dict[int, list[Cell]] = {}
    total = Decimal(0)
    for number, row in table.rows.items():
        figures = [_figure(row[column]) for column in amounts]
        written = [row[c] for c, figure in zip(amounts, figures, strict=True) if figure != 0]
        written = [cell for cell in written if not is_blank(cell)]
        fully_named = number in named and all(row[column] != "" for column in names)
        if is_numbering(row):
            reason = _("Column numbers")
        elif not any(figures):
            # Words where the figures should be are a fault only on a row that is clearly a voyage.
            faulty = fully_named and "date" in mapping and not _is_summary(row, mapping, amounts)
            faulty = faulty and bool(written or _has_typed_zero(row, mapping))
            reason = "" if faulty else _("No quantities")
        elif number in named:
            reason = ""
        elif _is_summary(row, mapping, []) or (len(entries) > 2 and figures[0] == total):
            reason = _("Totals or summary")
        elif names and number > last_named > 0 and not _describes_cargo(row, mapping):
            reason = _("Below the last voyage, with no voyage number or date")
        else:
            reason = ""
        if not reason:
            entries[number] = row
            total += figures[0] or 0
            continue
        report.skipped.append(Remark(f"{reason}: {line_of(row)[:80]}", number))
        if hinted_ground(line_of(row)) == "after-dry-dock":
            message = _(
                "This line speaks of a dry dock. Record it on the vessel so that it counts."
            )
            report.notes.append(Remark(message, number))
    return entries


def _figure(cell: Cell) -> Decimal | None:
    """The cell's digits as a number; which mark is the decimal one is not decided yet."""
    cell, _unit = split_unit(cell)
    for mark in ".,":
        try:
            return parse_number(cell, mark)
        except ValueError:
            continue
    return Decimal(1) if is_number(cell) else None


def _is_named(row: list[Cell], mapping: dict[str, int]) -> bool:
    """Does the row have a date, or what looks like a voyage number?"""
    voyage = text_of(row[mapping["voyage"]]) if "voyage" in mapping else ""
    if re.search(r"\d", voyage) and len(voyage) < 25 and not _SUMMARY.search(voyage.casefold()):
        return True
    return "date" in mapping and is_date(row[mapping["date"]])


def _is_summary(row: list[Cell], mapping: dict[str, int], among: list[int]) -> bool:
    columns = [*among, mapping.get("voyage", 0)] if among else range(len(row))
    return any(_SUMMARY.search(" ".join(words_of(text_of(row[column])))) for column in columns)


def _has_typed_zero(row: list[Cell], mapping: dict[str, int]) -> bool:
    return "vessel_tcv" in mapping and _figure(row[mapping["vessel_tcv"]]) == 0


def _describes_cargo(row: list[Cell], mapping: dict[str, int]) -> bool:
    has_both = (
        "shore_tcv" in mapping
        and sum(
            bool(_figure(row[mapping[field]]))
            for field in ("vessel_tcv", "net", "shore_tcv")
            if field in mapping
        )
        > 1
    )
    fields = ("voyage", "date", "port", "cargo")
    return has_both and any(row[mapping[field]] != "" for field in fields if field in mapping)
