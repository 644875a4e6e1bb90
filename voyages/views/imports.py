from typing import Any

from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.forms import Select
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.requests import Request
from core.forms import ReasonForm
from core.views import bind, done, form_page
from sheets.problems import Unreadable
from vessels.access import Right, vessel_view
from vessels.models import Vessel
from vessels.uploads import columns_shown, upload_of, upload_page
from vessels.views.records import FORM
from voyages import selectors
from voyages.forms.imports import DECISIONS, ImportForm
from voyages.services import imports


@vessel_view(Right.WRITE_LOG)
def choose_file(request: Request, vessel: Vessel, direction: str) -> HttpResponse:
    title = _("Import a load log") if direction == "load" else _("Import a discharge log")
    back = reverse("voyages:log", args=[vessel.pk, direction])
    return upload_page(request, vessel=vessel, tab=direction, title=title, cancel=back)


@vessel_view(Right.WRITE_LOG)
def preview(request: Request, vessel: Vessel, direction: str, upload_id: int) -> HttpResponse:
    upload = upload_of(request.user, upload_id)
    form = ImportForm(request.POST)
    is_valid = form.is_valid()
    content, choices = bytes(upload.content), form.choices(direction)
    errors = form.clashes()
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
    return {
        "plan": plan,
        "report": file.report,
        "asked": [form[question.option] for question in file.report.questions],
        "result": plan.result() if file.report.is_clear else None,
        "columns": columns_shown(file.table, file.mapping),
        "decisions": DECISIONS,
        "page": Paginator(plan.lines, 100).get_page(request.POST.get("page")),
    }


@vessel_view(Right.WRITE_LOG)
def void(request: Request, vessel: Vessel, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(selectors.entries(request.user, vessel), pk=entry_id)

    def save(form: ReasonForm) -> HttpResponse:
        count = imports.void_import(request.user, entry, form.cleaned_data["reason"])
        message = _("Entries voided: %(count)d. They stay in the history.") % {"count": count}
        return done(request, message, "voyages:log", vessel.pk, entry.direction)

    return form_page(
        request,
        bind(ReasonForm, request),
        save,
        FORM,
        vessel=vessel,
        title=_("Void the whole import"),
        lead=_(
            "Every entry that came in with this one will no longer count. Shore figures that the "
            "import filled in on other entries stay."
        ),
        submit=_("Void"),
        cancel=entry.get_absolute_url(),
    )
