"""Ullage, OBQ and ROB reports."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from metrology.surveys.quantities import Tally
from reports.kinds.base import Contents, Issue, Present
from reports.models import Standing
from reports.subjects import Subject
from surveys.models import Survey, survey_title
from vessels.history import label, shown


@dataclass(frozen=True)
class SurveyReport(Contents):
    """Its results follow from the observed volumes; the tables themselves are not attached."""

    survey_id: int
    version: int
    stage: str
    tally: Tally
    direction: str
    voyage: str
    date: datetime.date
    port: str
    draft_forward: Decimal
    draft_aft: Decimal
    heel: Decimal
    gauged_by: str
    water_by: str

    KIND = "survey"
    PREFIX = "SUR"
    TEMPLATE = "reports/pdf/survey.html"
    ONE_PAGE = True
    _HEADER = (
        "direction",
        "voyage",
        "date",
        "port",
        "draft_forward",
        "draft_aft",
        "heel",
        "gauged_by",
        "water_by",
    )

    @classmethod
    def of(cls, survey: Survey) -> "SurveyReport":
        survey = survey.vessel.survey_set.get(pk=survey.pk)
        if survey.voided:
            raise ValidationError(_("This survey is voided."))
        header = {name: getattr(survey, name) for name in cls._HEADER}
        return cls(
            Subject.of(survey.vessel),
            survey.pk,
            survey.version,
            survey.kind,
            survey.tally,
            **header,
        )

    @property
    def heading(self) -> str:
        return survey_title(self.stage, self.direction)

    @property
    def title(self) -> str:
        shown = {"title": self.heading, "voyage": self.voyage, "date": self.date}
        return _("%(title)s, voyage %(voyage)s, %(date)s") % shown

    @property
    def series(self) -> str:
        return f"survey {self.survey_id}"

    @property
    def last_day(self) -> datetime.date:
        return self.date

    @property
    def items(self) -> list[tuple[str, str]]:
        header = {name: getattr(self, name) for name in self._HEADER}
        survey = Survey(base=self.tally.base, edition=self.tally.edition, **header)
        return [
            (label(survey, n), text)
            for n in (*self._HEADER, "base", "edition")
            if (text := shown(survey, n))
        ]

    def results(self) -> dict[str, Any]:
        tanks = [str(line.quantities.tcv.m3) for line in self.tally.lines]
        return {"figure": f"{self.tally.total.tcv.m3} m3", "tcv_m3": tanks}

    def standings(self, present: Present, issue: Issue) -> list[Standing]:
        unchanged = present.vessel.survey_set.filter(pk=self.survey_id, version=self.version)
        return [Standing.CURRENT if unchanged.exists() else Standing.CHANGED]
