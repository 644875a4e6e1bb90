"""The words for grounds, changes and omissions, the same wherever a result is shown."""

from collections.abc import Iterable, Sequence

from lingo import gettext as _
from lingo import gettext_noop, ngettext, number
from metrology.vef.records import (
    WITHHELD,
    Agreement,
    AgreementKind,
    Change,
    Event,
    Ground,
    Query,
    Scope,
)
from metrology.vef.restating import EQUIVALENTS
from metrology.vef.selection import Omission
from metrology.vef.voyages import Voyage

_GROUNDS = {
    Ground.VESSEL_BASIS: gettext_noop("Shore figure based on a vessel's measurement"),
    Ground.ACTIVE_SHORE_TANK: gettext_noop("Shore figure from an active shore tank"),
    Ground.MAIDEN: gettext_noop("Maiden voyage"),
    Ground.AFTER_DRY_DOCK: gettext_noop("First voyage after dry dock"),
    Ground.INACCURATE: gettext_noop("Figures known to be inaccurate"),
    Ground.AGREED: gettext_noop("Excluded by agreement of all parties"),
}
_OMISSIONS = {
    Omission.LATER: gettext_noop("Dated after %(date)s"),
    Omission.UNDER_CHECK: gettext_noop("The transfer being checked"),
    Omission.INCOMPLETE: gettext_noop("Shore figure still missing"),
    Omission.OLDER: gettext_noop("Older than the latest twenty"),
}


def ground(value: Ground, is_on_record: bool = True) -> str:
    """`is_on_record` tells whether an agreement with parties and reason stands behind it."""
    if value == Ground.AGREED and not is_on_record:
        return _("Marked as agreed, but no agreement on record")
    return _(_GROUNDS[value])


def changes(values: Iterable[Change]) -> str:
    words = {
        Change.STRUCTURE: _("structure affecting capacity"),
        Change.TABLES: _("new capacity tables"),
        Change.EQUIPMENT: _("gauging equipment"),
        Change.PROCEDURE: _("gauging procedure"),
        Change.SLUDGE: _("significant sludge removed"),
    }
    return ", ".join(words[value] for value in values)


def event(value: Event) -> str:
    dates = {"start": value.start, "end": value.end}
    when = _("Dry dock %(start)s to %(end)s") if value.is_dry_dock else _("Change on %(start)s")
    what = changes(value.changes) or _("no change to measurement")
    if value.is_dry_dock and not value.excludes_next_voyage:
        what += "; " + _("the first voyage after it is not in the log")
    return f"{when % dates} ({what})"


def agreement(value: Agreement) -> str:
    subject = {
        AgreementKind.EXCLUDE_VOYAGE: _("to exclude voyage %(voyage)s"),
        AgreementKind.ADMIT_GROSS_ERRORS: _("to admit consistent gross errors (§8.2)"),
        AgreementKind.ALTERNATE_METHOD: _("to use the alternate method"),
        AgreementKind.RATIO: _("to use the ratio %(ratio)s while there is no VEF (§10.2.3)"),
    }[value.kind] % {"voyage": value.voyage, "ratio": number(value.ratio or 0, 4)}
    if value.parties == value.reason == WITHHELD:
        message = _("Agreed on %(date)s %(subject)s. The parties and the reason are withheld.")
        return message % {"date": value.date, "subject": subject}
    return _("Agreed on %(date)s by %(parties)s %(subject)s: %(reason)s") % {
        "date": value.date,
        "parties": value.parties,
        "subject": subject,
        "reason": value.reason,
    }


def scope(value: Scope) -> str:
    parts = []
    if value.partial and (value.from_pct or value.to_pct):
        parts.append(
            _("Partial, %(low)s to %(high)s %% of capacity")
            % {"low": number(value.from_pct or 0), "high": number(value.to_pct or 75)}
        )
    elif value.partial:
        parts.append(_("Partial, under %(limit)s %% of capacity") % {"limit": 75})
    if value.tanks:
        label = ngettext(
            "Compartmental, tank %(tanks)s", "Compartmental, tanks %(tanks)s", len(value.tanks)
        )
        tanks = ", ".join(value.tanks)
        parts.append(label % {"tanks": f"{value.group} ({tanks})" if value.group else tanks})
    return "; ".join(parts) or _("Whole vessel")


def restating(units: Iterable[str], to: str) -> str:
    """How voyages in these units were restated; empty if none was."""
    for unit, (size, other) in EQUIVALENTS.items():
        if any({one, to} == {unit, other} for one in units):
            return _(
                "Quantities are restated in %(to)s on request, vessel and shore by one factor: "
                "1 %(unit)s = %(size)s %(other)s (ISO 13740 clause 3.1.1)."
            ) % {"to": to, "unit": unit, "size": number(size), "other": other}
    return ""


def numbers(voyages: Sequence[Voyage]) -> str:
    return first_few([voyage.number for voyage in voyages])


def first_few(names: Sequence[str]) -> str:
    shown = ", ".join(names[:6])
    return shown if len(names) <= 6 else f"{shown} … ({len(names)})"


def omission(code: Omission, query: Query, cut_off: Event | None) -> str:
    if cut_off and code == Omission.BEFORE_CHANGE:
        return _("Before the history restarted: %(event)s") % {"event": event(cut_off)}
    return _(_OMISSIONS[code]) % {"date": query.as_of}
