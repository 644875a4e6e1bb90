"""Finding what is wrong in a table, and how two tables differ."""

from metrology.tanks.audit.comparison import Comparison, compare
from metrology.tanks.audit.findings import Finding
from metrology.tanks.audit.steps import Step, steps_of
from metrology.tanks.audit.whole import MOST_FINDINGS, audit

__all__ = ["MOST_FINDINGS", "Comparison", "Finding", "Step", "audit", "compare", "steps_of"]
