"""Examining a signed PDF from its bytes alone. Nothing here touches the network or a database."""

import io
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _
from pyhanko.pdf_utils.reader import PdfFileReader

from reports.kinds import KINDS
from reports.pdf.documents import ATTACHMENT, FORMAT
from reports.pdf.signature_checks import Signer, check_signatures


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
    if checked.signers and authorities:
        findings.trusted = all(signer.trusted for signer in checked.signers)
    if checked.fault:
        findings.problems.append(checked.fault)


def _recompute(pdf: bytes, findings: Findings) -> None:
    data = _attached_data(pdf)
    if data["format"] > FORMAT or data["kind"] not in KINDS:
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


def _attached_data(pdf: bytes) -> Any:
    names = PdfFileReader(io.BytesIO(pdf)).root["/Names"]["/EmbeddedFiles"]["/Names"]
    files = (names[index] for index in range(1, len(names), 2))
    return json.loads(next(file for file in files if file["/UF"] == ATTACHMENT)["/EF"]["/F"].data)
