from typing import Any

from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.forms import Select
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.requests import Request
from core.views import bind, done, form_page
from sheets.grid import text_of
from sheets.problems import Unreadable
from vessels.access import Right, vessel_view
from vessels.forms import VoidForm
from vessels.models import Vessel
from vessels.uploads import UploadForm, upload_of
from vessels.views.records import FORM
from voyages import selectors
from voyages.forms.imports import DECISIONS, ImportForm, meanings
from voyages.services import imports

_MOST_COLUMNS_SHOWN = 80


@vessel_view(Right.WRITE_LOG)
def choose_file(request: Request, vessel: Vessel, direction: str) -> HttpResponse:
    def save(form: UploadForm) -> HttpResponse:
        return redirect("voyages:preview-import", vessel.pk, direction, form.keep(request.user).pk)

    return form_page(
        request,
        bind(UploadForm, request),
        save,
        FORM,
        vessel=vessel,
        tab=direction,
        title=_("Import a load log") if direction == "load" else _("Import a discharge log"),
        lead=_("Any layout will do. You see how it was understood before anything is saved."),
        submit=_("Preview"),
        cancel=reverse("voyages:log", args=[vessel.pk, direction]),
    )


@vessel_view(Right.WRITE_LOG)
def preview(request: Request, vessel: Vessel, direction: str, upload_id: int) -> HttpResponse:
    upload = upload_of(request.user, upload_id)
    form = ImportForm(request.POST)
    is_valid = form.is_valid()
    content, choices = bytes(upload.content), form.choices(direction)
    errors = [_("Two columns are both “%(name)s”.") % {"name": n} for n in form.repeated_meanings()]
    context: dict[str, Any] = {"vessel": vessel, "tab": direction, "upload": upload, "form": form}
    try:
        if "import" in request.POST and is_valid and not errors:
            seen = request.POST["import"]
            plan = imports.run_import(request.user, vessel, upload.name, content, choices, seen)
            message = _("Imported. New entries: %(new)d. Shore figures filled in: %(completes)d.")
            return done(request, message % plan.counts, "voyages:log", vessel.pk, direction)
    except ValidationError as error:
        errors += error.messages
    except Unreadable:
        pass  # The preview below names the faults.
    try:
        context |= _shown(
            request, imports.plan_import(request.user, vessel, content, choices), form
        )
    except Unreadable as error:
        errors.append(str(error))
    return render(request, "voyages/import.html", {**context, "errors": errors})


def _shown(request: Request, plan: imports.Plan, form: ImportForm) -> dict[str, Any]:
    file = plan.file
    form.offer_sheets(file.table_names)
    for question in file.report.questions:
        if question.option == "vessel":
            form.fields["vessel"].widget = Select(choices=[("", "…"), *question.choices])
    chosen = {column: name for name, column in file.mapping.items()}
    samples = list(file.table.rows.values())[:3]
    columns = [
        (n, heading, chosen.get(n, ""), [text_of(row[n])[:30] for row in samples])
        for n, heading in enumerate(file.table.headings)
        if heading or any(row[n] != "" for row in samples)
    ]
    return {
        "plan": plan,
        "report": file.report,
        "asked": [form[question.option] for question in file.report.questions],
        "result": plan.result() if file.report.is_clear else None,
        "columns": columns[:_MOST_COLUMNS_SHOWN],
        "meanings": meanings(),
        "decisions": DECISIONS,
        "page": Paginator(plan.lines, 100).get_page(request.POST.get("page")),
    }


@vessel_view(Right.WRITE_LOG)
def void(request: Request, vessel: Vessel, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(selectors.entries(request.user, vessel), pk=entry_id)

    def save(form: VoidForm) -> HttpResponse:
        count = imports.void_import(request.user, entry, form.cleaned_data["reason"])
        message = _("Entries voided: %(count)d. They stay in the history.") % {"count": count}
        return done(request, message, "voyages:log", vessel.pk, entry.direction)

    return form_page(
        request,
        bind(VoidForm, request, initial={"version": entry.version}),
        save,
        FORM,
        vessel=vessel,
        title=_("Void the whole import"),
        lead=_("Every entry that came in with this one will no longer count."),
        submit=_("Void"),
        cancel=entry.get_absolute_url(),
    )
