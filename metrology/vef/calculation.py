"""From a log to a factor: exclude, screen gross errors, drop outliers, take the result."""

import datetime
from dataclasses import replace
from decimal import Decimal

from lingo import gettext as _
from lingo import ngettext, number
from metrology.rounding import ratio, rounded
from metrology.rules import EDITION, SECOND
from metrology.vef import wording
from metrology.vef.advisories import advise
from metrology.vef.docks import docks_before
from metrology.vef.grounds import excludes, is_maiden_late
from metrology.vef.methods import (
    API_2019,
    API_2019_FALLBACK,
    API_ALTERNATE,
    METHODS,
    Method,
    is_gross,
)
from metrology.vef.outliers import Band, DixonRound, dixon, is_consistent
from metrology.vef.records import Agreement, AgreementKind, Ground, Log, Query
from metrology.vef.restating import conversion, restated
from metrology.vef.result import LeftOff, Result, Row, Status, Totals, units_of
from metrology.vef.selection import Selection, select
from metrology.vef.voyages import LONG_GAP, Voyage


def calculate(log: Log, query: Query, rules: int = EDITION) -> Result:
    """The VEF of one log (17.9 §9.2, §9.3 and Annex D; ISO 13740 clauses 3 and 4)."""
    result = without_warnings(log, query, rules)
    warnings = advise(result, is_barge=log.is_barge, is_maiden_late=is_maiden_late(log))
    return replace(result, warnings=tuple(warnings))


def without_warnings(log: Log, query: Query, rules: int = EDITION) -> Result:
    """Quicker, for a figure that is only compared with others."""
    method = METHODS[query.method]
    selection = select(log, query, rules)
    result = _by_method(method, selection, query)
    if method == API_2019 and result.vef is None and rules >= SECOND:
        fallback = _by_method(API_2019_FALLBACK, selection, query)
        # With mixed units, only the alternate method can say how many voyages are lacking.
        if fallback.vef or len(fallback.qualifying) > len(result.tested):
            result = replace(fallback, is_fallback=True)
    return result if rules == result.rules else replace(result, rules=rules)


def _by_method(method: Method, selection: Selection, query: Query) -> Result:
    rows = [
        _excluded(_row(voyage, method, query.restate_in), grounds, selection)
        for voyage, grounds in selection.listed
    ]

    unit_clash = _unit_clash(_left(rows), method)
    if unit_clash:
        rows = [_out(row, Status.EXCLUDED, _("Units differ")) for row in rows]

    admitted = any(a.kind == AgreementKind.ADMIT_GROSS_ERRORS for a in selection.agreements)
    if method.screens_gross_errors:
        rows = _without_gross_errors(rows, admitted)

    band = None
    rounds: list[DixonRound] = []
    if method.uses_dixon:
        rows, rounds = _without_dixon_outliers(rows, method)
    elif totals := Totals.of(_left(rows)):
        band = Band.around(totals.ratio)
        rows = _without_band_outliers(rows, band)

    factor = _factor(_left(rows), method)
    decisive = [selection.cut_off, *docks_before(rows, selection.events)]
    return Result(
        query=query,
        rows=tuple(rows),
        five_places=factor,
        reason=unit_clash or (_too_few(len(_left(rows)), method) if factor is None else ""),
        band=band,
        rounds=tuple(rounds),
        repeated_firsts=tuple(selection.repeated_firsts),
        left_off=tuple(
            LeftOff(code, wording.omission(code, query, selection.cut_off), tuple(voyages))
            for code, voyages in selection.left_off.items()
        ),
        events=tuple(
            event
            for event in selection.events
            if event in decisive or _bears_on(rows, event.effective)
        ),
        agreements=tuple(
            a
            for a in selection.agreements
            if _applies(a, rows, method, factor)
            or (a in selection.unmatched and _bears_on(rows, a.voyage_date or a.date))
        ),
    )


def _row(logged: Voyage, method: Method, unit: str) -> Row:
    voyage = restated(logged, unit) if unit else logged
    net, shore = voyage.net, voyage.shore_tcv
    if method.whole_quantities:
        net, shore = rounded(net, 0), rounded(shore, 0)
    row = Row(voyage, net, shore, ratio(net, shore) if shore and len(voyage.units) < 2 else None)
    if not unit or voyage == logged:
        return row
    if len(logged.units) == 1 and not method.whole_quantities:
        # The rounding of restated quantities must not move a ratio.
        row = replace(row, ratio=ratio(logged.net, logged.shore_tcv))
    return replace(row, before_restating=logged)


