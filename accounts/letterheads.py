"""A company's address and logo, as its certificates print them."""

import io
from typing import IO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import Letterhead, User
from accounts.selectors import require_admin

# Pixels: 300 to the inch at the size that it is printed.
_LOGO_SIZE = 600, 240
_MOST_PIXELS = 25_000_000


def set_letterhead(
    admin: User, address: str, logo: IO[bytes] | None = None, *, without_logo: bool = False
) -> None:
    """With no new logo, the old one stays."""
    require_admin(admin)
    details: dict[str, object] = {"address": address}
    if logo or without_logo:
        details["logo"] = _as_small_png(logo) if logo else b""
    Letterhead.objects.update_or_create(company=admin.company, defaults=details)
    audit(admin, "letterhead.changed", admin.company, address=address, new_logo="logo" in details)


def _as_small_png(file: IO[bytes]) -> bytes:
    """Drawn anew, so that nothing but pixels gets into a signed document."""
    from PIL import Image, ImageOps

    try:
        with Image.open(file, formats=["PNG", "JPEG"]) as found:
            if found.width * found.height > _MOST_PIXELS:
                raise ValueError
            picture = ImageOps.exif_transpose(found).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError):
        message = _("Give the logo as a PNG or JPEG picture of at most 25 megapixels.")
        raise ValidationError({"logo": message}) from None
    picture.thumbnail(_LOGO_SIZE)
    paper = Image.new("RGB", picture.size, "white")
    paper.paste(picture, mask=picture)
    paper.save(content := io.BytesIO(), "PNG", optimize=True)
    return content.getvalue()
