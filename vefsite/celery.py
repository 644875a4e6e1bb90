import os
from typing import Any

from celery import Celery
from django.conf import settings

from core.redis_address import RedisAddress


def _broker() -> dict[str, Any]:
    return RedisAddress.parse(settings.REDIS_URL).celery_settings() if settings.REDIS_URL else {}


os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vefsite.settings")
app = Celery("vefsite")
app.config_from_object("django.conf:settings", namespace="CELERY")
# Read on first use, so that a wrong address stops no command that needs no queue.
app.add_defaults(_broker)
app.set_default()
app.autodiscover_tasks()
