"""Working out a survey's readings against the vessel's tables. Nothing here is stored."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from calibration.lookups import GAUGE_PLACES
from calibration.models import CapacityTable
from lingo import number
from metrology.rounding import rounded
from metrology.surveys.gauging import Tank, observe
from metrology.surveys.quantities import Gauged, Tally
from metrology.surveys.wedge import Geometry
from metrology.tanks.units import convert
from surveys.models import Survey

Readings = Mapping[str, Any]
_USUAL_FILLING = Decimal("0.99")


@dataclass(frozen=True)
class Worked:
    """The tanks that could be worked, and for each of the others why not."""

    tally: Tally
    faults: dict[str, str]


def tables_for(survey: Survey) -> dict[str, CapacityTable]:
    """By tank name: the table in force on the survey's day, or the one it was first made with."""
    found = CapacityTable.objects.filter(tank__vessel=survey.vessel).exclude(
        state=CapacityTable.State.DRAFT
    )
    used = {tank["table_id"]: tank["tank"] for tank in survey.tanks or ()}
    day = survey.date or datetime.date.max
    chosen: dict[int, CapacityTable] = {}
    for table in (
        found.select_related("tank")
        .defer("data", "liquid", "spheroid")
        .order_by("tank", "in_force_from", "number")
    ):
        held = chosen.get(table.tank_id)
        if (
            not held
            or table.pk in used
            or (held.pk not in used and (table.in_force_from or day) <= day)
        ):
            chosen[table.tank_id] = table
    return {
        used.get(t.pk, t.tank.name): t for t in chosen.values() if t.tank.in_service or t.pk in used
    }


def work_out(survey: Survey, readings: Mapping[str, Readings]) -> Worked:
    """`readings` go by tank name."""
    tables, tally = tables_for(survey), Tally((), survey.edition, survey.base, survey.sediment_pct)
    tanks, faults = [], {}
    for name, read in readings.items():
        try:
            if name not in tables:
                raise ValueError(_("There is no such tank with a table in force."))
            gauged = _gauge(survey, name, tables[name], read)
            tally.line(gauged)
            tanks.append(gauged)
        except ValueError as error:
            faults[name] = str(error)
    return Worked(replace(tally, tanks=tuple(tanks)), faults)


def readings_of(survey: Survey) -> dict[str, dict[str, Any]]:
    return {
        tank.tank: {
            **{
                name: getattr(tank, name)
                for name in ("gauge", "water_gauge", "temperature", "density", "grade")
            },
            "group": "" if tank.group == survey.group else tank.group,
            "non_liquid": tank.way == "non-liquid",
        }
        for tank in survey.tally.tanks
    }


def cautions(tables: Mapping[str, CapacityTable], tally: Tally) -> list[str]:
    """What is possible, but more often a slip."""
    gauged = {tank.tank: tank for tank in tally.tanks}
    brimful = [
        name
        for name, table in tables.items()
        if name in gauged
        and gauged[name].tov > convert(table.capacity, table.volume_unit, "m3") * _USUAL_FILLING
    ]
    found = (
        (_("Over 99 %% full: %(tanks)s. Are the levels in the unit of the table?"), brimful),
        (_("Not gauged: %(tanks)s."), [name for name in tables if name not in gauged]),
    )
    return [text % {"tanks": ", ".join(names)} for text, names in found if names]


def _gauge(survey: Survey, name: str, stored: CapacityTable, read: Readings) -> Gauged:
    tank, is_residue = _tank(stored.pk, stored.made_at), survey.kind == Survey.Kind.RESIDUE
    attitude = survey.draft_aft - survey.draft_forward, survey.heel
    if read.get("gauge") is None:
        raise ValueError(_("The level is missing."))
    if read.get("non_liquid") and not is_residue:
        raise ValueError(_("Only OBQ or ROB can be non-liquid."))
    liquid = not read.get("non_liquid")
    level = observe(
        tank, read["gauge"], survey.gauged_by, *attitude, liquid=liquid, shallow=is_residue
    )
    water = None
    if read.get("water_gauge") is not None:
        try:
            water = observe(
                tank, read["water_gauge"], survey.water_by, *attitude, liquid=True, shallow=True
            )
        except ValueError as error:
            raise ValueError(_("Free water") + f": {error}") from None
    tov, free_water = (
        rounded(one.cubic_metres if one else Decimal(0), 9) for one in (level, water)
    )
    if free_water > tov:
        raise ValueError(_("There is more free water than there is liquid."))
    given = [read.get(figure) is not None for figure in ("temperature", "density")]
    if tov > free_water and not all(given) and (any(given) or not is_residue):
        raise ValueError(_("Give both temperature and density."))
    if survey.base != "60F" and 0 < (read.get("density") or 0) < 2:
        message = _("Give the density in kg/m³, such as %(density)s.")
        raise ValueError(message % {"density": number(read["density"] * 1000)})
    return Gauged(
        *(name, stored.pk, stored.number, stored.height_unit, read["gauge"]),
        corrected_gauge=rounded(level.corrected_gauge, GAUGE_PLACES[stored.height_unit]),
        way=level.way,
        tov=tov,
        water_gauge=read.get("water_gauge"),
        water_way=water.way if water else None,
        water=free_water,
        temperature=read.get("temperature"),
        density=read.get("density"),
        grade=read.get("grade") or "",
        group=read.get("group") or survey.group,
    )


@lru_cache(maxsize=64)
def _tank(table_id: int, made_at: datetime.datetime) -> Tank:
    """Cached, as it is read at every keystroke and a table in force never changes. `made_at`
    keeps a restored database's other table of the same id apart."""
    stored = CapacityTable.objects.get(pk=table_id)
    height, geometry = stored.reference_height, None
    if (
        height
        and stored.tank_length_m
        and stored.ship_length_m
        and stored.gauge_from_aft_m is not None
    ):
        metres = convert(height, stored.height_unit, "m")
        geometry = Geometry(
            stored.tank_length_m, stored.gauge_from_aft_m, metres, stored.ship_length_m
        )
    return Tank(stored.table, height, geometry)
