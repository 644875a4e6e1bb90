from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import render

from accounts.requests import Request
from core.views import page_of
from vessels.access import Right, vessel_view
from vessels.models import Vessel
from voyages.history import History, record_kinds


class HistoryFilter(forms.Form):
    since = forms.IntegerField(required=False)
    kind = forms.ChoiceField(required=False, choices=lambda: [(k, k) for k in record_kinds()])
    record_id = forms.IntegerField(required=False)


@vessel_view(Right.READ_LOG)
def history_page(request: Request, vessel: Vessel) -> HttpResponse:
    form = HistoryFilter(request.GET)
    if not form.is_valid():
        raise Http404
    filters = {name: value for name, value in form.cleaned_data.items() if value}
    history = History(request.user, vessel)
    page = page_of(request, history.revisions(**filters), size=20)
    changes = history.changes(page, filters.get("record_id", 0) if "kind" in filters else 0)
    context = {"vessel": vessel, "tab": "history", "page": page, "changes": changes}
    return render(request, "voyages/history.html", {**context, "is_filtered": bool(filters)})
