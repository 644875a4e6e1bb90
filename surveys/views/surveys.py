from copy import copy
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.requests import Request
from core.errors import Conflict
from core.views import bind, done, form_page, page_of
from surveys import selectors
from surveys.forms import ReadingForm, SurveyedEntryForm, SurveyForm
from surveys.models import Survey
from surveys.services import entries, surveys
from surveys.surveying import cautions, readings_of, tables_for, work_out
from vessels.access import Right, vessel_view
from vessels.history import Difference, differences, label, shown
from vessels.models import Vessel
from vessels.views.records import FORM, void_page

_CARRIED = ("direction", "voyage", "port", "group", "base", "edition")
# Working out the tanks while they are typed need not wait for these.
_NOT_FOR_FIGURES = {"voyage", "port", "reason", "direction"}


@vessel_view(Right.READ_LOG)
def survey_list(request: Request, vessel: Vessel) -> HttpResponse:
    page = page_of(request, selectors.surveys(request.user, vessel), size=20)
    context = {"vessel": vessel, "tab": "surveys", "page": page}
    return render(
        request,
        "surveys/list.html",
        {**context, "has_tables": tables_for(Survey(vessel=vessel))},
    )


@vessel_view(Right.READ_LOG)
def survey_page(request: Request, vessel: Vessel, survey_id: int) -> HttpResponse:
    survey = survey_of(request, vessel, survey_id)
    links = selectors.entries_from(request.user, survey)
    facts = [(label(survey, name), text) for name in survey.HEADER if (text := shown(survey, name))]
    context = {"vessel": vessel, "tab": "surveys", "survey": survey, "facts": facts, "links": links}
    context["cautions"] = [] if survey.voided else cautions(tables_for(survey), survey.tally)
    return render(request, "surveys/survey.html", context)


@vessel_view(Right.WRITE_LOG)
def add(request: Request, vessel: Vessel, kind: str) -> HttpResponse:
    last = selectors.surveys(request.user, vessel).order_by("id").last()
    survey = Survey(vessel=vessel, kind=kind, date=timezone.localdate())
    survey.gauged_by = "innage" if kind == Survey.Kind.RESIDUE else "ullage"
    initial = {name: getattr(last, name) for name in _CARRIED} if last else {}

    def save(form: SurveyForm, readings: dict[str, Any]) -> Survey:
        return surveys.add_survey(request.user, vessel, readings, kind=kind, **form.values())

    return _sheet(request, survey, save, initial)


@vessel_view(Right.WRITE_LOG)
def correct(request: Request, vessel: Vessel, survey_id: int) -> HttpResponse:
    survey = survey_of(request, vessel, survey_id)
    conflict: list[Difference] = []

    def save(form: SurveyForm, readings: dict[str, Any]) -> Survey:
        version, reason = form.cleaned_data["version"], form.cleaned_data["reason"]
        facts: Any = {**form.values(), "readings": readings}
        try:
            return surveys.correct_survey(request.user, survey, version, reason, facts)
        except Conflict:
            survey.refresh_from_db()
            mine = surveys.unsaved_survey(vessel, readings, kind=survey.kind, **form.values())
            conflict.extend(differences(survey, mine))
            form.data = {**request.POST.dict(), "version": survey.version}
            raise

    return _sheet(request, survey, save, {}, conflict=conflict)


@vessel_view(Right.WRITE_LOG)
def void(request: Request, vessel: Vessel, survey_id: int) -> HttpResponse:
    survey = survey_of(request, vessel, survey_id)
    return void_page(request, survey, survey.get_absolute_url())


@vessel_view(Right.WRITE_LOG)
def fill_entry(request: Request, vessel: Vessel, survey_id: int) -> HttpResponse:
    cargo = survey_of(request, vessel, survey_id)
    residues = selectors.residues_for(request.user, cargo)
    initial: dict[str, Any] = {"residue": residues.first(), "unit": vessel.unit}
    if link := selectors.entries_from(request.user, cargo).first():
        initial = {
            **link.entry.facts(),
            "residue": link.residue,
            "shore_edition": link.shore_edition,
        }

    def save(form: SurveyedEntryForm) -> HttpResponse:
        entry = entries.fill_entry(request.user, cargo, insist_on_reason=True, **form.cleaned_data)
        to = (
            reverse("transfers:check-entry", args=[vessel.pk, entry.pk])
            if entry.shore_tcv
            else entry
        )
        return done(request, _("Voyage %(voyage)s is in the log.") % {"voyage": entry.voyage}, to)

    return form_page(
        request,
        bind(SurveyedEntryForm, request, residues=residues, initial=initial),
        save,
        FORM,
        vessel=vessel,
        tab="surveys",
        title=_("Fill in the log entry"),
        lead=str(cargo) if residues else _("First make this voyage's OBQ or ROB report."),
        cancel=cargo.get_absolute_url(),
    )


def survey_of(request: Request, vessel: Vessel, survey_id: int) -> Survey:
    return get_object_or_404(selectors.surveys(request.user, vessel), pk=survey_id)


def _sheet(
    request: Request, survey: Survey, store: Any, initial: dict[str, Any], **context: Any
) -> HttpResponse:
    """The one page of a survey. Its script posts "calculate" at each pause in the typing."""
    form = bind(SurveyForm, request, instance=copy(survey), initial=initial)
    form.is_valid()
    earlier, is_residue = (
        readings_of(survey) if survey.pk else {},
        survey.kind == Survey.Kind.RESIDUE,
    )
    rows = [
        bind(
            ReadingForm,
            request,
            name=name,
            table=table,
            is_residue=is_residue,
            initial=earlier.get(name),
        )
        for name, table in tables_for(form.instance).items()
    ]
    readings = {row.name: row.cleaned_data for row in rows if row.is_valid() and row.is_filled}
    context |= {"vessel": survey.vessel, "tab": "surveys", "survey": survey}
    context |= _figures(form, rows, readings if form.is_bound else earlier)

    def save(valid: SurveyForm) -> HttpResponse | None:
        if "calculate" in request.POST or context["faults"]:
            return None
        return done(request, _("The survey is saved."), store(valid, readings))

    is_live = request.headers.get("X-Requested-With") == "fetch"
    return form_page(
        request, form, save, f"surveys/{'_live' if is_live else 'form'}.html", **context
    )


def _figures(form: SurveyForm, rows: list[ReadingForm], readings: dict[str, Any]) -> dict[str, Any]:
    waiting = [
        str(form[name].label)
        for name in form.errors
        if name in form.fields and name not in _NOT_FOR_FIGURES
    ]
    worked = None if waiting or not readings else work_out(form.instance, readings)
    lines = {line.gauged.tank: line for line in worked.tally.lines} if worked else {}
    tables = {row.name: row.table for row in rows}
    faults = {row.name: row.fault for row in rows if row.fault} | (worked.faults if worked else {})
    return {
        "rows": [(row, lines.get(row.name), faults.get(row.name, "")) for row in rows],
        "tally": worked.tally if worked and not faults else None,
        "faults": list(dict.fromkeys(faults.values())),
        "cautions": cautions(tables, worked.tally) if worked and not faults else [],
        "waiting": waiting,
    }
