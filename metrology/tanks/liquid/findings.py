"""What a check finds, in the words and units of its run."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from lingo import gettext as _
from metrology.tanks.liquid.record import Run
from metrology.tanks.liquid.units import about, units_of
from metrology.vef.wording import first_few

_MOST_OF_A_KIND = 3


@dataclass(frozen=True)
class Check:
    """`dose` is the row that it is about; None for the run as a whole."""

    code: str
    message: str
    dose: int | None = None
    is_fault: bool = True
    # Then no certificate is issued. Any other fault is a departure, which needs a reason.
    has_failed: bool = False


def in_groups(checks: Iterable[Check]) -> list[str]:
    """Each message once, with the doses that it is about. Many of one kind count as one."""
    kinds: dict[str, dict[str, list[str]]] = {}
    for check in checks:
        doses = kinds.setdefault(check.code, {}).setdefault(check.message, [])
        doses += [str(check.dose)] if check.dose else []
    found = []
    for messages in kinds.values():
        texts = [_about_doses(text, doses) for text, doses in messages.items()]
        if len(texts) > _MOST_OF_A_KIND and all(messages.values()):
            others = [dose for doses in list(messages.values())[1:] for dose in doses]
            likewise = _("Likewise doses %(doses)s.") % {"doses": first_few(others)}
            texts = [f"{texts[0]} {likewise}"]
        found += texts
    return found


def _about_doses(text: str, doses: list[str]) -> str:
    if not doses:
        return text
    message = _("Dose %(dose)s: %(text)s") if len(doses) == 1 else _("Doses %(dose)s: %(text)s")
    return message % {"dose": first_few(doses), "text": text}


def height_in(run: Run, millimetres: Decimal | float, places: int | None = None) -> str:
    return about(units_of(run.in_barrels).height, millimetres, places)


def volume_in(run: Run, litres: Decimal | float, places: int | None = None) -> str:
    return about(units_of(run.in_barrels).volume, litres, places)
