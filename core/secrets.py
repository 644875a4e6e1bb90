"""Secrets: those shown once and stored as a digest, and those stored sealed."""

import base64
import hashlib
import secrets

from cryptography.fernet import Fernet
from django.utils.crypto import salted_hmac


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def digest(secret: str) -> str:
    # 256 random bits need no slow hash.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def seal(content: bytes) -> str:
    """Encrypt under the secret key, which the database does not hold."""
    return _cipher().encrypt(content).decode()


def unseal(sealed: str) -> bytes:
    """Raises `InvalidToken` under another secret key."""
    return _cipher().decrypt(sealed)


def _cipher() -> Fernet:
    key = salted_hmac("core.secrets.seal", "", algorithm="sha256").digest()
    return Fernet(base64.urlsafe_b64encode(key))
