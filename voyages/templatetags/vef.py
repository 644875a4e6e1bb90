"""The calculation's own words, for templates."""

from typing import Any

from django import template

from metrology.vef import Direction, Result, wording
from vessels.models import Vessel
from voyages.calculation_rows import calculation_rows
from voyages.headlines import grave_warnings
from voyages.recent import RecentLog

register = template.Library()
register.simple_tag(calculation_rows)
register.filter("event_text", wording.event)
register.filter("agreement_text", wording.agreement)
register.filter("grave_warnings", grave_warnings)
register.filter("scope_text", wording.scope)
register.filter("first_few", wording.first_few)


@register.inclusion_tag("voyages/_dock_question.html")
def dock_question(vessel: Vessel, result: Result | None = None) -> dict[str, Any]:
    """Asks whether a voyage was the first after a dry dock: of this result, else of either log."""
    results = [result] if result else _both(vessel)
    for one in results:
        for warning in one.warnings:
            if warning.code == "first-after-dock":
                return {"vessel": vessel, "question": warning, "direction": one.query.direction}
    return {}


def _both(vessel: Vessel) -> list[Result]:
    log = RecentLog.of(vessel)
    return [log.brief(log.query(direction)) for direction in Direction]


@register.filter
def tested_voyage(result: Result, position: Any) -> str:
    """The number of the voyage that a round of Dixon's test points at."""
    return result.tested[position].voyage.number
