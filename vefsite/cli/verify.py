"""`vefsite verify`: check a signed PDF, on the server or anywhere else."""

import sys
from argparse import Namespace
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import django

from lingo import gettext as _
from sheets.problems import Unreadable
from vefsite.cli import files
from vefsite.cli.installation import existing_folder, installation
from vefsite.embedded import CannotStart

if TYPE_CHECKING:
    from reports.pdf.verification import Findings

_MOST_BYTES = 200 * 2**20


def run(arguments: Namespace) -> int:
    findings = _examine(files.read(arguments.pdf, _MOST_BYTES), arguments.authority)
    # A reader that has had enough, as `head` does, must not turn a failure into exit 0.
    with suppress(BrokenPipeError):
        _print(findings, as_json=arguments.json)
    is_untrusted = arguments.authority is not None and not findings.trusted
    return 0 if findings.intact and findings.follows and not is_untrusted else 1


def _print(findings: "Findings", *, as_json: bool) -> None:
    if as_json:
        report = asdict(findings)
        for signer in report["signers"]:
            signer["at"] = signer["at"] and signer["at"].isoformat()
        del report["points"]
        files.print_json({"verdict": asdict(findings.verdict), **report})
    else:
        files.print_lines(_text(findings))


def _examine(pdf: bytes, authority: list[Path] | None) -> "Findings":
    if existing_folder() is not None:
        try:
            with installation():
                from reports.services.verifying import verify_here

                return verify_here(pdf, _certificates(authority or []))
        except CannotStart as error:
            print(_("Checking the file alone. %(cause)s") % {"cause": error}, file=sys.stderr)
    django.setup()
    from reports.pdf.verification import examine

    return examine(pdf, _certificates(authority or []))


def _certificates(paths: list[Path]) -> list[bytes]:
    return [certificate for path in paths for certificate in _certificates_in(path)]


def _certificates_in(path: Path) -> list[bytes]:
    from reports.authority import as_der

    try:
        return as_der(files.read(path))
    except ValueError:
        raise Unreadable(_("%(path)s holds no PEM certificate.") % {"path": path}) from None


def _text(findings: "Findings") -> list[str]:
    def answer(value: bool | None, unknown: str = "") -> str:
        return _("yes") if value else _("NO") if value is False else _("unknown") + f" {unknown}"

    current = answer(findings.current, f"({findings.address})" if findings.address else "")
    rows = [
        [
            _("Document"),
            ", ".join(filter(None, (findings.number, findings.vessel, findings.title))),
        ],
        [_("Intact"), answer(findings.intact)],
        *(
            [_("Signed by"), f"{s.name}, {s.company} ({s.capacity}), {s.at} {s.remark}"]
            for s in findings.signers
        ),
        *([_("Inspector, at signing"), s.admission] for s in findings.signers if s.admission),
        *([_("Not yet signed by"), capacity] for capacity in findings.missing_signatures),
        [_("Trusted"), answer(findings.trusted, "(--authority FILE)")],
        [_("Still current"), f"{current} ({findings.status})" if findings.status else current],
        [
            _("Figures follow from its data"),
            f"{answer(findings.follows)} {findings.recomputed or ''}",
        ],
    ]
    if not findings.intact:
        # What an altered file says of itself is worth nothing.
        del rows[2:]
    verdict = findings.verdict
    rules = [findings.rules_line] if findings.rules_line else []
    return [verdict.headline, *verdict.also, "", *files.aligned(rows, "<<"), *rules]
