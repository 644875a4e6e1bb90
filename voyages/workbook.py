"""A calculation as a workbook of live formulas, for a surveyor to check or play with.

Which voyages are listed, and which are excluded on stated grounds, are facts and stand as
values. Everything from the net quantities on is a formula.
"""

from typing import Any

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from lingo.direction import contained_lines
from metrology import vef
from metrology.vef import wording
from metrology.vef.methods import GROSS_HIGH, GROSS_LOW, MOST_VOYAGES
from metrology.vef.outliers import BAND_SHARE, CONSISTENT_VOYAGES, CRITICAL
from sheets.writing import as_text, saved

FIRST = 9
VEF_CELL = "C4"
_RATIO, _BOLD = "0.00000", Font(bold=True)


def calculation_workbook(vessel_name: str, result: vef.Result) -> bytes:
    workbook = Workbook()
    sheet: Any = workbook.active
    sheet.title = "VEF"
    last = FIRST + max(len(result.rows), 1) - 1
    summary = last + 2
    _header(sheet, vessel_name, result, f"C{summary + 4}")
    survivors = _dixon(workbook, result, last) if result.method.uses_dixon else ""
    for line, row in enumerate(result.rows, FIRST):
        _voyage(sheet, line, row, result, summary, survivors)
    _summary(sheet, result, last, summary)
    sheet.page_setup.orientation = "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    return saved(workbook)


def _put(cell: Any, text: str) -> Any:
    """Users' words may share a cell with our figures, and must not reorder them."""
    return as_text(cell, contained_lines(text))


def _header(sheet: Any, vessel_name: str, result: vef.Result, five_places: str) -> None:
    _put(sheet["A1"], f"{result.name}: {vessel_name}").font = Font(bold=True, size=14)
    scope = wording.scope(result.query.scope)
    _put(sheet["A2"], f"{result.method.source}; {scope}; {result.query.as_of}")
    sheet["A4"], sheet["A5"] = _("VEF by these formulas"), _("VEF by VEF Ledger")
    sheet[VEF_CELL] = f"=IF(ISNUMBER({five_places}),ROUND({five_places},4),{five_places})"
    sheet["C5"] = result.vef or _("No valid VEF")
    _put(sheet["D5"], result.reason)
    sheet["A4"].font = sheet[VEF_CELL].font = _BOLD
    sheet[VEF_CELL].number_format = sheet["C5"].number_format = "0.0000"
    sheet["A6"] = _("In the columns of verdicts, 1 is yes and 0 is no.")
    sheet["A7"] = result.restating or None
    headings = (
        *(_("Voyage"), _("Date"), _("Terminal or port"), _("Cargo"), _("Unit"), _("Vessel TCV")),
        *(_("OBQ or ROB"), _("Net"), _("Shore TCV"), _("Ratio vessel/shore"), _("Excluded")),
        *(_("Gross error"), _("Tested"), _("Qualifies"), _("Ground for exclusion")),
    )
    for column, heading in enumerate(headings, start=1):
        cell = sheet.cell(FIRST - 1, column, heading)
        cell.font, cell.fill = _BOLD, PatternFill("solid", fgColor="E9F1F7")
        cell.alignment = Alignment(
            wrap_text=True, horizontal="right" if 5 < column < 15 else "left"
        )
        sheet.column_dimensions[cell.column_letter].width = {3: 20, 4: 18, 15: 44}.get(column, 13)


def _voyage(
    sheet: Any, n: int, row: vef.Row, result: vef.Result, summary: int, survivors: str
) -> None:
    voyage, whole = row.voyage, result.method.whole_quantities
    excluded = row.status == vef.Status.EXCLUDED
    texts = {
        "A": voyage.number,
        "C": ", ".join(voyage.ports),
        "D": ", ".join(voyage.cargoes),
        "E": ", ".join(voyage.units),
        "O": row.reason if excluded else "",
    }
    for column, text in texts.items():
        _put(sheet[f"{column}{n}"], text)
    in_band = f"ROUND(ABS(J{n}-$C${summary}),5)<=$C${summary + 1}"
    stays = f"ISNUMBER(Dixon!{survivors}{n})" if survivors else in_band
    gross = f"OR(J{n}<{GROSS_LOW},J{n}>{GROSS_HIGH})"
    if result.admits_gross_errors:
        ratios, out = (f"{c}${FIRST}:{c}${summary - 2}" for c in "JK")
        near = f"ROUND(ABS({ratios}-J{n}),5)<=ROUND({BAND_SHARE}*J{n},5)"
        gross = f"AND({gross},SUMPRODUCT(({out}=0)*({near}))<{CONSISTENT_VOYAGES})"
    values = {
        "B": voyage.date,
        "F": voyage.vessel_tcv,
        "G": voyage.obq_rob,
        "H": f"=ROUND(F{n}-G{n},0)" if whole else f"=F{n}-G{n}",
        "I": f"=ROUND({voyage.shore_tcv:f},0)" if whole else voyage.shore_tcv,
        "J": f"=IF(I{n}>0,ROUND(H{n}/I{n},5),0)",
        "K": int(excluded),
        "L": f"=IF(K{n}=1,0,IF({gross},1,0))" if result.method.screens_gross_errors else 0,
        "M": f"=IF(K{n}+L{n}=0,1,0)",
        "N": f"=IF(M{n}=1,IF({stays},1,0),0)",
    }
    if (logged := row.before_restating) and len(logged.units) == 1 and not whole:
        # The rounding of restated quantities must not move a ratio.
        values["J"] = f"=ROUND({logged.net:f}/{logged.shore_tcv:f},5)"
    for column, value in values.items():
        sheet[f"{column}{n}"] = value
    for column in "FGHI":
        sheet[f"{column}{n}"].number_format = "#,##0" + f".{'0' * result.places}".rstrip(".")
    sheet[f"J{n}"].number_format = _RATIO


