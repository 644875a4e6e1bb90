from reports.models.documents import Capacity, Document, DocumentFile, Notice, Signature
from reports.models.keys import Authority, SignerKey

__all__ = ["Authority", "Capacity", "Document", "DocumentFile", "Notice", "Signature", "SignerKey"]
