"""Serializers that keep the API's conventions: strings for figures, null for what is missing."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ErrorDetail

from core.limits import MOST_ITEMS, MOST_NAMES, require_at_most
from lingo import plain
from sheets.logs.rows import split_tanks
from sheets.numbers import MARKS, PLACES


class Number(serializers.DecimalField):
    """Takes a string or a JSON number; gives a string without padding zeros."""

    def __init__(
        self, max_digits: int = 12 + PLACES, decimal_places: int = PLACES, **options: Any
    ) -> None:
        super().__init__(max_digits, decimal_places, **options)

    def to_representation(self, value: Any) -> str:
        return plain(value)


@extend_schema_field({"type": "string", "format": "decimal"})
class Figure(serializers.ReadOnlyField):
    """A computed figure, with exactly the digits it was rounded to."""

    def to_representation(self, value: Any) -> str:
        return f"{value:f}"


@extend_schema_field({"type": "string", "format": "decimal"})
class Amount(serializers.ReadOnlyField):
    """A computed quantity, without padding zeros."""

    def to_representation(self, value: Any) -> str:
        return plain(value)


class Names(serializers.ListField):
    """A list of names. The log's own spelling, "1P, 1S", is taken too."""

    child = serializers.CharField(max_length=40)

    def to_internal_value(self, data: Any) -> list[Any]:
        if isinstance(data, list) and len(data) == 1 and isinstance(data[0], str):
            data = data[0]
        names = list(split_tanks(data)) if isinstance(data, str) else data
        require_at_most(MOST_NAMES, names if isinstance(names, list) else ())
        return super().to_internal_value(names)


class Serializer(serializers.Serializer[Any]):
    """Unknown fields are refused: a misspelt shore_tcv must not pass for a missing one."""

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for field in fields.values():
            if getattr(field, "allow_blank", False):
                field.allow_null = True
        return fields

    def to_internal_value(self, data: Any) -> Any:
        if type(data) is dict:
            self.refuse_unknown(data)
            data = {name: value for name, value in data.items() if self._is_stated(name, value)}
        if isinstance(data, Mapping):
            self._refuse_long_lists(data)
        values = super().to_internal_value(data)
        blankable = {name for name, f in self.fields.items() if getattr(f, "allow_blank", False)}
        return {n: "" if v is None and n in blankable else v for n, v in values.items()}

    def to_representation(self, instance: Any) -> dict[str, Any]:
        values: Mapping[str, Any] = super().to_representation(instance)
        return {
            name: None if value == "" and self.fields[name].allow_null else value
            for name, value in values.items()
        }

    def refuse_unknown(self, names: Iterable[str]) -> None:
        if unknown := [name for name in names if name not in self.fields]:
            refusal = [ErrorDetail(_("There is no such field."), "unknown")]
            raise serializers.ValidationError({ascii(name)[1:-1]: refusal for name in unknown})

    def _refuse_long_lists(self, data: Mapping[str, Any]) -> None:
        """Before their items are looked at, since each may cost a query."""
        for name, field in self.fields.items():
            sent = field.get_value(data)
            if isinstance(sent, list) and not getattr(field, "max_length", None):
                try:
                    require_at_most(MOST_ITEMS, sent)
                except ValidationError as error:
                    raise serializers.ValidationError({name: error.messages}, error.code) from None

    def _is_stated(self, name: str, value: Any) -> bool:
        """On creation, null for an optional field means its default."""
        field = self.fields[name]
        return value not in (None, "") or field.required or field.allow_null or self.root.partial


class ModelSerializer(Serializer, serializers.ModelSerializer[Any]):
    """Reads and checks values for a service. It never saves."""

    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.DecimalField: Number,
    }

    def get_validators(self) -> list[Any]:
        return []


class ReasonSerializer(Serializer):
    reason = serializers.CharField(max_length=500)


class QuestionSerializer(serializers.Serializer[Any]):
    """Describes `Question.as_json`."""

    id = serializers.CharField()
    message = serializers.CharField()
    cells = serializers.ListField(child=serializers.CharField(), help_text="Such as Log!G2:G9")
    choices = serializers.ListField(child=serializers.CharField())
    assumed = serializers.CharField(allow_null=True, help_text="The choice that was taken, if any")
    labels = serializers.DictField(child=serializers.CharField(), help_text="The choices in words")


class Answers(serializers.ListField):
    child = serializers.CharField(allow_blank=True)

    def to_internal_value(self, data: Any) -> Any:
        answers: dict[str, str] = {}
        for text in filter(None, super().to_internal_value(data)):
            try:
                given = json.loads(text) if text.startswith("{") else dict([text.split("=", 1)])
            except ValueError:
                given = None
            if given is None or not all(isinstance(choice, str) for choice in given.values()):
                message = _("Give each answer as ID=CHOICE, or all as a JSON object of strings.")
                raise serializers.ValidationError(message)
            answers |= given
        return answers


class FileSerializer(Serializer):
    file = serializers.FileField()
    answers = Answers(required=False, help_text="ID=CHOICE for each question, or one JSON object")
    decimal = serializers.ChoiceField(list(MARKS), required=False)
    sheet = serializers.CharField(required=False)
    encoding = serializers.CharField(required=False)

    def to_internal_value(self, data: Any) -> Any:
        # A misspelt dry_run must not import for real. Lists may come as "columns[0]".
        self.refuse_unknown(name.partition("[")[0] for name in data)
        return super().to_internal_value(data)

    @staticmethod
    def reading(sent: Mapping[str, Any]) -> dict[str, Any]:
        return {name: sent.get(name, "") for name in ("decimal", "sheet", "encoding")}
