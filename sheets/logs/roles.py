"""What each column could be: by its heading, by what is in it, or as the user says."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import islice

from lingo import gettext as _
from sheets.figures import bare_number, is_quantity, split_mark
from sheets.grid import Cell, is_blank, is_broken, text_of
from sheets.logs.choices import choice_in, said_in
from sheets.logs.days import looks_like_date, split_date
from sheets.logs.headings import (
    BY_HAND,
    FIELDS,
    QUANTITIES,
    VESSEL_SIDE,
    Meaning,
    described,
    meaning,
    role_words,
)
from sheets.logs.layout import LogTable
from sheets.logs.tanks import find_tanks
from sheets.mapping import UNUSED, Column
from sheets.numbers import is_number
from sheets.problems import Question, Report
from sheets.samples import NEAR, SAMPLE, Sample, agree, less, misfit
from sheets.vocabulary import ideas

_CHECKED_BY_CONTENT = ("same_vcf", "gauging", "direction", "basis")


def find_roles(log: LogTable, chosen: Mapping[str, int] | None, report: Report) -> None:
    """`chosen` is a whole mapping by the user. Single columns come as answers."""
    columns = range(log.span.start, len(log.headings))
    if chosen is not None:
        _set_by_hand(log, {column: name for name, column in chosen.items() if column in columns})
        return
    rows = [row for row in islice(log.table.rows.values(), SAMPLE) if any(map(is_quantity, row))]
    for column in columns:
        cells = [row[column] for row in rows if not is_blank(row[column])]
        if found := _by_heading_and_content(log.headings[column], cells):
            log.meanings[column] = found
    sample = Sample(rows)
    _tell_residues_by_size(log, sample)
    _tell_nets_apart(log, sample, report)
    stated = {c: report.stated(log.layout_id("column", c), (*FIELDS, UNUSED)) for c in columns}
    _set_by_hand(log, {column: role for column, role in stated.items() if role})
    find_tanks(log, sample)
    _offer_missing_side(log, sample, report)
    _offer_missing_dates(log, rows, report)


def columns_to_map(log: LogTable, roles: Mapping[int, str]) -> list[Column]:
    rows, offered = list(islice(log.table.rows.values(), SAMPLE)), tuple(role_words().items())
    return [
        Column(
            log.layout_id("column", index),
            log.sheet.name,
            index,
            heading,
            roles.get(index, ""),
            offered,
            log.sheet.is_turned,
        )
        for index, heading in enumerate(log.headings)
        if heading or any(row[index] != "" for row in rows)
    ]


def _set_by_hand(log: LogTable, roles: Mapping[int, str]) -> None:
    for column, role in roles.items():
        log.by_hand.add(column)
        log.meanings.pop(column, None)
        if role != UNUSED:
            found = described(Meaning(role, BY_HAND), log.headings[column])
            log.meanings[column] = replace(found, end="", is_end_stated=False)


def _by_heading_and_content(heading: str, cells: list[Cell]) -> Meaning | None:
    numbers = [cell for cell in cells if is_number(bare_number(split_mark(cell)[0]))]
    found = meaning(heading)
    is_dated = len(cells) > len(numbers) and sum(map(looks_like_date, cells[:20])) * 2 > len(
        cells[:20]
    )
    if is_dated and (found.field in QUANTITIES if found else described(Meaning(""), heading).end):
        # "Departure", "Loaded"
        return described(Meaning("date", 0.8), heading)
    if cells and not numbers and not any(map(is_broken, cells)):
        has_digits = any(sign.isdecimal() for cell in cells for sign in text_of(cell))
        found = meaning(heading, False) or (found if len(cells) < 3 or has_digits else None)
    if found is None or found.field in ("gauging", "vessel_name"):
        # "L/D", "Type", "Op.": the values say what no list of headings could.
        for field in ("direction", "unit"):
            if _share_of_choices(field, cells) > 0.8:
                return Meaning(field, 0.5)
    if found is None or not cells or heading in FIELDS:
        return found
    if found.field in _CHECKED_BY_CONTENT and _share_of_choices(found.field, cells) < 0.5:
        return None
    if found.field == "capacity_pct" and Sample([[cell] for cell in cells]).size(0) > 200:
        return None
    if found.field == "month" and all(isinstance(cell, datetime.date) for cell in cells):
        return Meaning("date", 0.5)
    if found.field == "shore_tcv" and not numbers and _share_of_choices("same_vcf", cells) > 0.5:
        return None
    if found.field == "exclusion" and len(numbers) == len(cells):
        return None
    return found


def _share_of_choices(field: str, cells: list[Cell]) -> float:
    texts = [text_of(cell) for cell in cells if "ditto" not in said_in(cell) or field == "same_vcf"]
    return sum(choice_in(field, text) is not None for text in texts) / len(texts) if texts else 0


def _tell_residues_by_size(log: LogTable, sample: Sample) -> None:
    """Of "before" and "after" the small one is OBQ or ROB. "On board" may be either."""
    shores = log.columns_of("shore_tcv")
    for column, found in log.meanings.items():
        alike = [c for c in shores if not found.unit or log.meanings[c].unit in ("", found.unit)]
        sizes, size = [sample.size(c) for c in alike if sample.size(c)], sample.size(column)
        if not sizes or not size:
            continue
        said = ideas("log", log.headings[column])
        if found.field in VESSEL_SIDE and size * 10 < min(sizes) and _has_larger(log, sample, size):
            # What a ship arrives with is an OBQ; what she sails with, a ROB.
            end = found.end if found.is_end_stated else _end_of_residue(said)
            log.meanings[column] = replace(found, field="obq_rob", rank=0.5, end=end)
        elif (
            found.field == "obq_rob"
            and not log.columns_of(*VESSEL_SIDE)
            and size > min(sizes) * (1 - NEAR)
        ):
            log.meanings[column] = replace(found, field="vessel_tcv", end="")


def _tell_nets_apart(log: LogTable, sample: Sample, report: Report) -> None:
    """Where the bill too is gross or net, the ship's "net" may be less water, and not less OBQ."""
    shores, grosses = log.columns_of("shore_tcv"), log.columns_of("vessel_tcv")
    has_both = len({log.meanings[column].basis == "nsv" for column in shores}) > 1
    if not grosses or not (
        has_both or any("gross" in ideas("log", log.headings[c]) for c in shores)
    ):
        return
    gross, residues = sample.figures(grosses[0]), log.columns_of("obq_rob")
    for column in log.columns_of("net"):
        said, net = ideas("log", log.headings[column]), sample.figures(column)
        is_less_residue = any(agree(less(gross, sample.figures(c)), net, 1) for c in residues)
        if "net" not in said or said & {"obq", "rob", "moved"} or is_less_residue:
            continue
        question = Question(
            log.layout_id("net-of", column),
            _("What has been taken off in %(column)s?") % {"column": log.name_of(column)},
            (("water", _("Water and sediment: read the gross")), ("obq", _("The OBQ or ROB"))),
            log.table.column_cells(column),
            assumed="water",
            is_lasting=True,
        )
        if has_both or report.ask(question) == "water":
            log.meanings[column] = replace(log.meanings[column], field="vessel_tcv", basis="nsv")


