from vessels.models.capacities import CapacityChange
from vessels.models.events import Event
from vessels.models.grants import Applicant, Confirmation, Grant
from vessels.models.records import Record
from vessels.models.uploads import Layout, Upload
from vessels.models.vessels import Tank, TankGroup, Unit, Vessel

__all__ = [
    "Applicant",
    "CapacityChange",
    "Confirmation",
    "Event",
    "Grant",
    "Layout",
    "Record",
    "Tank",
    "TankGroup",
    "Unit",
    "Upload",
    "Vessel",
]
