"""The company's register of instruments."""

from collections.abc import Sequence
from typing import Any, Unpack

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import audit, changes
from accounts.models import User
from calibration import selectors
from calibration.inputs import InstrumentDetails
from calibration.models import Instrument, LiquidRun, RegisteredInstrument
from calibration.services import runs
from sheets.files import require_size
from sheets.problems import Unreadable
from vessels.access import Right, require
from vessels.records import locked
from vessels.services import advance


def save_instrument(
    user: User,
    instrument: RegisteredInstrument,
    version: int | None = None,
    pdf: "UploadedFile[Any] | None" = None,
    **stated: Unpack[InstrumentDetails],
) -> RegisteredInstrument:
    """Add one, or change it from the `version` that the user saw."""
    register = selectors.register(user)
    with transaction.atomic():
        if instrument.pk:
            register.select_for_update().get(pk=instrument.pk)
            advance(instrument, version or 0)
        details = changes(instrument, stated) if instrument.pk else stated
        if pdf:
            instrument.certificate_pdf = _content_of(pdf)
        elif stated.get("certificate", instrument.certificate) != instrument.certificate:
            # The file was of the earlier certificate.
            instrument.certificate_pdf = None
        for name, value in stated.items():
            setattr(instrument, name, value)
        instrument.company = user.company
        instrument.full_clean(exclude=["certificate_pdf"])
        instrument.save()
        audit(user, "registeredinstrument.saved", instrument, **details)
    return instrument


def use_instruments(user: User, run: LiquidRun, chosen: Sequence[RegisteredInstrument]) -> None:
    """Copy them into the run. A meter brings its factor, unless the run states one already."""
    require(user, run.tank.vessel, Right.CALIBRATE)
    with locked(run.tank.vessel):
        run.refresh_from_db()
        for one in selectors.register(user).filter(pk__in=[one.pk for one in chosen]):
            if not run.instruments.filter(**one.facts()).exists():
                runs.save(user, Instrument(run=run), **one.facts())
            if one.kind == run.standard == "meter" and one.factor and run.meter_factor == 1:
                runs.save(user, run, run.version, meter_factor=one.factor)


def _content_of(pdf: "UploadedFile[Any]") -> bytes:
    try:
        require_size(pdf.size or 0)
    except Unreadable as error:
        raise ValidationError({"pdf": str(error)}) from None
    if not (content := bytes(pdf.read())).startswith(b"%PDF-"):
        raise ValidationError({"pdf": _("Give the certificate as a PDF.")})
    return content
