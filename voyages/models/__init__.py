from typing import TYPE_CHECKING

from core.moved import names_moved_from
from voyages.models.agreements import Agreement
from voyages.models.attachments import Attachment
from voyages.models.entries import Direction, Entry
from voyages.models.results import StoredVef
from voyages.models.signatures import EntrySignature

__all__ = [
    "Agreement",
    "Attachment",
    "Direction",
    "Entry",
    "EntrySignature",
    "StoredVef",
]


# Hidden from the type checker, which would take any name for one of these.
if not TYPE_CHECKING:
    __getattr__ = names_moved_from(__name__)
