from reports.models.documents import Capacity, Document, DocumentFile, Notice, Signature, Standing
from reports.models.keys import Authority, SignerKey
from reports.models.proposals import Proposal

__all__ = [
    "Authority",
    "Capacity",
    "Document",
    "DocumentFile",
    "Notice",
    "Proposal",
    "Signature",
    "SignerKey",
    "Standing",
]