def _excluded(row: Row, grounds: list[Ground], selection: Selection) -> Row:
    if not grounds and row.net and row.shore:
        return row
    is_on_record = any(excludes(agreement, row.voyage) for agreement in selection.agreements)
    reasons = [wording.ground(ground, is_on_record) for ground in grounds]
    if not row.net or not row.shore:
        reasons.append(_("A quantity rounds to zero"))
    return _out(replace(row, grounds=tuple(grounds)), Status.EXCLUDED, "; ".join(reasons))


def _left(rows: list[Row]) -> list[Row]:
    return [row for row in rows if row.qualifies]


def _out(row: Row, status: Status, reason: str) -> Row:
    """The first verdict against a voyage stands."""
    return replace(row, status=status, reason=reason) if row.qualifies else row


def _unit_clash(rows: list[Row], method: Method) -> str:
    for row in rows:
        if len(row.voyage.units) > 1:
            return _(
                "Voyage %(voyage)s has entries in different units (%(units)s), which cannot be "
                "added. Restate them in one unit."
            ) % {"voyage": row.voyage.number, "units": ", ".join(row.voyage.units)}
    if len(units := units_of(rows)) < 2 or method.mixes_units:
        return ""
    if len(units) == 2 and conversion(*units):
        message = _(
            "The voyages are in different units (%(units)s). Restate them in one unit, or agree "
            "on the API alternate method, which allows mixed units."
        )
    else:
        message = _(
            "The voyages are in different units (%(units)s), and a volume cannot be restated as "
            "a weight. Agree on the API alternate method, which allows mixed units."
        )
    return message % {"units": ", ".join(units)}


def _without_gross_errors(rows: list[Row], admit_consistent: bool) -> list[Row]:
    ratios = [row.ratio for row in _left(rows) if row.ratio is not None]

    def is_out(ratio: Decimal) -> bool:
        return is_gross(ratio) and not (admit_consistent and is_consistent(ratio, ratios))

    reason = _("Off by more than %(limit)s %%") % {"limit": 2}
    return [
        _out(row, Status.GROSS_ERROR, reason)
        if row.ratio is not None and is_out(row.ratio)
        else row
        for row in rows
    ]


def _without_band_outliers(rows: list[Row], band: Band) -> list[Row]:
    reason = _("Outside the range %(low)s to %(high)s") % {
        "low": number(band.low, 5),
        "high": number(band.high, 5),
    }
    return [
        row if row.ratio is None or row.ratio in band else _out(row, Status.OUTLIER, reason)
        for row in rows
    ]


def _without_dixon_outliers(rows: list[Row], method: Method) -> tuple[list[Row], list[DixonRound]]:
    ratios = {i: row.ratio for i, row in enumerate(rows) if row.qualifies and row.ratio is not None}
    rounds = dixon(list(ratios.values()), method.fewest)
    rows, indexes = list(rows), list(ratios)
    for count, one in enumerate(rounds, start=1):
        for end in one.rejected:
            reason = _("Dixon's test, round %(round)d: %(statistic)s exceeds %(critical)s") % {
                "round": count,
                "statistic": number(end.gap / end.spread, 3),
                "critical": number(end.critical, 3),
            }
            rows[indexes[end.position]] = _out(rows[indexes[end.position]], Status.OUTLIER, reason)
    return rows, rounds


def _factor(rows: list[Row], method: Method) -> Decimal | None:
    if len(rows) < method.fewest:
        return None
    if method.uses_dixon:
        return rounded(sum((row.ratio for row in rows if row.ratio), Decimal(0)) / len(rows), 5)
    totals = Totals.of(rows)
    return totals.ratio if totals else None


def _too_few(count: int, method: Method) -> str:
    return ngettext(
        "%(count)d voyage qualifies and the method needs %(fewest)d: at least %(needed)d more.",
        "%(count)d voyages qualify and the method needs %(fewest)d: at least %(needed)d more.",
        count,
    ) % {"count": count, "fewest": method.fewest, "needed": method.fewest - count}


def _bears_on(rows: list[Row], day: datetime.date) -> bool:
    """Is an event on this day late enough to matter to the oldest voyage listed?"""
    oldest = rows[-1].voyage.date if rows else None
    return oldest is None or day >= oldest - LONG_GAP


def _applies(agreement: Agreement, rows: list[Row], method: Method, factor: Decimal | None) -> bool:
    match agreement.kind:
        case AgreementKind.EXCLUDE_VOYAGE:
            return any(excludes(agreement, row.voyage) for row in rows)
        case AgreementKind.ADMIT_GROSS_ERRORS:
            return method.screens_gross_errors
        case AgreementKind.ALTERNATE_METHOD:
            return method == API_ALTERNATE
        case AgreementKind.RATIO:
            return factor is None
