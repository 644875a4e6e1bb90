from vessels.models.events import Event
from vessels.models.records import Record
from vessels.models.vessels import Tank, Unit, Vessel

__all__ = ["Event", "Record", "Tank", "Unit", "Vessel"]
