"""The VEF Calculation Form of 17.9 Annex C, and the statement that there is no valid VEF."""

import datetime
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from metrology import vef
from metrology.rules import EDITION, SECOND
from metrology.vef import wording
from metrology.vef.advisories import turns_stale_after
from metrology.vef.extract import extract, withheld, without_later_voyages
from metrology.vef.grounds import CARGO_WIDE
from metrology.vef.methods import MOST_VOYAGES
from metrology.vef.selection import default_as_of
from metrology.vef.voyages import LONG_GAP
from reports.kinds.base import Contents, Issue, Present
from reports.models import Standing
from reports.subjects import Subject
from vessels.models import Vessel
from voyages.form_marks import FormMarks, form_marks
from voyages.headlines import grave_warnings
from voyages.logs import log_of, news_since

_Verdicts = list[tuple[Counter[vef.Entry], vef.Status]]
# These describe an entry and decide nothing, so they may come after the form is signed.
_MAY_COME_LATER = ("port", "cargo", "gauging", "same_vcf", "comments")


@dataclass(frozen=True)
class VefForm(Contents):
    log: vef.Log
    query: vef.Query
    withholds_cargoes: bool = False
    marks: FormMarks = field(default_factory=FormMarks)

    KIND = "vef-form"
    PREFIX = "VEF"
    TEMPLATE = "reports/pdf/vef_form.html"
    ONE_PAGE = True
    HAS_CAUTIONS = True

    @staticmethod
    def of(subject: Subject, log: vef.Log, query: vef.Query, withhold: bool = False) -> "VefForm":
        part = extract(log, query)
        if withhold:
            part, query = withheld(part), replace(query, scope=replace(query.scope, group=""))
        form = VefForm(subject, part, query, withhold)
        return form if form.result.vef else NoVefStatement(subject, part, query, withhold)

    @staticmethod
    def of_vessel(vessel: Vessel, query: vef.Query, withhold: bool = False) -> "VefForm":
        """From her record as it is now, with the marks that its history gives."""
        log = log_of(vessel)
        marks = form_marks(vessel, vef.calculate(log, query))
        return replace(
            VefForm.of(Subject.of(vessel), log, query, withhold),
            marks=marks.withheld() if withhold else marks,
        )

    @staticmethod
    def draft(subject: Subject, result: vef.Result, marks: FormMarks) -> "VefForm":
        """Only to print. It carries no data, so it needs no log to work its result out from."""
        form = VefForm(subject, vef.Log(()), result.query, marks=marks)
        vars(form)["result"] = result
        return form

    @cached_property
    def result(self) -> vef.Result:
        return vef.calculate(self.log, self.query, self.rules)

    @property
    def title(self) -> str:
        text = (
            _("%(name)s as of %(date)s")
            if self.result.vef
            else _("No valid %(name)s as of %(date)s")
        )
        text %= {"name": self.result.name, "date": self.query.as_of}
        # The title is public, and a group of tanks may be named after its cargo.
        bare = replace(self.query.scope, group="")
        scope = [wording.scope(bare)] if bare != vef.Scope() else []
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
        # "No VEF: the units differ" and a VEF restated in one unit are both true at once.
        restated = [f"in:{self.query.restate_in}"] if self.result.restating else []
        return " ".join(map(str, ("vef", *parts, *scope.tanks, *restated)))

    @property
    def last_day(self) -> datetime.date:
        return self.query.as_of

    @property
    def names_cargoes(self) -> bool:
        return not self.withholds_cargoes

    @property
    def cautions(self) -> list[str]:
        found = []
        if self.marks.lacks_a_reason:
            found.append(_("The record behind it was changed with no reason given."))
        codes = {warning.code for warning in self.result.warnings}
        found += grave_warnings(codes)
        last_recent = turns_stale_after(self.result) or self.query.as_of + LONG_GAP
        if "stale" not in codes and last_recent < timezone.localdate():
            message = _("Its latest qualifying voyage is now over %(days)d days old.")
            if not self.result.qualifying:
                message = _("What it lists is now over %(days)d days old.")
            found.append(message % {"days": LONG_GAP.days})
        return found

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

    def figure_today(
        self, present: Present | None = None, issue: Issue | None = None
    ) -> str | None:
        if present is None:
            return self._figure_today_alone()
        news = news_since(present.vessel, issue.at) if issue else None
        as_signed = without_later_voyages(present.log, self.result, news)
        return str(vef.calculate(as_signed, self.query).vef or "")

    @property
    def is_enough_for_today(self) -> bool:
        is_plain = not (self.result.method.excludes & CARGO_WIDE or self.query.scope.partial)
        return self.rules >= SECOND or is_plain

    def _figure_today_alone(self) -> str | None:
        today = super().figure_today()
        if self.is_enough_for_today:
            return today
        # The form lacks the other log, by which later rules may exclude a voyage. What it holds
        # of it can be paired with the right discharge only if none is missing from the form.
        is_whole = self.query.scope == vef.Scope() and len(self.result.rows) < MOST_VOYAGES
        return today if is_whole and today != self.results()["figure"] else None

    def standings(self, present: Present, issue: Issue) -> list[Standing]:
        log = present.log_by(self.rules)
        # Nobody should sign a form that is already incomplete for its own date.
        compared = log
        if issue.is_signed:
            news = news_since(present.vessel, issue.at, self.rules)
            compared = without_later_voyages(log, self.result, news)
        again = vef.calculate(compared, self.query, self.rules)
        # Earlier releases withheld less, so a fact may stand on the form in either shape.
        bare = withheld(replace(log, entries=())) if self.withholds_cargoes else log
        printed, found = self._verdicts(self.result), self._verdicts(again)
        is_filled_in = issue.is_signed and found != printed and _only_fills_in(printed, found)
        today = max(default_as_of(log, timezone.localdate()), self.query.as_of)
        changes = self._changes_not_on_it(log, today)
        has_ended = bool(changes & self.result.method.cuts_off_at)
        if (
            (found != printed and not is_filled_in)
            or _figures(again) != _figures(self.result)
            or not set(self.result.events) <= {*log.events, *bare.events}
            or not set(self.result.agreements) <= {*log.agreements, *bare.agreements}
        ):
            is_agreed = len(again.agreements) > len(self.result.agreements)
            causes = {Standing.ENDED: has_ended, Standing.AGREED: is_agreed}
            return [Standing.CHANGED, *(cause for cause in causes if causes[cause])]
        if has_ended:
            return [Standing.ENDED]

        now = replace(self.query, as_of=today)
        latest = vef.calculate(log, now, self.rules)
        is_same = _listed(latest) == _listed(self.result) and not is_filled_in
        is_same &= _is_docked(again) <= _is_docked(self.result)
        holds = {
            Standing.ENDING: self._is_about_to_end(log, today),
            Standing.ALTERED: bool(changes),
            Standing.UNEXPLAINED: not self.marks.lacks_a_reason
            and _lacks_a_reason(present, now, latest),
            Standing.OVERTAKEN: not is_same,
        }
        return [standing for standing in holds if holds[standing]] or [Standing.CURRENT]

    def _changes_not_on_it(self, log: vef.Log, today: datetime.date) -> set[vef.Change]:
        """Those made since its oldest qualifying voyage, or the ratio that stands in for them."""
        agreed = self.result.agreed_ratio
        oldest = (
            self.result.qualifying[-1].voyage.date if self.result.vef else agreed and agreed.date
        )
        printed = {(event.effective, c) for event in self.result.events for c in event.changes}
        return {
            change
            for event in log.events
            for change in event.changes
            if oldest and oldest < event.effective <= today
            if (event.effective, change) not in printed
        }

    def _is_about_to_end(self, log: vef.Log, today: datetime.date) -> bool:
        under_way = [event for event in log.events if event.start <= today < event.effective]
        changes = {change for event in under_way for change in event.changes}
        return any(_figures(self.result)) and bool(changes & self.result.method.cuts_off_at)

    def _verdicts(self, result: vef.Result) -> _Verdicts:
        """Each voyage's entries, as far as this form shows them, with its status."""

        def shown(entries: tuple[vef.Entry, ...]) -> Counter[vef.Entry]:
            if not self.query.scope.partial:
                entries = tuple(replace(entry, capacity_pct=None) for entry in entries)
            if not self.query.scope.tanks:
                entries = tuple(replace(entry, tanks=()) for entry in entries)
            if self.withholds_cargoes:
                # The labels T1, T2 shift as other voyages come.
                entries = withheld(vef.Log(tuple(replace(e, port="") for e in entries))).entries
            return Counter(entries)

        return [(shown(row.logged.entries), row.status) for row in result.rows]


