"""Warnings about a result. None of them changes the figure."""

import datetime
from collections.abc import Iterator
from itertools import pairwise

from lingo import gettext as _
from lingo import number
from metrology.vef import wording
from metrology.vef.methods import API_ALTERNATE, SOUND_HIGH, SOUND_LOW
from metrology.vef.outliers import BAND_SHARE, Band, is_consistent
from metrology.vef.records import AgreementKind
from metrology.vef.result import Advisory, Result, Status
from metrology.vef.voyages import name_key

# §6.6 asks for "recent consecutive" voyages and names no period; half a year is our reading.
LONG_GAP = datetime.timedelta(days=180)
ALTERNATE_ADVISED_VOYAGES = 10


def advise(result: Result, *, is_barge: bool) -> Iterator[Advisory]:
    if result.vef is not None and not SOUND_LOW <= result.vef <= SOUND_HIGH:
        yield Advisory(
            "recalibrate",
            _("The VEF is outside %(low)s to %(high)s: the tanks should be recalibrated (§5.2).")
            % {"low": number(SOUND_LOW, 4), "high": number(SOUND_HIGH, 4)},
        )
    yield from _about_method(result, is_barge)
    yield from _about_measurement(result)
    yield from _about_dates(result)
    yield from _about_gross_errors(result)
    yield from _about_band_width(result)


def _about_method(result: Result, is_barge: bool) -> Iterator[Advisory]:
    method = result.method
    if method.is_iso and is_barge:
        yield Advisory("iso-barge", _("ISO 13740 does not cover barges."))
    if method == API_ALTERNATE:
        if result.vef is not None and len(result.tested) < ALTERNATE_ADVISED_VOYAGES:
            yield Advisory(
                "under-ten", _("Annex D asks for at least ten voyages for its best accuracy.")
            )
        if not any(a.kind == AgreementKind.ALTERNATE_METHOD for a in result.agreements):
            yield Advisory(
                "no-agreement",
                _("The alternate method needs the agreement of all parties; none is recorded."),
            )
    oldest = result.qualifying[-1].voyage.date if result.qualifying else None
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


def _about_dates(result: Result) -> Iterator[Advisory]:
    if not result.rows or not (oldest := result.rows[-1].voyage.date):
        return
    # A voyage that only lacks its shore figure still shows that the log is being kept.
    voyages = [row.voyage for row in result.rows]
    voyages += [voyage for group in result.left_off for voyage in group.voyages]
    dated = sorted(
        ((v.date, v) for v in voyages if v.date and oldest <= v.date <= result.query.as_of),
        key=lambda pair: pair[0],
    )
    if result.query.as_of - dated[-1][0] > LONG_GAP:
        yield Advisory(
            "stale",
            _("The latest voyage is from %(date)s; the tanks may have changed since (§6.6).")
            % {"date": dated[-1][0]},
        )
    docks = [event for event in result.events if event.is_dry_dock]
    if docked := [v for day, v in dated if any(d.start < day < d.effective for d in docks)]:
        yield Advisory(
            "in-dry-dock",
            _("Voyage %(voyages)s is dated inside a dry dock. One of the dates is wrong.")
            % {"voyages": wording.numbers(docked)},
        )
    unexplained = [
        voyage
        for (before, _earlier), (after, voyage) in pairwise(dated)
        if after - before > LONG_GAP
        and not voyage.comments
        and not any(before <= dock.effective <= after for dock in docks)
    ]
    if unexplained:
        yield Advisory(
            "gap",
            _(
                "Over %(days)d days passed before voyage %(voyages)s, with no dry dock or "
                "comment to explain it (§6.6)."
            )
            % {"days": LONG_GAP.days, "voyages": wording.numbers(unexplained)},
        )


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
