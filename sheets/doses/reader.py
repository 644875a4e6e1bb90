"""From a file to doses. Each cell ends as used, as passed over for a reason, or in a question."""

from collections.abc import Mapping
from decimal import Decimal

from lingo import gettext as _
from sheets.doses import surroundings
from sheets.doses.file import DoseFile
from sheets.doses.headings import AMOUNTS, fit
from sheets.doses.mapping import Mapper
from sheets.doses.rows import RowReader
from sheets.files import read_sheets
from sheets.leftovers import ask_about_leftovers
from sheets.problems import Memory, Remark, Report, Unreadable
from sheets.tables import Table, bare_table, find_tables, tables_named


def read_doses(
    content: bytes,
    decimal: str = "",
    sheet: str = "",
    encoding: str = "",
    columns: Mapping[str, int] | None = None,
    answers: Mapping[str, str] | None = None,
    memory: Memory | None = None,
    meter_start: Decimal | None = None,
) -> DoseFile:
    """`meter_start` is the meter's reading before the first dose, if the run states one."""
    report = Report(answers, memory)
    report.sheets = read_sheets(content, encoding)
    tables = [t for one in report.sheets for t in find_tables(one, fit) or [bare_table(one)]]
    table = _choose(tables, sheet, report)
    report.recall("doses", table.headings)
    mapper = Mapper(table, report)
    if columns is None:
        mapper.map()
    else:
        width = range(len(table.headings))
        mapper.mapping = {name: column for name, column in columns.items() if column in width}
        mapper.passed = dict.fromkeys(width, _("Left out"))
    file = DoseFile(table, [one.name for one in tables], mapper.mapping, report)
    file.columns = mapper.columns()
    if "height_mm" not in file.mapping or not file.mapping.keys() & AMOUNTS:
        message = _(
            "Columns are needed for height_mm, and for meter_l or measure_l. The headings are: "
            "%(seen)s"
        )
        shown = {"seen": ", ".join(table.headings)[:300]}
        report.problems.append(Remark(message % shown, table.top + 1))
    else:
        RowReader(file, mapper, decimal).read(meter_start)
        ask_about_leftovers(report)
    report.sort()
    return file


def _choose(tables: list[Table], name: str, report: Report) -> Table:
    if not tables:
        raise Unreadable(_("The workbook has no sheet of cells."))
    wanted = tables_named(tables, name)[:1] if name else tables
    wanted = sorted(wanted, key=lambda t: (not t.rows, t.sheet.hidden, -fit(t.headings)))
    usable = [table for table in wanted if table.rows and fit(table.headings)]
    chosen = surroundings.choose_table(wanted, usable, report)
    for table in tables:
        if table is not chosen and (name or table in usable):
            top = table.top if table.sheet is chosen.sheet else 0
            where = table.sheet, range(top, table.end), range(table.sheet.width)
            report.cells.pass_over(*where, _("Another sheet was chosen"))
    return chosen
