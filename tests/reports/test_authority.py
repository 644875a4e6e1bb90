"""Authorities and signers' certificates. OpenSSL and poppler's pdfsig are the other readers."""

import datetime

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import Encoding
from django.core.exceptions import ValidationError
from django.utils import timezone

from reports import authority
from reports.models import Authority, Signature, SignerKey
from reports.pdf.signature_checks import check_signatures
from reports.pdf.signatures import signed as sign
from reports.services.verifying import verify_here
from tests.support.documents import issue_form, pdf_of, signed_by
from tests.support.pdfs import pdfsig
from tests.support.signing import AUTHORITY, P256, certificate, openssl
from vefsite.cli.serve import _report_signing_fault

YEAR = datetime.timedelta(days=365)
RSA = "-newkey rsa:2048"
PSS = "-newkey rsa-pss -pkeyopt rsa_keygen_bits:2048"
PSS_SHA384 = "-pkeyopt rsa_pss_keygen_md:sha384 -pkeyopt rsa_pss_keygen_saltlen:48"
UNDER_ROOT = "-CA root.crt -CAkey root.key"


@pytest.fixture
def issued(cast, entries):
    return pdf_of(signed_by(issue_form(cast)))


@pytest.fixture
def use_authority(settings, tmp_path):
    def use(options, **details):
        settings.ISSUER_FILE = certificate(tmp_path, "ca", f"{AUTHORITY} {options}", **details)
        settings.ISSUER_PASSWORD = "pw"

    return use


def signed_as(user, pdf, capacity="vessel"):
    signature = Signature(capacity=capacity, name=user.name, company=user.company.name)
    return sign(pdf, signature, authority.credentials_of(user))


def certificate_of(user):
    return authority.credentials_of(user).chain[0]


def assert_openssl_accepts(user, folder, options):
    (folder / "signer.crt").write_bytes(certificate_of(user).public_bytes(Encoding.PEM))
    assert "OK" in openssl(folder, f"verify {options} signer.crt")


def test_any_name_signs_and_is_trusted(cast, issued, tmp_path):
    for name in (
        "محمد Al-Farsi",
        "Cohen כהן 2",
        "علي (1)",
        "Ann 😀",
        "STRAẞE 𠮷田 ₹",  # Each is newer than Unicode 3.2.
        "\ue000 \ufffd",
        "王" * 40,
        " " * 64 + "Late",
        "\u3000",
    ):
        cast.officer.name = cast.officer.company.name = name
        pdf = signed_as(cast.officer, issued)
        found = check_signatures(pdf, authority.as_der(authority.trusted_pem()))
        assert not found.fault and found.signers[0].trusted, name
        if name.strip():
            assert (found.signers[0].name, found.signers[0].company) == (name.strip(),) * 2
        assert "Signature is Valid" in pdfsig(pdf, tmp_path)


def test_an_operators_root_of_any_kind_signs(cast, issued, use_authority, tmp_path):
    for options, subject in (
        (f"{RSA} -sha1", None),
        (f"{P256} -sha1", None),
        (f"{RSA} -md5", None),
        (f"{RSA} -sigopt rsa_padding_mode:pss", None),
        (PSS, None),
        (f"{PSS} {PSS_SHA384} -pkeyopt rsa_pss_keygen_mgf1_md:sha384", None),
        (f"{P256} -addext subjectKeyIdentifier=none -addext authorityKeyIdentifier=none", None),
        (f"{P256} -addext subjectKeyIdentifier=0102030405", None),
        (P256, "Gulf-الخليج"),
    ):
        use_authority(options, subject=subject)
        pdf = signed_as(cast.officer, issued)
        found = check_signatures(pdf, authority.as_der((tmp_path / "ca.crt").read_bytes()))
        assert not found.fault and found.signers[0].trusted, options
        assert not check_signatures(pdf, []).fault
        assert_openssl_accepts(cast.officer, tmp_path, "-CAfile ca.crt")


@pytest.mark.parametrize("carried", ["root", None])
def test_an_intermediate_signs_with_or_without_its_root(
    cast, issued, use_authority, tmp_path, carried
):
    certificate(tmp_path, "root", f"{AUTHORITY} {RSA} -sha1")
    use_authority(f"{P256} {UNDER_ROOT}", carried=carried)
    pdf = signed_as(cast.inspector, signed_as(cast.officer, issued), "inspector")
    assert not check_signatures(pdf, []).fault
    for anchor in ("root.crt", "ca.crt"):
        found = check_signatures(pdf, authority.as_der((tmp_path / anchor).read_bytes()))
        assert not found.fault and all(one.trusted for one in found.signers)
    assert_openssl_accepts(cast.officer, tmp_path, "-CAfile root.crt -untrusted ca.crt")


