"""What someone should know before they rely on a table."""

from django.utils.translation import gettext as _

from calibration import soundness
from calibration.models import CapacityTable
from calibration.spheroid_working import SpheroidSheet
from calibration.workings import LiquidSheet
from metrology.tanks.audit import audit
from metrology.tanks.liquid.record import Run


def cautions(stored: CapacityTable) -> list[str]:
    return [*about_its_record(stored), *about_its_audit(stored)]


def about_its_audit(stored: CapacityTable) -> list[str]:
    count = len(audit(stored.table))
    return [_("Findings of its audit: %(count)d.") % {"count": count}] if count else []


def about_its_record(stored: CapacityTable) -> list[str]:
    found = soundness.faults(stored)
    if has_changed_since(stored):
        found.append(_("Its field record has changed since it was made. Make the table again."))
    if isinstance(record := soundness.record_of(stored), Run):
        sheet = LiquidSheet(record)
        found += [*sheet.departures, *(c.message for c in sheet.general_checks if not c.is_fault)]
    elif record:
        found += SpheroidSheet(record).warnings
    return found


def has_changed_since(stored: CapacityTable) -> bool:
    """Has the run that it was made from?"""
    if (record := soundness.record_of(stored)) is None:
        return False
    if isinstance(record, Run):
        return not any(one.as_record() == record for one in stored.tank.liquid_runs.all())
    return not any(one.as_record().still_states(record) for one in stored.tank.spheroid_runs.all())
