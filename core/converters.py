from django.urls import register_converter
from django.urls.converters import StringConverter


def register_choice(name: str, *choices: str) -> None:
    """Make `<name:...>` in a route match one of these words."""
    register_converter(type(name, (StringConverter,), {"regex": "|".join(choices)}), name)
