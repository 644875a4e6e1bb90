from calibration.models.instruments import RegisteredInstrument
from calibration.models.liquid import Dose, Instrument, LiquidRun
from calibration.models.spheroids import Deadwood, SpheroidRun
from calibration.models.tables import CapacityTable

__all__ = [
    "CapacityTable",
    "Deadwood",
    "Dose",
    "Instrument",
    "LiquidRun",
    "RegisteredInstrument",
    "SpheroidRun",
]
