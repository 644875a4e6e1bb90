"""The inspector's own calculation of a form, and the vessel's answer to a proposal."""

import datetime
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.requests import Request
from core.forms import ReasonForm
from core.tags import num
from core.views import bind, done, form_page, refusals_as_message
from metrology import vef
from reports.kinds import KINDS, VefForm
from reports.models import Capacity, Document, Proposal
from reports.services import proposals
from reports.services.proposals import Exclusion
from reports.views.documents import RESERVATION_KEY, document_of
from vessels.access import Right, vessel_view
from vessels.models import Vessel
from vessels.views.records import FORM

_REMARK_LETTERS = 240


@dataclass(frozen=True)
class CalculationLine:
    row: vef.Row
    key: str
    unticked: Exclusion | None

    @property
    def is_open(self) -> bool:
        """A voyage that is excluded on other grounds leaves nothing to choose."""
        return bool(self.unticked) or not self.row.grounds


@vessel_view(Right.INSPECT)
def own_calculation(request: Request, vessel: Vessel, document_id: int) -> HttpResponse:
    document = document_of(request, vessel, document_id)
    if not issubclass(KINDS[document.kind], VefForm):
        raise Http404
    unticked, errors = _unticked(request.POST), []
    is_open = document.status == Document.Status.PENDING and document.awaits == Capacity.INSPECTOR
    if not is_open and not unticked:
        return redirect(document)
    result = proposals.own_calculation(request.user, document, list(unticked.values()))
    try:
        if "propose" in request.POST:
            proposals.propose(request.user, document, list(unticked.values()))
            request.session.pop(RESERVATION_KEY % document.pk, None)
            return done(request, _("Your proposal is sent to the vessel."), document)
        if "reserve" in request.POST:
            proposals.require_sound(list(unticked.values()), result)
            request.session[RESERVATION_KEY % document.pk] = _reservation(
                document, result, unticked
            )
            return redirect(document)
    except ValidationError as error:
        errors = error.messages
    keys = (f"{row.voyage.date} {row.voyage.number}" for row in result.rows)
    context = {
        "vessel": vessel,
        "tab": "documents",
        "document": document,
        "result": result,
        "lines": [
            CalculationLine(row, key, unticked.get(key))
            for row, key in zip(result.rows, keys, strict=True)
        ],
        "errors": errors,
        "most_letters": proposals.MOST_REASON_LETTERS,
    }
    return render(request, "reports/own_calculation.html", context)


@vessel_view(Right.WRITE_LOG)
@require_POST
def accept(request: Request, vessel: Vessel, document_id: int, proposal_id: int) -> HttpResponse:
    proposal = _proposal(request, vessel, document_id, proposal_id)
    with refusals_as_message(request):
        agreed = proposals.accept(request.user, proposal)
        return done(request, _("The agreement is recorded. Sign the new form."), agreed)
    return redirect(proposal.document)


@vessel_view(Right.WRITE_LOG)
def decline(request: Request, vessel: Vessel, document_id: int, proposal_id: int) -> HttpResponse:
    proposal = _proposal(request, vessel, document_id, proposal_id)

    def save(form: ReasonForm) -> HttpResponse:
        proposals.decline(request.user, proposal, form.cleaned_data["reason"])
        return redirect(proposal.document)

    return form_page(
        request,
        bind(ReasonForm, request),
        save,
        FORM,
        vessel=vessel,
        tab="documents",
        title=_("Decline the proposal"),
        submit=_("Decline"),
        cancel=proposal.document.get_absolute_url(),
    )


def _proposal(request: Request, vessel: Vessel, document_id: int, proposal_id: int) -> Proposal:
    return get_object_or_404(document_of(request, vessel, document_id).proposals, pk=proposal_id)


def _unticked(sent: QueryDict) -> dict[str, Exclusion]:
    """By each voyage's key, which is its date and its number."""
    kept, found = set(sent.getlist("keep")), {}
    for key in (key for key in sent.getlist("offered") if key not in kept):
        day, _space, number = key.partition(" ")
        reason = " ".join(sent.get(f"reason {key}", "").replace("\0", "").split())
        try:
            found[key] = Exclusion(number, datetime.date.fromisoformat(day), reason)
        except ValueError:
            raise Http404 from None
    return found


def _reservation(
    document: Document, result: vef.Result, unticked: dict[str, Exclusion]
) -> dict[str, object]:
    """What to fill the signature's form with."""
    # The remark is public, and a reason may name a cargo or port that this form withholds.
    pattern = "{voyage} ({reason})" if document.names_cargoes else "{voyage}"
    reasons = "; ".join(pattern.format(**vars(one)) for one in unticked.values())
    remark = _("I exclude voyage %(voyages)s.") % {"voyages": reasons}
    lead = "" if result.vef else f"{_('No valid VEF')}. "
    if len(lead + remark) > _REMARK_LETTERS:
        # Cut short, it would leave out voyages that the figure leaves out.
        numbers = ", ".join(one.voyage for one in unticked.values())
        remark = _("I exclude voyage %(voyages)s.") % {"voyages": numbers}
    return {
        "with_reservation": True,
        "own_figure": num(result.vef, 4),
        "remark": Truncator(lead + remark).chars(_REMARK_LETTERS),
    }
