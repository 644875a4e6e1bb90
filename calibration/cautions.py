"""What someone should know before they rely on a table."""

from django.utils.translation import gettext as _

from calibration.models import CapacityTable
from calibration.workings import LiquidSheet
from core.frozen import from_json
from metrology.tanks.audit import audit
from metrology.tanks.liquid.record import Run
from metrology.tanks.spheroid.volumes import Spheroid


def cautions(stored: CapacityTable) -> list[str]:
    found = about_its_record(stored)
    if findings := audit(stored.table):
        found.append(_("Findings of its audit: %(count)d.") % {"count": len(findings)})
    return found


def about_its_record(stored: CapacityTable) -> list[str]:
    found, is_current = [], True
    if stored.liquid:
        run = from_json(Run, stored.liquid)
        found = [check.message for check in LiquidSheet(run).general_checks]
        is_current = any(one.as_record() == run for one in stored.tank.liquid_runs.all())
    elif stored.spheroid:
        measured = from_json(Spheroid, stored.spheroid)
        is_current = any(one.as_record() == measured for one in stored.tank.spheroid_runs.all())
    if not is_current:
        found.insert(0, _("Its field record has changed since it was made. Make the table again."))
    return found
