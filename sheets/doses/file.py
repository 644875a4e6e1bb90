"""A dose file as it has been read."""

from dataclasses import dataclass, field
from decimal import Decimal

from sheets.mapping import Column
from sheets.problems import Remark, Report
from sheets.tables import Table


@dataclass
class DoseFile:
    table: Table
    table_names: list[str]
    mapping: dict[str, int]
    report: Report
    # By row number. "amount" stands for the meter's or the measures' column.
    rows: dict[int, dict[str, Decimal | None]] = field(default_factory=dict)
    columns: list[Column] = field(default_factory=list)

    @property
    def standard(self) -> str:
        return "meter" if "meter_l" in self.mapping else "measure"

    def remark(self, message: str, number: int, name: str) -> Remark:
        """About the `number`th dose; about the whole file for 0."""
        column = self.mapping.get(f"{self.standard}_l" if name == "amount" else name)
        return self.table.remark(message, list(self.rows)[number - 1] if number else None, column)
