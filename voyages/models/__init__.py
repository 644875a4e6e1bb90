from voyages.models.agreements import Agreement
from voyages.models.attachments import Attachment
from voyages.models.entries import Direction, Entry
from voyages.models.results import StoredVef
from voyages.models.shore_figures import ShoreFigure
from voyages.models.signatures import EntrySignature
from voyages.models.surveys import Survey, SurveyedEntry

__all__ = [
    "Agreement",
    "Attachment",
    "Direction",
    "Entry",
    "EntrySignature",
    "ShoreFigure",
    "StoredVef",
    "Survey",
    "SurveyedEntry",
]