@dataclass(frozen=True)
class NoVefStatement(VefForm):
    KIND = "no-vef-statement"


def _lacks_a_reason(present: Present, query: vef.Query, latest: vef.Result) -> bool:
    """An unexplained line can keep a newer voyage off today's form, and so an old one current."""
    result = latest if latest.rules == EDITION else vef.calculate(present.log, query)
    return form_marks(present.vessel, result).lacks_a_reason


def _only_fills_in(printed: _Verdicts, found: _Verdicts) -> bool:
    def completes(new: vef.Entry, old: vef.Entry) -> bool:
        blanks = {n: getattr(old, n) for n in _MAY_COME_LATER if getattr(old, n) in (None, "")}
        return replace(new, **blanks) == old

    return len(printed) == len(found) and all(
        (before.total(), was) == (after.total(), status)
        and all(any(completes(new, old) for new in after) for old in before)
        and all(any(completes(new, old) for old in before) for new in after)
        for (before, was), (after, status) in zip(printed, found, strict=True)
    )


def _is_docked(result: vef.Result) -> bool:
    return any(warning.code == "in-dry-dock" for warning in result.warnings)


def _figures(result: vef.Result) -> tuple[object, ...]:
    return result.vef, result.agreed_ratio and result.agreed_ratio.ratio


def _listed(result: vef.Result) -> list[object]:
    voyages = [(row.voyage.number, row.voyage.date, row.status) for row in result.rows]
    return [*voyages, *_figures(result)]
