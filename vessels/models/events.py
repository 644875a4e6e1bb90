from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.triggers import never_deleted
from metrology import vef
from metrology.vef import wording
from sheets.dates import EARLIEST, LATEST
from vessels.models.records import Record, with_history


class Change(models.TextChoices):
    STRUCTURE = "structure", _("Structure affecting capacity")
    TABLES = "tables", _("New capacity tables")
    EQUIPMENT = "equipment", _("Gauging equipment")
    PROCEDURE = "procedure", _("Gauging procedure")
    SLUDGE = "sludge", _("Significant sludge removed")


@with_history("EventVersion")
class Event(Record):
    class Kind(models.TextChoices):
        DRY_DOCK = "dry-dock", _("Dry dock")
        CHANGE = "change", _("Change in service")

    kind = models.CharField(_("type"), max_length=8, choices=Kind, default=Kind.DRY_DOCK)
    start = models.DateField(
        _("from"), help_text=_("For a change in service, the day it took effect.")
    )
    end = models.DateField(_("to"), null=True, blank=True, help_text=_("Dry docks only."))
    changes = ArrayField(
        models.CharField(max_length=10, choices=Change),
        verbose_name=_("what changed"),
        default=list,
        blank=True,
    )
    next_voyage_unlogged = models.BooleanField(
        _("the first voyage after this dry dock is not in the log"), default=False
    )
    # For a barge. Where nobody has said, what holds for her own log holds for her tows'.
    next_voyage_unlogged_in_tows = models.BooleanField(
        _("the first voyage after this dry dock is not in a tow's log"), null=True, blank=True
    )
    next_voyage_confirmed = models.BooleanField(
        _("the first voyage logged after this dry dock was the first after it"),
        default=False,
        help_text=_("Needed only if over 180 days lie between them."),
    )
    description = models.TextField(_("description"), max_length=1000, blank=True)

    FACTS = (
        "kind",
        "start",
        "end",
        "changes",
        "next_voyage_unlogged",
        "next_voyage_unlogged_in_tows",
        "next_voyage_confirmed",
        "description",
    )
    DECIDING = ("changes", "next_voyage_unlogged_in_tows")
    EXPLAINED_IN = "description"

    class Meta:
        ordering = ["-start", "-id"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return wording.event(self.as_fact())

    def clean(self) -> None:
        for name in ("start", "end"):
            if (day := getattr(self, name)) and not EARLIEST <= day <= LATEST:
                raise ValidationError({name: gettext("Check the year of %(day)s.") % {"day": day}})
        if self.next_voyage_unlogged and self.next_voyage_confirmed:
            message = gettext("The first voyage is either in the log or not. Tick only one.")
            raise ValidationError({"next_voyage_confirmed": message})
        if self.kind == self.Kind.CHANGE:
            if self.end:
                raise ValidationError({"end": gettext("A change in service has one date only.")})
            if not self.changes:
                raise ValidationError({"changes": gettext("Say what changed.")})
        elif not self.end:
            raise ValidationError({"end": gettext("A dry dock needs the day it ended.")})
        elif self.start and self.end < self.start:
            raise ValidationError({"end": gettext("The dry dock ends before it starts.")})
        elif self.start and self.vessel_id:
            docks = Event.objects.filter(vessel=self.vessel_id, voided=False).exclude(pk=self.pk)
            if other := docks.filter(start__lt=self.end, end__gt=self.start).first():
                raise ValidationError(
                    {"start": gettext("It overlaps: %(event)s.") % {"event": other}}
                )

    def as_fact(self) -> vef.Event:
        changes = tuple(change for change in vef.Change if change in self.changes)
        return vef.Event(
            self.start,
            self.end,
            changes,
            self.next_voyage_unlogged,
            self.description,
            self.next_voyage_confirmed,
        )
