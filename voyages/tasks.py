import logging

from celery import shared_task

from vessels.models import Vessel
from voyages import factors

logger = logging.getLogger(__name__)


@shared_task
def recompute(vessel_id: int) -> None:
    factors.refresh(*factors.behind(Vessel.objects.filter(pk=vessel_id)))


@shared_task
def sweep() -> None:
    """Catch up on whatever a lost task, a new day or a new release has left behind."""
    for batch in factors.batches_behind(Vessel.objects.all()):
        _refresh_what_can_be(batch)


def _refresh_what_can_be(vessels: list[Vessel]) -> None:
    """A vessel that always fails must not keep the others behind."""
    try:
        factors.refresh(*vessels)
    except Exception:
        if len(vessels) == 1:
            logger.exception("Computing the factors of vessel %s failed", vessels[0].pk)
            return
        for vessel in vessels:
            _refresh_what_can_be([vessel])
