"""Warnings about a result. None of them changes the figure."""

import datetime
from collections.abc import Iterator, Sequence
from itertools import pairwise

from lingo import gettext as _
from lingo import number
from metrology.vef import wording
from metrology.vef.docks import doubtful_docks
from metrology.vef.grounds import excludes, stated
from metrology.vef.methods import API_ALTERNATE, SOUND_HIGH, SOUND_LOW
from metrology.vef.outliers import BAND_SHARE, Band, is_consistent
from metrology.vef.records import AgreementKind, Event, Ground, Mention
from metrology.vef.result import Advisory, Result, Row, Status
from metrology.vef.voyages import LONG_GAP, Voyage, name_key

ALTERNATE_ADVISED_VOYAGES = 10
# No comment, which may be about anything, excuses a longer gap.
_LAID_UP = datetime.timedelta(days=731)


def advise(result: Result, *, is_barge: bool, is_maiden_late: bool = False) -> Iterator[Advisory]:
    if result.vef is not None and not SOUND_LOW <= result.vef <= SOUND_HIGH:
        yield Advisory(
            "recalibrate",
            _("The VEF is outside %(low)s to %(high)s: the tanks should be recalibrated (§5.2).")
            % {"low": number(SOUND_LOW, 4), "high": number(SOUND_HIGH, 4)},
        )
    yield from _about_method(result, is_barge)
    yield from _about_measurement(result)
    yield from _about_dates(result)
    yield from _about_docks(result)
    yield from _about_exclusions(result, is_maiden_late)
    yield from _about_agreements(result)
    yield from _about_gross_errors(result)
    yield from _about_band_width(result)


def _about_method(result: Result, is_barge: bool) -> Iterator[Advisory]:
    method = result.method
    if method.is_iso and is_barge:
        yield Advisory("iso-barge", _("ISO 13740 does not cover barges."))
    if result.is_fallback and result.vef:
        yield Advisory(
            "fallback",
            _(
                "The primary method gives no VEF, so this is by the alternate method. The 2019 "
                "edition needs no agreement for that."
            ),
        )
    is_annex_d = method == API_ALTERNATE or result.is_fallback
    if is_annex_d and result.vef and len(result.tested) < ALTERNATE_ADVISED_VOYAGES:
        yield Advisory(
            "under-ten", _("Annex D asks for at least ten voyages for its best accuracy.")
        )
    is_agreed = any(a.kind == AgreementKind.ALTERNATE_METHOD for a in result.agreements)
    if method == API_ALTERNATE and not is_agreed:
        yield Advisory(
            "no-agreement",
            _("The alternate method needs the agreement of all parties; none is recorded."),
        )
    # A voyage goes by its latest line, so even one that is kept may have begun before the change.
    oldest = min(filter(None, (row.voyage.start for row in result.qualifying)), default=None)
    for event in result.events:
        if event.changes and oldest and oldest < event.effective:
            yield Advisory(
                "change-not-cut-off",
                _("This method keeps voyages from before a change: %(event)s.")
                % {"event": wording.event(event)},
            )


def _about_measurement(result: Result) -> Iterator[Advisory]:
    voyages = [row.voyage for row in result.qualifying]
    entries = [entry for voyage in voyages for entry in voyage.entries]
    if len(voyages) > 1 and entries[0].port and len({name_key(e.port) for e in entries}) == 1:
        yield Advisory(
            "one-terminal",
            _("Every qualifying voyage is from %(port)s, whose bias the VEF may carry (§6.3.1).")
            % {"port": entries[0].port},
        )
    if {"M", "A"} <= {entry.gauging for entry in entries}:
        yield Advisory("mixed-gauging", _("Manual and automatic gauging are mixed (§6.7)."))
    if found := [v for v in voyages if any(entry.same_vcf is False for entry in v.entries)]:
        yield Advisory(
            "different-vcf",
            _("Vessel and shore used different VCF tables on voyage %(voyages)s (§7.2.7).")
            % {"voyages": wording.numbers(found)},
        )
    if found := [v for v in voyages if any(entry.arrival_figures for entry in v.entries)]:
        yield Advisory(
            "arrival-figures",
            _("Arrival figures stand in for sailing figures on voyage %(voyages)s (§7.2.8).")
            % {"voyages": wording.numbers(found)},
        )


