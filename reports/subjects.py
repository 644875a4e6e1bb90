from dataclasses import dataclass

from vessels.models import Vessel


@dataclass(frozen=True)
class Subject:
    """What a document says to identify its vessel (ISO 13740 clause 6)."""

    name: str
    kind: str = ""
    imo: str = ""
    operator: str = ""
    former_names: tuple[str, ...] = ()
    barges: tuple[str, ...] = ()

    @classmethod
    def of(cls, vessel: Vessel) -> "Subject":
        return cls(
            vessel.name,
            vessel.kind,
            vessel.imo,
            vessel.company.name,
            tuple(vessel.former_names),
            tuple(barge.name for barge in vessel.barges.all()),
        )

    def is_misidentified(self, vessel: Vessel) -> bool:
        """A new name is history; a new IMO number means that the old one was wrong."""
        return bool(self.imo) and self.imo != vessel.imo

    @property
    def kind_label(self) -> str:
        return str(Vessel.Kind(self.kind).label) if self.kind else ""
