from collections.abc import Callable
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from calibration.selectors import tables
from core.api.serializers import ModelSerializer, ReasonSerializer, Serializer
from reports import selectors
from reports.models import Capacity, Document, Signature, Standing
from reports.services import issuing, rendering, signing
from reports.summaries import letters_warning
from reports.verdicts import Level, admission_of, verdict_on
from reports.views.documents import pdf_response
from surveys.selectors import surveys
from transfers.api import StatedCheckSerializer
from vessels.access import Right
from vessels.api.base import Listed
from vessels.inspectors import Admissions, names_in_boxes
from voyages.api.factors import VefQuery, query_of
from voyages.models import Direction


class SignatureSerializer(ModelSerializer):
    remark = serializers.CharField(read_only=True, allow_blank=True)
    own_figure = serializers.SerializerMethodField(help_text="An inspector's, if it differs")
    admission = serializers.SerializerMethodField(
        help_text="Who invited an inspector, and whether the fleet office has confirmed them"
    )

    class Meta:
        model = Signature
        read_only_fields = ("capacity", "name", "company", "at", "with_reservation")
        fields = (*read_only_fields, "remark", "own_figure", "admission")

    def get_own_figure(self, signature: Signature) -> str | None:
        return signature.own_figure or None

    def get_admission(self, signature: Signature) -> str | None:
        if signature.capacity != Capacity.INSPECTOR:
            return None
        return str(admission_of(signature, self.context.get("admissions")))


class VerdictSerializer(Serializer):
    level = serializers.ChoiceField([level.value for level in Level])
    code = serializers.CharField()
    headline = serializers.CharField()
    also = serializers.ListField(child=serializers.CharField())


class DocumentListSerializer(serializers.ListSerializer[Document]):
    def to_representation(self, data: Any) -> list[Any]:
        listed = list(data)
        selectors.load_contents(listed)
        self._context = {**self.context, "admissions": Admissions(self.context["view"].vessel)}
        return super().to_representation(listed)


class DocumentSerializer(ModelSerializer):
    figure = serializers.CharField(allow_blank=True)
    awaits = serializers.CharField(allow_blank=True, help_text="Whose signature is next")
    status_reason = serializers.CharField(allow_blank=True)
    signatures = SignatureSerializer(many=True)
    verdict = serializers.SerializerMethodField(help_text="The headline of its public page")
    figure_today = serializers.SerializerMethodField(
        help_text="Set only if a later edition of the rules moves the figure; empty for no VEF"
    )
    warnings = serializers.SerializerMethodField(help_text="Such as letters that cannot print")
    verification_url = serializers.CharField(source="public_url")
    pdf = serializers.SerializerMethodField(
        help_text="Null until it is made, or if it names cargoes that you may not see"
    )

    class Meta:
        model = Document
        list_serializer_class = DocumentListSerializer
        read_only_fields = ("id", "kind", "number", "title", "status", "is_latest", "issued_at")
        fields = (
            *read_only_fields,
            "figure",
            "awaits",
            "status_reason",
            "signatures",
            "pdf",
            "verification_url",
            "verdict",
            "figure_today",
            "warnings",
        )

    @extend_schema_field(VerdictSerializer)
    def get_verdict(self, document: Document) -> Any:
        return VerdictSerializer(verdict_on(document, self.context.get("admissions"))).data

    def get_figure_today(self, document: Document) -> str | None:
        return document.figure_today if document.standing == Standing.RULES_CORRECTED else None

    @cached_property
    def _names_in_boxes(self) -> dict[int, str]:
        """By vessel, so that a list asks once."""
        return {}

    def get_warnings(self, document: Document) -> list[str]:
        if not document.is_open:
            return []
        if document.vessel_id not in self._names_in_boxes:
            self._names_in_boxes[document.vessel_id] = names_in_boxes(document.vessel)
        warning = letters_warning(document.contents, self._names_in_boxes[document.vessel_id])
        return [warning] if warning else []

    def get_pdf(self, document: Document) -> str | None:
        request = self.context["request"]
        if not document.has_pdf or not selectors.may_read(request.user, document):
            return None
        path = reverse("api:documents-pdf", args=[document.vessel_id, document.pk])
        return str(request.build_absolute_uri(path))


