from collections import Counter
from typing import Any

from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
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
from vessels.previews import Preview
from vessels.progress import progress_of
from vessels.views.records import FORM
from vessels.views.uploads import preview_context, upload_of, upload_page
from voyages import selectors
from voyages.forms.imports import ImportForm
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
    content, choices, errors = bytes(upload.content), form.choices(direction), []
    context = preview_context(request, upload, vessel=vessel, tab=direction, form=form)
    try:
        if "import" in request.POST and is_valid:
            with progress_of(upload) as progress:
                seen = request.POST["import"]
                plan = imports.run_import(
                    request.user, vessel, upload.name, content, choices, seen, progress
                )
            message = _("Imported. New entries: %(new)d. Shore figures filled in: %(completes)d.")
            return done(
                request, message % plan.counts, "voyages:log", vessel.pk, plan.file.direction
            )
    except ValidationError as error:
        errors += error.messages
    except Unreadable:
        pass  # The preview below names the faults.
    try:
        context |= _shown(form, *imports.preview_import(request.user, vessel, content, choices))
    except Unreadable as error:
        errors.append(str(error))
    return render(request, "voyages/import.html", {**context, "errors": errors})


def _shown(
    form: ImportForm, plan: imports.Plan, effects: dict[tuple[str, str], str]
) -> dict[str, Any]:
    file = plan.file
    form.offer_sheets(file.table_names)
    new = Counter(line.entry.direction for line in plan.of(imports.Outcome.NEW))
    labels = {"load": _("New loadings"), "discharge": _("New discharges")}
    return {
        "plan": plan,
        "report": file.report,
        "preview": Preview(form, file.report, file.columns, effects),
        "sheet_names": file.table_names,
        "results": [plan.result(one) for one in plan.directions] if file.report.is_clear else [],
        "new_entries": [(labels[direction], new[direction]) for direction in plan.directions],
        "page": Paginator(plan.lines, 100).get_page(form.data.get("page")),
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
