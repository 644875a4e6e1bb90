"""What a terminal that may not read the log is told about a factor."""

from collections.abc import Mapping
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from voyages.headlines import WARNING_LABELS

_ALWAYS = ("method", "is_fallback", "rules", "direction", "scope", "as_of", "vef", "agreed_ratio")
# Asked for day after day, or band after band, these would spell out the log voyage by voyage.
_FOR_TODAY = ("vef_5_places", "qualifying", "needed", "average_ratio", "low", "high")
# Not so the interval, influence and shift: even from one day to the next they tell of one voyage.
_NARROWING = ("from_pct", "to_pct", "tanks", "restate_in")
# These follow from the factor or the method, and from nothing else in the log.
_HARMLESS_WARNINGS = ("recalibrate", "iso-barge", "no-agreement", "fallback")


def without_log(payload: Mapping[str, Any], asked: Mapping[str, Any]) -> dict[str, Any]:
    """The same fields, empty unless they are named above. No message names a voyage or port."""
    today = timezone.localdate()
    is_usual = asked.get("as_of", today) == today and not any(map(asked.get, _NARROWING))
    shown = {*_ALWAYS, *(_FOR_TODAY if is_usual else ())}
    if payload["vef"] is None:
        # The average of a single voyage is its ratio.
        shown -= {"average_ratio", "low", "high"}
    bare: dict[str, Any] = {
        name: value if name in shown else [] if isinstance(value, list) else None
        for name, value in payload.items()
    }
    codes = [warning["code"] for warning in payload["warnings"]]
    bare["reason"] = payload["reason"] and _("No valid VEF")
    bare["warnings"] = [
        {"code": code, "message": str(WARNING_LABELS.get(code, code))}
        for code in codes
        if is_usual or code in _HARMLESS_WARNINGS
    ]
    return bare
