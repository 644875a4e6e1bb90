"""The steps of a liquid calibration, in NC 1068's order, and how far a run has come."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calibration.models import LiquidRun
from calibration.workings import LiquidSheet
from metrology.tanks.liquid.procedure import Stage, operations_of

DOSES = "doses"
TITLES = {
    Stage.CONDITIONS.value: _("Conditions"),
    Stage.EXAMINATION.value: _("Examination"),
    Stage.FUNCTION.value: _("Leaks and function"),
    Stage.INSTRUMENTS.value: _("Instruments"),
    DOSES: _("Doses"),
    Stage.CLOSING.value: _("Closing checks"),
}


@dataclass(frozen=True)
class Step:
    name: str
    title: str
    url: str
    is_done: bool
    # An operation of it is not met, or a dose has a fault.
    needs_a_look: bool


def steps_of(run: LiquidRun, sheet: LiquidSheet | None = None) -> list[Step]:
    """Pass the run's sheet if it is at hand."""
    answered = {*run.met, *run.not_met}

    def step(name: str) -> Step:
        title = str(TITLES[name])
        if name == DOSES:
            checks = (sheet or LiquidSheet(run.as_record())).field_checks
            has_fault = any(check.dose and check.is_fault for check in checks)
            return Step(name, title, run.get_absolute_url(), run.doses.exists(), has_fault)
        codes = {one.code for one in operations_of(run.standard, Stage(name))}
        is_done = codes <= answered and (name != Stage.INSTRUMENTS or run.instruments.exists())
        url = reverse("calibration:liquid-stage", args=[run.tank.vessel_id, run.pk, name])
        return Step(name, title, url, is_done, not codes.isdisjoint(run.not_met))

    return [*map(step, TITLES)]


def open_before_doses(steps: list[Step]) -> Step | None:
    first = next(step for step in steps if not step.is_done or step.name == DOSES)
    return None if first.name == DOSES else first
