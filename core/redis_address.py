"""The one reading of REDIS_URL, for the queue and the rate limiter alike.

Each library has its own dialect, and Celery's checks no certificate unless told to. No message
here quotes the address: a mistyped password can turn up in any part of it.
"""

import ssl
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import parse_qsl, quote, unquote, urlsplit

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from lingo import gettext as _

_SOCKET_SCHEMES = ("unix", "redis+socket", "socket")
_FILE_OPTIONS = ("ssl_ca_certs", "ssl_ca_path", "ssl_certfile", "ssl_keyfile")
_TEXT_OPTIONS = (*_FILE_OPTIONS, "ssl_ca_data", "ssl_ciphers", "ssl_password")
_TLS_OPTIONS = ("ssl_cert_reqs", "ssl_check_hostname", *_TEXT_OPTIONS)
_DEMANDS = {"required": ssl.CERT_REQUIRED, "optional": ssl.CERT_OPTIONAL, "none": ssl.CERT_NONE}


class BadAddress(ValueError):
    """The message says how to mend it."""


@dataclass(frozen=True, repr=False)
class RedisAddress:
    host: str
    port: int
    socket: str | None
    db: int
    username: str
    password: str
    tls: dict[str, Any]

    @classmethod
    def parse(cls, url: str) -> Self:
        scheme, separator, rest = url.strip().partition("://")
        scheme = scheme.lower()
        if not separator or scheme not in ("redis", "rediss", *_SOCKET_SCHEMES) or ";redis" in rest:
            raise BadAddress(
                _(
                    "REDIS_URL must name one server and begin with redis://, rediss:// or unix://. "
                    "With Sentinel, name a proxy that follows the primary."
                )
            )
        is_socket = scheme in _SOCKET_SCHEMES
        try:
            parts = urlsplit(f"//{rest}")
            options, path = dict(parse_qsl(parts.query)), unquote(parts.path)
            number = options.pop("db", options.pop("virtual_host", "" if is_socket else path))
            port, db = parts.port or 6379, int(number.strip("/") or 0)
            # A raw # or ? in the password cuts the address short, and leaves the host behind it.
            is_cut = "@" in parts.fragment or "@" in parts.query.partition("=")[0]
            if db < 0 or is_cut or (is_socket and (parts.hostname or not path)):
                raise ValueError
        except ValueError:
            raise BadAddress(
                _(
                    "Write REDIS_URL as redis://:PASSWORD@HOST:PORT/NUMBER or "
                    "unix://:PASSWORD@/PATH?db=NUMBER, with the password percent-encoded."
                )
            ) from None
        if options.keys() - set(_TLS_OPTIONS if scheme == "rediss" else ()):
            raise BadAddress(
                _("REDIS_URL takes only the option db, and with rediss:// also %(names)s.")
                % {"names": ", ".join(_TLS_OPTIONS)}
            )
        return cls(
            host=unquote(parts.hostname or "localhost"),
            port=port,
            socket=path if is_socket else None,
            db=db,
            username=unquote(parts.username or ""),
            password=unquote(parts.password or ""),
            tls=_tls(options) if scheme == "rediss" else {},
        )

    @property
    def files(self) -> dict[str, str]:
        return {name: self.tls[name] for name in _FILE_OPTIONS if name in self.tls}

    def client(self, timeout: float) -> redis.Redis:
        """One that does not retry."""
        return redis.Redis(
            host=self.host,
            port=self.port,
            unix_socket_path=self.socket,
            db=self.db,
            username=self.username or None,
            password=self.password or None,
            ssl=bool(self.tls),
            socket_timeout=timeout,
            socket_connect_timeout=timeout,
            retry=Retry(NoBackoff(), 0),
            **self.tls,
        )

    def celery_settings(self) -> dict[str, Any]:
        login = f"{quote(self.username, safe='')}:{quote(self.password, safe='')}@"
        login = "" if login == ":@" else login
        if self.socket:
            url = f"redis+socket://{login}{quote(self.socket)}?virtual_host={self.db}"
        else:
            host = f"[{self.host}]" if ":" in self.host else self.host
            url = f"{'rediss' if self.tls else 'redis'}://{login}{host}:{self.port}/{self.db}"
        return {"broker_url": url, "broker_use_ssl": self.tls or False}


def _tls(options: dict[str, str]) -> dict[str, Any]:
    demand = _DEMANDS.get(options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_"))
    if demand is None:
        raise BadAddress(_("In REDIS_URL, ssl_cert_reqs must be required, optional or none."))
    any_name = options.get("ssl_check_hostname", "").lower() in ("false", "f", "no", "n", "0")
    return {
        **{name: options[name] for name in _TEXT_OPTIONS if name in options},
        "ssl_cert_reqs": demand,
        "ssl_check_hostname": demand != ssl.CERT_NONE and not any_name,
    }
