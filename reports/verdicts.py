"""One headline for a document or a copy of it: the gravest thing that is true of it.

The verification page, the document's own page, the API and the command all take it from here.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum

from django.utils.translation import gettext as _

from core.tags import figure
from metrology.rules import EDITION
from reports.kinds import KINDS, Contents
from reports.kinds.base import OTHER_ROWS
from reports.models import Capacity, Document, Signature, Standing
from reports.statements import Statement
from vessels.inspectors import Admission, Admissions

Status = Document.Status


class Level(StrEnum):
    """Gravest first."""

    BAD = "bad"
    CAUTION = "caution"
    GOOD = "good"


@dataclass(frozen=True)
class Point:
    level: Level
    code: str
    message: str


@dataclass(frozen=True)
class Verdict:
    level: Level
    code: str
    headline: str
    # Whatever else speaks against it, gravest first.
    also: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, points: Iterable[Point]) -> "Verdict":
        first, *rest = sorted(points, key=lambda point: list(Level).index(point.level))
        also = dict.fromkeys(point.message for point in rest if point.level != Level.GOOD)
        also.pop(first.message, None)
        return cls(first.level, first.code, first.message, list(also))


def verdict_on(document: Document, known: Admissions | None = None) -> Verdict:
    """Of the document as issued here. Review it first. A list passes the vessel's admissions."""
    return Verdict.of(document_points(document, known))


def document_points(document: Document, known: Admissions | None = None) -> Iterator[Point]:
    if point := _about_status(document):
        yield point
    signatures = list(document.signatures.all())
    for one in signatures:
        yield from about_statement(one.name, one.said)
    standings = [document.standing, *document.standing_besides]
    yield from filter(None, (_about_standing(document, standing) for standing in standings))
    if KINDS[document.kind].HAS_CAUTIONS:
        yield from about_contents(KINDS[document.kind].for_verdict(document))
    for one in signatures:
        if one.capacity == Capacity.INSPECTOR:
            yield from _about_admission(admission_of(one, known), signatures)
    if document.kind == "no-vef-statement":
        yield Point(Level.GOOD, "current", _("Signed and current: there is no valid VEF."))
    else:
        yield Point(Level.GOOD, "current", _("Signed and current."))


def admission_of(signature: Signature, known: Admissions | None = None) -> Admission:
    document = signature.document
    cosigners = [one.signer_id for one in document.signatures.all()]
    names = signature.name, signature.company
    return (known or Admissions(document.vessel)).of(
        signature.signer_id, names, signature.at, cosigners
    )


def about_statement(name: str, said: Statement) -> Iterator[Point]:
    shown = {"name": name, "remark": said.remark, "figure": figure(said.own_figure)}
    if said.own_figure:
        message = _("%(name)s signed with reservation, and makes it %(figure)s: “%(remark)s”")
        yield Point(Level.CAUTION, "reservation", message % shown)
    elif said.with_reservation:
        message = _("%(name)s signed with reservation: “%(remark)s”")
        yield Point(Level.CAUTION, "reservation", message % shown)
    elif said.remark:
        message = _("%(name)s signed with a remark: “%(remark)s”")
        yield Point(Level.CAUTION, "remark", message % shown)


def about_contents(contents: Contents) -> Iterator[Point]:
    for fault in contents.faults:
        yield Point(Level.BAD, "unsound", _("Do not rely on it. %(fault)s") % {"fault": fault})
    yield from (Point(Level.CAUTION, "doubtful", message) for message in contents.cautions)


def about_rules(signed: str, today: str, is_provisional: bool = False) -> Point:
    message = _(
        "Do not use its figure: the rules have been corrected since. It says %(signed)s, and "
        "today's rules give %(today)s."
    )
    if is_provisional:
        message = _(
            "The rules have been corrected since, and on the file's data they move its figure "
            "from %(signed)s. Take today's figure from its page."
        )
    shown = {"signed": figure_in_words(signed), "today": figure_in_words(today)}
    level = Level.CAUTION if is_provisional else Level.BAD
    return Point(level, Standing.RULES_CORRECTED.value, message % shown)


def rules_line(rules: int, signed: str, today: str | None, is_provisional: bool = False) -> str:
    """For a document of an earlier edition. `today` is None where that cannot be told."""
    if today is None:
        outcome = _("What today's rules give cannot be told from the file alone. Its page says.")
    elif is_provisional:
        outcome = _(
            "On the file's data alone, today's rules give %(figure)s. The rest of the log may "
            "change that; its page says."
        ) % {"figure": figure_in_words(today)}
    elif today == signed:
        outcome = _("Today's rules give the same.")
    else:
        outcome = _("Today's rules give %(figure)s.") % {"figure": figure_in_words(today)}
    editions = _("Worked out by edition %(rules)d of the rules; today's is edition %(today)d.")
    return f"{editions % {'rules': rules, 'today': EDITION}} {outcome}"


