from decimal import Decimal
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.models.fields import figure
from metrology.tanks.spheroid import volumes
from metrology.tanks.spheroid.profile import Arc, fit_arcs, radius_at, require_sound, widest
from metrology.tanks.spheroid.units import INCHES, METRIC
from vessels.models import Tank

_MOST_ROWS = 200
_FROM_PROFILE = _("Empty: taken from the profile.")
_ABOVE_BASE = _("Its top edge, above the base capacity line.")


def rows(label: Any, width: int, hint: Any) -> Any:
    cell = models.DecimalField(max_digits=15, decimal_places=9)
    row = ArrayField(cell, size=width)
    return ArrayField(
        row, size=_MOST_ROWS, verbose_name=label, default=list, blank=True, help_text=hint
    )


class SpheroidRun(models.Model):
    """A sphere's or spheroid's measurements by API 2552. Heights are above the datum.

    Figures are stored in inches, feet, barrels and °F, whatever `units` they are shown in.
    """

    class Units(models.TextChoices):
        INCHES = "inches", _("Inches and barrels")
        METRIC = "metric", _("Metric")

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="spheroid_runs")
    version = models.PositiveIntegerField(default=1)
    date = models.DateField(_("date"), default=timezone.localdate)
    technician = models.CharField(_("technician"), max_length=120, blank=True)
    instruments = models.CharField(
        _("instruments and their certificates"), max_length=500, blank=True
    )
    units = models.CharField(_("units"), max_length=6, choices=Units, default=Units.INCHES)
    arcs = rows(
        _("arcs, in"),
        5,
        _("A line each: from, to, centre height, radius, centre offset. A sphere is one arc."),
    )
    diameters = rows(
        _("or inside diameters from the drawing, in"), 2, _("A line each: height, diameter.")
    )
    equator_circumference_ft = figure(_("equator: circumference, ft"), 1, 2000, blank=False)
    equator_plate_in = figure(_("equator: plate, in"), 0, 10, blank=False)
    equator_drawing_radius_ft = figure(
        _("equator: drawing radius, ft"), "0.1", 400, help_text=_FROM_PROFILE
    )
    equator_height_in = figure(
        _("equator: height, in"), 0, 2400, help_text=_("Empty: where the profile is widest.")
    )
    drip_circumference_ft = figure(_("drip bar: circumference, ft"), 1, 2000)
    drip_plate_in = figure(_("drip bar: plate, in"), 0, 10)
    drip_drawing_radius_ft = figure(
        _("drip bar: drawing radius, ft"), "0.1", 400, help_text=_FROM_PROFILE
    )
    drip_height_in = figure(
        _("drip bar: height, in"),
        0,
        2400,
        help_text=_("Above the datum. Empty: from its four heights."),
    )
    drip_north_in = figure(_("drip bar: north, in"), 0, 2400, help_text=_ABOVE_BASE)
    drip_east_in = figure(_("drip bar: east, in"), 0, 2400, help_text=_ABOVE_BASE)
    drip_south_in = figure(_("drip bar: south, in"), 0, 2400, help_text=_ABOVE_BASE)
    drip_west_in = figure(_("drip bar: west, in"), 0, 2400, help_text=_ABOVE_BASE)
    datum_above_base_in = figure(
        _("datum above the base capacity line, in"),
        -2400,
        2400,
        help_text=_("Negative if it is below."),
    )
    drip_rcv = figure(
        _("drip bar: Rcv"),
        "0.1",
        10_000,
        help_text=_("The shell's vertical radius of curvature there."),
    )
    drip_ldb = figure(
        _("drip bar: Ldb"),
        "0.1",
        10_000,
        help_text=_("Horizontally from that centre to the shell."),
    )
    switch_height_in = figure(
        _("factors switch at, in"), 0, 2400, help_text=_("Empty: halfway from drip bar to equator.")
    )
    barrels_below_datum = figure(_("volume below the datum, bbl"), default=0)
    datum_elevation_in = figure(_("datum above the bottom, in"), 0, 2400, default=0)
    whole_height_in = figure(
        _("tank's whole height, in"), 1, 4800, help_text=_("Empty: to the top of the last arc.")
    )
    shell_temp_f = figure(_("shell temperature, °F"), -70, 409, default=60)
    metal = models.CharField(
        _("tank's metal"),
        max_length=9,
        default="steel",
        choices=[("steel", _("Mild steel")), ("aluminium", _("Aluminium"))],
    )
    steps_per_inch = models.PositiveSmallIntegerField(
        _("table's step"),
        default=1,
        choices=[(1, "1 in"), (2, "1/2 in"), (4, "1/4 in"), (8, "1/8 in")],
    )
    step_mm = models.PositiveSmallIntegerField(
        _("table's step"), default=10, choices=[(mm, f"{mm} mm") for mm in (5, 10, 25, 50)]
    )

    _DRIP_BAR = ("drip_circumference_ft", "drip_plate_in", "drip_rcv", "drip_ldb")
    _DRIP_HEIGHTS = ("drip_north_in", "drip_east_in", "drip_south_in", "drip_west_in")
    STATED = (
        *("date", "technician", "instruments", "units", "steps_per_inch", "step_mm"),
        *("arcs", "diameters"),
        *("equator_circumference_ft", "equator_plate_in"),
        *("equator_height_in", "equator_drawing_radius_ft"),
        *(*_DRIP_BAR, *_DRIP_HEIGHTS),
        *("datum_above_base_in", "drip_height_in", "drip_drawing_radius_ft", "switch_height_in"),
        *("barrels_below_datum", "datum_elevation_in", "whole_height_in", "shell_temp_f", "metal"),
    )

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return gettext("Measurement of %(date)s") % {"date": self.date}

    def get_absolute_url(self) -> str:
        return reverse("calibration:spheroid", args=[self.tank.vessel_id, self.pk])

    def clean(self) -> None:
        if bool(self.arcs) == bool(self.diameters):
            raise ValidationError({"arcs": gettext("Give arcs or diameters, one of the two.")})
        name, width = ("arcs", 5) if self.arcs else ("diameters", 2)
        if any(len(row) != width for row in getattr(self, name)):
            raise ValidationError(
                {name: gettext("Each line needs %(count)d figures.") % {"count": width}}
            )
        try:
            require_sound(self._arcs())
        except ValueError as error:
            raise ValidationError({name: str(error)}) from None
        if faults := self._drip_height_faults() or self._strapping_faults():
            raise ValidationError(faults)

    def _drip_height_faults(self) -> dict[str, str]:
        missing = self._missing(self._DRIP_HEIGHTS)
        if len(missing) == len(self._DRIP_HEIGHTS):
            return {}
        if missing:
            return dict.fromkeys(missing, gettext("Give all four heights of the drip bar."))
        if self.datum_above_base_in is None:
            message = gettext("The drip bar's four heights need this. It is 0 if the two coincide.")
            return {"datum_above_base_in": message}
        if self.drip_height_in is not None:
            return {"drip_height_in": gettext("Give this or the four heights, one of the two.")}
        return {}

    def _strapping_faults(self) -> dict[str, str]:
        outside = gettext("The profile has no radius at this height.")
        if not (self.equator_drawing_radius_ft or self._equator_radius()):
            return {"equator_height_in": outside}
        missing = self._missing(self._DRIP_BAR)
        if len(missing) == len(self._DRIP_BAR) and self.drip_drawing_radius_ft is None:
            return {}
        if missing:
            return dict.fromkeys(missing, gettext("The drip bar needs this too."))
        if self.drip_drawing_radius_ft is None:
            if self._drip_height() is None:
                return {"drip_height_in": gettext("Give this or the four heights, one of the two.")}
            if not self._drip_radius():
                return {
                    "drip_north_in" if self.drip_height_in is None else "drip_height_in": outside
                }
        if self._switch_height() is None:
            return {"switch_height_in": gettext("Give this, or the drip bar's height.")}
        return {}

    def _missing(self, names: tuple[str, ...]) -> list[str]:
        return [name for name in names if getattr(self, name) is None]

    def as_record(self) -> volumes.Spheroid:
        drip_bar = None
        if self.drip_circumference_ft:
            slope = float(self.drip_rcv) / float(self.drip_ldb)
            drip_bar = self._strapping("drip", self._drip_radius(), slope)
        return volumes.Spheroid(
            arcs=self._arcs(),
            equator=self._strapping("equator", self._equator_radius()),
            drip_bar=drip_bar,
            switch_height=float(self._switch_height() or 0),
            barrels_below_datum=float(self.barrels_below_datum),
            deadwood=tuple(item.as_record() for item in self.deadwood.all()),
            shell_temp_f=float(self.shell_temp_f),
            metal=self.metal,
            datum_elevation=float(self.datum_elevation_in),
            whole_height=float(self.whole_height_in) if self.whole_height_in else None,
            steps_per_inch=self.steps_per_inch,
            step_mm=self.step_mm if self.units == self.Units.METRIC else None,
            notes=volumes.Notes(
                self.technician,
                self.instruments,
                _float(self.datum_above_base_in),
                tuple(map(float, self._drip_heights())),
                _float(self._drip_height()),
                _float(self.equator_height_in),
                self.date,
            ),
        )

    def _strapping(
        self, place: str, drawn_in: float | None, slope: float = 1.0
    ) -> volumes.Strapping:
        typed = getattr(self, f"{place}_drawing_radius_ft")
        return volumes.Strapping(
            float(getattr(self, f"{place}_circumference_ft")),
            float(getattr(self, f"{place}_plate_in")),
            float(typed) if typed else (drawn_in or 0) / 12,
            slope,
            from_profile=not typed,
        )

    def _arcs(self) -> tuple[Arc, ...]:
        if self.arcs:
            return tuple(Arc(*map(float, row)) for row in self.arcs)
        points = [(float(height), float(diameter)) for height, diameter in self.diameters]
        return fit_arcs(points, units=METRIC if self.units == self.Units.METRIC else INCHES)

    def _equator_radius(self) -> float | None:
        if self.equator_height_in is None:
            return widest(self._arcs())[1]
        return radius_at(self._arcs(), float(self.equator_height_in))

    def _drip_radius(self) -> float | None:
        height = self._drip_height()
        return None if height is None else radius_at(self._arcs(), float(height))

    def _drip_heights(self) -> list[Decimal]:
        heights = (getattr(self, name) for name in self._DRIP_HEIGHTS)
        return [Decimal(height) for height in heights if height is not None]

    def _drip_height(self) -> Decimal | None:
        """Above the datum."""
        if heights := self._drip_heights():
            return sum(heights, Decimal(0)) / len(heights) - self.datum_above_base_in
        return self.drip_height_in

    def _switch_height(self) -> Decimal | None:
        drip, equator = self._drip_height(), self.equator_height_in
        if self.switch_height_in is not None or drip is None:
            return self.switch_height_in
        if equator is None and self.drip_circumference_ft:
            equator = Decimal(widest(self._arcs())[0])
        return None if equator is None else (drip + equator) / 2


