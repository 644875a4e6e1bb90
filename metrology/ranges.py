from decimal import Decimal

from lingo import gettext as _
from lingo import number


def require_within(value: Decimal | float, low: float, high: float, name: str, unit: str) -> None:
    if not low <= float(value) <= high:
        shown = {
            n: number(Decimal(f"{v:.8g}"))
            for n, v in (("value", value), ("low", low), ("high", high))
        }
        raise ValueError(
            _("%(name)s of %(value)s %(unit)s is outside the range %(low)s to %(high)s.")
            % {"name": name, "unit": unit, **shown}
        )
