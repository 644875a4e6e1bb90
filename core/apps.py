from django.apps import AppConfig
from django.utils import formats, translation

import lingo
from core.converters import register_choice


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        register_choice("direction", "load", "discharge")
        register_choice("survey_kind", "cargo", "residue")
        register_choice("sheet_format", "csv", "xlsx")
        lingo.install(
            lingo.Translator(
                translation.gettext,
                translation.ngettext,
                lambda: formats.get_format("DECIMAL_SEPARATOR"),
            )
        )