def _has_larger(log: LogTable, sample: Sample, size: float) -> bool:
    return any(sample.size(column) > size * 5 for column in log.columns_of(*VESSEL_SIDE))


def _end_of_residue(said: frozenset[str]) -> str:
    return "load" if "arrival" in said else "discharge" if "departure" in said else ""


def _offer_missing_side(log: LogTable, sample: Sample, report: Report) -> None:
    """Under an unknown heading, figures near one side's may well be the other side's."""
    vessel, shore = log.columns_of(*VESSEL_SIDE), log.columns_of("shore_tcv")
    if bool(vessel) == bool(shore):
        return
    known, field = (vessel or shore)[0], "shore_tcv" if vessel else "vessel_tcv"
    near = [
        column
        for column in _free_columns(log)
        if misfit(sample.figures(column), sample.figures(known)) < NEAR
    ]
    if not near:
        return
    message = _("No heading says “%(role)s”. Which column holds it?")
    is_corrected = "corrected" in ideas("log", log.headings[near[0]])
    chosen = report.ask(
        Question(
            log.layout_id(field.replace("_", "-")),
            message % {"role": role_words()[field]},
            tuple((log.letter(column), log.name_of(column)) for column in near),
            log.heading_cells(near),
            assumed=log.letter(near[0]) if len(near) == 1 and not is_corrected else "",
            is_lasting=True,
        )
    )
    for column in near:
        if log.letter(column) == chosen:
            log.meanings[column] = described(Meaning(field), log.headings[column])


def _offer_missing_dates(log: LogTable, rows: list[list[Cell]], report: Report) -> None:
    if log.columns_of("date", "month") or not log.columns_of(*QUANTITIES):
        return
    for column in log.columns_of("voyage")[:1]:
        if _most(rows, column, lambda cell: bool(split_date(cell))):
            return
    for column in _free_columns(log):
        if _most(rows, column, looks_like_date):
            message = _("No heading says “Date”. Does %(column)s hold the voyages' dates?")
            question = Question(
                log.layout_id("dates", column),
                message % {"column": log.name_of(column)},
                (("date", _("Yes")), (UNUSED, _("No"))),
                log.table.column_cells(column),
                assumed="date",
                is_lasting=True,
            )
            if report.ask(question) == "date":
                log.meanings[column] = Meaning("date")
                return


def _most(rows: list[list[Cell]], column: int, test: Callable[[Cell], bool]) -> bool:
    cells = [row[column] for row in rows if row[column] != ""]
    return sum(map(test, cells)) * 2 > len(cells)


def _free_columns(log: LogTable) -> list[int]:
    taken = log.meanings.keys() | log.by_hand
    return [column for column in range(log.span.start, len(log.headings)) if column not in taken]
