"""The calculation sheet with the columns of NC 1068's Table C.3 or C.4, in the run's units."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from lingo import gettext as _
from lingo import number
from metrology.tanks.liquid.record import Run
from metrology.tanks.liquid.sheet import Line
from metrology.tanks.liquid.units import Scale, units_of


@dataclass(frozen=True)
class Column:
    heading: str
    cell: Callable[[Line], str]


def table_name(run: Run) -> str:
    return "C.3" if run.standard == "meter" else "C.4"


def columns(run: Run) -> list[Column]:
    """The standard numbers them from 1. Its own cross-references are misprinted; these are not."""
    units, finer = units_of(run.in_barrels), 2 if run.in_barrels else 0

    def figure(
        heading: str,
        value: Callable[[Line], Decimal | float | None],
        places: int,
        scale: Scale | None = None,
    ) -> Column:
        def cell(line: Line) -> str:
            found = value(line)
            return "" if found is None else number((scale or Scale("")).exact(found), places)

        return Column(f"{heading}, {scale.name}" if scale else heading, cell)

    def volume(heading: str, value: Callable[[Line], Decimal | float | None]) -> Column:
        return figure(heading, value, 2 + finer, units.volume)

    is_water, by_meter = run.liquid == "water", run.standard == "meter"
    tp = figure("tp", lambda line: line.standard_temp, 1, units.temperature)
    tq = figure("tq", lambda line: line.tank_temp, 1, units.temperature)
    if by_meter:
        own = [
            volume(_("Meter reading"), lambda line: line.dose.amount),
            volume(_("Net dose, with the meter factor"), lambda line: line.delivered),
            tp,
        ]
    else:
        own = [
            volume(_("Nominal volume"), lambda line: line.dose.amount),
            tp,
            figure("CtsM", lambda line: line.standard_factor, 6),
            volume(_("In the measures") + " (2) × (4)", lambda line: line.delivered),
        ]
    dose, ctd = (3, 8) if by_meter else (5, 9)
    at_tp, at_tq = (
        (_("Density at tp"), _("Density at tq")) if is_water else (_("VCF at tp"), _("VCF at tq"))
    )
    sign = "−" if run.emptying else "+"
    return [
        Column(_("No."), lambda line: str(line.number)),
        *own,
        tq,
        figure(at_tp, lambda line: line.standard_density, 4 if is_water else 6),
        figure(at_tq, lambda line: line.tank_density, 4 if is_water else 6),
        figure("Ctd", lambda line: line.ctd, 6),
        volume(_("Corrected dose") + f" ({dose}) × ({ctd})", lambda line: line.corrected),
        volume(_("In the tank: as before") + f" {sign} ({ctd + 1})", lambda line: line.total),
        figure("Ctsq", lambda line: line.ctsq, 6),
        volume(_("Volume at tsq") + f" ({ctd + 2}) × ({ctd + 3})", lambda line: line.volume),
        figure(_("Tape"), lambda line: line.dose.level, 1 + finer, units.height),
        figure("Ch", lambda line: line.tape_factor, 6),
        figure(
            _("Height at tsq") + f" ({ctd + 5}) × ({ctd + 6})",
            lambda line: line.height_mm,
            finer,
            units.height,
        ),
    ]
