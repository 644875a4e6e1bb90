from vessels.models.events import Event
from vessels.models.grants import Grant
from vessels.models.records import Record
from vessels.models.uploads import Layout, Upload
from vessels.models.vessels import Tank, TankGroup, Unit, Vessel

__all__ = ["Event", "Grant", "Layout", "Record", "Tank", "TankGroup", "Unit", "Upload", "Vessel"]
