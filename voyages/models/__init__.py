from voyages.models.agreements import Agreement
from voyages.models.entries import Direction, Entry
from voyages.models.results import StoredVef

__all__ = ["Agreement", "Direction", "Entry", "StoredVef"]
