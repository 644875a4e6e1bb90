import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vefsite.settings")
app = Celery("vefsite")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()