def dated_ahead() -> Point:
    message = _("Do not rely on it: it was issued for a day that had not come.")
    return Point(Level.BAD, Standing.DATED_AHEAD.value, message)


def expired() -> Point:
    return Point(Level.BAD, Standing.EXPIRED.value, _("This certificate has expired."))


def figure_in_words(stored: str) -> str:
    if stored == OTHER_ROWS:
        return _("other rows, or none")
    return figure(stored) or _("no valid VEF")


def _about_status(document: Document) -> Point | None:
    message = {
        Status.WITHDRAWN.value: _("Do not rely on it: the vessel withdrew it."),
        Status.RETURNED.value: _("Do not rely on it: the inspector returned it unsigned."),
    }.get(document.status)
    if message:
        return Point(Level.BAD, document.status, message)
    if document.status == Status.SUPERSEDED:
        return _about_superseding(document)
    if document.is_open:
        message = _("Not fully signed. This box is still empty: %(box)s.")
        return Point(Level.CAUTION, "unsigned", message % {"box": document.get_awaits_display()})
    return None


def _about_superseding(document: Document) -> Point | None:
    if document.standing in (Standing.RULES_CORRECTED, Standing.DATED_AHEAD):
        return None
    cause = document.standing
    if cause == Standing.CHANGED:
        cause = next(iter(document.standing_besides), cause)
    message = {
        Standing.ENDED.value: _(
            "Superseded: the vessel's tanks, tables or gauging have changed, which ends this VEF. "
            "Do not rely on it."
        ),
        Standing.AGREED.value: _(
            "Superseded: an agreement has been recorded that this form lacks. Do not rely on it."
        ),
        Standing.REPLACED.value: _("Superseded: another capacity table is in force now."),
        Standing.MISIDENTIFIED.value: _(
            "Superseded: the IMO number on it is no longer the vessel's. Do not rely on it."
        ),
    }.get(cause) or _(
        "Superseded: data in this document has changed since it was issued. Do not rely on it."
    )
    return Point(Level.BAD, document.status, message)


def _about_standing(document: Document, standing: str) -> Point | None:
    match standing:
        case Standing.RULES_CORRECTED:
            return about_rules(document.figure, document.figure_today)
        case Standing.DATED_AHEAD:
            return dated_ahead()
        case Standing.ENDED if document.standing != Standing.CHANGED:
            level = Level.BAD
            message = _(
                "This VEF has ended: the vessel's tanks, tables or gauging changed after its "
                "date. Do not use it for a transfer since then."
            )
        case Standing.ENDING:
            level = Level.CAUTION
            message = _(
                "The vessel is in dry dock, for changes that end this VEF. Do not use it for her "
                "next cargo."
            )
        case Standing.EXPIRED:
            return expired()
        case Standing.ALTERED:
            level = Level.CAUTION
            message = _(
                "The vessel's tanks, tables or gauging have changed since its voyages. Its method "
                "does not restart the history for that, but API 17.9 (2012) does."
            )
        case Standing.REBUILT:
            level = Level.CAUTION
            message = _("The vessel's structure has changed since. This tank may have too.")
        case Standing.LEAKED:
            level = Level.BAD
            message = _("Do not rely on it: a leak has since been recorded on its run.")
        case Standing.FAILED:
            level = Level.BAD
            message = _("Do not rely on it: what has since been recorded fails its run.")
        case Standing.AMENDED:
            level = Level.CAUTION
            message = _("Its field record has been changed since, and no longer bears it out.")
        case Standing.PASSED_OVER:
            level = Level.BAD
            message = _("This table is not in use: a later one is in force for the tank.")
        case Standing.OVERTAKEN:
            level = Level.CAUTION
            message = _(
                "No longer the latest: more has been recorded since, such as a voyage, a figure "
                "or a detail."
            )
        case Standing.UNEXPLAINED:
            level = Level.CAUTION
            message = _(
                "It may not be the latest: today's VEF rests on a change to the log for which no "
                "reason was given."
            )
        case Standing.DISPLACED:
            level, message = Level.CAUTION, _("No longer the latest: a newer one has been signed.")
        case _:
            return None
    return Point(level, standing, message)


def _about_admission(found: Admission, signatures: list[Signature]) -> Iterator[Point]:
    if found.confirmation is None:
        message = _("The fleet office has not confirmed who the inspector is.")
        yield Point(Level.CAUTION, "unconfirmed", message)
    elif found.confirmation.confirmed_by_id in {one.signer_id for one in signatures}:
        message = _("The inspector was confirmed only by the person who signed the other box.")
        yield Point(Level.CAUTION, "unconfirmed", message)
