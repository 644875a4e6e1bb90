"""Asking an RFC 3161 server for the time, and refusing any reply that does not prove it."""

from asn1crypto import cms, tsp
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from pyhanko.sign.timestamps.requests_client import RequestsHTTPTimeStamper
from pyhanko.sign.validation.generic_cms import validate_tst_signed_data
from pyhanko_certvalidator import ValidationContext


class CheckedTimeStamper(RequestsHTTPTimeStamper):
    """pyHanko embeds a token unchecked, and raises nearly anything on a malformed reply."""

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            token = await super().async_timestamp(message_digest, md_algorithm)
            found = await validate_tst_signed_data(
                token["content"], ValidationContext(trust_roots=[]), lambda _name: message_digest
            )
        except ValidationError:
            raise
        except Exception as error:
            raise _invalid() from error
        if not (found["intact"] and found["valid"]):
            raise _invalid()
        return token

    async def async_request_tsa_response(self, req: tsp.TimeStampReq) -> tsp.TimeStampResp:
        try:
            reply = await super().async_request_tsa_response(req)
        except OSError as error:
            # If there was an HTTP response, it is the error's last argument.
            raise _no_reply(getattr(error.args[-1], "status_code", None)) from error
        # A refusal has no token, without which asn1crypto will not read the reply as a whole.
        status = tsp.PKIStatusInfo.load(reply.contents)["status"].native
        if status == "granted_with_mods":
            # RFC 3161 delivers a token with this too, but pyHanko would not look at it.
            granted = {
                "status": {"status": "granted"},
                "time_stamp_token": reply["time_stamp_token"],
            }
            return tsp.TimeStampResp(granted)
        if status != "granted":
            raise ValidationError(
                _("The time-stamp server refused the request, so nothing was signed.")
            )
        return reply


def _no_reply(http_status: int | None) -> ValidationError:
    if http_status is None:
        return ValidationError(
            _("The time-stamp server did not answer, so nothing was signed. Try again later.")
        )
    if http_status < 400:
        return _invalid()
    message = _("The time-stamp server answered with HTTP error %(status)s, so nothing was signed.")
    return ValidationError(message % {"status": http_status})


def _invalid() -> ValidationError:
    return ValidationError(
        _("The time-stamp server did not send a valid time stamp, so nothing was signed.")
    )
