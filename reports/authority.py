"""The certificate authority, and the certificate it gives each signer."""

import datetime
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cryptography import x509
from cryptography.fernet import InvalidToken
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, pkcs12
from cryptography.x509.oid import NameOID
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core.secrets import new_secret, seal, unseal
from reports.models import Authority, SignerKey

_DAY = datetime.timedelta(days=1)
_AUTHORITY_LIFE, _SIGNER_LIFE = 30 * 365 * _DAY, 10 * 365 * _DAY
_USAGES = (
    *("digital_signature", "content_commitment", "key_encipherment", "data_encipherment"),
    *("key_agreement", "key_cert_sign", "crl_sign", "encipher_only", "decipher_only"),
)


class CannotSign(ValidationError):
    """The message names the fault and the fix."""


@dataclass(frozen=True)
class Credentials:
    key: Any
    # The key's own certificate first, then its issuers.
    chain: list[x509.Certificate]


@transaction.atomic
def issuer() -> tuple[Authority, Credentials]:
    """The operator's authority if they named one, else our own, made on first use."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext('reports.authority'))")
    if settings.ISSUER_FILE:
        credentials = _from_operator(Path(settings.ISSUER_FILE))
        authority, _new = Authority.objects.get_or_create(certificate=_pem(credentials.chain[0]))
        return authority, credentials
    authority = Authority.objects.exclude(sealed_key="").last() or new_authority()
    own = _opened(authority)
    if own is None:
        raise CannotSign(
            _(
                "The certificate authority's key has expired, or was sealed under another secret "
                "key. Put the earlier VEFSITE_SECRET_KEY or secret-key file back, or run "
                "`vefsite authority --renew`. Signed documents stay valid either way."
            )
        )
    return authority, own


def new_authority() -> Authority:
    key = ec.generate_private_key(ec.SECP256R1())
    name = _name(f"VEF Ledger authority {new_secret()[:8]}", "VEF Ledger installation")
    builder = (
        _builder(name, key, timezone.now() + _AUTHORITY_LIFE, "key_cert_sign", "crl_sign")
        .issuer_name(name)
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
    )
    certificate = builder.sign(key, hashes.SHA256())
    return Authority.objects.create(certificate=_pem(certificate), sealed_key=_sealed(key))


def credentials_of(user: User) -> Credentials:
    """Renewed whenever the person's names, or the authority, have changed."""
    authority, parent = issuer()
    name = _name(user.name, user.company.name)
    stored = SignerKey.objects.filter(user=user, authority=authority).first()
    own = _opened(stored) if stored else None
    if own is None or own.chain[0].subject != name:
        own = _issue(name, parent)
        details = {"certificate": _pem(own.chain[0]), "sealed_key": _sealed(own.key)}
        SignerKey.objects.update_or_create(user=user, defaults={"authority": authority, **details})
    return Credentials(own.key, [own.chain[0], *parent.chain])


def trusted_pem() -> str:
    return "".join(Authority.objects.values_list("certificate", flat=True))


def as_der(pem: str | bytes) -> list[bytes]:
    """Raises ValueError if it holds no certificate."""
    found = x509.load_pem_x509_certificates(pem.encode() if isinstance(pem, str) else pem)
    return [certificate.public_bytes(Encoding.DER) for certificate in found]


def _from_operator(path: Path) -> Credentials:
    def refuse(fault: str) -> CannotSign:
        return CannotSign(f"VEFSITE_ISSUER_FILE ({path}): {fault}")

    try:
        password = settings.ISSUER_PASSWORD.encode() or None
        key, certificate, chain = pkcs12.load_key_and_certificates(path.read_bytes(), password)
    except OSError as error:
        raise refuse(_("%(cause)s. Correct the path.") % {"cause": error.strerror}) from None
    except ValueError:
        fault = _("It cannot be opened. Give a PKCS#12 file and its VEFSITE_ISSUER_PASSWORD.")
        raise refuse(fault) from None
    if not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey) or certificate is None:
        raise refuse(_("Export it again with its certificate and its RSA or EC private key."))
    extensions: dict[type, Any] = {type(e.value): e.value for e in certificate.extensions}
    is_authority = getattr(extensions.get(x509.BasicConstraints), "ca", False)
    if not is_authority or not getattr(extensions.get(x509.KeyUsage), "key_cert_sign", True):
        raise refuse(_("It may not issue certificates. Use one with CA:TRUE and keyCertSign."))
    if not certificate.not_valid_before_utc <= timezone.now() <= certificate.not_valid_after_utc:
        raise refuse(_("It has expired, or is not valid yet. Use a current certificate."))
    return Credentials(key, [certificate, *chain])


def _issue(name: x509.Name, parent: Credentials) -> Credentials:
    key, above = ec.generate_private_key(ec.SECP256R1()), parent.chain[0]
    end = min(timezone.now() + _SIGNER_LIFE, above.not_valid_after_utc)
    builder = (
        _builder(name, key, end, "digital_signature", "content_commitment")
        .issuer_name(above.subject)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
    )
    return Credentials(key, [builder.sign(parent.key, hashes.SHA256())])


def _builder(
    name: x509.Name, key: Any, end: datetime.datetime, *usages: str
) -> x509.CertificateBuilder:
    return (
        x509.CertificateBuilder()
        .subject_name(name)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        # A day's grace for readers whose clocks run behind.
        .not_valid_before(timezone.now() - _DAY)
        .not_valid_after(end)
        .add_extension(x509.KeyUsage(**{u: u in usages for u in _USAGES}), critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
    )


def _name(common: str, organisation: str) -> x509.Name:
    # X.509 allows 64 bytes; the PDF's own signature dictionary carries the name in full.
    parts = ((NameOID.ORGANIZATION_NAME, organisation), (NameOID.COMMON_NAME, common))
    return x509.Name(
        [x509.NameAttribute(oid, text.encode()[:64].decode(errors="ignore")) for oid, text in parts]
    )


def _pem(certificate: x509.Certificate) -> str:
    return certificate.public_bytes(Encoding.PEM).decode()


def _sealed(key: ec.EllipticCurvePrivateKey) -> str:
    plain = serialization.NoEncryption()
    return seal(key.private_bytes(Encoding.DER, serialization.PrivateFormat.PKCS8, plain))


def _opened(stored: Authority | SignerKey) -> Credentials | None:
    """None if it can no longer sign."""
    certificate = x509.load_pem_x509_certificate(stored.certificate.encode())
    try:
        key = serialization.load_der_private_key(unseal(stored.sealed_key), None)
    except InvalidToken:
        return None
    is_valid = certificate.not_valid_after_utc > timezone.now() + _DAY
    return Credentials(key, [certificate]) if is_valid else None
