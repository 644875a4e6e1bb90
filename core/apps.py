from django.apps import AppConfig
from django.utils import formats, translation

import lingo


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        lingo.install(
            lingo.Translator(
                translation.gettext,
                translation.ngettext,
                lambda: formats.get_format("DECIMAL_SEPARATOR"),
            )
        )
