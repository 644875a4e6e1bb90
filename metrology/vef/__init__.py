"""The Vessel Experience Factor by API MPMS 17.9 and ISO 13740."""

from metrology.vef.calculation import calculate
from metrology.vef.methods import METHODS, Method
from metrology.vef.records import (
    Agreement,
    AgreementKind,
    Change,
    Direction,
    Entry,
    Event,
    Ground,
    Log,
    Query,
    Scope,
)
from metrology.vef.result import Result, Row, Status

__all__ = [
    "METHODS",
    "Agreement",
    "AgreementKind",
    "Change",
    "Direction",
    "Entry",
    "Event",
    "Ground",
    "Log",
    "Method",
    "Query",
    "Result",
    "Row",
    "Scope",
    "Status",
    "calculate",
]
