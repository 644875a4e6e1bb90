"""The certificate authority, and the certificate it gives each signer."""

import datetime
import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from asn1crypto.x509 import Certificate as Asn1Certificate
from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.fernet import InvalidToken
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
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

logger = logging.getLogger(__name__)

_DAY = datetime.timedelta(days=1)
_AUTHORITY_LIFE, _SIGNER_LIFE = 30 * 365 * _DAY, 10 * 365 * _DAY
_NOTICE = 365 * _DAY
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
    """The operator's authority if they named one, else our own, made and renewed as needed."""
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
                "The certificate authority's key was sealed under another secret key. "
                "Put the earlier VEFSITE_SECRET_KEY or secret-key file back, or run "
                "`vefsite authority --renew`. Signed documents stay valid either way."
            )
        )
    if own.chain[0].not_valid_after_utc < timezone.now() + _SIGNER_LIFE:
        # With the same name and key, so that those who trust it need do nothing yet.
        return _self_signed(own.chain[0].subject, own.key)
    return authority, own


def new_authority() -> Authority:
    name = _name(f"VEF Ledger authority {new_secret()[:8]}", "VEF Ledger installation")
    return _self_signed(name, ec.generate_private_key(ec.SECP256R1()))[0]


def expiry_warning(credentials: Credentials) -> str:
    """For an authority in its last year, which only an operator's own can reach. Else empty."""
    end = credentials.chain[0].not_valid_after_utc
    if end > timezone.now() + _NOTICE:
        return ""
    return _(
        "The certificate in VEFSITE_ISSUER_FILE expires on %(date)s. "
        "Replace it before then, or documents cannot be signed."
    ) % {"date": end.date().isoformat()}


def credentials_of(user: User) -> Credentials:
    """Renewed at half its life, and whenever the person's names or the authority have changed."""
    authority, parent = issuer()
    if warning := expiry_warning(parent):
        logger.warning(warning)
    name = _name(user.name, user.company.name)
    stored = SignerKey.objects.filter(user=user, authority=authority).first()
    own = _opened(stored) if stored else None
    if own is None or own.chain[0].subject != name or _is_due(own.chain[0], parent.chain[0]):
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
    if isinstance(key, rsa.RSAPrivateKey) and key.key_size < 2048:
        raise refuse(_("Its RSA key is too short to be trusted. Use one of 2048 bits or more."))
    extensions = _extensions(certificate)
    is_authority = getattr(extensions.get(x509.BasicConstraints), "ca", False)
    if not is_authority or not getattr(extensions.get(x509.KeyUsage), "key_cert_sign", True):
        raise refuse(_("It may not issue certificates. Use one with CA:TRUE and keyCertSign."))
    if not certificate.not_valid_before_utc <= timezone.now() <= certificate.not_valid_after_utc:
        raise refuse(_("It has expired, or is not valid yet. Use a current certificate."))
    try:
        trial = _issue(_name("Trial", "Trial"), Credentials(key, [certificate]))
    except UnsupportedAlgorithm:
        raise refuse(_("Its key may sign only with SHA-1. Use one that allows SHA-256.")) from None
    if not _can_be_checked([*trial.chain, certificate, *chain]):
        fault = _(
            "A certificate in it is damaged, or signed by a method that cannot be checked, such "
            "as SHA-3. Use a chain signed with SHA-256."
        )
        raise refuse(fault)
    return Credentials(key, [certificate, *chain])


def _can_be_checked(chain: list[x509.Certificate]) -> bool:
    # pyHanko is slow to load, and most processes never sign.
    from reports.pdf.certificates import accept_any_name, issuing_key

    accept_any_name()
    own, *above = map(_as_asn1, chain)
    return issuing_key(own, above) is not None


def _as_asn1(certificate: x509.Certificate) -> Asn1Certificate:
    return Asn1Certificate.load(certificate.public_bytes(Encoding.DER))


