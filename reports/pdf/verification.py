"""Examining a signed PDF from its bytes alone. Nothing here touches the network or a database."""

import datetime
import io
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from pyhanko.pdf_utils.reader import PdfFileReader

from metrology.rules import EDITION, FIRST
from reports import verdicts
from reports.kinds import KINDS
from reports.models import Capacity
from reports.pdf.documents import ATTACHMENT, FORMAT
from reports.pdf.signature_checks import Signer, check_signatures
from reports.statements import Statement
from reports.verdicts import Level, Point, Verdict


@dataclass
class Findings:
    """Separate answers; None where one could not be established."""

    intact: bool = False
    signers: list[Signer] = field(default_factory=list)
    missing_signatures: list[str] = field(default_factory=list)
    trusted: bool | None = None
    current: bool | None = None
    follows: bool | None = None
    status: str | None = None
    number: str | None = None
    kind: str | None = None
    title: str | None = None
    vessel: str | None = None
    figure: str | None = None
    recomputed: str | None = None
    address: str | None = None
    problems: list[str] = field(default_factory=list)
    # The edition of the rules that it was signed under, and what today's give: "" for no figure.
    rules: int | None = None
    figure_today: str | None = None
    # That figure is from the file's data alone, and the rest of the log may change it.
    is_provisional: bool = False
    with_reservation: bool = False
    own_figure: str | None = None
    # What its contents say against it, or on the server, all that is known there.
    points: list[Point] = field(default_factory=list)

    @property
    def verdict(self) -> Verdict:
        if self.problems:
            # What an altered file says of itself is worth nothing.
            code = "damaged" if not self.intact else "figures"
            return Verdict.of(Point(Level.BAD, code, problem) for problem in self.problems)
        return Verdict.of([*self._about_the_copy(), *self.points, *self._about_the_unknown()])

    @property
    def rules_line(self) -> str:
        """Empty for a document that was signed under today's rules."""
        if self.rules is None or self.rules >= EDITION or self.problems:
            return ""
        signed = self.figure or ""
        return verdicts.rules_line(self.rules, signed, self.figure_today, self.is_provisional)

    def _about_the_copy(self) -> Iterator[Point]:
        if self.trusted is False:
            message = _("Do not rely on it: its signers are not from the trusted authority.")
            yield Point(Level.BAD, "untrusted", message)
        for capacity in self.missing_signatures:
            message = _("Not fully signed. This box is still empty: %(box)s.")
            if self.status == "signed":
                message = _("This copy lacks a signature: %(box)s. Ask for the final copy.")
            yield Point(Level.CAUTION, "unsigned", message % {"box": Capacity(capacity).label})

    def _about_the_unknown(self) -> Iterator[Point]:
        if self.status is not None or self.trusted is False:
            return
        if self.trusted is None:
            message = _(
                "The file is intact, but anyone could have signed it. Check it against the "
                "authority's certificate, or on its page."
            )
            yield Point(Level.CAUTION, "trust-unknown", message)
        else:
            message = _("The file is intact. Only its page can tell whether it still stands.")
            yield Point(Level.CAUTION, "standing-unknown", message)


def examine(pdf: bytes, authorities: Sequence[bytes]) -> Findings:
    """`authorities` are trusted certificates in DER. With none, trust stays unknown."""
    findings = Findings()
    for step in (
        lambda: _check_signatures(pdf, authorities, findings),
        lambda: _recompute(pdf, findings),
    ):
        try:
            step()
        # A damaged PDF makes its parser raise nearly anything.
        except Exception:
            findings.problems.append(_("The file is damaged, or was not issued by VEF Ledger."))
    findings.problems = list(dict.fromkeys(findings.problems))
    return findings


def _check_signatures(pdf: bytes, authorities: Sequence[bytes], findings: Findings) -> None:
    checked = check_signatures(pdf, authorities)
    findings.signers, findings.intact = checked.signers, not checked.fault
    if checked.fault:
        findings.problems.append(checked.fault)
    if checked.signers and authorities:
        findings.trusted = all(signer.trusted for signer in checked.signers)
    for signer in checked.signers:
        said = Statement.read(signer.remark)
        findings.with_reservation |= said.with_reservation
        findings.own_figure = said.own_figure or findings.own_figure
        findings.points += verdicts.about_statement(signer.name, said)


def _recompute(pdf: bytes, findings: Findings) -> None:
    data = _attached_data(pdf)
    is_known = data["format"] <= FORMAT and data["kind"] in KINDS
    if not is_known or data["inputs"].get("rules", FIRST) > EDITION:
        findings.problems.append(_("A later release of VEF Ledger made this document. Upgrade."))
        return
    findings.number, findings.kind, findings.title = data["number"], data["kind"], data["title"]
    findings.address, findings.figure = data["address"], data["results"]["figure"] or None
    contents = KINDS[data["kind"]].from_json(data["inputs"])
    results = contents.results()
    findings.vessel, findings.recomputed = contents.subject.name, results["figure"] or None
    findings.follows = all(results.get(name) == value for name, value in data["results"].items())
    if not findings.follows:
        findings.problems.append(_("The stated figures do not follow from the attached data."))
    present = {signer.capacity for signer in findings.signers}
    findings.missing_signatures = [c.value for c in contents.SIGNERS if c not in present]

    findings.rules, findings.figure_today = contents.rules, contents.figure_today()
    if (today := findings.figure_today) is not None and today != results["figure"]:
        findings.is_provisional = not contents.is_enough_for_today
        moved = verdicts.about_rules(results["figure"], today, findings.is_provisional)
        findings.points.append(moved)
    if contents.is_dated_ahead(datetime.datetime.fromisoformat(data["issued_at"]).date()):
        findings.points.append(verdicts.dated_ahead())
    if contents.valid_until and contents.valid_until < timezone.localdate():
        findings.points.append(verdicts.expired())
    findings.points += verdicts.about_contents(contents)


def _attached_data(pdf: bytes) -> Any:
    names = PdfFileReader(io.BytesIO(pdf)).root["/Names"]["/EmbeddedFiles"]["/Names"]
    files = (names[index] for index in range(1, len(names), 2))
    return json.loads(next(file for file in files if file["/UF"] == ATTACHMENT)["/EF"]["/F"].data)