def turns_stale_after(result: Result) -> datetime.date | None:
    """The last as-of date on which the voyages behind this result count as recent."""
    dated = _dated(result)
    return dated[-1][0] + LONG_GAP if dated else None


def _dated(result: Result) -> list[tuple[datetime.date, Voyage]]:
    """Oldest first. A voyage that is not in the factor says nothing about its age."""
    rows = reversed(result.qualifying or result.rows)
    return sorted(((r.voyage.date, r.voyage) for r in rows if r.voyage.date), key=lambda p: p[0])


def _about_dates(result: Result) -> Iterator[Advisory]:
    dated = _dated(result)
    if dated and result.query.as_of - dated[-1][0] > LONG_GAP:
        message = (
            _("The latest qualifying voyage is from %(date)s; the tanks may have changed (§6.6).")
            if result.qualifying
            else _("The latest voyage is from %(date)s; the tanks may have changed since (§6.6).")
        )
        yield Advisory("stale", message % {"date": dated[-1][0]})
    unexplained = [
        voyage
        for (before, _earlier), (after, voyage) in pairwise(dated)
        if after - before > LONG_GAP and not voyage.comments
        if _longest_spell(before, after, result.events) > LONG_GAP
    ]
    if unexplained:
        yield Advisory(
            "gap",
            _(
                "Over %(days)d days passed with no qualifying voyage before voyage %(voyages)s, "
                "and no dry dock or comment explains it (§6.6)."
            )
            % {"days": LONG_GAP.days, "voyages": wording.numbers(unexplained)},
        )
    elif idle := [v for (before, _v), (after, v) in pairwise(dated) if after - before > _LAID_UP]:
        yield Advisory(
            "gap",
            _(
                "Over two years passed with no qualifying voyage before voyage %(voyages)s. "
                "Whatever the reason, the tanks may have changed (§6.6)."
            )
            % {"voyages": wording.numbers(idle)},
        )


def _longest_spell(
    start: datetime.date, end: datetime.date, events: Sequence[Event]
) -> datetime.timedelta:
    """Out of dock, between two days. A fortnight in dock does not explain five years."""
    docks = [e for e in events if e.is_dry_dock and start <= e.effective <= end]
    starts, ends = [start, *(d.effective for d in docks)], [*(d.start for d in docks), end]
    return max(last - first for first, last in zip(starts, ends, strict=True))


def _about_docks(result: Result) -> Iterator[Advisory]:
    voyages = [row.voyage for row in result.rows]
    voyages += [voyage for group in result.left_off for voyage in group.voyages]
    oldest = (result.rows[-1].voyage.date if result.rows else None) or datetime.date.max
    docks = [event for event in result.events if event.is_dry_dock]
    docked = [
        voyage
        for voyage in reversed(voyages)
        if (day := voyage.date) and day >= oldest
        if any(dock.start < day < dock.effective for dock in docks)
    ]
    if docked:
        yield Advisory(
            "in-dry-dock",
            _("Voyage %(voyages)s is dated inside a dry dock. One of the dates is wrong.")
            % {"voyages": wording.numbers(docked)},
        )
    for dock, row in doubtful_docks(result):
        yield Advisory(
            "first-after-dock",
            _(
                "Voyage %(voyage)s is excluded as the first after the dry dock that ended on "
                "%(date)s, over %(days)d days before it. Was it really the first?"
            )
            % {"voyage": row.voyage.number, "date": dock.effective, "days": LONG_GAP.days},
        )