def _self_signed(name: x509.Name, key: Any) -> tuple[Authority, Credentials]:
    builder = (
        _builder(name, key, timezone.now() + _AUTHORITY_LIFE, "key_cert_sign", "crl_sign")
        .issuer_name(name)
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
    )
    certificate = builder.sign(key, hashes.SHA256())
    authority = Authority.objects.create(certificate=_pem(certificate), sealed_key=_sealed(key))
    return authority, Credentials(key, [certificate])


def _is_due(certificate: x509.Certificate, above: x509.Certificate) -> bool:
    """Readers that judge a certificate as of today doubt all it has signed once it expires."""
    wanted = min(timezone.now() + _SIGNER_LIFE / 2, above.not_valid_after_utc)
    is_complete = x509.AuthorityKeyIdentifier in _extensions(certificate)
    return certificate.not_valid_after_utc < wanted or not is_complete


def _issue(name: x509.Name, parent: Credentials) -> Credentials:
    key, above = ec.generate_private_key(ec.SECP256R1()), parent.chain[0]
    end = min(timezone.now() + _SIGNER_LIFE, above.not_valid_after_utc)
    builder = (
        _builder(name, key, end, "digital_signature", "content_commitment")
        .issuer_name(above.subject)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(_key_identifier(above), critical=False)
    )
    digest, rsa_padding = _signing_method(above)
    return Credentials(key, [builder.sign(parent.key, digest, rsa_padding=rsa_padding)])


def _key_identifier(above: x509.Certificate) -> x509.AuthorityKeyIdentifier:
    """It must repeat the authority's own identifier, however that was derived."""
    stated = _extensions(above).get(x509.SubjectKeyIdentifier)
    identifier = stated or x509.SubjectKeyIdentifier.from_public_key(above.public_key())
    return x509.AuthorityKeyIdentifier.from_issuer_subject_key_identifier(identifier)


def _signing_method(above: x509.Certificate) -> tuple[Any, padding.PSS | None]:
    """An RSA-PSS key may sign in no other way, and its certificate may fix the details."""
    algorithm = _as_asn1(above).public_key["algorithm"]
    if algorithm["algorithm"].native != "rsassa_pss":
        return hashes.SHA256(), None
    fixed = algorithm["parameters"].native
    if not fixed:
        return hashes.SHA256(), padding.PSS(padding.MGF1(hashes.SHA256()), 32)
    digest, mask = (
        getattr(hashes, named["algorithm"].upper())()
        for named in (fixed["hash_algorithm"], fixed["mask_gen_algorithm"]["parameters"])
    )
    return digest, padding.PSS(padding.MGF1(mask), fixed["salt_length"])


def _extensions(certificate: x509.Certificate) -> dict[type, Any]:
    return {type(extension.value): extension.value for extension in certificate.extensions}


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
    # X.509 allows 1 to 64 characters, which `cryptography` counts in bytes for a common name.
    # The PDF's own signature dictionary carries that name in full.
    short = common.strip().encode()[:64].decode(errors="ignore")
    parts = ((NameOID.ORGANIZATION_NAME, organisation.strip()[:64]), (NameOID.COMMON_NAME, short))
    return x509.Name([x509.NameAttribute(oid, text or "?") for oid, text in parts])


def _pem(certificate: x509.Certificate) -> str:
    return certificate.public_bytes(Encoding.PEM).decode()


def _sealed(key: ec.EllipticCurvePrivateKey) -> str:
    plain = serialization.NoEncryption()
    return seal(key.private_bytes(Encoding.DER, serialization.PrivateFormat.PKCS8, plain))


def _opened(stored: Authority | SignerKey) -> Credentials | None:
    """None if its key was sealed under another secret."""
    certificate = x509.load_pem_x509_certificate(stored.certificate.encode())
    try:
        key = serialization.load_der_private_key(unseal(stored.sealed_key), None)
    except InvalidToken:
        return None
    return Credentials(key, [certificate])
