"""The certificates that a signature carries."""

from collections.abc import Sequence

from asn1crypto import x509
from cryptography.exceptions import InvalidSignature
from pyhanko_certvalidator.sig_validate import DefaultSignatureValidator

_prepare = x509.NameTypeAndValue._ldap_string_prep


def _prepared_or_exact(part: x509.NameTypeAndValue, text: str) -> str:
    try:
        return str(_prepare(part, text))
    except ValueError:
        return text


def accept_any_name() -> None:
    """pyHanko compares names by RFC 4518, which refuses Arabic or Hebrew beside Latin letters,
    and every character newer than Unicode 3.2. It has no setting for that. This makes it compare
    such names letter for letter, which is the stricter test."""
    x509.NameTypeAndValue._ldap_string_prep = _prepared_or_exact


def issuing_key(own: x509.Certificate, others: Sequence[x509.Certificate]) -> bytes | None:
    """The key that issued `own`. None if it is not carried, or a carried certificate is false."""
    carried = [own, *others]
    for certificate in others:
        named = [issuer for issuer in carried if _names_as_issuer(certificate, issuer)]
        if named and not any(_is_signed_by(certificate, issuer) for issuer in named):
            return None
    issuers = (one for one in carried if _names_as_issuer(own, one) and _is_signed_by(own, one))
    return next((bytes(issuer.public_key.sha256) for issuer in issuers), None)


def _names_as_issuer(certificate: x509.Certificate, issuer: x509.Certificate) -> bool:
    wanted, found = certificate.authority_key_identifier, issuer.key_identifier
    return certificate.issuer == issuer.subject and (not wanted or not found or wanted == found)


def _is_signed_by(certificate: x509.Certificate, issuer: x509.Certificate) -> bool:
    # Unlike `cryptography`, this checks SHA-1 too, with which many older roots signed themselves.
    # Whether an algorithm is strong enough is a matter of trust, and is judged there.
    try:
        DefaultSignatureValidator().validate_signature(
            certificate.signature,
            certificate["tbs_certificate"].dump(),
            issuer.public_key,
            certificate["signature_algorithm"],
        )
    except (InvalidSignature, ValueError):
        return False
    return True
