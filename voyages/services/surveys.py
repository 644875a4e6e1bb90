from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from core.frozen import to_json
from metrology.rounding import rounded
from metrology.surveys.quantities import Tally
from metrology.tanks.units import convert
from metrology.vef.voyages import name_key
from vessels import records
from vessels.access import Right, require
from vessels.models import Vessel
from voyages.models import Entry, Survey, SurveyedEntry
from voyages.services.entries import add_entry
from voyages.surveying import Readings, readings_of, tables_for, work_out

_TONNES_PER_LONG_TON = Decimal("1.0160469088")


def add_survey(
    user: User, vessel: Vessel, readings: Mapping[str, Readings], **header: Any
) -> Survey:
    """The same survey sent twice is recorded once."""
    require(user, vessel, Right.WRITE_LOG)
    with records.locked(vessel):
        survey = unsaved_survey(vessel, readings, **header)
        return vessel.survey_set.filter(voided=False, **survey.facts()).first() or records.add(
            user, survey
        )


def unsaved_survey(vessel: Vessel, readings: Mapping[str, Readings], **header: Any) -> Survey:
    survey = Survey(vessel=vessel, **header)
    survey.tanks = _tanks(survey, readings)
    return survey


def correct_survey(
    user: User, survey: Survey, version: int, reason: str, facts: dict[str, Any]
) -> Survey:
    """Tanks already in the survey keep the table they were worked with."""
    require(user, survey.vessel, Right.WRITE_LOG)
    header = {name: value for name, value in facts.items() if name in Survey.HEADER}
    corrected = copy(survey)
    vars(corrected).update(header)
    tanks = _tanks(corrected, facts.get("readings", readings_of(survey)))
    return records.correct(user, survey, version, reason, {**header, "tanks": tanks})


def fill_entry(
    user: User, cargo: Survey, residue: Survey, unit: str, shore_edition: str = "", **stated: Any
) -> Entry:
    """Make the log entry from the surveys before and after, or bring its figures up to date.

    Where shore used other VCF tables, the vessel's figures are recomputed on those (§7.2.7).
    """
    vessel = cargo.vessel
    require(user, vessel, Right.WRITE_LOG)
    with records.locked(vessel):
        cargo, residue = (vessel.survey_set.get(pk=survey.pk) for survey in (cargo, residue))
        _require_pair(cargo, residue)
        facts = _facts(cargo, residue, unit, shore_edition)
        link = SurveyedEntry.objects.filter(cargo=cargo, entry__voided=False).first()
        if link:
            stated = {name: value for name, value in stated.items() if value not in (None, "")}
            reason = _("Brought up to date from the surveys")
            entry = records.correct(
                user,
                vessel.entry_set.get(pk=link.entry_id),
                link.entry.version,
                reason,
                facts | stated,
            )
        else:
            _require_unlogged(cargo, facts["cargo"])
            entry = add_entry(user, vessel, officer=user.name, **facts, **stated)
        versions = {"cargo_version": cargo.version, "residue_version": residue.version}
        source = {"cargo": cargo, "residue": residue, "shore_edition": shore_edition, **versions}
        SurveyedEntry.objects.update_or_create(entry=entry, defaults=source)
    return entry


def _tanks(survey: Survey, readings: Mapping[str, Readings]) -> list[Any]:
    worked = work_out(survey, readings)
    if worked.faults:
        shown = _("Tank %(tank)s: %(fault)s")
        raise ValidationError(
            {"readings": [shown % {"tank": t, "fault": f} for t, f in worked.faults.items()]}
        )
    if not readings:
        raise ValidationError({"readings": _("Give the level of at least one tank.")})
    return [to_json(tank) for tank in worked.tally.tanks]


def _require_pair(cargo: Survey, residue: Survey) -> None:
    def facts(survey: Survey) -> tuple[object, ...]:
        return survey.direction, name_key(survey.voyage), survey.voided, survey.base == "20C"

    if (cargo.kind, residue.kind, cargo.voided) != ("cargo", "residue", False) or facts(
        cargo
    ) != facts(residue):
        message = _(
            "It takes an ullage report and an OBQ or ROB report, of one voyage and operation "
            "and on one base."
        )
        raise ValidationError({"residue": message})
    ours, theirs = ({tank.tank for tank in survey.tally.tanks} for survey in (cargo, residue))
    loaded = {tank.tank for tank in cargo.tally.tanks if tank.tov}
    for missing, other in (
        (loaded - theirs, residue),
        ({t.tank for t in residue.tally.tanks if t.tov} - ours, cargo),
    ):
        if missing:
            message = _(
                "%(survey)s has no reading for %(tanks)s. For an empty tank, enter innage 0."
            )
            raise ValidationError(
                {"residue": message % {"survey": other.title, "tanks": ", ".join(sorted(missing))}}
            )


def _require_unlogged(cargo: Survey, grades: str) -> None:
    same = {
        "direction": cargo.direction,
        "voyage": cargo.voyage,
        "date": cargo.date,
        "port": cargo.port,
    }
    if cargo.vessel.entry_set.filter(voided=False, cargo__in=["", grades], **same).exists():
        raise ValidationError(_("The log has this operation already. Void that entry first."))


def _facts(cargo: Survey, residue: Survey, unit: str, shore_edition: str) -> dict[str, Any]:
    try:
        full, left = (
            _amount(replace(s.tally, edition=shore_edition or s.edition), unit)
            for s in (cargo, residue)
        )
    except ValueError as error:
        raise ValidationError({"shore_edition": str(error)}) from None
    before = {tank.tank: tank.tov for tank in residue.tally.tanks}
    # A tank that holds only its slops at both surveys took no part.
    used = [
        tank for tank in cargo.tally.tanks if tank.tov > before.get(tank.tank, 0) * Decimal("1.02")
    ]
    recomputed = shore_edition and {cargo.edition, residue.edition} != {shore_edition}
    comment = _("Vessel figures recomputed on the shore's VCF tables of %(edition)s (§7.2.7).")
    return {
        **{name: getattr(cargo, name) for name in ("direction", "voyage", "date", "port")},
        **({"comments": comment % {"edition": shore_edition}} if recomputed else {}),
        "cargo": ", ".join(dict.fromkeys(tank.grade for tank in used if tank.grade))[:120],
        "unit": unit,
        "vessel_tcv": full,
        "obq_rob": left,
        "tanks": [tank.tank for tank in used],
        "capacity_pct": _share(cargo, residue),
        "same_vcf": True if shore_edition else None,
    }


def _amount(tally: Tally, unit: str) -> Decimal:
    if unit in ("m3", "bbl"):
        return getattr(tally.total.tcv, unit)
    if any(line.is_uncorrected for line in tally.lines):
        raise ValidationError(
            {"unit": _("A weight needs the temperature and density of every tank.")}
        )
    tonnes = tally.total.tonnes_air
    return tonnes if unit == "mt" else rounded(tonnes / _TONNES_PER_LONG_TON, 3)


def _share(cargo: Survey, residue: Survey) -> Decimal | None:
    """By observed volume against the tables; None unless every tank has one."""
    tables = tables_for(cargo).values()
    if len(tables) < cargo.vessel.tanks.filter(in_service=True).count():
        return None
    capacity = sum(convert(table.capacity, table.volume_unit, "m3") for table in tables)
    moved = cargo.tally.total.tov.m3 - residue.tally.total.tov.m3
    return min(max(rounded(moved / capacity * 100, 1), Decimal(0)), Decimal(100))
