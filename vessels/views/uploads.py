from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from accounts.requests import Request
from vessels.models import Upload


@require_safe
def progress(request: Request, upload_id: int) -> HttpResponse:
    upload = get_object_or_404(Upload.objects.defer("content"), owner=request.user, pk=upload_id)
    return JsonResponse({"percent": upload.percent_done})
