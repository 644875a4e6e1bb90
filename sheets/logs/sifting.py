"""Telling a log's entries from its empty lines, notes, totals and signatures."""

import re
from decimal import Decimal

from lingo import gettext as _
from sheets.dates import is_date
from sheets.grid import Cell, is_blank, text_of, words_of
from sheets.logs.choices import hinted_ground
from sheets.logs.rows import COLUMNS
from sheets.numbers import is_number, parse_number
from sheets.problems import Remark, Report
from sheets.tables import Table, is_numbering, line_of
from sheets.units import split_unit

# Written once for all the grades of a voyage.
VOYAGE_WIDE = ("voyage", "date", "port", "unit", "direction", "basis", "vessel_name")
_SUMMARY = re.compile(
    r"\b((sub ?)?total(s|es)?|sum|suma|average|avg|mean|promedio|media|vef[ld]?|factor|range"
    r"|voyages|viajes|qualifying"
    r"|signed|signature|firma|officer|master|inspector|surveyor|oficial|capitan)\b"
)


_TOTAL = re.compile(
    r"(sub-? ?|grand |voyage )?total(s|es)?( (voy|viaje)[\w. ]*)?:?$", re.IGNORECASE
)


def sift(table: Table, mapping: dict[str, int], report: Report) -> dict[int, list[Cell]]:
    """The rows that are meant as entries, sound or not. Every other row is reported as skipped."""
    amounts = [mapping[f] for f in ("vessel_tcv", "net", "shore_tcv") if f in mapping]
    named = {n for n, row in table.rows.items() if _is_named(row, mapping)}
    last_named = max(named, default=0)
    entries: dict[int, list[Cell]] = {}
    total = Decimal(0)
    is_export = set(COLUMNS) <= set(table.headings)
    for number, row in table.rows.items():
        figures = [_figure(row[column]) for column in amounts]
        if is_numbering(row):
            reason = _("Column numbers")
        elif not any(figures):
            is_faulty = number in named and _has_broken_figures(row, mapping, amounts)
            reason = "" if is_faulty else _("No quantities")
        elif number in named:
            is_total = not is_export and _is_labelled_total(row, mapping)
            reason = _("Totals or summary") if is_total else ""
        elif _is_summary(_without_comment(row, mapping)) or (
            len(entries) > 2 and figures[0] == total
        ):
            reason = _("Totals or summary")
        elif number > last_named > 0 and not _describes_cargo(row, mapping):
            reason = _("Below the last voyage, with no voyage number or date")
        else:
            reason = ""
            if number - 1 in entries:
                _continue_voyage(row, entries[number - 1], mapping, report, number)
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


def _continue_voyage(
    row: list[Cell], above: list[Cell], mapping: dict[str, int], report: Report, number: int
) -> None:
    """Further grades are often written under a voyage's first, with number and date left blank."""
    names = [mapping[field] for field in ("voyage", "date") if field in mapping]
    if "voyage" in mapping and _describes_cargo(row, mapping) and not any(row[c] for c in names):
        for column in (mapping[field] for field in VOYAGE_WIDE if field in mapping):
            row[column] = row[column] or above[column]
        report.notes.append(
            Remark(_("Taken as another grade or port of the voyage above."), number)
        )


def _has_broken_figures(row: list[Cell], mapping: dict[str, int], amounts: list[int]) -> bool:
    """Words or zeros where the figures should be, on a row that is clearly a voyage."""
    if "date" not in mapping or any(
        row[mapping[f]] == "" for f in ("voyage", "date") if f in mapping
    ):
        return False
    words = [row[c] for c in amounts if _figure(row[c]) is None and not is_blank(row[c])]
    if _is_summary(words) or hinted_ground(line_of(words)):
        return False
    return bool(words) or ("vessel_tcv" in mapping and _figure(row[mapping["vessel_tcv"]]) == 0)


def _is_labelled_total(row: list[Cell], mapping: dict[str, int]) -> bool:
    """A total may carry a voyage number and a date. But Total also owns terminals."""
    if "voyage" in mapping and _is_summary([row[mapping["voyage"]]]):
        return True
    free = {mapping.get(field) for field in ("port", "comments", "inspection_company")}
    return any(
        isinstance(cell, str) and column not in free and _TOTAL.match(cell)
        for column, cell in enumerate(row)
    )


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


def _is_summary(cells: list[Cell]) -> bool:
    return bool(_SUMMARY.search(" ".join(words_of(line_of(cells)))))


def _without_comment(row: list[Cell], mapping: dict[str, int]) -> list[Cell]:
    return [cell for column, cell in enumerate(row) if column != mapping.get("comments")]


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