def _summary(sheet: Any, result: vef.Result, last: int, top: int) -> None:
    def total(flag: str, column: str) -> str:
        return f"SUMIF({flag}{FIRST}:{flag}{last},1,{column}{FIRST}:{column}{last})"

    count = f"C{top + 2}"
    mean = f"{total('N', 'J')}/{count}"
    factor = mean if result.method.uses_dixon else f"{total('N', 'H')}/{total('N', 'I')}"
    no_vef = _("No valid VEF")
    band = [
        (_("Average ratio"), f"=IFERROR(ROUND({total('M', 'H')}/{total('M', 'I')},5),0)", _RATIO),
        (_("Half-width of the range"), f"=ROUND({BAND_SHARE}*C{top},5)", _RATIO),
    ]
    lines = [
        *([("", "", "")] * 2 if result.method.uses_dixon else band),
        (_("Qualifying voyages"), f"=SUM(N{FIRST}:N{last})", "0"),
        (_("Fewest the method needs"), result.method.fewest, "0"),
        (
            _("VEF to five places"),
            f'=IF({count}<C{top + 3},"{no_vef}",ROUND({factor},5))',
            _RATIO,
        ),
    ]
    for line, (label, formula, pattern) in enumerate(lines, top):
        if label:
            sheet[f"A{line}"], sheet[f"C{line}"] = label, formula
            sheet[f"C{line}"].number_format = pattern


def _dixon(workbook: Workbook, result: vef.Result, last: int) -> str:
    """A column per round, on the rows of the first sheet. Returns the last round's column."""
    sheet = workbook.create_sheet("Dixon")
    sheet.column_dimensions["A"].width = 30
    labels = (
        _("Ratios"),
        _("Critical value"),
        _("R low"),
        _("R high"),
        _("Row that goes, low"),
        _("Row that goes, high"),
    )
    for line, label in enumerate(labels, start=1):
        sheet.cell(line, 1, label)
    table_top = last + 3
    sheet.cell(table_top - 1, 1, _("ISO 13740, Table 1")).font = _BOLD
    for line, (count, critical) in enumerate(CRITICAL.items(), table_top):
        sheet.cell(line, 1, count)
        sheet.cell(line, 2, critical)
    table = f"$A${table_top}:$B${table_top + len(CRITICAL) - 1}"
    fewest = result.method.fewest
    columns = [get_column_letter(n) for n in range(2, MOST_VOYAGES - fewest + 4)]
    for round_number, (before, c) in enumerate(zip(["", *columns], columns, strict=False), start=1):
        sheet[f"{c}{FIRST - 1}"] = _("Round %(number)d") % {"number": round_number}
        ratios = f"{c}{FIRST}:{c}{last}"
        near, far = f"IF({c}1<=10,2,3)", f"{c}1-IF({c}1<=7,0,IF({c}1<=13,1,2))"
        sheet[f"{c}1"] = f"=COUNT({ratios})"
        sheet[f"{c}2"] = f'=IF({c}1<{fewest},"",VLOOKUP({c}1,{table},2,FALSE))'
        for line, pick in ((3, "SMALL"), (4, "LARGE")):
            end = f"{pick}({ratios},1)"
            gap, spread = (f"ROUND({pick}({ratios},{k})-{end},5)" for k in (near, far))
            sheet[f"{c}{line}"] = f'=IF({c}2="",0,IFERROR(ROUND({gap}/{spread},12),0))'
            sheet[f"{c}{line}"].number_format = "0.000"
            oldest = f"SUMPRODUCT(MAX(({ratios}={end})*ROW({ratios})))"
            sheet[f"{c}{line + 2}"] = f'=IF({c}2="",0,IF({c}{line}>{c}2,{oldest},0))'
        for n in range(FIRST, last + 1):
            sheet[f"A{n}"] = f"=VEF!A{n}"
            goes = f"OR(ROW()={before}$5,ROW()={before}$6)"
            first_round = f'=IF(VEF!M{n}=1,VEF!J{n},"")'
            sheet[f"{c}{n}"] = f'=IF({goes},"",{before}{n})' if before else first_round
            sheet[f"{c}{n}"].number_format = _RATIO
    return columns[-1]
