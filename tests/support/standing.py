"""How a document stands, as its readers find it."""

import datetime

from django.utils import timezone

from reports import selectors
from tests.support.cast import log_entry
from tests.support.documents import signed_by

LATEST, OVERTAKEN = ("signed", True), ("signed", False)


def standing(cast, document):
    found = selectors.documents(cast.admin, document.vessel).get(pk=document.pk)
    return found.status, found.is_latest


def fully_signed(cast, document):
    return signed_by(document, cast.officer, cast.inspector)


def cause_of(cast, document):
    return selectors.documents(cast.admin, cast.ship).get(pk=document.pk).standing


def log_days_apart(cast, count, first=0, **facts):
    for n in range(first, first + count):
        day = timezone.localdate() - datetime.timedelta(days=2 * (90 - n))
        log_entry(cast, voyage=str(n), date=day, **facts)
