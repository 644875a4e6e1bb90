"""The log entry that a pair of surveys gives."""

from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Any, Unpack

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.models import User
from metrology.petroleum.vcf import EDITIONS
from metrology.rounding import rounded
from metrology.surveys.quantities import Tally
from metrology.tanks.units import convert
from metrology.vef.restating import TONNES_PER_LONG_TON
from metrology.vef.voyages import name_key
from surveys import selectors
from surveys.inputs import ShoreFacts
from surveys.models import Survey, SurveyedEntry
from surveys.surveying import tables_for
from vessels import records
from vessels.access import Right, require
from voyages.models import Entry
from voyages.services.entries import add_entry

_UPDATED = gettext_noop("Brought up to date from the surveys")
_RECOMPUTED = gettext_noop(
    "Vessel figures recomputed on the shore's VCF tables of %(edition)s (§7.2.7)."
)


def fill_entry(
    user: User,
    cargo: Survey,
    residue: Survey,
    unit: str,
    shore_edition: str | None = None,
    reason: str = "",
    *,
    insist_on_reason: bool = False,
    **stated: Unpack[ShoreFacts],
) -> Entry:
    """Make the log entry from the surveys before and after, or bring its figures up to date.

    Where shore used other VCF tables, the vessel's figures are recomputed on those (§7.2.7).
    """
    vessel = cargo.vessel
    require(user, vessel, Right.WRITE_LOG)
    with records.locked(vessel):
        cargo, residue = (vessel.survey_set.get(pk=survey.pk) for survey in (cargo, residue))
        _require_pair(user, cargo, residue)
        link = selectors.entries_from(user, cargo).first()
        if shore_edition is None:
            shore_edition = link.shore_edition if link else ""
        facts = _facts(cargo, residue, unit, shore_edition)
        if link:
            entry = vessel.entry_set.get(pk=link.entry_id)
            why = _reason_for(entry, stated, reason.strip(), insist_on_reason)
            entry = _bring_up_to_date(user, entry, facts, stated, why)
        else:
            _require_unlogged(cargo, facts["cargo"])
            entry = add_entry(
                user,
                vessel,
                reason=reason,
                insist_on_reason=insist_on_reason,
                officer=user.name,
                **facts,
                **stated,
            )
        versions = {"cargo_version": cargo.version, "residue_version": residue.version}
        source = {"cargo": cargo, "residue": residue, "shore_edition": shore_edition, **versions}
        SurveyedEntry.objects.update_or_create(entry=entry, defaults=source)
    return entry


def _reason_for(entry: Entry, stated: ShoreFacts, reason: str, insist: bool) -> str:
    """No survey holds a shore figure or its basis, so the surveys cannot explain a new one."""
    figure, basis = stated.get("shore_tcv"), stated.get("basis")
    is_same = figure in (None, entry.shore_tcv) and basis in (None, "", entry.basis)
    if reason or is_same or entry.shore_tcv is None:
        return reason or _(_UPDATED)
    if insist:
        raise records.reason_needed()
    return _("The shore figure or its basis was replaced, no reason given")


def _bring_up_to_date(
    user: User, entry: Entry, facts: dict[str, Any], stated: ShoreFacts, reason: str
) -> Entry:
    """The figures follow the surveys; words that the officer has changed or added stay."""
    comments = entry.comments
    for edition in EDITIONS:
        for sentence in _in_every_language(_RECOMPUTED):
            comments = comments.replace(sentence % {"edition": edition}, "")
    comments = " ".join(filter(None, (facts["comments"], comments.strip())))
    given = {name: value for name, value in stated.items() if value not in (None, "")}
    facts = facts | _edited_by_hand(entry) | given | {"comments": comments}
    return records.correct(user, entry, entry.version, reason, facts)


def _edited_by_hand(entry: Entry) -> dict[str, str]:
    states = Entry.pgh_event_model.objects.filter(pgh_obj=entry).order_by("pgh_id")
    by_surveys = _in_every_language(_UPDATED)
    return {
        name: getattr(entry, name)
        for before, after in pairwise(states)
        for name in ("port", "cargo")
        if getattr(before, name) != getattr(after, name) and after.change_reason not in by_surveys
    }


def _in_every_language(message: str) -> set[str]:
    """What is stored is in the language of whoever stored it."""
    found = set()
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            found.add(_(message))
    return found


def _require_pair(user: User, cargo: Survey, residue: Survey) -> None:
    is_on_one_base = (cargo.base == "20C") == (residue.base == "20C")
    if residue not in selectors.residues_for(user, cargo) or not is_on_one_base:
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
    that_day = cargo.vessel.entry_set.filter(
        voided=False, direction=cargo.direction, date=cargo.date
    )
    logged = {
        tuple(map(name_key, names)) for names in that_day.values_list("voyage", "port", "cargo")
    }
    if logged & {tuple(map(name_key, (cargo.voyage, cargo.port, one))) for one in ("", grades)}:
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
    return {
        **{name: getattr(cargo, name) for name in ("direction", "voyage", "date", "port")},
        "comments": _(_RECOMPUTED) % {"edition": shore_edition} if recomputed else "",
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
    return tonnes if unit == "mt" else rounded(tonnes / TONNES_PER_LONG_TON, 3)


def _share(cargo: Survey, residue: Survey) -> Decimal | None:
    """By observed volume against the tables; None unless every tank has one."""
    tables = tables_for(cargo).values()
    if len(tables) < cargo.vessel.tanks.filter(in_service=True).count():
        return None
    capacity = sum(convert(table.capacity, table.volume_unit, "m3") for table in tables)
    moved = cargo.tally.total.tov.m3 - residue.tally.total.tov.m3
    return min(max(rounded(moved / capacity * 100, 1), Decimal(0)), Decimal(100))
