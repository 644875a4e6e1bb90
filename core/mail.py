import logging

from django.conf import settings
from django.core.mail import send_mail

logger = logging.getLogger(__name__)


def try_to_mail(address: str, subject: str, body: str) -> bool:
    """Mail is a convenience: whatever it says is also on a page, so failure is not an error."""
    if not settings.MAIL_IS_CONFIGURED or not address:
        return False
    try:
        return bool(send_mail(" ".join(subject.split()), body, None, [address]))
    except OSError as error:
        logger.warning("Mail to %s failed: %s", address, error)
        return False
