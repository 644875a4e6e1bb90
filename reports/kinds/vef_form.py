"""The VEF Calculation Form of 17.9 Annex C, and the statement that there is no valid VEF."""

import datetime
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from metrology import vef
from metrology.vef import wording
from metrology.vef.extract import extract, withheld, without_later_voyages
from reports.kinds.base import Contents, Standing
from reports.subjects import Subject
from vessels.models import Vessel
from voyages.logs import log_of


@dataclass(frozen=True)
class VefForm(Contents):
    log: vef.Log
    query: vef.Query
    withholds_cargoes: bool = False

    KIND = "vef-form"
    PREFIX = "VEF"
    TEMPLATE = "reports/pdf/vef_form.html"
    ONE_PAGE = True

    @staticmethod
    def of(subject: Subject, log: vef.Log, query: vef.Query, withhold: bool = False) -> "VefForm":
        part = extract(log, query)
        form = VefForm(subject, withheld(part) if withhold else part, query, withhold)
        return form if form.result.vef else NoVefStatement(subject, form.log, query, withhold)

    @cached_property
    def result(self) -> vef.Result:
        return vef.calculate(self.log, self.query)

    @property
    def title(self) -> str:
        text = (
            _("%(name)s as of %(date)s")
            if self.result.vef
            else _("No valid %(name)s as of %(date)s")
        )
        text %= {"name": self.result.name, "date": self.query.as_of}
        scope = [wording.scope(self.query.scope)] if self.query.scope != vef.Scope() else []
        return ", ".join([text, self.result.method.label, *scope])

    @property
    def series(self) -> str:
        scope = self.query.scope
        parts = (
            self.query.direction,
            self.query.method,
            scope.partial,
            scope.from_pct,
            scope.to_pct,
        )
        return " ".join(map(str, ("vef", *parts, *scope.tanks)))

    @property
    def names_cargoes(self) -> bool:
        return not self.withholds_cargoes

    def results(self) -> dict[str, Any]:
        return {
            "figure": str(self.result.vef or ""),
            "voyages": [
                {
                    "voyage": row.voyage.number,
                    "ratio": str(row.ratio or ""),
                    "status": row.status.value,
                }
                for row in self.result.rows
            ],
        }

    def standing(self, vessel: Vessel, *, is_signed: bool) -> Standing:
        log = log_of(vessel)
        # Nobody should sign a form that is already incomplete for its own date.
        compared = without_later_voyages(log, self.result) if is_signed else log
        again = VefForm.of(self.subject, compared, self.query, self.withholds_cargoes)
        events = withheld(log).events if self.withholds_cargoes else log.events
        if (
            again._verdicts != self._verdicts
            or not set(self.result.events) <= set(events)
            or not set(self.result.agreements) <= set(log.agreements)
        ):
            return Standing.SUPERSEDED
        latest = vef.calculate(log, replace(self.query, as_of=datetime.date.max))
        same = [(row.voyage.number, row.voyage.date, row.status) for row in latest.rows] == [
            (row.voyage.number, row.voyage.date, row.status) for row in self.result.rows
        ]
        return Standing.CURRENT if same else Standing.OVERTAKEN

    @property
    def _verdicts(self) -> list[object]:
        def comparable(entry: vef.Entry) -> vef.Entry:
            # The labels T1, T2 shift as other voyages come.
            return replace(entry, port="") if self.withholds_cargoes else entry

        return [
            (Counter(map(comparable, row.voyage.entries)), row.status) for row in self.result.rows
        ]


@dataclass(frozen=True)
class NoVefStatement(VefForm):
    KIND = "no-vef-statement"
