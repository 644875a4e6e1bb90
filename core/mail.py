import logging

from django.conf import settings
from django.core.mail import send_mail

from lingo.characters import showable
from lingo.direction import contained_lines

logger = logging.getLogger(__name__)


def try_to_mail(address: str, subject: str, body: str) -> bool:
    """Mail is a convenience: whatever it says is also on a page, so failure is not an error."""
    if not settings.MAIL_IS_CONFIGURED or not address:
        return False
    subject = contained_lines(" ".join(showable(subject).split()))
    try:
        return bool(send_mail(subject, contained_lines(body), None, [address]))
    # ValueError is for an address that no header can carry.
    except (OSError, ValueError) as error:
        logger.warning("Mail to %r failed: %s", address, error)
        return False
