from celery import shared_task

from vessels.models import Vessel
from voyages import factors


@shared_task
def recompute(vessel_id: int) -> None:
    for vessel in factors.behind(Vessel.objects.filter(pk=vessel_id)):
        factors.refresh(vessel)


@shared_task
def sweep() -> None:
    """Catch up on whatever a lost task, a new day or a new release has left behind."""
    for vessel in factors.behind(Vessel.objects.order_by()):
        factors.refresh(vessel)
