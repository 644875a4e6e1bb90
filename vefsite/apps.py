from importlib import import_module

from django.apps import AppConfig


class VefsiteConfig(AppConfig):
    name = "vefsite"

    def ready(self) -> None:
        # Makes ours the Celery app through which `core.queue` sends.
        import_module("vefsite.celery")
