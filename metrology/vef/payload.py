"""A result as the JSON of `vefsite vef`: quantities and ratios as strings, missing as null."""

import datetime
from decimal import Decimal
from typing import Any

from lingo import plain
from metrology.rounding import rounded
from metrology.vef import wording
from metrology.vef.influence import Influence
from metrology.vef.outliers import DixonEnd
from metrology.vef.result import Result, Row, Totals
from metrology.vef.scatter import Interval
from metrology.vef.shift import Shift
from metrology.vef.uncertainty import uncertainty_of


def as_json(result: Result) -> dict[str, Any]:
    sure = uncertainty_of(result)
    without = sure.influence.without if sure.influence else {}
    return {
        "method": result.method.key,
        "is_fallback": result.is_fallback,
        "rules": result.rules,
        "restated_in": result.query.restate_in if result.restating else None,
        "direction": result.query.direction.value,
        "scope": wording.scope(result.query.scope),
        "as_of": _day(result.query.as_of),
        "vef": _fixed(result.vef),
        "vef_5_places": _fixed(result.five_places),
        "interval": _interval(sure.interval) if sure.interval else None,
        "influence": _influence(sure.influence) if sure.influence else None,
        "shift": _shift(sure.shift) if sure.shift else None,
        "reason": result.reason or None,
        "qualifying": len(result.qualifying),
        "needed": result.needed,
        "average_ratio": _fixed(result.average),
        "low": _fixed(result.band.low) if result.band else None,
        "high": _fixed(result.band.high) if result.band else None,
        "totals": _totals(result.tested_totals),
        "qualifying_totals": _totals(result.qualifying_totals),
        "voyages": [_voyage(row, without.get(place)) for place, row in enumerate(result.rows)],
        "left_off": [
            {
                "code": group.code.value,
                "message": group.message,
                "voyages": group.numbers,
            }
            for group in result.left_off
        ],
        "dixon_rounds": [
            {
                "count": one.count,
                "critical": _fixed(one.critical),
                "low": _dixon_end(one.low, result),
                "high": _dixon_end(one.high, result),
            }
            for one in result.rounds
        ],
        "agreements": [wording.agreement(agreement) for agreement in result.agreements],
        "agreed_ratio": _fixed(result.agreed_ratio.ratio) if result.agreed_ratio else None,
        "warnings": [{"code": w.code, "message": w.message} for w in result.warnings],
    }


def _voyage(row: Row, vef_without: Decimal | None) -> dict[str, Any]:
    return {
        "voyage": row.voyage.number,
        "date": _day(row.voyage.date),
        "unit": ", ".join(row.voyage.units) or None,
        "vessel_net": plain(row.net),
        "shore_tcv": plain(row.shore),
        "ratio": _fixed(row.ratio),
        "status": row.status.value,
        "reason": row.reason or None,
        "vef_without": _fixed(vef_without),
    }


def _interval(interval: Interval) -> dict[str, Any]:
    return {
        "low": _fixed(interval.low),
        "high": _fixed(interval.high),
        "scatter_pct": _fixed(interval.scatter_pct),
    }


def _influence(influence: Influence) -> dict[str, Any]:
    return {
        "voyage": influence.voyage,
        "vef_without": _fixed(influence.vef_without),
        "move": _fixed(influence.move),
        "indispensable": list(influence.indispensable),
    }


def _shift(shift: Shift) -> dict[str, Any]:
    return {
        "recent": shift.recent,
        "earlier": shift.earlier,
        "change_pct": _fixed(shift.change_pct),
        "message": shift.message,
    }


def _dixon_end(end: DixonEnd, result: Result) -> dict[str, Any]:
    return {
        "voyage": result.tested[end.position].voyage.number,
        "ratio": _fixed(end.ratio),
        "statistic": None if end.statistic is None else _fixed(rounded(end.statistic, 3)),
        "rejected": end.rejected,
    }


def _totals(totals: Totals | None) -> dict[str, str] | None:
    return {"vessel_net": plain(totals.net), "shore_tcv": plain(totals.shore)} if totals else None


def _fixed(value: Decimal | None) -> str | None:
    return None if value is None else f"{value:f}"


def _day(value: datetime.date | None) -> str | None:
    return value.isoformat() if value else None
