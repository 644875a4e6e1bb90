"""The calculation's own words, for templates."""

from typing import Any

from django import template

from metrology.vef import Result, wording

register = template.Library()
register.filter("event_text", wording.event)
register.filter("agreement_text", wording.agreement)
register.filter("scope_text", wording.scope)
register.filter("voyage_numbers", wording.numbers)


@register.filter
def tested_voyage(result: Result, position: Any) -> str:
    """The number of the voyage that a round of Dixon's test points at."""
    return result.tested[position].voyage.number
