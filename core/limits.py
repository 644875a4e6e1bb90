"""How long a list may be. Each is far beyond what a real vessel has."""

from collections.abc import Sized

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

# Of tanks in an entry, or of a vessel's former names. Pages and PDFs print them all.
MOST_NAMES = 200
# Of any other list in a request, unless its field sets a limit of its own.
MOST_ITEMS = 1000


def require_at_most(most: int, items: Sized, field: str = "") -> None:
    if len(items) > most:
        message = _("This lists %(count)d items. The most is %(most)d.")
        error = ValidationError(message % {"count": len(items), "most": most}, code="max-length")
        raise ValidationError({field: error}) if field else error