def test_an_authority_whose_signatures_nobody_would_trust_signs_nothing(
    cast, issued, use_authority
):
    for options, words in (
        ("-newkey rsa:1024", "2048 bits"),
        (f"{PSS} {PSS_SHA384} -pkeyopt rsa_pss_keygen_mgf1_md:sha1", "SHA-1"),
        (f"{RSA} -sha3-256", "such as SHA-3"),
    ):
        use_authority(options)
        with pytest.raises(ValidationError, match=words):
            signed_as(cast.officer, issued)


def test_a_signature_that_this_installation_would_not_trust_is_refused(cast, issued):
    credentials = authority.credentials_of(cast.officer)
    SignerKey.objects.all().delete()
    Authority.objects.all().delete()
    authority.new_authority()
    with pytest.raises(ValidationError, match="does not trust"):
        sign(issued, Signature(capacity="vessel", name=cast.officer.name), credentials)


def test_certificates_pass_openssls_strict_check(cast, use_authority, settings, tmp_path):
    certificate_of(cast.officer)
    (tmp_path / "own.crt").write_text(authority.trusted_pem())
    assert_openssl_accepts(cast.officer, tmp_path, "-x509_strict -CAfile own.crt")
    use_authority(f"{P256} -addext subjectKeyIdentifier=0102030405")
    assert_openssl_accepts(cast.officer, tmp_path, "-x509_strict -CAfile ca.crt")


def test_a_stored_certificate_without_the_authoritys_key_identifier_is_replaced(cast):
    first = certificate_of(cast.officer)
    assert certificate_of(cast.officer) == first
    bare = x509.CertificateBuilder(
        first.issuer,
        first.subject,
        first.public_key(),
        1,
        first.not_valid_before_utc,
        first.not_valid_after_utc,
    ).sign(authority.issuer()[1].key, hashes.SHA256())
    SignerKey.objects.update(certificate=bare.public_bytes(Encoding.PEM).decode())
    assert certificate_of(cast.officer).extensions.get_extension_for_class(
        x509.AuthorityKeyIdentifier
    )


def test_a_signers_certificate_always_has_years_to_run(cast, monkeypatch):
    start = timezone.now()
    for years in (0, 4, 6, 9.9, 19, 21, 26, 29.9, 45, 90):
        monkeypatch.setattr(timezone, "now", lambda years=years: start + years * YEAR)
        own, above = authority.credentials_of(cast.officer).chain
        assert timezone.now() + 5 * YEAR <= own.not_valid_after_utc <= above.not_valid_after_utc


def test_our_authority_renews_itself_unnoticed_between_two_signatures(cast, entries, monkeypatch):
    with monkeypatch.context() as patch:
        long_ago = timezone.now() - 25 * YEAR
        patch.setattr(timezone, "now", lambda: long_ago)
        handed_out = authority.as_der(authority.new_authority().certificate)
    with monkeypatch.context() as patch:
        patch.setattr(authority, "_SIGNER_LIFE", YEAR)
        document = signed_by(issue_form(cast), cast.officer)
    assert Authority.objects.count() == 1
    pdf = pdf_of(signed_by(document, cast.inspector))
    assert Authority.objects.count() == 2 and verify_here(pdf).trusted
    assert not check_signatures(pdf, []).fault
    assert all(one.trusted for one in check_signatures(pdf, handed_out).signers)


def test_an_operators_authority_near_its_end_is_reported(cast, use_authority, capsys, caplog):
    use_authority(P256)
    _report_signing_fault()
    assert capsys.readouterr().err == ""
    use_authority(f"{P256} -days 100")
    _report_signing_fault()
    own, above = authority.credentials_of(cast.officer).chain
    words = f"expires on {above.not_valid_after_utc:%Y-%m-%d}"
    assert words in capsys.readouterr().err and words in caplog.text
    # A new certificate could run no longer, so none is made.
    assert own.not_valid_after_utc == above.not_valid_after_utc
    assert certificate_of(cast.officer) == own


def test_keys_are_sealed_and_a_lost_secret_is_reported_with_the_fix(cast, signed, settings):
    assert all(
        key.sealed_key.startswith("gAAAA")
        for key in (*SignerKey.objects.all(), Authority.objects.get())
    )
    settings.SECRET_KEY = "another"
    with pytest.raises(authority.CannotSign, match="authority --renew"):
        authority.issuer()
    authority.new_authority()
    later = signed_by(issue_form(cast, method="iso-1"), cast.officer)
    assert verify_here(pdf_of(later)).trusted and verify_here(pdf_of(signed)).trusted


@pytest.mark.django_db
def test_an_operators_file_that_cannot_sign_is_explained(settings, tmp_path):
    leaf = certificate(tmp_path, "leaf", f"{P256} -addext basicConstraints=CA:FALSE")
    for path, password, words in (
        (leaf, "pw", "CA:TRUE"),
        (leaf, "no", "PASSWORD"),
        (leaf + "x", "", "path"),
    ):
        settings.ISSUER_FILE, settings.ISSUER_PASSWORD = path, password
        with pytest.raises(authority.CannotSign, match=words):
            authority.issuer()