def _about_exclusions(result: Result, is_maiden_late: bool) -> Iterator[Advisory]:
    unrecorded = [
        row.voyage
        for row in result.rows
        if Ground.AGREED in row.grounds
        and not any(excludes(agreement, row.voyage) for agreement in result.agreements)
    ]
    if unrecorded:
        yield Advisory(
            "unrecorded-agreement",
            _("Voyage %(voyages)s is excluded as agreed, with no agreement on record (§8.3).")
            % {"voyages": wording.numbers(unrecorded)},
        )
    docks = [event.effective for event in result.events if event.is_dry_dock]
    undocked = [
        row.voyage
        for row in result.rows
        if Ground.AFTER_DRY_DOCK in row.grounds
        if Mention(row.voyage.number, row.voyage.date) in result.repeated_firsts
        or not _follows_a_dock(row, result.rows, docks)
    ]
    if undocked:
        yield Advisory(
            "unrecorded-dock",
            _("Voyage %(voyages)s is excluded as the first after a dry dock that is not on record.")
            % {"voyages": wording.numbers(undocked)},
        )
    is_maiden = [Ground.MAIDEN in row.grounds for row in result.rows]
    late = [
        r.voyage
        for n, r in enumerate(result.rows)
        if is_maiden[n] and (is_maiden_late or not all(is_maiden[n:]))
    ]
    if late:
        yield Advisory(
            "late-maiden",
            _("Voyage %(voyages)s is excluded as the maiden voyage, but earlier ones are logged.")
            % {"voyages": wording.numbers(late)},
        )


def _about_agreements(result: Result) -> Iterator[Advisory]:
    unmatched = [
        agreement.voyage
        for agreement in result.agreements
        if agreement.kind == AgreementKind.EXCLUDE_VOYAGE
        and not any(excludes(agreement, row.voyage) for row in result.rows)
    ]
    if unmatched:
        yield Advisory(
            "unmatched-agreement",
            _(
                "It was agreed to exclude voyage %(voyages)s, but the log has no such voyage. If "
                "its number or date was corrected, correct the agreement too."
            )
            % {"voyages": ", ".join(unmatched)},
        )
    admissions = [a for a in result.agreements if a.kind == AgreementKind.ADMIT_GROSS_ERRORS]
    admits_any = any(row.is_beyond_gross_limits for row in result.qualifying)
    latest = max(admissions, key=lambda a: a.date, default=None) if admits_any else None
    decisive = result.agreed_ratio or latest
    if decisive and any(event.changes and decisive.date < event.start for event in result.events):
        yield Advisory(
            "agreement-before-change",
            _(
                "This rests on an agreement of %(date)s, made before the vessel's tanks, tables "
                "or gauging changed. The parties should agree anew."
            )
            % {"date": decisive.date},
        )


def _follows_a_dock(row: Row, rows: Sequence[Row], docks: Sequence[datetime.date]) -> bool:
    """Is there a dry dock between this voyage and the last before it that is not of its cargo?"""
    older = (r.voyage for r in rows[rows.index(row) :] if Ground.AFTER_DRY_DOCK not in r.grounds)
    start = next((voyage.start for voyage in older), None) or datetime.date.min
    end, newer = row.voyage.date, rows[: rows.index(row)][-1:]
    is_inferred = Ground.AFTER_DRY_DOCK not in stated(row.voyage)
    if is_inferred and not any(Ground.AFTER_DRY_DOCK in one.grounds for one in newer):
        # It may be the cargo's other end that came after the dock.
        end = newer[0].voyage.date if newer else None
    return any(start <= day <= (end or datetime.date.max) for day in docks)


def _about_gross_errors(result: Result) -> Iterator[Advisory]:
    ratios = [row.ratio for row in result.rows if row.ratio and row.status != Status.EXCLUDED]
    gross = [row for row in result.rows if row.status == Status.GROSS_ERROR]
    if found := [row.voyage for row in gross if row.ratio and is_consistent(row.ratio, ratios)]:
        yield Advisory(
            "consistent-gross-errors",
            _(
                "The gross errors of voyage %(voyages)s are consistent, which points to the "
                "capacity tables. The parties may agree to admit them (§8.2)."
            )
            % {"voyages": wording.numbers(found)},
        )


def _about_band_width(result: Result) -> Iterator[Advisory]:
    if result.band is None or (average := result.average) is None:
        return
    flat = Band(average - BAND_SHARE, average + BAND_SHARE)
    if found := [r.voyage for r in result.tested if r.ratio and (r.ratio in flat) != r.qualifies]:
        yield Advisory(
            "band-edge",
            _(
                "Voyage %(voyages)s would get the other verdict from someone who takes the range "
                "as a flat ±%(width)s."
            )
            % {"voyages": wording.numbers(found), "width": number(BAND_SHARE, 5)},
        )
