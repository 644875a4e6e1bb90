"""The sheet's columns, the same on page, in print and in JSON."""

from dataclasses import asdict
from decimal import Decimal
from typing import Any

from lingo import gettext as _
from lingo import plain
from metrology.rounding import from_float
from metrology.tanks.liquid.checks import Check
from metrology.tanks.liquid.record import Run
from metrology.tanks.liquid.sheet import Line
from metrology.tanks.tables import Table


def headings(run: Run) -> dict[str, str]:
    by_meter, water = run.standard == "meter", run.liquid == "water"
    return {
        "amount_l": _("Meter reading, L") if by_meter else _("Nominal volume, L"),
        "standard_factor": _("Meter factor") if by_meter else "CtsM",
        "dose_l": _("Dose, L"),
        "standard_temp_c": "tp, °C",
        "tank_temp_c": "tq, °C",
        "standard_density": _("Density at tp") if water else _("VCF at tp"),
        "tank_density": _("Density at tq") if water else _("VCF at tq"),
        "ctd": "Ctd",
        "corrected_dose_l": _("Corrected dose, L"),
        "total_l": _("Total, L"),
        "wall_temp_c": _("Wall, °C"),
        "ctsq": "Ctsq",
        "volume_l": _("Volume, L"),
        "reading_mm": _("Tape, mm"),
        "tape_factor": "Ch",
        "height_mm": _("Height, mm"),
    }


def cells(line: Line) -> dict[str, Decimal | None]:
    density_places = 4 if line.tank_density > 10 else 6
    return {
        "amount_l": line.dose.amount and Decimal(plain(line.dose.amount)),
        "standard_factor": from_float(line.standard_factor, 6),
        "dose_l": from_float(line.delivered, 2),
        "standard_temp_c": from_float(float(line.standard_temp), 1),
        "tank_temp_c": from_float(float(line.tank_temp), 1),
        "standard_density": from_float(line.standard_density, density_places),
        "tank_density": from_float(line.tank_density, density_places),
        "ctd": from_float(line.ctd, 6),
        "corrected_dose_l": from_float(line.corrected, 2),
        "total_l": from_float(line.total, 2),
        "wall_temp_c": from_float(line.wall_temp, 2),
        "ctsq": from_float(line.ctsq, 6),
        "volume_l": from_float(line.volume, 2),
        "reading_mm": Decimal(plain(line.dose.level)),
        "tape_factor": from_float(line.tape_factor, 6),
        "height_mm": line.height_mm,
    }


def as_json(lines: list[Line], table: Table | None, checks: list[Check]) -> dict[str, Any]:
    rows = zip(table.heights, table.volumes, strict=True) if table else ()
    return {
        "sheet": [
            {
                "dose": line.number,
                **{k: None if v is None else f"{v:f}" for k, v in cells(line).items()},
            }
            for line in lines
        ],
        "table": [
            {"height_mm": plain(height), "volume_l": plain(volume)} for height, volume in rows
        ],
        "warnings": [asdict(check) for check in checks],
    }
