"""A spheroid's record worked out, in the units it was taken in, for pages, print and the API."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from calibration.charts import Drawing, profile_drawing
from calibration.choices import unit_words
from lingo import gettext as _
from lingo import number
from metrology.rounding import rounded
from metrology.tanks.spheroid import doubts, volumes
from metrology.tanks.spheroid.profile import widest

_TOTALS = ("shell", "deadwood", "thermal", "total")
_MM_BETWEEN_ROWS = 250


@dataclass(frozen=True)
class SpheroidSheet:
    record: volumes.Spheroid

    @cached_property
    def _worked(self) -> tuple[list[volumes.Slice], str]:
        try:
            return list(volumes.slices(self.record)), ""
        except ValueError as error:
            return [], str(error)

    @property
    def slices(self) -> list[volumes.Slice]:
        return self._worked[0]

    @property
    def top(self) -> volumes.Slice | None:
        return self.slices[-1] if self.slices else None

    @property
    def departures(self) -> list[str]:
        """What needs the calibrator's reason before it is certified."""
        return doubts.departures(self.record)

    @property
    def warnings(self) -> list[str]:
        return [*filter(None, [self._worked[1]]), *self.departures, *doubts.unchecked(self.record)]

    @property
    def drawing(self) -> Drawing:
        return profile_drawing(self.record.arcs)

    @property
    def unit(self) -> dict[str, str]:
        kinds = {"length": "in", "girth": "ft", "volume": "bbl"}
        return {kind: unit_words(self.record.units.name(unit)) for kind, unit in kinds.items()}

    @property
    def totals(self) -> dict[str, Decimal]:
        """At the top. Empty if the record cannot be worked."""
        return self._volumes(self.top) if self.top else {}

    @property
    def volume_places(self) -> int:
        return 3 if self.record.units.is_metric else 2

    @property
    def particulars(self) -> list[tuple[str, str]]:
        """For a certificate's first page. What does not apply is left out."""
        notes, length = self.record.notes, self.record.units.length
        base = notes.datum_above_base
        found = [
            (_("Technician"), notes.technician or _("not stated")),
            (
                _("Datum above the base capacity line"),
                _("not stated") if base is None else length(base),
            ),
        ]
        if notes.drip_heights:
            names = ("north", "east", "south", "west", "mean")
            heights = (*notes.drip_heights, sum(notes.drip_heights) / len(notes.drip_heights))
            text = _("N %(north)s; E %(east)s; S %(south)s; W %(west)s; mean %(mean)s") % dict(
                zip(names, map(length, heights), strict=True)
            )
            found.append((_("Drip bar above the base capacity line"), text))
        elif notes.drip_height is not None:
            found.append((_("Drip bar above the datum"), length(notes.drip_height)))
        return [*found, (_("Fittings"), self._fittings_in_brief)]

    @property
    def settings(self) -> list[tuple[str, str]]:
        """The rest of what was stated, for the record."""
        tank, units = self.record, self.record.units
        below = number(rounded(units.value(tank.barrels_below_datum, "bbl"), 6))
        whole = tank.whole_height or tank.datum_elevation + tank.arcs[-1].high
        metal = _("Mild steel") if tank.metal == "steel" else _("Aluminium")
        found = [
            (_("Volume below the datum"), f"{below} {self.unit['volume']}"),
            (_("Datum above the bottom"), units.length(tank.datum_elevation)),
            (_("Whole height"), units.length(whole)),
            (_("Shell"), f"{metal}, {self.shell_temperature}"),
        ]
        if tank.drip_bar:
            found.append((_("Drip bar's factor holds up to"), units.length(tank.switch_height)))
        if tank.notes.instruments:
            found.append((_("Instruments"), tank.notes.instruments))
        return found

    @property
    def shell_temperature(self) -> str:
        return self.record.units.temperature(self.record.shell_temp_f)

    @property
    def strappings(self) -> list[dict[str, object]]:
        tank, value = self.record, self.record.units.value
        stated = tank.notes.equator_height
        places = (
            (_("Equator"), tank.equator, widest(tank.arcs)[0] if stated is None else stated),
            (_("Drip bar"), tank.drip_bar, tank.notes.drip_height),
        )
        return [
            {
                "place": place,
                "height": self._length(height),
                "circumference": value(one.circumference_ft, "ft"),
                "plate": rounded(value(one.plate_in, "in"), 4),
                "slope": one.slope,
                "measured": value(one.factor * one.drawing_radius_ft, "ft"),
                "drawn": value(one.drawing_radius_ft, "ft"),
                "from_profile": one.from_profile,
                "factor": one.factor,
            }
            for place, one, height in places
            if one
        ]

    @property
    def arcs(self) -> list[dict[str, object]]:
        value = self.record.units.value
        return [
            {
                "low": self._length(arc.low),
                "high": self._length(arc.high),
                "centre_height": value(arc.centre_height, "in"),
                "radius": value(arc.radius, "in"),
                "centre_offset": value(arc.centre_offset, "in"),
                "stretch": arc.stretch,
            }
            for arc in self.record.arcs
        ]

    @property
    def has_ellipse(self) -> bool:
        return any(arc.stretch != 1 for arc in self.record.arcs)

    @property
    def fittings(self) -> list[dict[str, object]]:
        shapes = {
            "horizontal": _("Horizontal cylinder"),
            "upright": _("Upright cylinder"),
            "spread": _("Volume spread over a range"),
        }
        top = self.record.arcs[-1].high
        return [
            {
                "name": item.name,
                "shape": shapes[item.shape],
                "low": self._length(item.low),
                "high": self._length(item.low + item.diameter if lying else item.high),
                "diameter": self._length(None if item.shape == "spread" else item.diameter),
                "length": self._length(item.length if lying else None),
                "volume": rounded(self.record.units.value(item.below(top), "bbl"), 4),
            }
            for item in self.record.deadwood
            for lying in [item.shape == "horizontal"]
        ]

    @property
    def rows(self) -> list[dict[str, object]]:
        """The running totals at each foot or quarter of a metre, and at the top."""
        step = self.record.step_mm
        every = max(_MM_BETWEEN_ROWS // step, 1) if step else 12 * self.record.steps_per_inch
        return [
            {
                "height": self._length(one.top),
                "radius": self.record.units.value(one.radius, "in"),
                **self._volumes(one),
            }
            for count, one in enumerate(self.slices, start=1)
            if count % every == 0 or one is self.top
        ]

    @property
    def _fittings_in_brief(self) -> str:
        items, top = self.record.deadwood, self.record.arcs[-1].high
        if not items:
            return _("None recorded")
        net = rounded(self.record.units.value(sum(item.below(top) for item in items), "bbl"), 3)
        return _("%(names)s. Together %(volume)s %(unit)s") % {
            "names": "; ".join(item.name for item in items),
            "volume": ("−" if net < 0 else "+") + number(abs(net), 3),
            "unit": self.unit["volume"],
        }

    def _volumes(self, one: volumes.Slice) -> dict[str, Decimal]:
        return {name: self.record.units.value(getattr(one, name), "bbl") for name in _TOTALS}

    def _length(self, inches: float | None) -> Decimal | None:
        return None if inches is None else rounded(self.record.units.value(inches, "in"), 3)
