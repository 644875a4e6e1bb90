"""The tables keep the names that they were released with."""

from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calibration.models.fields import figure
from core.frozen import from_json
from core.tags import num
from core.triggers import never_deleted
from metrology.surveys.quantities import Gauged, Tally
from vessels.models import Record
from vessels.models.records import with_history
from voyages.models.entries import PLAUSIBLE_DAY, Direction, Entry

GAUGES = [("ullage", _("Ullage")), ("innage", _("Innage"))]
GROUPS = [("A", _("Crude oil (A)")), ("B", _("Products (B)")), ("D", _("Lubricants (D)"))]
EDITIONS = [("2004", "API MPMS 11.1-2004"), ("1980", _("1980 tables (6 and 54)"))]


@with_history("SurveyVersion", db_table="voyages_surveyversion")
class Survey(Record):
    """What was read on deck, with what the tanks' tables of that day made of it."""

    class Kind(models.TextChoices):
        CARGO = "cargo", _("Cargo on board")
        RESIDUE = "residue", _("OBQ or ROB")

    kind = models.CharField(_("type"), max_length=7, choices=Kind)
    direction = models.CharField(
        _("operation"), max_length=9, choices=Direction, default=Direction.LOAD
    )
    voyage = models.CharField(_("voyage number"), max_length=40)
    date = models.DateField(_("date"), validators=PLAUSIBLE_DAY)
    port = models.CharField(_("terminal or port"), max_length=120, blank=True)
    draft_forward = figure(_("draft forward, m"), 0, 40, blank=False)
    draft_aft = figure(_("draft aft, m"), 0, 40, blank=False)
    heel = figure(_("list, ° (to starboard +)"), -30, 30, default=0)
    group = models.CharField(_("kind of oil"), max_length=1, choices=GROUPS)
    gauged_by = models.CharField(_("levels are"), max_length=6, choices=GAUGES, default="ullage")
    water_by = models.CharField(_("free water is"), max_length=6, choices=GAUGES, default="innage")
    base = models.CharField(
        _("density and temperature"),
        max_length=3,
        default="15C",
        choices=[
            ("15C", _("kg/m³ at 15 °C, and °C")),
            ("60F", _("API at 60 °F, and °F")),
            ("20C", _("kg/m³ at 20 °C, and °C")),
        ],
    )
    edition = models.CharField(_("VCF tables"), max_length=4, choices=EDITIONS, default="2004")
    sediment_pct = figure(_("sediment and water, %"), 0, 100, default=0)
    # A list of `Gauged`, as JSON.
    tanks = models.JSONField(_("tanks"))

    HEADER = (
        *("direction", "voyage", "date", "port", "draft_forward", "draft_aft", "heel", "group"),
        *("gauged_by", "water_by", "base", "edition", "sediment_pct"),
    )
    FACTS = ("kind", *HEADER, "tanks")

    class Meta:
        db_table = "voyages_survey"
        ordering = ["-date", "-id"]
        triggers = never_deleted()

    def __str__(self) -> str:
        shown = {"title": self.title, "voyage": self.voyage, "date": self.date}
        return gettext("%(title)s, voyage %(voyage)s, %(date)s") % shown

    def get_absolute_url(self) -> str:
        return reverse("surveys:survey", args=[self.vessel_id, self.pk])

    @property
    def title(self) -> str:
        return survey_title(self.kind, self.direction)

    @cached_property
    def tally(self) -> Tally:
        return Tally(
            from_json(tuple[Gauged, ...], self.tanks), self.edition, self.base, self.sediment_pct
        )

    def show_tanks(self) -> str:
        """For the history: what was read, without what followed from it."""
        readings = (
            (t.tank, t.grade, *map(num, (t.gauge, t.water_gauge, t.temperature, t.density)))
            for t in self.tally.tanks
        )
        return "; ".join(" / ".join(filter(None, row)) for row in readings)


def survey_title(kind: str, direction: str) -> str:
    if kind == Survey.Kind.RESIDUE:
        return gettext("OBQ report") if direction == Direction.LOAD else gettext("ROB report")
    if direction == Direction.LOAD:
        return gettext("Ullage report after loading")
    return gettext("Ullage report before discharge")


class SurveyedEntry(models.Model):
    """The surveys from which a log entry's vessel figures were taken, and their versions then."""

    entry = models.OneToOneField(Entry, models.PROTECT, related_name="surveyed")
    cargo = models.ForeignKey(Survey, models.PROTECT, related_name="+")
    residue = models.ForeignKey(Survey, models.PROTECT, related_name="+")
    cargo_version = models.PositiveIntegerField()
    residue_version = models.PositiveIntegerField()
    shore_edition = models.CharField(max_length=4, choices=EDITIONS, blank=True)

    class Meta:
        db_table = "voyages_surveyedentry"

    def __str__(self) -> str:
        return str(self.entry)

    @property
    def is_behind(self) -> bool:
        return (self.cargo.version, self.residue.version) != (
            self.cargo_version,
            self.residue_version,
        )
