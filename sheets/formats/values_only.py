"""Workbooks that no other reader here can open, through calamine, which sees no formatting."""

import datetime
import io

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from sheets.formats.draft import Cell, Draft


def read_values(content: bytes) -> list[Draft]:
    workbook, drafts = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    for meta in workbook.sheets_metadata:
        if meta.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(meta.name)
        draft = Draft(meta.name, meta.visible != SheetVisibleEnum.Visible, has_values_only=True)
        draft.merged = list(sheet.merged_cell_ranges or [])
        for row, cells in enumerate(sheet.to_python(skip_empty_area=False)):
            for column, cell in enumerate(cells):
                draft.put(row, column, _plain(cell))
        drafts.append(draft)
    return drafts


def _plain(cell: object) -> Cell:
    if isinstance(cell, datetime.datetime):
        return cell.date()
    if isinstance(cell, str | float | bool | datetime.date):
        return cell
    return float(cell) if isinstance(cell, int) else str(cell)
