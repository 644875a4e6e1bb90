import logging

from celery import shared_task

from vessels.models import Vessel
from voyages import factors

logger = logging.getLogger(__name__)


@shared_task
def recompute(vessel_id: int) -> None:
    for vessel in factors.behind(Vessel.objects.filter(pk=vessel_id)):
        factors.refresh(vessel)


@shared_task
def sweep() -> None:
    """Catch up on whatever a lost task, a new day or a new release has left behind."""
    for vessel in factors.behind(Vessel.objects.order_by()):
        # A vessel that always fails would otherwise end every sweep at the same place.
        try:
            factors.refresh(vessel)
        except Exception:
            logger.exception("Computing the factors of vessel %s failed", vessel.pk)