def _float(value: Decimal | None) -> float | None:
    return None if value is None else float(value)


class Deadwood(models.Model):
    run = models.ForeignKey(SpheroidRun, models.CASCADE, related_name="deadwood")
    version = models.PositiveIntegerField(default=1)
    name = models.CharField(_("name"), max_length=80)
    shape = models.CharField(
        _("shape"),
        max_length=10,
        choices=[
            ("horizontal", _("Horizontal cylinder")),
            ("upright", _("Upright cylinder")),
            ("spread", _("Volume spread over a range")),
        ],
    )
    effect = models.CharField(
        _("effect"),
        max_length=9,
        choices=[("adds", _("Adds to the tank")), ("displaces", _("Displaces liquid"))],
    )
    low = figure(_("from height, in"), 0, 2400, blank=False)
    high = figure(_("to height, in"), 0, 2400, help_text=_("Not for a horizontal cylinder."))
    diameter = figure(_("diameter, in"), "0.01", 2400)
    length = figure(_("length, in"), "0.01", 10_000, help_text=_("For a horizontal cylinder."))
    barrels = figure(_("volume, bbl"), help_text=_("For a spread volume."))

    STATED = ("name", "shape", "effect", "low", "high", "diameter", "length", "barrels")
    _NEEDS = {
        "horizontal": ("diameter", "length"),
        "upright": ("diameter", "high"),
        "spread": ("high", "barrels"),
    }

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if missing := [name for name in self._NEEDS.get(self.shape, ()) if not getattr(self, name)]:
            raise ValidationError(dict.fromkeys(missing, gettext("This shape needs it.")))
        if self.high is not None and self.low is not None and self.high <= self.low:
            raise ValidationError({"high": gettext("It must end above where it starts.")})

    def as_record(self) -> volumes.Deadwood:
        sizes = (
            float(getattr(self, name) or 0)
            for name in ("low", "high", "diameter", "length", "barrels")
        )
        return volumes.Deadwood(self.name, self.shape, self.effect == "adds", *sizes)