class IssueVefFormSerializer(VefQuery):
    withhold = serializers.BooleanField(default=False, help_text="Leave out cargoes and ports")


class IssueLogSerializer(Serializer):
    direction = serializers.ChoiceField(Direction.choices)
    start = serializers.DateField(default=None)
    end = serializers.DateField(default=timezone.localdate)


class IssueProtestSerializer(Serializer):
    transfer = StatedCheckSerializer()
    addressee = serializers.CharField(max_length=200)
    port = serializers.CharField(max_length=120, required=False)
    cargo = serializers.CharField(max_length=120, required=False)
    remarks = serializers.CharField(max_length=1500, required=False)


class IssueCertificateSerializer(Serializer):
    table = serializers.IntegerField()


class IssueSurveySerializer(Serializer):
    survey = serializers.IntegerField()


def issues(request: type[Serializer] | None, path: str) -> Callable[[Any], Any]:
    def decorate(method: Any) -> Any:
        described = extend_schema(request=request, responses={201: DocumentSerializer})
        return described(action(["POST"], detail=False, url_path=path)(method))

    return decorate


class Documents(Listed):
    """Programs issue and fetch documents. Only people sign them, on the pages."""

    queryset = Document.objects.none()
    serializer_class = DocumentSerializer
    reads = Right.SEE
    # Who may issue a document depends on its kind, and so does who may take it back.
    rights = {"withdraw": Right.SEE, "retry": Right.SEE, "certificate": Right.CALIBRATE}
    tag = "documents"

    def visible(self) -> QuerySet[Document]:
        return selectors.documents(self.user, self.vessel)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["GET"], detail=True)
    def pdf(self, request: Request, vessel_id: int, pk: int) -> HttpResponse:
        return pdf_response(request, self.get_object())

    @issues(IssueVefFormSerializer, "vef-form")
    def vef_form(self, request: Request, vessel_id: int) -> Response:
        sent = self.valid(IssueVefFormSerializer)
        query = query_of(self.vessel, sent)
        return self.one(
            issuing.issue_vef_form(self.user, self.vessel, query, withhold=sent["withhold"]), 201
        )

    @issues(IssueLogSerializer, "log")
    def log(self, request: Request, vessel_id: int) -> Response:
        sent = self.valid(IssueLogSerializer)
        return self.one(issuing.issue_log(self.user, self.vessel, **sent), 201)

    @issues(IssueProtestSerializer, "protest")
    def protest(self, request: Request, vessel_id: int) -> Response:
        sent = self.valid(IssueProtestSerializer)
        return self.one(issuing.issue_protest(self.user, self.vessel, **sent), 201)

    @issues(IssueCertificateSerializer, "capacity-table")
    def certificate(self, request: Request, vessel_id: int) -> Response:
        sent = self.valid(IssueCertificateSerializer)
        stored = get_object_or_404(tables(self.user, self.vessel), pk=sent["table"])
        return self.one(issuing.issue_certificate(self.user, stored), 201)

    @issues(IssueSurveySerializer, "survey")
    def survey(self, request: Request, vessel_id: int) -> Response:
        sent = self.valid(IssueSurveySerializer)
        survey = get_object_or_404(surveys(self.user, self.vessel), pk=sent["survey"])
        return self.one(issuing.issue_survey(self.user, survey), 201)

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True)
    def withdraw(self, request: Request, vessel_id: int, pk: int) -> Response:
        document = self.get_object()
        selectors.require_issuer(self.user, document)
        signing.withdraw(self.user, document, **self.valid(ReasonSerializer))
        return self.one(document)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def retry(self, request: Request, vessel_id: int, pk: int) -> Response:
        """Start a failed rendering again."""
        rendering.retry(self.user, self.get_object())
        return self.one(self.get_object())
