"""Trying REDIS_URL at start-up. Later on its faults show only as late work and no rate limit."""

import os
import ssl
import sys

import redis

from core.redis_address import BadAddress, RedisAddress
from lingo import gettext as _
from vefsite.embedded import CannotStart


def check_redis() -> None:
    """A wrong setting stops the start. A server that is only away does not: we serve without it."""
    if not (url := os.environ.get("REDIS_URL")):
        return
    try:
        address = RedisAddress.parse(url)
    except BadAddress as error:
        raise CannotStart(str(error)) from None
    for name, path in address.files.items():
        if not os.access(path, os.R_OK) or not path.startswith("/"):
            raise CannotStart(
                _("In REDIS_URL, %(name)s must be the full path of something this user may read.")
                % {"name": name}
            )
    try:
        with address.client(timeout=3) as client:
            client.ping()
    except redis.RedisError as error:
        if fix := _fix(error):
            raise CannotStart(fix) from None
        print(
            _(
                "Redis does not answer. Until it does, background work waits and the API has no "
                "rate limit. Check the host and port in REDIS_URL, and whether it needs rediss://."
            ),
            file=sys.stderr,
        )


def _fix(error: redis.RedisError) -> str | None:
    cause = error.__context__
    if isinstance(cause, ssl.SSLCertVerificationError):
        return _(
            "The certificate of Redis was refused: %(cause)s. In REDIS_URL, use the host name that "
            "it bears, and name its authority with ?ssl_ca_certs=/PATH/ca.pem."
        ) % {"cause": cause.verify_message.rstrip(".")}
    if isinstance(cause, ssl.SSLError) and not isinstance(cause, ssl.SSLEOFError):
        return _(
            "TLS with Redis failed (%(cause)s). Check the ssl_ options in REDIS_URL, or use "
            "redis:// if the server has no TLS."
        ) % {"cause": cause.reason or cause.strerror}
    if isinstance(error, redis.AuthenticationError):
        return _("Redis refused the sign-in. Check the user name and password in REDIS_URL.")
    if "DB index" in str(error):
        return _("Redis has no database of that number. End REDIS_URL with /0.")
    return None
