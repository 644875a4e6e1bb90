import datetime

from celery import shared_task
from django.contrib.sessions.backends.db import SessionStore
from django.utils import timezone

from accounts.models import StoredAnswer

ANSWERS_KEPT = datetime.timedelta(days=7)


@shared_task
def sweep() -> None:
    StoredAnswer.objects.filter(at__lt=timezone.now() - ANSWERS_KEPT).delete()
    SessionStore.clear_expired()
